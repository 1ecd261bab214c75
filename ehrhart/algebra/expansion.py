"""Series expansion of a sum of quotients, by weighted degree."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from heapq import heapify, heappop, heappush
from math import floor
from random import Random
from typing import NamedTuple

from cones.errors import LimitError
from cones.integers import Number, Row, dot, negated, plus
from ehrhart.algebra.laurent import MOST_MONOMIALS, Laurent, Monomials, Quotient, power, split_unit
from ehrhart.algebra.polynomial import added_up


class Support(NamedTuple):
    """Says that each exponent of a series is one of `starts` plus some of `steps`, which may repeat."""

    starts: frozenset[Row]
    steps: frozenset[Row]


# A short sum's terms have factors that its value has not, and those may have any degree. But under every
# grading that is positive on the steps, the terms' expansions add up to the same series. So take one near the
# given weights, under which each factor has one lowest monomial, and go far enough to pass all that was asked for.
def expansion_within(
    quotients: Sequence[Quotient], support: Support, weights: Row, bound: int
) -> dict[Row, Number] | None:
    """`expansion` for any factors; None unless the support's steps have positive degrees."""
    if any(dot(weights, step) <= 0 for step in support.steps):
        return None
    factors = {factor for quotient in quotients for factor, _ in quotient.denominator}
    random, grading, tries = Random(0), weights, 0
    while not all(_has_one_lowest(factor, grading) for factor in factors) or any(
        dot(grading, step) <= 0 for step in support.steps
    ):
        tries += 1
        grading = tuple(weight * 2 * tries + random.randint(0, tries) for weight in weights)
    ratio = max((Fraction(dot(grading, step), dot(weights, step)) for step in support.steps), default=0)
    reach = max(dot(grading, start) + ratio * (bound - 1 - dot(weights, start)) for start in support.starts)
    series = expansion((_turned(quotient, grading) for quotient in quotients), grading, floor(reach) + 1)
    return _ascending({e: c for e, c in series.items() if dot(weights, e) < bound}, weights)


def _has_one_lowest(factor: Monomials, grading: Row) -> bool:
    first, second, *_ = sorted(dot(grading, exponent) for exponent, _ in factor)
    return first < second


def _turned(quotient: Quotient, grading: Row) -> Quotient:
    """The same quotient, with each factor divided by its lowest monomial, so that its others have positive degrees."""
    numerator, factors = quotient.numerator, []
    for factor, multiplicity in quotient.denominator:
        ordered = tuple(sorted(factor, key=lambda monomial: dot(grading, monomial[0])))
        lead, scale, bracket = split_unit(ordered)
        if any(lead):
            numerator *= Laurent.monomial(negated(lead), power(scale, -1)) ** multiplicity
        factors.append((bracket, multiplicity))
    return Quotient(numerator, tuple(factors))


def ungraded_factor(quotients: Iterable[Quotient], weights: Row) -> Monomials | None:
    """A denominator's factor with a small monomial whose degree is not positive."""
    factors = (factor for quotient in quotients for factor, _ in quotient.denominator)
    return next((f for f in factors if any(dot(weights, exponent) <= 0 for exponent, _ in f[1:])), None)


def expansion(quotients: Iterable[Quotient], weights: Row, bound: int) -> dict[Row, Number]:
    """The monomials of degree less than `bound`, by ascending degree. No factor may be ungraded."""
    total: dict[Row, Number] = {}
    for numerator, denominator in quotients:
        series = _low_part(numerator, weights, bound)
        # The steep factors go first, which keeps the series short for longest.
        for factor, multiplicity in sorted(denominator, key=lambda item: -dot(weights, item[0][1][0])):
            for _ in range(multiplicity):
                series = _divided(series, factor, weights, bound)
        for exponent, coefficient in series.items():
            total[exponent] = total.get(exponent, 0) + coefficient
    return _ascending(total, weights)


def _low_part(polynomial: Laurent, weights: Row, bound: int) -> dict[Row, Number]:
    """The monomials of degree less than `bound`. A product is cut short after each factor."""
    factors = [[(dot(weights, e), e, c) for e, c in part.monomials()] for part in polynomial.factors()]
    least = [min((degree for degree, _, _ in factor), default=0) for factor in factors]
    room = bound - sum(least[1:])
    series = {e: c for degree, e, c in factors[0] if degree < room}
    for factor, low in zip(factors[1:], least[1:]):
        room += low
        graded = [(dot(weights, e), e, c) for e, c in series.items()]
        series = added_up((plus(e, f), a * b) for d, e, a in graded for k, f, b in factor if d + k < room)
        _require_short(series)
    return series


def _require_short(series: dict[Row, Number]) -> None:
    if len(series) > MOST_MONOMIALS:
        raise LimitError(f"the expansion has more than {MOST_MONOMIALS} monomials")


def _ascending(series: dict[Row, Number], weights: Row) -> dict[Row, Number]:
    found = sorted((dot(weights, e), e, c) for e, c in series.items() if c)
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
        _require_short(series)
    return series
