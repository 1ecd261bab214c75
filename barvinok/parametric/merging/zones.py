"""The lattice points of a cell that satisfy some congruences, and what a formula comes to on them."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import product
from math import gcd, lcm, prod
from typing import NamedTuple

from barvinok.parametric.family import ParameterLattice, lattice_of
from barvinok.parametric.intervals import MAX_COMPARED
from barvinok.parametric.merging.cutting import Cutout
from barvinok.parametric.merging.work import Work
from barvinok.parametric.regions import reading_order, region_of
from barvinok.parametric.rewriting import Rewriter, pulled_back, whole_lattice
from cones.integers import Row, Rows, negated
from cones.lattices.matrices import hermite_basis, solution_lattice
from cones.polyhedron import Polyhedron
from cones.rows import tightened
from ehrhart.algebra.steps import StepPolynomial, degree_of, monomial_count

# A zone of two or more dimensions is taken apart into at most this many slices, to see if a formula is 0 on it. The
# walls between chambers, and the slabs that rounding leaves beside them, are thinner.
MAX_SLICES = 3
# The most values that are computed to prove a formula 0 everywhere. They take some milliseconds.
MAX_GRID = 300


def common_congruences(rows: Iterable[Row], names: tuple[str, ...]) -> Rows | None:
    """Congruences in a form that depends only on their solutions; None if there are none."""
    lattice = lattice_of((), tuple(rows), names)
    return None if lattice is None else lattice.domain(()).congruences


@lru_cache(maxsize=4096)
def enclosing_congruences(systems: tuple[Rows, ...], names: tuple[str, ...]) -> Rows:
    """The strongest congruences that follow from each of these systems, all of which have solutions."""
    generators = [row for system in systems for row in solution_lattice((), system, 1 + len(names))]
    return ParameterLattice(hermite_basis(generators), names).domain(()).congruences


class Zone(NamedTuple):
    """The points of a lattice whose coordinates q lie in a cell, which has an interior."""

    lattice: ParameterLattice
    cell: Cutout

    @property
    def is_flat(self) -> bool:
        return len(self.lattice.basis) <= len(self.lattice.names)

    def has_points(self) -> bool:
        if self.cell.inner_point is not None:
            return True
        self.cell.work.spend(1000)
        return region_of(self.cell.walls, len(self.lattice.basis)) is not None

    def domain(self) -> Polyhedron:
        """The zone in the user's parameters. Its rows are in an order that does not depend on its history."""
        self.cell.work.spend(20)
        domain = self.lattice.domain(self.cell.walls)
        domain.inequalities = tuple(sorted(domain.inequalities, key=reading_order))
        if domain.equations and domain.congruences:
            solutions = lattice_of(domain.equations, (), domain.names)
            if solutions is not None and solutions.basis == self.lattice.basis:
                domain.congruences = ()
        return domain

    def simplified(self, factors: tuple[StepPolynomial, ...]) -> tuple[StepPolynomial, ...] | None:
        """The product, shortened by the zone's equations and congruences; None if they make it 0."""
        if self.lattice.denominator == 1 and not self.is_flat:
            return factors
        size = sum(monomial_count(factor.terms) for factor in factors)
        self.cell.work.spend(100 + 10 * size)
        found = Rewriter(self.lattice).tidy(factors)
        new_size = sum(monomial_count(factor.terms) for factor in found or ())
        return found if new_size < size or (new_size == size and self.is_flat) else factors

    def is_plainly_zero(self, function: StepPolynomial) -> bool:
        """Whether the function is 0 at all points of the zone. The answer is False if that is hard to tell."""
        cell, size = self.cell, monomial_count(function.terms)
        if not size:
            return True
        cell.work.spend(20 + 3 * size)
        if cell.inner_point is not None and function(self.lattice.point(cell.inner_point)):
            return False
        if len(self.lattice.basis) == 1:
            return True
        cell.work.spend(100 + 10 * size)
        function = Rewriter(self.lattice)(function)
        if not function.terms:
            return True
        most = MAX_COMPARED if len(self.lattice.basis) == 2 else MAX_SLICES
        if widths := [(top, row) for row in cell.walls if (top := cell.top(row)) is not None and top < most]:
            top, row = min(widths)
            slices = (self._slice((row[0] - level, *row[1:])) for level in range(top + 1))
            return all(zone is None or zone.is_plainly_zero(function) for zone in slices)
        return self._is_zero_on_the_lattice(function)

    def _slice(self, equation: Row) -> "Zone | None":
        cell = self.cell.within((equation, negated(equation)))
        return None if cell is None else _with_interior(self.lattice, cell)

    # On each class of q modulo its periods, a step-polynomial is a polynomial. One of degree d is 0 if it vanishes
    # on a grid of d + 1 values in each direction.
    def _is_zero_on_the_lattice(self, function: StepPolynomial) -> bool:
        floors = [function.floors[number] for number in set().union(*function.terms)]
        forms = [(pulled_back(form, self.lattice.basis), modulus) for form, modulus in floors]
        periods = [
            lcm(*(m // gcd(m, form[j]) for form, m in forms)) for j in range(1, len(self.lattice.basis))
        ]
        sides = [period * (degree_of(function.terms) + 1) for period in periods]
        if prod(sides) > MAX_GRID:
            return False
        for point in product(*map(range, sides)):
            self.cell.work.spend(20 + 3 * len(function.terms))
            if function(self.lattice.point((1, *point))):
                return False
        return True


def zone_of(cell: Cutout, congruences: Rows, names: tuple[str, ...]) -> Zone | None:
    """The lattice points of a cell in the user's parameters; None if plainly none satisfies the congruences."""
    if not congruences:
        return _with_interior(whole_lattice(names), cell)
    return _on_lattice(cell.walls, cell.tight, congruences, names, cell.work)


def _with_interior(lattice: ParameterLattice, cell: Cutout) -> Zone | None:
    """The zone of a cell in this lattice's coordinates. The lattice shrinks if the cell is flat."""
    if not cell.tight:
        return Zone(lattice, cell)
    domain = lattice.domain(cell.walls, cell.tight)
    return _on_lattice(domain.inequalities, domain.equations, domain.congruences, lattice.names, cell.work)


def _on_lattice(
    rows: Rows, equations: Rows, congruences: Rows, names: tuple[str, ...], work: Work
) -> Zone | None:
    work.spend(150)
    if (lattice := lattice_of(tuple(sorted(equations)), congruences, names)) is None:
        return None
    cell = Cutout.of(tightened(pulled_back(row, lattice.basis) for row in rows), len(lattice.basis), work)
    return None if cell is None else _with_interior(lattice, cell)
