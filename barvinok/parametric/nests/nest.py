"""A sum over the lattice points of a polyhedron, in which some variables may have been summed already."""

from collections.abc import Sequence
from math import comb, prod
from typing import NamedTuple

from flint import fmpq_mpoly

from barvinok.parametric.family import Constraints
from barvinok.parametric.nests.ring import Ring, ring_for
from cones.integers import Row, Rows, negated
from ehrhart.algebra.polynomial import ONE, Polynomial, forms_of, highest_degree


class Ceiling(NamedTuple):
    """Says that the generator in this column stands for ceil(form . (1, parameters) / modulus)."""

    column: int
    form: Row
    modulus: int


class Nest(NamedTuple):
    """The sum of the product of the `factors`, over the values of the `variables` that satisfy the `rows`.

    Rows are on (1, parameters, variables), and a variable is known by its column. They keep their length, with 0
    for a variable that is gone. The sum is 0 unless the parameters satisfy the equations and the congruences.
    """

    ring: Ring
    rows: Rows
    variables: Row
    factors: tuple[fmpq_mpoly, ...]
    ceilings: tuple[Ceiling, ...] = ()
    equations: Rows = ()
    congruences: Rows = ()

    def weighs(self, column: int) -> bool:
        """Whether some factor depends on this variable."""
        return any(factor.degrees()[column - 1] > 0 for factor in self.factors)

    def sheared(self, column: int, form: Row) -> "Nest":
        """The same sum after the substitution of x + form for the variable x in this column, which the form lacks."""
        rows = tuple(
            [
                tuple([a + k * b for a, b in zip(row, form)]) if (k := row[column]) else row
                for row in self.rows
            ]
        )
        if not self.weighs(column):
            return self._replace(rows=rows)
        value = self.ring.columns[column] + self.ring.affine(form)
        return self._replace(rows=rows, factors=tuple(self.ring.at(f, column, value) for f in self.factors))

    def summed(self, column: int, lower: Row, upper: Row, rows: Rows) -> "Nest":
        """After the sum over one variable between two bounds that `can_sum` allows. The others have these `rows`."""
        ring, step, congruences = self.ring, lower[column], self.congruences
        width = slab_width(lower, upper)
        values = 0 if width is None or (width + 1) % step else (width + 1) // step
        inner = [factor for factor in self.factors if factor.degrees()[column - 1] > 0]
        factors = [factor for factor in self.factors if not any(factor is other for other in inner)]
        ceilings = list(self.ceilings)

        # With a > 0, the row a g + f - a x says that x <= g - ceil(-f / a). For + a x it says that of -x.
        def end(row: Row, generator: int) -> fmpq_mpoly:
            if (size := abs(row[column])) == 1:
                return ring.affine((*row[:column], 0, *row[column + 1 :]))
            ceilings.append(Ceiling(generator, negated(row[: ring.width]), size))
            whole = [row[j] // size if j != column else 0 for j in range(ring.width, len(row))]
            return ring.affine([0] * ring.width + whole) - ring.columns[generator]

        if width == 0 and step > 1:
            congruences, values = (*congruences, (*lower[: ring.width], step)), 1
        if values and not inner:
            factors += [ring.one * values] * (values != 1)
        elif values == 1:
            last = end(upper, column)
            factors += [ring.at(factor, column, last) for factor in inner]
        else:
            first = -end(lower, column + ring.spare)
            after = first + values if values else end(upper, column) + 1
            if inner:
                total = ring.indefinite_sum(inner, column)
                factors.append(ring.at(total, column, after) - ring.at(total, column, first))
            else:
                factors.append(after - first)
        variables = tuple([j for j in self.variables if j != column])
        return Nest(ring, rows, variables, tuple(factors), tuple(ceilings), self.equations, congruences)

    def can_sum(self, column: int, bounds: Sequence[Row]) -> bool:
        """Whether the variable's bounds need rounding only in the parameters, and in no other variable."""
        return not any(row[j] % row[column] for row in bounds for j in self.variables)


def slab_width(lower: Row, upper: Row) -> int | None:
    """The sum of two rows, if that is constant."""
    return lower[0] + upper[0] if lower[1:] == negated(upper[1:]) else None


def nest_of(constraints: Constraints, weight: Polynomial, divisor: int) -> Nest:
    """The sum of weight / divisor, for a weight on (1, parameters, variables)."""
    width, extra = 1 + constraints.parameters, len(constraints.congruences)
    size = width + constraints.variables + extra
    rows = [*constraints.inequalities, *constraints.equations, *map(negated, constraints.equations)]
    if extra:
        # The quotient of a congruence becomes a variable.
        rows = [row + (0,) * extra for row in rows]
        for number, (*form, modulus) in enumerate(constraints.congruences):
            row = (*form, *(-modulus * (j == number) for j in range(extra)))
            rows += [row, negated(row)]
    ring = ring_for(width, size, highest_degree(weight))
    factors = _factors_of(weight, ring) + [ring.one / divisor] * (divisor != 1)
    return Nest(ring, tuple(rows), tuple(range(width, size)), tuple(factors))


def _factors_of(weight: Polynomial, ring: Ring) -> list[fmpq_mpoly]:
    if weight == ONE:
        return []
    forms = {form: ring.affine(form) for form in forms_of(weight)}
    singly = sum(prod(comb(k + len(forms[form]) - 1, k) for form, k in product) for product in weight)
    used = len(ring.columns) - ring.spare - 1
    ring.require(min(singly, comb(highest_degree(weight) + used, used)))
    if len(weight) == 1:
        ((product, coefficient),) = weight.items()
        return [ring.one * coefficient] * (coefficient != 1) + [forms[form] ** k for form, k in product]
    terms = (prod((forms[f] ** k for f, k in product), start=ring.one * c) for product, c in weight.items())
    return [sum(terms, ring.one * 0)]
