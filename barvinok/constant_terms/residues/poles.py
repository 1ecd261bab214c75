"""The residue of a rational function at a root of one factor of its denominator."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flint import fmpq

from barvinok.constant_terms.algebraic_series import fraction_of
from barvinok.constant_terms.equations import Equation, scaled
from barvinok.constant_terms.residues.root_ring import Element, RootRing
from barvinok.constant_terms.work import Work
from ehrhart.algebra.factoring import irreducible_factors
from ehrhart.algebra.laurent import Laurent, Monomials, Quotient, denominator_of

Divisors = list[tuple[Laurent, int]]
"""Polynomials with their multiplicities."""


class Residue(NamedTuple):
    """It is `element` over the `divisors` and over p'(y), where p is the ring's monic equation."""

    ring: RootRing
    element: Element
    divisors: Divisors

    # The sum of y^k / p'(y) over all roots is 1 for k = degree - 1, and 0 for lower k (Euler).
    def at_all_roots(self) -> Quotient:
        return over(self.element[-1], self.divisors)

    def at_one_root(self) -> tuple[Element, Divisors]:
        """The same, with p'(y) divided out."""
        inverse, norm = self.ring.inverse(self.ring.taylor(self.ring.monic, 2)[1])
        return self.ring.product(self.element, inverse), [*self.divisors, (norm, 1)]


def over(numerator: Laurent, divisors: Iterable[tuple[Laurent, int]]) -> Quotient:
    factors: Counter[Monomials] = Counter()
    for divisor, multiplicity in divisors:
        numerator, denominator = fraction_of(numerator, divisor, multiplicity)
        factors.update(dict(denominator))
    return Quotient(numerator, denominator_of(factors))


def irreducible_poles(fraction: Quotient) -> list[tuple[Monomials, int]]:
    factors: Counter[Monomials] = Counter()
    for factor, multiplicity in fraction.denominator:
        factors.update({part: k * multiplicity for part, k in irreducible_factors(factor)})
    return sorted(factors.items())


def residue(
    numerator: Equation, pole: Equation, order: int, others: Sequence[tuple[Equation, int]], work: Work
) -> Residue:
    """Of numerator / pole^order times the powers of the `others`, none of which shares a root with the pole."""
    ring = RootRing(pole, work)
    factors = [(ring.taylor(ring.lifted(f), order), k) for f, k in others]
    factors.append((ring.taylor(ring.monic, order + 1)[1:], -order))
    element = _taylor_coefficient(ring, ring.taylor(ring.lifted(numerator), order), factors, order - 1)
    divisors: Divisors = []
    for place, ((value, *_), k) in enumerate(factors):
        # The last value is p'(y), of which the residue keeps one apart.
        exponent = k - (order - 1) + (place == len(others))
        if exponent < 0:
            value, norm = ring.inverse(value)
            divisors.append((norm, -exponent))
        element = ring.product(element, ring.power(value, abs(exponent)))
    # dx is dy / lead, and each polynomial was multiplied by a power of the lead.
    leads = order * (ring.degree - 1) - len(numerator) - sum(k * (len(f) - 1) for f, k in others)
    if leads < 0:
        divisors.append((ring.lead, -leads))
    else:
        element = [work.product(c, work.power(ring.lead, leads)) for c in element]
    return Residue(ring, element, divisors)


# The product G of the f^k satisfies D G' = E G, where D is the product of the f. With c = D(0), write its
# coefficient of e^n as G(0) g_n / c^n. Then n g_n is the sum of the (E_(i-1) - (n - i) D_i) c^(i-1) g_(n-i).
def _taylor_coefficient(
    ring: RootRing, numerator: list[Element], factors: list[tuple[list[Element], int]], index: int
) -> Element:
    """The coefficient of e^index in the numerator times G, times c^index / G(0)."""
    if not index:
        return numerator[0]

    def times(element: Element, number: int | fmpq) -> Element:
        return [scaled(c, number) for c in element]

    def products(*pairs: tuple[list[Element], list[Element]]) -> list[Element]:
        columns: list[list[Element]] = [
            [] for _ in range(min(index + 1, max(len(a) + len(b) - 1 for a, b in pairs)))
        ]
        for left, right in pairs:
            for i, a in enumerate(left):
                for column, b in zip(columns[i:], right):
                    column.append(ring.product(a, b))
        return list(map(ring.sum, columns))

    lower, upper = [ring.one], list[Element]()
    for factor, k in factors:
        slope = [times(c, n * k) for n, c in enumerate(factor)][1:]
        lower, upper = products((lower, factor)), products((upper, factor), (lower, slope))
    weight, steps = ring.one, []
    for d, e in zip(lower[1:], upper):
        steps.append((ring.product(d, weight), ring.product(e, weight)))
        weight = ring.product(weight, lower[0])
    series = [ring.one]
    for n in range(1, index + 1):
        parts = [
            ring.product(ring.sum([e, times(d, i - n)]), series[n - i])
            for i, (d, e) in enumerate(steps[:n], 1)
        ]
        series.append(times(ring.sum(parts), fmpq(1, n)))
    value = ring.sum([])
    for i, coefficient in reversed(list(enumerate(numerator))):
        value = ring.sum([ring.product(value, lower[0]), ring.product(coefficient, series[index - i])])
    return value
