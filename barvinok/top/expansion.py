"""From a question about a series to its highest coefficients: knapsacks, products and degenerate cases."""

from math import lcm
from random import Random
from typing import NamedTuple

from flint import fmpq_poly

from barvinok.model.options import RunOptions
from barvinok.model.question import Question
from barvinok.top.budget import Budget
from barvinok.top.knapsack import Knapsack, KnapsackSlacks
from barvinok.top.moments import moments_of
from barvinok.top.periodic import Periodic, shortened, stretched, sum_of_products
from barvinok.top.polytope import PolytopeSlacks
from barvinok.top.slacks import Slacks
from barvinok.top.support_cones import decompositions
from cones.errors import UnboundedError
from cones.forms.blocks import independent_blocks
from cones.integers import Rows, primitive
from cones.lattices.matrices import multiplied, transposed
from cones.polyhedron import Polyhedron
from ehrhart.algebra.polynomial import (
    MAX_MONOMIALS,
    homogeneous_parts,
    in_coordinates,
    value_at,
    without_constants,
)


class Expansion(NamedTuple):
    """The coefficients of t^degree, t^(degree - 1) and so on, for the multiples t of the step. Otherwise they are 0."""

    degree: int
    step: int
    coefficients: list[Periodic]

    def stretched(self, step: int, divisor: int = 1) -> "Expansion":
        """The expansion of this function at t / step, over the divisor."""
        if step == divisor == 1:
            return self
        coefficients = [
            stretched(function, step, divisor * step ** (self.degree - drop))
            for drop, function in enumerate(self.coefficients)
        ]
        return Expansion(self.degree, self.step * step, coefficients)


EMPTY = Expansion(-1, 1, [])


def top_expansion(question: Question, count: int, options: RunOptions) -> Expansion:
    """The `count` highest coefficients, or all if there are fewer."""
    return _expansion(question, count - 1, Budget(count), options)


def _expansion(question: Question, depth: int, budget: Budget, options: RunOptions) -> Expansion:
    if knapsack := Knapsack.of(question, options.settings.seed):
        degree = len(knapsack.weights) - 1
        depth = min(depth, degree)
        slacks: Slacks = KnapsackSlacks(knapsack, depth, budget)
        return _of_slacks(slacks, degree, depth, budget, options).stretched(knapsack.step)
    if (system := question.geometry.system) is None:
        return EMPTY
    if not question.is_weighted and (factors := _factors(question, *system, options)):
        # An unbounded factor does not matter if another is empty.
        if any(factor.is_empty for factor in factors):
            return EMPTY
        product, *others = (_expansion(factor, depth, budget, options) for factor in factors)
        for other in others:
            product = _product(product, other, depth, budget)
        return product.stretched(system[1][0][0])
    if question.is_empty:
        return EMPTY
    form, weight_degree = question.geometry.polytope, _weight_degree(question)
    if not form.outline.bounded:
        raise UnboundedError(
            "the polyhedron is unbounded, so it has no Ehrhart series; a cone needs a grading"
        )
    degree = form.dimension + weight_degree
    depth = min(depth, degree)
    slacks = PolytopeSlacks(question, weight_degree - depth, depth, budget, options)
    return _of_slacks(slacks, degree, depth, budget, options).stretched(form.step)


def _of_slacks(slacks: Slacks, degree: int, depth: int, budget: Budget, options: RunOptions) -> Expansion:
    moments = moments_of(slacks, degree, depth, budget)
    constants = moments.pop((), {(): fmpq_poly()})[()]
    coefficients: list[Periodic] = [{(): constants[drop]} for drop in range(depth + 1)]
    if moments:
        # Many polytopes have no other support, and loading FLINT's multivariate types is a fifth of their time.
        from barvinok.top.waves import add_waves

        add_waves(
            coefficients, moments, decompositions(slacks, moments, depth, budget), options.settings.progress
        )
    nonzero = ({product: c for product, c in function.items() if c} for function in coefficients)
    return Expansion(degree, 1, list(map(shortened, nonzero)))


def _factors(question: Question, rows: Rows, chart: Rows, options: RunOptions) -> list[Question]:
    """A question for each block of the solved system; none if it is no product, or if a strict row is 0 on it."""
    opened = set(map(primitive, multiplied(question.open_faces, transposed(chart))))
    # A block keeps its rows' constants as they are, so their numbers can stand in for them.
    blocks = independent_blocks(tuple((i, *row[1:]) for i, row in enumerate(rows)), len(chart) - 1)
    if len(blocks) < 2 or not all(map(any, opened)):
        return []
    factors = []
    for block in blocks:
        weak, strict = (
            tuple((rows[i][0], *normal) for i, *normal in block.rows if (rows[i] in opened) == is_strict)
            for is_strict in (False, True)
        )
        polyhedron = Polyhedron(("y",) * block.dimension, weak, strict=strict)
        factors.append(Question.about(polyhedron, "series", options, 1, question.interior))
    return factors


def _product(left: Expansion, right: Expansion, depth: int, budget: Budget) -> Expansion:
    degree, coefficients = left.degree + right.degree, []
    for drop in range(min(depth, degree) + 1):
        pairs = [
            (function, right.coefficients[drop - n])
            for n, function in enumerate(left.coefficients)
            if 0 <= drop - n < len(right.coefficients)
        ]
        budget.spend(sum(len(first) * len(second) for first, second in pairs))
        coefficients.append(shortened(sum_of_products(pairs)))
    return Expansion(degree, lcm(left.step, right.step), coefficients)


def _weight_degree(question: Question) -> int:
    """The weight's degree. Its products may cancel, as in (x + y)^2 - x^2 - y^2 - 2 x y."""
    random = Random(0)
    point = tuple(random.getrandbits(64) for _ in range(question.polyhedron.ambient_dimension + 1))
    for degree, part in reversed(homogeneous_parts(without_constants(question.weight)).items()):
        if value_at(part, point) or in_coordinates(part, MAX_MONOMIALS) != {}:
            return degree
    return 0
