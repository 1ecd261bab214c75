"""Where a witness has a lattice point, as conditions on the parameters alone."""

from collections.abc import Iterator

from barvinok.parametric.dilates import weak_constraints
from barvinok.parametric.family import Constraints, family_of
from barvinok.parametric.merging.work import Work
from cones.errors import LimitError
from cones.integers import Row, Rows, plus, times
from cones.polyhedron import Polyhedron
from cones.rows import lower_and_upper_bounds, tightened

# The most cases into which a witness, or the complement of a congruence, is split. Each may become a piece.
MAX_CASES = 2000


def too_many_cases() -> LimitError:
    return LimitError(
        f"it takes more than {MAX_CASES} cases to tell where the formula is infinite; use it without merging"
    )


def solvable_domains(witness: Polyhedron, work: Work) -> list[Polyhedron]:
    """Domains, which may overlap, whose union is where the witness has a lattice point."""
    waiting, found, cases = list(weak_constraints(witness, 1, False)), [], 0
    while waiting:
        work.spend(2000)
        if (family := family_of(waiting.pop(), witness.parameters)) is None:
            continue
        lattice, width = family.lattice, family.width
        if not family.dimension:
            found.append(lattice.domain(family.rows))
            continue
        context = lattice.domain(())
        for rows, equations in _cases(family.rows, width):
            if (cases := cases + 1) > MAX_CASES:
                raise too_many_cases()
            variables = family.dimension - (not equations)
            in_parameters = [
                tuple((*lattice.numerator(r[:width]), *times(lattice.denominator, r[width:])) for r in system)
                for system in (rows, equations)
            ]
            padding = (0,) * variables
            waiting.append(
                Constraints(
                    len(lattice.names),
                    variables,
                    in_parameters[0],
                    in_parameters[1] + tuple(row + padding for row in context.equations),
                    tuple((*row[:-1], *padding, row[-1]) for row in context.congruences),
                )
            )
    return found


# Pugh, "The Omega test". The bounds f + a y >= 0 and g - b y >= 0 leave room for an integer y if b f + a g is at least
# (a - 1)(b - 1). If that fails for some pair, then any solution has f + a y <= (a b - a - b) / b.
def _cases(rows: Rows, width: int) -> Iterator[tuple[Rows, Rows]]:
    """Systems of inequalities and equations, of which one has an integer solution exactly if the rows have one.

    The first lacks one unknown, and in each of the others an equation determines one.
    """
    options = []
    for column in range(width, len(rows[0])):
        lower, upper = lower_and_upper_bounds(rows, column)
        for near, far in ((lower, upper), (upper, lower)):
            b = max((abs(row[column]) for row in far), default=1)
            levels = [(abs(row[column]) * (b - 1) - b) // b + 1 for row in near]
            options.append((sum(levels), len(near) * len(far), column, levels, near, far))
    *_, column, levels, near, far = min(options)
    roomy = [row for row in rows if not row[column]]
    roomy += [_with_room(one, other, column) for one in near for other in far]
    yield tightened(row[:column] + row[column + 1 :] for row in roomy), ()
    for row, count in zip(near, levels):
        for level in range(count):
            yield rows, ((row[0] - level, *row[1:]),)


def _with_room(one: Row, other: Row, column: int) -> Row:
    a, b = abs(one[column]), abs(other[column])
    constant, *slopes = plus(times(b, one), times(a, other))
    return (constant - (a - 1) * (b - 1), *slopes)
