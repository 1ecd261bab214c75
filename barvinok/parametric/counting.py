"""The count of a polyhedron with parameters, as disjoint pieces."""

from barvinok.model.options import RunOptions
from barvinok.parametric.dilates import weak_constraints
from barvinok.parametric.pieces import Piece
from barvinok.parametric.summands import Summation
from cones.polyhedron import Polyhedron
from ehrhart.algebra.polynomial import ONE


def parametric_pieces(
    polyhedron: Polyhedron, dilation: int, interior: bool, options: RunOptions
) -> list[Piece]:
    """The pieces of the function that takes values of the parameters to the count at those values."""
    summation = Summation(polyhedron.parameters, options, disjoint=True)
    pieces: list[Piece] = []
    for constraints in weak_constraints(polyhedron, dilation, interior):
        pieces += summation.pieces(constraints, ONE, 1)
    options.settings.note(route="chambers", **summation.tally)
    return pieces
