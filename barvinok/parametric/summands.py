"""The sum of a weight over one polyhedron with parameters: by nested sums if that is quick, and else by cones."""

from collections import Counter
from contextlib import suppress
from itertools import product

from barvinok.model.options import RunOptions
from barvinok.parametric.bounds import Bounds
from barvinok.parametric.dilates import weak_constraints
from barvinok.parametric.family import Constraints, lattice_of
from barvinok.parametric.floors import FloorTable
from barvinok.parametric.nests.elimination import peeled
from barvinok.parametric.nests.nest import Nest, nest_of
from barvinok.parametric.nests.ring import NotNestedError
from barvinok.parametric.nests.sums import nested_pieces, total_of
from barvinok.parametric.pieces import Piece
from cones.errors import InputError
from cones.integers import Row, unit_rows
from cones.polyhedron import Polyhedron
from ehrhart.algebra.polynomial import ONE, Polynomial, forms_of, highest_degree, substituted

# Nested sums are not tried on more rows than this. Looking at them costs the square of their number.
MAX_NESTED_ROWS = 60
# Nested sums of a count may split so often. That takes about as long as the cones of a small polytope do. Each
# degree of a weight allows as many again, because the cones slow down more than the nested sums do.
MAX_CASES = 24
# The floors in a weight are replaced by the values of their remainders, if those have at most so many combinations.
# Each floor that goes saves the cones a dimension. For three floors with 24 combinations that is ten times quicker.
MAX_REMAINDERS = 64


def summands(polyhedron: Polyhedron, weight: Polynomial, divisor: int, options: RunOptions) -> list[Piece]:
    """Pieces that may overlap, and that add up to the sum of weight / divisor. The divisor may be negative.

    The weight is on (1, variables, parameters). An unbounded polyhedron that has a lattice point raises an
    UnboundedError, unless its points are only counted.
    """
    summation = Summation(polyhedron.parameters, options, disjoint=False)
    (constraints,) = weak_constraints(polyhedron, 1, False)
    if any(weight):
        first, *units = unit_rows(1 + polyhedron.ambient_dimension)
        variables = constraints.variables
        weight = substituted(weight, (first, *units[variables:], *units[:variables]))
    return summation.pieces(constraints, weight, divisor)


class Summation:
    """Makes sums in the parameters with these names. If `disjoint`, the pieces of a count do not overlap."""

    def __init__(self, names: tuple[str, ...], options: RunOptions, *, disjoint: bool) -> None:
        if names and (options.backend != "geometric" or options.route not in ("auto", "dual", "blocks")):
            is_route = options.backend == "geometric"
            choice = f"route {options.route}" if is_route else f"{options.backend} backend"
            raise InputError(f"the {choice} needs values for the parameters {', '.join(names)}")
        self._names, self._options, self._disjoint = names, options, disjoint
        self.tally = Counter(chambers=0, cones=0)
        """The numbers of chambers and cones so far. A piece of a nested sum counts as a chamber."""

    def pieces(self, constraints: Constraints, weight: Polynomial, divisor: int) -> list[Piece]:
        """For a weight on (1, parameters, variables)."""
        if (pieces := self._by_nests(constraints, weight, divisor)) is not None:
            return pieces
        if not (slabs := _thin_slabs(constraints, weight)):
            return self._by_cones(constraints, weight, divisor)
        pieces = []
        for remainders in product(*(range(width + 1) for _, width in slabs)):
            equations = [(form[0] - value, *form[1:]) for (form, _), value in zip(slabs, remainders)]
            layer = constraints._replace(equations=(*constraints.equations, *equations))
            found = self._by_nests(layer, weight, divisor)
            pieces += self._by_cones(layer, weight, divisor) if found is None else found
        return pieces

    def _by_nests(self, constraints: Constraints, weight: Polynomial, divisor: int) -> list[Piece] | None:
        """By nested sums, or by cones after nested sums have taken some variables away; None if neither helps."""
        rows = len(constraints.inequalities) + len(constraints.equations) + len(constraints.congruences)
        if self._options.route != "auto" or self._options.vertices != "auto" or rows > MAX_NESTED_ROWS:
            return None
        try:
            if (state := peeled(nest_of(constraints, weight, divisor))) is None:
                return []
        except NotNestedError:
            return None
        with suppress(NotNestedError):
            most_cases = MAX_CASES * (1 + highest_degree(weight))
            pieces = nested_pieces(state, self._names, most_cases, disjoint=self._disjoint)
            self.tally["chambers"] += len(pieces)
            return pieces
        nest = state.nest
        is_smaller = len(nest.variables) < constraints.variables - len(constraints.equations)
        return (
            self._count_times_weight(nest)
            if is_smaller and not any(map(nest.weighs, nest.variables))
            else None
        )

    def _count_times_weight(self, nest: Nest) -> list[Piece] | None:
        """For a nest whose weight has no variables; None if it is unbounded."""
        if (lattice := lattice_of(nest.equations, nest.congruences, self._names)) is None:
            return []
        width, padding = nest.ring.width, (0,) * len(nest.variables)
        rest = Constraints(
            width - 1,
            len(nest.variables),
            tuple((*row[:width], *(row[j] for j in nest.variables)) for row in nest.rows),
            tuple(row + padding for row in nest.equations),
            tuple((*row[:-1], *padding, row[-1]) for row in nest.congruences),
        )
        pieces, factors = self._by_cones(rest, ONE, 1), total_of([nest], FloorTable(lattice))
        if any(piece.witness is not None for piece in pieces):
            return None
        is_zero = not all(factor.terms for factor in factors)
        return [] if is_zero else [piece._replace(factors=factors + piece.factors) for piece in pieces]

    def _by_cones(self, constraints: Constraints, weight: Polynomial, divisor: int) -> list[Piece]:
        from barvinok.parametric.brion import chamber_pieces

        return chamber_pieces(constraints, self._names, weight, divisor, self._options, self.tally)


def _thin_slabs(constraints: Constraints, weight: Polynomial) -> list[tuple[Row, int]]:
    """The slabs 0 <= form <= width that make a variable of the weight a floor, as far as their layers are few."""
    columns = range(1 + constraints.parameters, 1 + constraints.parameters + constraints.variables)
    weighed = [j for j in columns if any(form[j] for form in forms_of(weight))]
    slabs, layers = [], 1
    for form, width in (
        sorted(Bounds(constraints.inequalities).slabs, key=lambda slab: slab[1]) if weighed else ()
    ):
        if width and any(abs(form[j]) > width for j in weighed) and layers * (width + 1) <= MAX_REMAINDERS:
            slabs.append((form, width))
            layers *= width + 1
    return slabs
