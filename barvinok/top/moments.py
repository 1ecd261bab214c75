"""The sum over the corners, which leaves one number for each monomial in the slopes and each power of s.

The characters with the support J multiply a corner's quotient by a power series R_J(x c) in its slopes c, whose
monomials c^e all have positive exponents on exactly the rows of J. R_J depends on s, but not on the corner. So the
*moment* of c^e, the sum of the quotients times (x c)^e over the corners that have those rows, is taken first.
"""

from collections.abc import Iterable
from functools import cache
from itertools import count
from math import comb, factorial, prod

from flint import fmpq, fmpq_poly

from barvinok.top.budget import Budget
from barvinok.top.slacks import Corner, Quotient, Slacks
from cones.integers import Row, Rows
from ehrhart.limit.slack_limit import series_without_pole

# By support and by exponents, a polynomial whose n-th coefficient is that of s^(degree - n) in the moment.
Moments = dict[Row, dict[Row, fmpq_poly]]

# In a Todd series some hundreds of terms long, so many products of coefficients take as long as one term of a result.
_PRODUCTS_PER_TERM = 20


@cache
def compositions(total: int, parts: int) -> Rows:
    """The tuples of so many positive integers that have this sum."""
    if not parts or total < parts:
        return () if total or parts else ((),)
    return tuple(
        (first, *rest) for first in range(1, total + 1) for rest in compositions(total - first, parts - 1)
    )


def moments_of(slacks: Slacks, degree: int, depth: int, budget: Budget) -> Moments:
    """The moments, as far as they reach the powers of s from degree - depth to degree."""
    attempts = (_summed(slacks.corners(attempt), degree, depth, budget) for attempt in count())
    return next(moments for moments in attempts if moments is not None)


def _summed(corners: Iterable[Corner], degree: int, depth: int, budget: Budget) -> Moments | None:
    """None if a slope is 0."""
    moments: Moments = {}
    for rows, quotients, supports in corners:
        budget.expect(len(rows) * depth**2 // _PRODUCTS_PER_TERM)
        new = [support for support in supports if support not in moments]
        budget.spend(sum(_least_terms(len(support), depth) for support in new))
        for support in new:
            all_exponents = (e for total in range(depth + 1) for e in compositions(total, len(support)))
            moments[support] = dict.fromkeys(all_exponents, fmpq_poly())
        for quotient in quotients:
            if not all(quotient.slopes):
                return None
            layers = _layers(quotient, degree, depth, depth if any(supports) else 0)
            slope_of = dict(zip(rows, quotient.slopes))
            for support in supports:
                slopes, known = [slope_of[row] for row in support], moments[support]
                for exponents in known:
                    known[exponents] += layers[sum(exponents)] * prod(map(pow, slopes, exponents))
    return moments


def _least_terms(size: int, depth: int) -> int:
    """The work for a support of this size before any of its cones: each monomial is evaluated at each point."""
    return comb(depth + size, size) * comb(depth - 1, size - 1) if size else 0


# With r slopes, the quotient's coefficient of s^p is height^p / p! times that of x^(r + power - p) in its series
# without the pole and without exp(x height s).
def _layers(quotient: Quotient, degree: int, depth: int, most: int) -> list[fmpq_poly]:
    """For n from 0 to `most`, the top coefficients in s of the quotient with the further factor x^n."""
    factor, power, height, shift, slopes = quotient
    series = series_without_pole(slopes, depth)
    if shift:
        series = series.mul_low(
            fmpq_poly([fmpq(shift**n, factorial(n)) for n in range(depth + 1)]), depth + 1
        )
    scales = [factor * fmpq(height**p, factorial(p)) for p in range(degree, degree - depth - 1, -1)]
    lag = degree - len(slopes) - power
    return [
        fmpq_poly(
            [scale * series[drop - lag - n] if drop >= lag + n else 0 for drop, scale in enumerate(scales)]
        )
        for n in range(most + 1)
    ]
