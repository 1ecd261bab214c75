"""From the parts of a set to polyhedra with weights, and from a polyhedron to a set."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from barvinok.model.sets import Part
from barvinok.sets.cells import Cell, dense
from barvinok.sets.quantifiers import Eliminator
from barvinok.sets.splitting import cells_of, signed_cells
from cones.integers import Rows, unit_rows
from cones.lattices.matrices import transposed
from cones.polyhedron import Polyhedron
from ehrhart.algebra.polynomial import ONE, Polynomial, substituted


class SignedCell(NamedTuple):
    """It stands for `factor` times the sum of the weight over the polyhedron's lattice points.

    The polyhedron's coordinates are the part's, then its `remainders`, which those determine, and then the parameters.
    """

    factor: int
    polyhedron: Polyhedron
    weight: Polynomial


class Decomposition:
    """Terms that add up to a part's count, or to the sum of its weight times the weight's divisor."""

    def __init__(self, part: Part, parameters: tuple[str, ...]) -> None:
        self._part, self._parameters = part, parameters
        self._eliminator = Eliminator()
        self._condition = self._eliminator.with_unique_witnesses(part.condition)

    def signed(self) -> list[SignedCell]:
        """These are fewer than the disjoint ones, but may be unbounded where the part is not."""
        return list(self._terms(signed_cells(self._condition)))

    def disjoint(self) -> list[SignedCell]:
        """Each has the factor 1, and no two share a point of the part."""
        cells = cells_of(self._eliminator.for_disjoint_cells(self._condition), "disjoint")
        return list(self._terms([(1, cell) for cell in cells]))

    def _terms(self, cells: Sequence[tuple[int, Cell]]) -> Iterator[SignedCell]:
        weight = self._part.weight
        for factor, outer in cells:
            atoms = [atom for form in weight.arguments for atom, _ in form.slopes] if weight else []
            if (cell := outer.narrowed((), atoms) if atoms else outer) is None:
                continue
            extras = (*cell.witnesses, *cell.floors)
            columns = (*self._part.coordinates, *extras, *self._parameters)
            remainders = tuple(f"\x01{j}" for j in range(len(extras)))
            polyhedron = Polyhedron(
                (*self._part.coordinates, *remainders, *self._parameters),
                tuple(dense(cell.inequalities(), columns)),
                tuple(dense(cell.equations.values(), columns)),
            )
            polyhedron.parameters, polyhedron.remainders = self._parameters, remainders
            if weight is None:
                yield SignedCell(factor, polyhedron, ONE)
            else:
                chart = transposed([unit_rows(1 + len(columns))[0], *dense(weight.arguments, columns)])
                yield SignedCell(factor, polyhedron, substituted(weight.polynomial, chart))


def with_rows(polyhedron: Polyhedron, inequalities: Rows, equations: Rows = ()) -> Polyhedron:
    """A part of a term's polyhedron, which has no parameters."""
    part = Polyhedron(
        polyhedron.names, polyhedron.inequalities + inequalities, polyhedron.equations + equations
    )
    part.remainders = polyhedron.remainders
    return part
