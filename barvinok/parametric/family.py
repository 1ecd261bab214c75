"""A polyhedron with parameters as a full-dimensional one, with the way back to the user's parameters."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from barvinok.parametric.bounds import lattice_point
from cones.faces.outline import implicit_equations
from cones.forms.lattice_form import solved
from cones.integers import Row, Rows, dot, primitive, unit_rows
from cones.lattices.matrices import hermite_basis, right_inverse, solution_lattice, transposed
from cones.polyhedron import Polyhedron
from cones.rows import strictly, tightened_row


class Constraints(NamedTuple):
    """Rows on (1, p, x): the constant, `parameters` parameters, and `variables` variables."""

    parameters: int
    variables: int
    inequalities: Rows
    equations: Rows = ()
    congruences: Rows = ()


class ParameterLattice:
    """The lattice of the user's parameters p at which the equations and congruences can be solved.

    Its points are (1, p) = (1, q) . basis for integer vectors q. The basis is in echelon form.
    """

    def __init__(self, basis: Rows, names: tuple[str, ...]) -> None:
        self.basis, self.names = basis, names
        self.is_whole = basis == unit_rows(1 + len(names))
        """Whether q is p."""
        # (1, q) is (1, p) . inverse / denominator.
        self._inverse, self.denominator = right_inverse(basis)
        # The inverse reads only some entries of p. Each of the others is a function of those.
        self._equations = tuple(
            primitive([self.denominator * a - b for a, b in zip(unit, self.numerator(column))])
            for unit, column, read in zip(unit_rows(len(basis[0])), transposed(basis), self._inverse)
            if not any(read)
        )
        self._congruences = _congruences(transposed(self._inverse), self.denominator)
        self._inequalities: dict[Row, Row] = {}

    def numerator(self, row: Sequence[int]) -> Row:
        """An affine function of q as one of p, times `denominator`."""
        return tuple(row if self.is_whole else [dot(line, row) for line in self._inverse])

    def point(self, point: Row) -> Row:
        """The p of a point (1, q)."""
        return tuple(dot(point, column) for column in transposed(self.basis)[1:])

    def domain(self, inequalities: Iterable[Row], equations: Iterable[Row] = ()) -> Polyhedron:
        """The set of the p whose q satisfy these rows."""
        in_parameters = (primitive(self.numerator(row)) for row in equations)
        return Polyhedron(
            self.names,
            inequalities=tuple(map(self._inequality, inequalities)),
            equations=(*in_parameters, *self._equations),
            congruences=self._congruences,
        )

    def _inequality(self, row: Row) -> Row:
        """An inequality on q as one on p. Many chambers share a wall, so the results are kept."""
        if self.is_whole:
            return tightened_row(row)
        if row not in self._inequalities:
            self._inequalities[row] = primitive(tightened_row(self.numerator(row)))
        return self._inequalities[row]


# The polyhedra of one set mostly have the same few lattices.
@lru_cache(4096)
def lattice_of(equations: Rows, congruences: Rows, names: tuple[str, ...]) -> ParameterLattice | None:
    """The lattice that solves these rows on (1, p); None if they have no solution."""
    basis = solution_lattice(equations, congruences, 1 + len(names))
    return _shared_lattice(basis, names) if basis and basis[0][0] == 1 else None


_shared_lattice = lru_cache(64)(ParameterLattice)


def _congruences(forms: Rows, modulus: int) -> Rows:
    """Short rows that say that the modulus divides all these forms in (1, p)."""
    if modulus == 1:
        return ()
    # The constants go last, so that the Hermite form makes the coefficients small.
    stacked = [(*form[1:], form[0]) for form in forms]
    stacked += [tuple(modulus * entry for entry in unit) for unit in unit_rows(len(forms[0]))]
    rows = [[entry % modulus for entry in row] for row in hermite_basis(stacked)]
    return tuple(primitive((row[-1], *row[:-1], modulus)) for row in rows if any(row))


class Family(NamedTuple):
    """At the parameters q, the points are the y in Z^dimension with b + c.q + a.y >= 0 for all rows (b, c, a).

    The rows cut out a full-dimensional polyhedron in (q, y).
    """

    rows: Rows
    dimension: int
    lattice: ParameterLattice
    # The user's coordinates are (1, p, x) = (1, q, y) . chart.
    chart: Rows

    @property
    def width(self) -> int:
        """The length of (1, q)."""
        return len(self.lattice.basis)


def family_of(constraints: Constraints, names: tuple[str, ...]) -> Family | None:
    """The constraints with all equations solved; None if plainly no value of the parameters has a lattice point."""
    head = 1 + constraints.parameters
    chart = unit_rows(head + constraints.variables)
    system = solved(constraints.inequalities, chart, constraints.equations, constraints.congruences)
    # Charts are products of Hermite forms, so their rows that move the parameters come first.
    while system is not None and system[1][0][0] == 1:
        rows, chart = system
        if (tight := tuple(map(tightened_row, rows))) != rows:
            system = solved(tight, chart)
            continue
        is_solid = not rows or isinstance(lattice_point([strictly(row) for row in rows], len(chart)), tuple)
        implicit = () if is_solid else implicit_equations(rows, len(chart) - 1)
        if implicit is None:
            break
        if not implicit:
            basis = tuple(row[:head] for row in chart if any(row[:head]))
            return Family(rows, len(chart) - len(basis), _shared_lattice(basis, names), chart)
        system = solved(rows, chart, implicit)
    return None
