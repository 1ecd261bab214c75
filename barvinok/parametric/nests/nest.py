"""A sum over the lattice points of a polyhedron, in which some variables may have been summed already."""

from collections.abc import Sequence
from functools import lru_cache
from math import comb, prod
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from barvinok.parametric.family import Constraints
from cones.integers import Row, Rows, negated
from ehrhart.algebra.polynomial import Polynomial, forms_of, highest_degree

# No polynomial is made that may have more monomials. One of this size takes about ten milliseconds, which is as
# long as the vertex cones take for a simplex in a dozen dimensions.
MAX_MONOMIALS = 20_000


class NotNestedError(Exception):
    """The sum is no nested sum, or is too much work as one."""


class Ring:
    """Polynomials with a generator for each column of a row, and a spare one for each column of a variable.

    Once a variable has been summed, its two generators are free to stand for its rounded bounds.
    """

    def __init__(self, width: int, size: int) -> None:
        self.width = width
        """The length of (1, parameters)."""
        self.spare = size - width
        """The distance from a variable's own generator to its spare one."""
        self.context = fmpq_mpoly_ctx.get(("g", size + self.spare - 1), "lex")
        self.one = self.context.constant(1)
        self.columns = (self.one, *self.context.gens())

    def affine(self, form: Sequence[int]) -> fmpq_mpoly:
        total = self.one * form[0]
        for column, entry in enumerate(form):
            if entry and column:
                total += self.columns[column] if entry == 1 else self.columns[column] * entry
        return total

    def at(self, polynomial: fmpq_mpoly, column: int, value: fmpq_mpoly) -> fmpq_mpoly:
        """The polynomial with a value in place of one generator."""
        degrees = polynomial.degrees()
        if (power := int(degrees[column - 1])) <= 0:
            return polynomial
        if len(polynomial) * comb(power + len(value), power) > MAX_MONOMIALS:
            used = sum(a > 0 or b > 0 for a, b in zip(degrees, value.degrees()))
            if comb(int(polynomial.total_degree()) + used, used) > MAX_MONOMIALS:
                raise NotNestedError
        return polynomial.compose(*self.columns[1:column], value, *self.columns[column + 1 :])


_ring = lru_cache(64)(Ring)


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
                total = _indefinite_sum(_product(inner), column - 1)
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
    ring = _ring(width, size)
    factors = _factors_of(weight, ring) + [ring.one / divisor] * (divisor != 1)
    return Nest(ring, tuple(rows), tuple(range(width, size)), tuple(factors))


def _factors_of(weight: Polynomial, ring: Ring) -> list[fmpq_mpoly]:
    forms = {form: ring.affine(form) for form in forms_of(weight)}
    singly = sum(prod(comb(k + len(forms[form]) - 1, k) for form, k in product) for product in weight)
    if min(singly, comb(highest_degree(weight) + len(ring.columns), len(ring.columns))) > MAX_MONOMIALS:
        raise NotNestedError
    if len(weight) == 1:
        ((product, coefficient),) = weight.items()
        return [ring.one * coefficient] * (coefficient != 1) + [forms[form] ** k for form, k in product]
    terms = (prod((forms[f] ** k for f, k in product), start=ring.one * c) for product, c in weight.items())
    return [sum(terms, ring.one * 0)]


def _product(factors: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    total = factors[0]
    for factor in factors[1:]:
        if len(total) * len(factor) > MAX_MONOMIALS:
            raise NotNestedError
        total = total * factor
    return total


# Euler and Maclaurin: if G is an integral of f, and D is the derivative, then F = sum over n of B_n D^n G / n! has
# F(x + 1) - F(x) = f(x). So f(a) + ... + f(b) = F(b + 1) - F(a), whenever b >= a - 1.
def _indefinite_sum(polynomial: fmpq_mpoly, generator: int) -> fmpq_mpoly:
    total, order = polynomial.integral(generator), 1
    if len(polynomial) * int(polynomial.degrees()[generator]) > MAX_MONOMIALS:
        raise NotNestedError
    while polynomial:
        total += polynomial * fmpq.bernoulli(order)
        order += 1
        polynomial = polynomial.derivative(generator) / order
    return total
