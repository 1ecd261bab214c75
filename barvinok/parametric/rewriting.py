"""Puts step-polynomials from anywhere into one table of floor terms, with an affine change of the parameters."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from barvinok.parametric.family import ParameterLattice
from barvinok.parametric.floors import FloorTable
from cones.integers import Row, Rows, dot, unit_rows
from cones.lattices.matrices import transposed
from ehrhart.algebra.steps import Floor, StepPolynomial, Terms, add_term, add_terms, product_of_terms


@lru_cache(maxsize=64)
def whole_lattice(names: tuple[str, ...]) -> ParameterLattice:
    return ParameterLattice(unit_rows(1 + len(names)), names)


class Rewriter:
    """Rewrites functions of parameters p as functions on a lattice with coordinates q, where (1, p) = (1, q) . chart.

    By default p are the lattice's own parameters. All results share the `table`, so they can be added.
    """

    def __init__(self, lattice: ParameterLattice, chart: Rows | None = None) -> None:
        self.table = FloorTable(lattice)
        self._chart = lattice.basis if chart is None else chart
        self._keeps_polynomials = chart is None and len(lattice.basis) == len(lattice.basis[0])
        self._images = (
            [] if self._keeps_polynomials else list(map(self.table.polynomial, transposed(self._chart)[1:]))
        )
        self._one = self.table.ring.constant(1)
        self._floors: dict[Floor, Terms] = {}

    def __call__(self, function: StepPolynomial) -> StepPolynomial:
        terms: Terms = {}
        for key, part in function.terms.items():
            if not self._keeps_polynomials:
                part = part.compose(*self._images, ctx=self.table.ring)
            if not key:
                add_term(terms, key, part)
                continue
            product: Terms = {(): part}
            for number in key:
                product = product_of_terms(product, self._floor(function.floors[number]))
            add_terms(terms, product)
        return self.table.step_polynomial(terms)

    def tidy(self, factors: Iterable[StepPolynomial]) -> tuple[StepPolynomial, ...] | None:
        """A product with its constants gathered in front; None if it is 0."""
        scalar, others = self._one, []
        # A power is one factor many times.
        rewritten: dict[int, tuple[StepPolynomial, StepPolynomial]] = {}
        for factor in factors:
            if id(factor) not in rewritten:
                rewritten[id(factor)] = factor, self(factor)
            function = rewritten[id(factor)][1]
            if not function.terms:
                return None
            if function.terms.keys() == {()} and function.terms[()].is_constant():
                scalar = scalar * function.terms[()]
            else:
                others.append(function)
        if others and scalar.is_one():
            return tuple(others)
        if len(others) == 1:
            return (self.table.step_polynomial(product_of_terms(others[0].terms, {(): scalar})),)
        return (self.table.step_polynomial({(): scalar}), *others)

    # floor(x / m) - floor((x - 1) / m) is 1 if m divides x, and 0 otherwise.
    def indicator(self, congruence: Row) -> StepPolynomial:
        constant, *slopes, modulus = congruence
        terms = dict(self._floor(Floor((constant, *slopes), modulus)))
        add_terms(terms, self._floor(Floor((constant - 1, *slopes), modulus)), -1)
        return self.table.step_polynomial(terms)

    def _floor(self, floor: Floor) -> Terms:
        if floor not in self._floors:
            constant, *slopes = pulled_back(floor.form, self._chart)
            rounded = self.table.ceiling((constant + 1 - floor.modulus, *slopes), floor.modulus)
            terms: Terms = {(rounded.number,): rounded.sign * self._one} if rounded.sign else {}
            add_term(terms, (), self.table.polynomial(rounded.affine))
            self._floors[floor] = terms
        return self._floors[floor]


def pulled_back(row: Sequence[int], chart: Rows) -> Row:
    """A form on (1, p) as one on (1, q), where (1, p) = (1, q) . chart. A congruence's modulus is left out."""
    return tuple([dot(row, line) for line in chart])
