"""The easy steps of projecting a conjunction: those that remove an unknown and leave one conjunction."""

from collections.abc import Iterable, Sequence
from math import gcd
from typing import NamedTuple

from barvinok.model.logic import Condition, all_of, at_least_zero, is_multiple, is_zero
from barvinok.model.step_forms import Form, ceiling, combination, exact_quotient, floor
from barvinok.sets.cells import dense
from cones.integers import Row, Rows, negated

# One elimination may add this many rows. More would slow down every count by more than one unknown does.
MAX_NEW_ROWS = 8
# One elimination may add this many floors. Each is a coordinate, so two would be worse than the unknown.
MAX_NEW_FLOORS = 1


class Constraint(NamedTuple):
    """The function known + normal . u of the integer unknowns u."""

    known: Form
    normal: Row


def matrix_of(rows: Sequence[Constraint]) -> tuple[list[str], Rows]:
    """The known atoms, and the constraints as rows on (1, those atoms, the unknowns)."""
    atoms = sorted({atom for row in rows for atom, _ in row.known.slopes})
    knowns = dense([row.known for row in rows], atoms)
    return atoms, tuple(known + row.normal for known, row in zip(knowns, rows))


def simplified_projection(
    inequalities: Sequence[Constraint], equations: Sequence[Constraint] = ()
) -> tuple[list[Condition], list[Constraint]]:
    """Conditions without unknowns, and inequalities in as few unknowns as the easy steps can reach.

    The given constraints have a solution exactly if the conditions hold and the new inequalities have one.
    """
    found: list[Condition] = []
    rows, pending = list(inequalities), list(equations)
    while True:
        while pending:
            equation = pending.pop()
            solved = _solved(equation, rows + pending, found)
            rows, pending = solved[: len(rows)], solved[len(rows) :]
        rows = _tidied(rows, found)
        if not rows:
            return found, []
        slabs = [(row, width) for row, width in slabs_of(rows) if width < gcd(*row.normal)]
        if flat := [row for row, width in slabs if not width]:
            pending = flat[:1]
        elif (fewer := _best_elimination(rows, 0)) is not None:
            rows = fewer
        elif slabs:
            pending = [_fixing_equation(slabs[0][0])]
        elif (fewer := _best_elimination(rows, MAX_NEW_FLOORS)) is not None:
            rows = fewer
        else:
            return found, rows


def with_floors(rows: Sequence[Constraint]) -> Condition:
    """The condition that rows in one unknown have a solution. It has a floor for each bound on one side."""
    sides = [row for row in rows if row.normal[0] > 0], [row for row in rows if row.normal[0] < 0]
    near, far = sorted(sides, key=lambda side: sum(abs(row.normal[0]) > 1 for row in side))
    return all_of(at_least_zero(pair.known) for pair in _paired(near, far, 0, len(rows)) or ())


# Euclid's algorithm changes the unknowns until the equation is f + g u = 0 for one of them. That has a solution
# exactly if g divides f, and it is u = -f / g.
def _solved(equation: Constraint, rows: list[Constraint], found: list[Condition]) -> list[Constraint]:
    """The rows without one unknown. What the equation demands of the known variables is added to `found`."""
    known, normal = equation
    if not any(normal):
        found.append(is_zero(known))
        return rows
    while True:
        j = min((j for j, entry in enumerate(normal) if entry), key=lambda j: abs(normal[j]))
        steps = [0 if i == j else entry // normal[j] for i, entry in enumerate(normal)]
        if not any(steps):
            break
        rows = [Constraint(row.known, _sheared(row.normal, j, steps)) for row in rows]
        normal = _sheared(normal, j, steps)
    known, divisor = (known.times(-1), normal[j]) if normal[j] > 0 else (known, -normal[j])
    if divisor > 1:
        found.append(is_multiple(known, divisor))
        known = exact_quotient(known, divisor)
    return [
        Constraint(row.known.plus(known, row.normal[j]) if row.normal[j] else row.known, _but(row.normal, j))
        for row in rows
    ]


def _sheared(normal: Row, j: int, steps: Sequence[int]) -> Row:
    return tuple([entry - step * normal[j] for entry, step in zip(normal, steps)])


def _but(normal: Row, j: int) -> Row:
    return normal[:j] + normal[j + 1 :]


def _tidied(rows: Iterable[Constraint], found: list[Condition]) -> list[Constraint]:
    """The strongest of parallel rows, tightened, in the unknowns that occur. Rows without any go to `found`."""
    strongest: dict[tuple[tuple[tuple[str, int], ...], Row], int] = {}
    for known, normal in rows:
        if not any(normal):
            found.append(at_least_zero(known))
            continue
        constant, slopes = known
        if (divisor := gcd(*normal, *[slope for _, slope in slopes])) > 1:
            constant, normal = constant // divisor, tuple([entry // divisor for entry in normal])
            slopes = tuple([(atom, slope // divisor) for atom, slope in slopes])
        strongest[slopes, normal] = min(constant, strongest.get((slopes, normal), constant))
    used = [j for j, column in enumerate(zip(*[normal for _, normal in strongest])) if any(column)]
    return [
        Constraint(Form(constant, slopes), tuple([normal[j] for j in used]))
        for (slopes, normal), constant in strongest.items()
    ]


def slabs_of(rows: Sequence[Constraint]) -> list[tuple[Constraint, int]]:
    """The rows that an opposite row bounds from above, each with its greatest value."""
    constants = {(row.known.slopes, row.normal): row.known.constant for row in rows}
    opposites = [constants.get((row.known.times(-1).slopes, negated(row.normal))) for row in rows]
    return [(row, row.known.constant + other) for row, other in zip(rows, opposites) if other is not None]


# If 0 <= f + g v < g, then v = -floor(f / g).
def _fixing_equation(slab: Constraint) -> Constraint:
    divisor = gcd(*slab.normal)
    return Constraint(floor(slab.known, divisor), tuple([entry // divisor for entry in slab.normal]))


def _best_elimination(rows: Sequence[Constraint], most_floors: int) -> list[Constraint] | None:
    """The fewest rows that are left when one unknown is eliminated with at most so many new floors."""
    options = []
    for j in range(len(rows[0].normal)):
        lower = [row for row in rows if row.normal[j] > 0]
        upper = [row for row in rows if row.normal[j] < 0]
        if (growth := len(lower) * len(upper) - len(lower) - len(upper)) <= MAX_NEW_ROWS:
            options.append((growth, j, lower, upper))
    for _, j, lower, upper in sorted(options):
        for near, far in ((lower, upper), (upper, lower)):
            if (pairs := _paired(near, far, j, most_floors)) is not None:
                return [row for row in rows if not row.normal[j]] + pairs
    return None


# An integer lies between all bounds exactly if one lies between each lower bound f + a u >= 0 and each upper bound
# g - b u >= 0. For that, b f + a g >= 0 is necessary. It is enough if a or b is 1, and b f + a g >= (a - 1)(b - 1) is
# always enough (Pugh, "The Omega test"). If f holds no unknown, the exact condition is g - b ceil(-f / a) >= 0.
def _paired(
    near: Sequence[Constraint], far: Sequence[Constraint], j: int, most_floors: int
) -> list[Constraint] | None:
    """What opposite bounds on the unknown j demand of the others. Only `near` bounds are rounded by floors."""
    pairs, rounded = [], set()
    for first in near:
        a = abs(first.normal[j])
        for second in far:
            b = abs(second.normal[j])
            known = combination(((b, first.known), (a, second.known)))
            normal = tuple([b * x + a * y for x, y in zip(first.normal, second.normal)])
            if a == 1 or b == 1:
                pairs.append(Constraint(known, normal))
            elif known.slopes or any(normal) or known.constant < (a - 1) * (b - 1):
                rounded.add(first)
                if len(rounded) > most_floors or any(_but(first.normal, j)):
                    return None
                known = second.known.plus(ceiling(first.known.times(-1), a), -b)
                pairs.append(Constraint(known, (*second.normal[:j], 0, *second.normal[j + 1 :])))
    return pairs
