"""Finds enough annihilators of a closed form. All of this is exact."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, combinations_with_replacement
from math import prod
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly

from barvinok.scalar_products.general.closed_forms import Summand
from barvinok.scalar_products.general.effort import Effort
from barvinok.scalar_products.general.ideals import Ideal
from barvinok.scalar_products.general.operators import Algebra, Operator
from barvinok.scalar_products.symmetric import monomials

# The unknowns of an ansatz. Solving for so many takes up to a second.
MAX_UNKNOWNS = 700


# With Q the product of the bases, the derivative by x of the product of the powers is L_x / Q times it.
def _logarithmic_derivatives(summand: Summand) -> tuple[fmpq_mpoly, list[fmpq_mpoly]]:
    context = summand.exponent.context()
    common = prod((base for base, _ in summand.powers), start=context.constant(1))
    return common, [
        sum(
            (common / base * base.derivative(x) * power for base, power in summand.powers),
            context.constant(0),
        )
        for x in range(context.nvars())
    ]


def _shifted_derivatives(summand: Summand, algebra: Algebra) -> list[Operator]:
    """D_x = d/dx - dS/dx, which differentiates all but exp S."""
    return [
        d - algebra.of_polynomial(summand.exponent.derivative(x)) for x, d in enumerate(algebra.derivatives)
    ]


def obvious_annihilators(summand: Summand, algebra: Algebra) -> list[Operator]:
    """Q D_x - L_x for each variable x. They determine the summand without its factor, but are seldom holonomic."""
    common, slopes = _logarithmic_derivatives(summand)
    return [
        algebra.of_polynomial(common / shared) * derivative - algebra.of_polynomial(slope / shared)
        for slope, derivative in zip(slopes, _shifted_derivatives(summand, algebra))
        for shared in [common.gcd(slope)]
    ]


# The sum of a_x D_x, plus b, is an annihilator if and only if the sum of a_x L_x, plus b Q, is 0. For one smooth base
# the solutions with two terms generate all. Otherwise an ansatz of growing degree finds more.
def ideal_of(summand: Summand, algebra: Algebra, effort: Effort) -> Ideal:
    """Annihilators of the summand without its factor."""
    common, slopes = _logarithmic_derivatives(summand)
    parts = [*zip(slopes, _shifted_derivatives(summand, algebra)), (common, algebra.one)]
    lift, ideal = algebra.of_polynomial, Ideal(algebra, effort)
    pairs = [
        lift(b / shared) * first - lift(a / shared) * second
        for (a, first), (b, second) in combinations(parts, 2)
        if (shared := a.gcd(b))
    ]
    if len(summand.powers) < 2:
        ideal.extend(pairs)
        if ideal.is_holonomic():
            return ideal
    ideal = Ideal(algebra, effort)
    ideal.extend(operator for slope, operator in parts if not slope)
    parts = [part for part in parts if part[0]]
    # A variable that is in no base is of no use in the multipliers.
    variables = [x for x, degree in zip(common.context().gens(), common.degrees()) if degree > 0]
    for multipliers in growing_products(variables, common**0, MAX_UNKNOWNS // len(parts)):
        images = [monomials(multiplier * image) for multiplier in multipliers for image, _ in parts]
        operators = [lift(multiplier) * operator for multiplier in multipliers for _, operator in parts]
        ideal.extend(vanishing_combinations(operators, images))
        if ideal.is_holonomic() or not ideal.is_complete:
            break
    if ideal.is_complete:
        ideal.extend(pairs)
    return ideal


def growing_products(factors: Sequence[fmpq_mpoly], one: fmpq_mpoly, most: int) -> Iterator[list[fmpq_mpoly]]:
    """The products of at most 1, 2, 3, ... factors, while there are at most `most` of them."""
    products = [one]
    for degree in range(1, most):
        products = products + [
            prod(chosen, start=one) for chosen in combinations_with_replacement(factors, degree)
        ]
        if len(products) > most:
            return
        yield products


def vanishing_combinations(
    operators: Sequence[Operator], images: Sequence[Mapping[Any, fmpq]]
) -> list[Operator]:
    """A basis of the rational combinations of the operators for which the same combination of the images is 0."""
    places = {key: place for place, key in enumerate(dict.fromkeys(key for image in images for key in image))}
    matrix = fmpq_mat(len(places), len(images))
    for column, image in enumerate(images):
        for key, value in image.items():
            matrix[places[key], column] = value
    echelon, rank = matrix.rref()
    pivots: list[Operator] = []
    found = []
    for column, operator in enumerate(operators):
        if len(pivots) < rank and echelon[len(pivots), column]:
            pivots.append(operator)
        else:
            found.append(sum((pivot * -echelon[i, column] for i, pivot in enumerate(pivots)), operator))
    return found
