"""What each support adds to the coefficients. Sylvester called these periodic parts of a knapsack's count waves.

For a set J of rows, let P_J(c) be the sum of exp(c.z) over their natural slacks z, times the index of their lattice
and times prod_j (1 - exp(c_j)). It is the sum of the series R_I of moments.py over all the supports I within J.
Barvinok's decomposition gives the values of P_J at generic points, and not its coefficients. So the moments of J are
written as a weighted sum of evaluations at points, which is applied to P_J. What that takes from the R_I of smaller
supports is subtracted from their moments, before their turn comes.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations
from math import factorial, prod

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_mat

from barvinok.top.moments import Moments, compositions
from barvinok.top.periodic import Periodic
from barvinok.top.support_cones import Decomposition
from cones.integers import Row, Rows, dot, plus, unit_rows
from ehrhart.algebra.polynomial import Product
from ehrhart.limit.slack_limit import generic_form, series_without_pole

# By the degree n of the monomials: a matrix with a row for each of the first points, and a column for each coefficient.
_Weights = dict[int, fmpq_mat]


def add_waves(
    coefficients: Sequence[Periodic],
    moments: Moments,
    decompositions: Mapping[Row, Decomposition],
    progress: Callable[[float], None] | None,
) -> None:
    """Adds the parts of these supports, of which the largest must come first, to the coefficients."""
    done, cones = 0, sum(len(decomposition.cones) for decomposition in decompositions.values())
    for support, decomposition in decompositions.items():
        _add_wave(coefficients, moments, support, decomposition)
        done += len(decomposition.cones)
        if progress:
            progress(done / cones)


def _add_wave(
    coefficients: Sequence[Periodic], moments: Moments, support: Row, decomposition: Decomposition
) -> None:
    """Adds a support's part to the coefficients, highest first, and changes the moments of the supports within it."""
    depth, known = len(coefficients) - 1, moments[support]
    if not any(known.values()):
        return
    points, weights = _points(decomposition, len(support), depth), {}
    for degree in range(len(support), depth + 1):
        exponents = compositions(degree, len(support))
        wanted = fmpq_mat([[known[e][drop] for drop in range(depth + 1)] for e in exponents])
        weights[degree] = fmpq_mat(_monomials(exponents, points[: len(exponents)])).solve(wanted)
    _correct_smaller_supports(moments, support, points, weights)
    for drop, product, coefficient in _terms(decomposition, points, weights):
        coefficients[drop][product] = coefficients[drop].get(product, 0) + coefficient


# Once the product of the variables is divided out, the monomials of degree n are all those of the degree m = n - |J|.
# Their values at the points p + (0, u), for the natural vectors u with a sum up to m, form an invertible matrix.
def _points(decomposition: Decomposition, size: int, depth: int) -> list[Row]:
    """Points at which no ray and no coordinate vanishes. Those for a lower degree come first."""
    offsets = sorted(((0, *(e - 1 for e in row[1:])) for row in compositions(depth, size)), key=sum)
    rays = {ray for cone in decomposition.cones for ray in cone.rays}.union(unit_rows(size))
    first = generic_form(rays, size, offsets)
    return [plus(first, offset) for offset in offsets]


def _monomials(all_exponents: Rows, points: Sequence[Row]) -> fmpz_mat:
    return fmpz_mat([[prod(map(pow, point, exponents)) for point in points] for exponents in all_exponents])


def _correct_smaller_supports(
    moments: Moments, support: Row, points: Sequence[Row], weights: _Weights
) -> None:
    for size in range(1, len(support)):
        for places in combinations(range(len(support)), size):
            if (known := moments.get(tuple(support[j] for j in places))) is None:
                continue
            shadows = [tuple(point[j] for j in places) for point in points]
            for degree, matrix in weights.items():
                all_exponents = compositions(degree, size)
                taken = _monomials(all_exponents, shadows[: matrix.nrows()]) * matrix
                for exponents, row in zip(all_exponents, taken.tolist()):
                    known[exponents] -= fmpq_poly(row)


# At c = x p a cone is exp(x h) S(x) / x^|J|, where S is its series without the pole and h = sum_i f_i p.rays_i.
def _terms(
    decomposition: Decomposition, points: Sequence[Row], weights: _Weights
) -> Iterator[tuple[int, Product, fmpq]]:
    """The weighted evaluations of P_J, as the coefficient's number, a product of remainders, and its factor."""
    depth, (index, cones) = max(weights), decomposition
    # The variables are a cone's remainders, and one whose exponent is the number of the coefficient.
    ring = fmpq_mpoly_ctx.get(("r", len(points[0]) + 1), "lex")
    *variables, marker = ring.gens()
    zero = ring.constant(0)
    multipliers = [_multipliers(point, number, weights, marker) for number, point in enumerate(points)]
    sums: dict[Rows, fmpq_mpoly] = defaultdict(lambda: zero)
    for sign, rays, starts in cones:
        remainders = tuple(sorted({remainder for _, remainder, _ in starts if remainder}))
        variable_of: dict[Row | None, fmpq_mpoly] = {None: zero, **dict(zip(remainders, variables))}
        fractions = [(factor * variable_of[remainder] + rest) / index for factor, remainder, rest in starts]
        for point, by_power in zip(points, multipliers):
            slopes = [dot(point, ray) for ray in rays]
            height = sum((f * slope for f, slope in zip(fractions, slopes)), zero)
            series, total = series_without_pole(slopes, depth).coeffs(), zero
            for power in range(depth if height else 0, -1, -1):
                total = sum((m * c for m, c in zip(by_power[power:], series)), total * height / (power + 1))
            sums[remainders] += total * (sign * index)
    for remainders, total in sums.items():
        for exponents, coefficient in total.terms():
            product = tuple([(remainder, int(e)) for remainder, e in zip(remainders, exponents) if e])
            yield int(exponents[-1]), product, coefficient


def _multipliers(point: Row, number: int, weights: _Weights, marker: fmpq_mpoly) -> list[fmpq_mpoly]:
    """What each power of x in a cone's exp(x h) S(x) counts for at the point with this number."""
    depth, zero = max(weights), marker * 0
    # This is prod_j (1 - exp(x p_j)) / x^|J|.
    series = fmpq_poly([1])
    for entry in point:
        factor = fmpq_poly([fmpq(-(entry**n), factorial(n)) for n in range(1, depth + 2)])
        series = series.mul_low(factor, depth + 1)
    by_degree = {
        degree: sum((matrix[number, drop] * marker**drop for drop in range(degree, depth + 1)), zero)
        for degree, matrix in weights.items()
        if number < matrix.nrows()
    }
    return [
        sum(
            (weight * series[degree - power] for degree, weight in by_degree.items() if degree >= power), zero
        )
        for power in range(depth + 1)
    ]
