"""Sums of quotients as rational functions: their products, and monomials in the place of their variables."""

from collections import Counter
from collections.abc import Iterable, Sequence
from math import prod
from typing import Any

from cones.errors import LimitError
from cones.integers import Number, Row, dot, minus, negated, plus, times, unit_rows
from ehrhart.algebra.combine import combined
from ehrhart.algebra.expansion import Support
from ehrhart.algebra.laurent import (
    MOST_MONOMIALS,
    Laurent,
    Monomials,
    Quotient,
    collected,
    denominator_of,
    from_flint,
    is_small,
    power,
    product_size,
    ring,
    split_unit,
)
from ehrhart.limit.multivariate_limit import SlackTerm, multivariate_limit
from ehrhart.limit.slack_limit import generic_form

Monomial = tuple[Row, Number]
"""An exponent and a coefficient, which may be 0."""


def product(left: Sequence[Quotient], right: Sequence[Quotient]) -> list[Quotient]:
    """The product of two sums, term by term."""
    products, size = [], 0
    for top, bottom in left:
        for other_top, other_bottom in right:
            if (size := size + product_size(top, other_top)) > MOST_MONOMIALS:
                raise LimitError(f"the product may have more than {MOST_MONOMIALS} monomials")
            factors = Counter(dict(bottom)) + Counter(dict(other_bottom))
            products.append(Quotient(top * other_top, denominator_of(factors)))
    return products


def moved(quotients: Sequence[Quotient], places: Sequence[int], size: int) -> list[Quotient]:
    """The sum with its variables at these places, which are all different, among `size` variables."""
    if list(places) == list(range(size)):
        return list(quotients)
    units = unit_rows(size)
    found = Substitution([(units[place], 1) for place in places], size).sum(quotients)
    assert found is not None
    return found


class Substitution:
    """Sends the variable at each place to its image, a monomial in `size` variables."""

    def __init__(self, images: Sequence[Monomial], size: int) -> None:
        self._size = size
        self._forms = [tuple(exponent[i] for exponent, _ in images) for i in range(size)]
        self._scales = [(place, scale) for place, (_, scale) in enumerate(images) if scale != 1]
        self._factors: dict[Monomials, tuple[Row, Laurent, Monomials] | None] = {}
        # FLINT does the whole job if it only has to move exponents, and none becomes negative.
        is_plain = images and not self._scales and all(min(e, default=0) >= 0 for e, _ in images)
        self._plain = [ring(size).term(exp_vec=exponent) for exponent, _ in images] if is_plain else None

    def sum(self, quotients: Sequence[Quotient], *, is_regular: bool = False) -> list[Quotient] | None:
        """The image of the sum; None if its denominator in lowest terms becomes 0.

        If it `is_regular`, that is known not to happen, and the sum need not be combined.
        """
        images = [self.quotient(quotient) for quotient in quotients]
        found = [image for image in images if image is not None]
        # The terms whose denominators become 0 are taken together. The others cannot cancel their poles.
        if singular := [quotient for quotient, image in zip(quotients, images) if image is None]:
            size = len(singular[0].numerator.shift)
            factors = {factor for _, denominator in singular for factor, _ in denominator}
            if is_regular and all(len(f) == 2 for f in factors) and all(scale for _, scale in self._scales):
                found += self.limit(singular, generic_form([factor[1][0] for factor in factors], size))
            elif (image := self.quotient(combined(singular, size))) is None:
                return None
            else:
                found.append(image)
        return collected(found)

    def limit(self, quotients: Iterable[Quotient], slopes: Row) -> list[Quotient]:
        """The constant term in s, when each variable's image is multiplied by exp(slope s).

        The denominators must consist of binomials that this leaves different from 0, and no image may be 0.
        """

        def slackened(exponent: Row, coefficient: Number) -> tuple[Number, Row, int]:
            image, scale = self._monomial(exponent, coefficient)
            return scale, image, dot(slopes, exponent)

        terms = (
            SlackTerm(
                [slackened(*monomial) for monomial in numerator.monomials()],
                [slackened(e, -c) for (_, (e, c)), multiplicity in denominator for _ in range(multiplicity)],
            )
            for numerator, denominator in quotients
        )
        return multivariate_limit(terms, self._size)

    def support(self, support: Support | None) -> Support | None:
        """Where the image of a series lies; None unless each of its coefficients is sure to be a finite sum.

        That is sure if the steps become small, in the variables' order or with some other variable first.
        """
        if support is None or not all(scale for _, scale in self._scales):
            return None
        starts, steps = (frozenset(map(self._exponent, part)) for part in support)
        is_series = all(map(is_small, steps)) or any(min(exponents) > 0 for exponents in zip(*steps))
        return Support(starts, steps) if is_series else None

    def quotient(self, quotient: Quotient) -> Quotient | None:
        """None if the denominator becomes 0."""
        numerator, denominator = quotient
        if not numerator:
            return Quotient(Laurent.of((), self._size), ())
        # All powers of the variables are gathered in one monomial, since some of their images may be 0.
        content = numerator.polynomial.term_content()
        shift = plus(numerator.shift, tuple(map(int, content.degrees())))
        top = self._polynomial(numerator.polynomial / content)
        factors: Counter[Monomials] = Counter()
        for factor, multiplicity in denominator:
            if (image := self._factor(factor)) is None:
                return None
            lowest, inverse, normal = image
            shift = minus(shift, times(multiplicity, lowest))
            top *= inverse**multiplicity
            factors[normal] += multiplicity * (len(normal) > 1)
        if any(shift[place] < 0 and not scale for place, scale in self._scales):
            return None
        return Quotient(top * Laurent.monomial(*self._monomial(shift)), denominator_of(factors))

    def _factor(self, factor: Monomials) -> tuple[Row, Laurent, Monomials] | None:
        """e, m and g such that the factor over x^e has the image g/m, and g begins with 1; None if that is 0."""
        if factor not in self._factors:
            lowest = tuple(map(min, zip(*(exponent for exponent, _ in factor))))
            image = self._added((minus(exponent, lowest), c) for exponent, c in factor).monomials()
            self._factors[factor] = None
            if image:
                lead, scale, normal = split_unit(image)
                self._factors[factor] = lowest, Laurent.monomial(negated(lead), power(scale, -1)), normal
        return self._factors[factor]

    def _polynomial(self, polynomial: Any) -> Laurent:
        if self._plain:
            return Laurent(polynomial.compose(*self._plain, ctx=ring(self._size)), (0,) * self._size)
        return self._added((tuple(map(int, e)), from_flint(c)) for e, c in polynomial.terms())

    def _added(self, monomials: Iterable[Monomial]) -> Laurent:
        return Laurent.of((self._monomial(*monomial) for monomial in monomials), self._size)

    def _monomial(self, exponent: Row, coefficient: Number = 1) -> Monomial:
        scales = (power(c, exponent[i]) if c else int(not exponent[i]) for i, c in self._scales)
        return self._exponent(exponent), coefficient * prod(scales)

    def _exponent(self, exponent: Row) -> Row:
        return tuple([dot(form, exponent) for form in self._forms])
