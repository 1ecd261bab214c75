"""The sum of a weight over one polyhedron with parameters, as pieces that may overlap and that add up."""

from collections import Counter

from barvinok.model.options import RunOptions
from barvinok.parametric.counting import chamber_pieces, require_formula_route
from barvinok.parametric.dilates import weak_constraints
from barvinok.parametric.pieces import Piece
from cones.integers import unit_rows
from cones.polyhedron import Polyhedron
from ehrhart.algebra.polynomial import ONE, Polynomial, substituted


def summands(polyhedron: Polyhedron, weight: Polynomial, divisor: int, options: RunOptions) -> list[Piece]:
    """Pieces that add up to the sum of weight / divisor over the lattice points. The divisor may be negative.

    The weight is on (1, variables, parameters). An unbounded polyhedron that has a lattice point raises an
    UnboundedError, unless its points are only counted.
    """
    require_formula_route(polyhedron.parameters, options)
    (constraints,) = weak_constraints(polyhedron, 1, False)
    if weight != ONE:
        first, *units = unit_rows(1 + polyhedron.ambient_dimension)
        variables = constraints.variables
        weight = substituted(weight, (first, *units[variables:], *units[:variables]))
    return chamber_pieces(constraints, polyhedron.parameters, weight, divisor, options, Counter())
