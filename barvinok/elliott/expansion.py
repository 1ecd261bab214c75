"""Series expansion of a sum of quotients, by weighted degree."""

from collections.abc import Iterable
from heapq import heapify, heappop, heappush

from barvinok.elliott.function import MOST_MONOMIALS
from cones.errors import LimitError
from cones.integers import Row, dot
from ehrhart.laurent import Monomials, Number, Quotient, plus


def ungraded_factor(quotients: Iterable[Quotient], weights: Row) -> Monomials | None:
    """A denominator's factor with a small monomial whose degree is not positive."""
    factors = (factor for quotient in quotients for factor, _ in quotient.denominator)
    return next((f for f in factors if any(dot(weights, exponent) <= 0 for exponent, _ in f[1:])), None)


def expansion(quotients: Iterable[Quotient], weights: Row, bound: int) -> dict[Row, Number]:
    """The monomials of degree less than `bound`, by ascending degree. No factor may be ungraded."""
    total: dict[Row, Number] = {}
    for numerator, denominator in quotients:
        series = {e: c for e, c in numerator.monomials() if dot(weights, e) < bound}
        for factor, multiplicity in denominator:
            for _ in range(multiplicity):
                series = _divided(series, factor, weights, bound)
        for exponent, coefficient in series.items():
            total[exponent] = total.get(exponent, 0) + coefficient
    found = sorted((dot(weights, e), e, c) for e, c in total.items() if c)
    return {e: c.numerator if c.denominator == 1 else c for _, e, c in found}


# g = f / (1 + sum of c m) satisfies g = f - sum of c m g, which settles g degree by degree.
def _divided(series: dict[Row, Number], factor: Monomials, weights: Row, bound: int) -> dict[Row, Number]:
    steps = [(dot(weights, exponent), exponent, coefficient) for exponent, coefficient in factor[1:]]
    waiting = [(dot(weights, exponent), exponent) for exponent in series]
    heapify(waiting)
    while waiting:
        degree, exponent = heappop(waiting)
        for rise, step, coefficient in steps:
            if degree + rise < bound and series[exponent]:
                target = plus(exponent, step)
                if target not in series:
                    series[target] = 0
                    heappush(waiting, (degree + rise, target))
                series[target] -= coefficient * series[exponent]
        if len(series) > MOST_MONOMIALS:
            raise LimitError(f"the expansion has more than {MOST_MONOMIALS} monomials")
    return series
