"""Laurent polynomials and their quotients as text or LaTeX, with negative powers below the line."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from math import lcm, prod

from cones.errors import LimitError
from cones.integers import Number, Row, decimal, minus, negated, plus, times
from ehrhart.algebra.factoring import quick_factors, regrouped
from ehrhart.algebra.laurent import Denominator, Laurent, Monomials, Quotient, multiplied_out, split_unit
from ehrhart.printing import TEXT, Notation

# Like factors may collapse when they are multiplied. But not if a step has this many monomials for each character.
_MOST_SWELL = 20
# In a sum of several fractions, a known product stays in factors if it may have more monomials than this.
_LONG_PRODUCT = 1000


class LaurentWriter:
    def __init__(self, names: Sequence[str], notation: Notation = TEXT) -> None:
        self.names = names
        self._notation = notation
        self._bracket = cache(lambda factor: f"({self.polynomial(factor)})")
        self._power = cache(lambda place, k: notation.power(notation.name(names[place]), k))

    def monomial(
        self,
        exponent: Row,
        coefficient: Number = 1,
        divisors: Sequence[str] = (),
        factors: Sequence[str] = (),
    ) -> str:
        """Without its sign. The `divisors` and `factors` are in brackets, and stand below and above the line."""
        notation = self._notation
        above = [decimal(abs(coefficient.numerator))]
        below = [] if coefficient.denominator == 1 else [decimal(coefficient.denominator)]
        for place, k in enumerate(exponent):
            if k:
                (above if k > 0 else below).append(self._power(place, abs(k)))
        top = notation.product([*above, *factors])
        if not (bottom := [*below, *divisors]):
            return top
        # A product needs no brackets around it, as a sum would.
        return notation.fraction(top, bottom) if notation.latex else top + notation.fraction("", bottom)

    def polynomial(self, monomials: Monomials) -> str:
        return self._notation.sum((1 if c > 0 else -1, self.monomial(e, c)) for e, c in monomials)

    def sum(self, quotients: Iterable[Quotient]) -> str:
        notation = self._notation
        terms = []
        for numerator, denominator in quotients:
            divisors = self._powers(denominator)
            factors = numerator.factors()
            if len(factors) > 1 and prod(map(len, factors)) > max(_LONG_PRODUCT, 2 * max(map(len, factors))):
                lead, scale, brackets = _gathered(factors)
                terms.append(
                    (1 if scale > 0 else -1, self.monomial(lead, scale, divisors, self._powers(brackets)))
                )
                continue
            monomials = numerator.monomials()
            if divisors and len(monomials) > 1:
                terms.append((1, notation.fraction(self.polynomial(monomials), divisors)))
            else:
                terms += ((1 if c > 0 else -1, self.monomial(e, c, divisors)) for e, c in monomials)
        return notation.sum(terms)

    def fraction(self, fraction: Quotient) -> str:
        """With the numerator in factors, if that makes the plain text shorter."""
        numerator, denominator = fraction
        # In one variable the clock may have chosen the way, so the factors that it happens to know must not count.
        if len(self.names) == 1:
            with suppress(LimitError):
                numerator = multiplied_out(numerator.factors())
        factors = quick_factors(numerator) if numerator else []
        if len(factors) < 2 or (len(factors) == 2 and _is_plain(*factors)):
            return self.sum([Quotient(multiplied_out(numerator.factors()), denominator)])
        lead, scale, brackets = _gathered(factors)
        plain = LaurentWriter(self.names)
        length = len(plain._product(lead, scale, brackets, denominator))
        with suppress(LimitError):
            expanded = Quotient(multiplied_out(numerator.factors(), _MOST_SWELL * length), denominator)
            if len(expanded.numerator) < length and len(plain.sum([expanded])) <= length:
                return self.sum([expanded])
        return self._product(lead, scale, brackets, denominator)

    def _product(self, lead: Row, scale: Number, above: Denominator, below: Denominator) -> str:
        text = self.monomial(lead, scale, self._powers(below), self._powers(above))
        return text if scale > 0 else f"-{text}"

    def _powers(self, factors: Denominator) -> list[str]:
        ordered = sorted(factors, key=lambda item: _reading_order(item[0]))
        return [self._notation.power(self._bracket(factor), k) for factor, k in ordered]


def _is_plain(unit: Laurent, polynomial: Laurent) -> bool:
    """Whether a monomial times a polynomial has nothing to take out of the bracket."""
    ((exponent, coefficient),) = unit.monomials()
    return abs(coefficient) == 1 and not any(exponent) and not any(polynomial.shift)


def _gathered(factors: Sequence[Laurent]) -> tuple[Row, Number, Denominator]:
    """A product as c x^e times powers of polynomials with integer coefficients; gives e, c and the powers."""
    lead, scale = (0,) * len(factors[0].shift), Fraction(1)
    brackets: Counter[Monomials] = Counter()
    for factor in factors:
        exponent, coefficient, bracket = split_unit(factor.monomials())
        lead, scale = plus(lead, exponent), scale * coefficient
        brackets[bracket] += len(bracket) > 1
    powers = []
    for bracket, k in sorted(regrouped(+brackets).items()):
        common = lcm(*(c.denominator for _, c in bracket))
        lowest = tuple(map(min, zip(*(e for e, _ in bracket))))
        powers.append((tuple((minus(e, lowest), c * common) for e, c in bracket), k))
        lead, scale = plus(lead, times(k, lowest)), scale / common**k
    return lead, scale, tuple(powers)


def _reading_order(factor: Monomials) -> tuple[int, int, Row]:
    last = factor[-1][0]
    return len(factor), sum(map(abs, last)), negated(last)
