"""Laurent polynomials over the rationals in any number of variables, and their quotients.

Variables are known by position. Their order is that of a field of iterated Laurent series: a monomial is
small when its first nonzero exponent is positive, so that smaller than 1 means greater than 0 as a tuple.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache
from math import prod
from operator import add
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly_ctx

from cones.errors import LimitError
from cones.integers import Number, Row, minus, negated, plus, times
from ehrhart.algebra.polynomial import added_up

Monomials = tuple[tuple[Row, Number], ...]
"""Pairs (exponent, coefficient), by ascending exponent. In a denominator the first is (0, 1)."""

# A power of a coefficient may have this many bits: 12 MB, which GMP multiplies in about a second.
MOST_BITS = 10**8
# Past this an expanded polynomial takes gigabytes as Python objects.
MOST_MONOMIALS = 5 * 10**6
# From about this length on, a product with a binomial is quicker as a sum of two shifts. At 60,000 it is twice as fast.
_LONG_TIMES_BINOMIAL = 1000
# A product of fewer pairs of monomials than this is small by any limit, so a sharper bound is not worth its time.
_FEW_PAIRS = 1000

Spend = Callable[[int], None]
"""Is told of work as it is done, in units of about a microsecond, and may stop it by raising."""


def to_flint(number: Number) -> fmpq:
    return fmpq(number.numerator, number.denominator)


def from_flint(number: fmpq) -> Number:
    return int(number.p) if number.q == 1 else Fraction(int(number.p), int(number.q))


def power(base: Number, exponent: int) -> Number:
    if base in (1, -1):
        return int(base) if exponent % 2 else 1
    if abs(exponent) * max(abs(base.numerator), base.denominator).bit_length() > MOST_BITS:
        raise LimitError(f"a coefficient's power would have more than {MOST_BITS} bits")
    return from_flint(to_flint(base) ** exponent)


def is_small(exponent: Row) -> bool:
    return exponent > (0,) * len(exponent)


@cache
def ring(size: int) -> Any:
    return fmpq_mpoly_ctx.get(("x", size), "lex")


class Laurent:
    """x^shift times a polynomial."""

    __slots__ = ("polynomial", "shift")

    def __init__(self, polynomial: Any, shift: Row) -> None:
        self.polynomial = polynomial
        self.shift = shift

    @classmethod
    def of(cls, monomials: Iterable[tuple[Row, Number]], size: int) -> "Laurent":
        """The sum of the monomials, among which an exponent may repeat."""
        total = added_up(monomials)
        shift = tuple(map(min, zip(*total))) if total else (0,) * size
        return cls(ring(size).from_dict({minus(e, shift): to_flint(c) for e, c in total.items()}), shift)

    @classmethod
    def monomial(cls, exponent: Row, coefficient: Number = 1) -> "Laurent":
        return cls(ring(len(exponent)).constant(to_flint(coefficient)), exponent)

    def monomials(self) -> Monomials:
        terms = reversed(list(self.polynomial.terms()))
        return tuple((tuple(map(add, map(int, e), self.shift)), from_flint(c)) for e, c in terms)

    def spans(self) -> Row:
        """For each variable, its highest exponent less its lowest."""
        lowest = self.polynomial.term_content().degrees()
        return tuple(int(high - low) for high, low in zip(self.polynomial.degrees(), lowest))

    def factors(self) -> tuple["Laurent", ...]:
        """Polynomials whose product this is, as far as they are known without a search."""
        return (self,)

    def __len__(self) -> int:
        return len(self.polynomial)

    def __add__(self, other: "Laurent") -> "Laurent":
        if not self or not other:
            return self or other
        shift = tuple(map(min, self.shift, other.shift))
        return Laurent(self._over(shift) + other._over(shift), shift)

    def __neg__(self) -> "Laurent":
        return Laurent(-self.polynomial, self.shift)

    def __mul__(self, other: "Laurent") -> "Laurent":
        left, right, shift = self.polynomial, other.polynomial, plus(self.shift, other.shift)
        if len(right) != 2 or len(left) < _LONG_TIMES_BINOMIAL:
            return Laurent(left * right, shift)
        first, second = (right.context().term(c, exponent) for exponent, c in right.terms())
        return Laurent(left * first + (left if second.is_one() else left * second), shift)

    def __pow__(self, exponent: int) -> "Laurent":
        return Laurent(self.polynomial**exponent, times(exponent, self.shift))

    def _over(self, shift: Row) -> Any:
        if shift == self.shift:
            return self.polynomial
        return self.polynomial * ring(len(shift)).term(exp_vec=minus(self.shift, shift))


class LaurentProduct(Laurent):
    """A product of nonzero factors, which is multiplied out only when its `polynomial` is asked for."""

    __slots__ = ("_factors",)

    def __init__(self, factors: Iterable[Laurent]) -> None:
        self._factors = tuple(part for factor in factors for part in factor.factors())
        self.shift = tuple(map(sum, zip(*(factor.shift for factor in self._factors))))

    def __getattr__(self, name: str) -> Any:
        if name != "polynomial":
            raise AttributeError(name)
        self.polynomial = multiplied_out(self._factors).polynomial
        return self.polynomial

    def factors(self) -> tuple[Laurent, ...]:
        return self._factors

    def __bool__(self) -> bool:
        return True

    def __mul__(self, other: Laurent) -> Laurent:
        return LaurentProduct((self, other)) if other else other


def multiplied_out(factors: Iterable[Laurent], most: int = MOST_MONOMIALS) -> Laurent:
    """The product of at least one factor, unless that may have more than `most` monomials."""
    product, *others = sorted(factors, key=len)
    for factor in others:
        if len(product) > 1 and product_size(product, factor) > most:
            raise LimitError(f"a product may have more than {most} monomials")
        product *= factor
    return product


def product_size(left: Laurent, right: Laurent) -> int:
    """A bound on the number of monomials in a product."""
    size = len(left) * len(right)
    if size < _FEW_PAIRS:
        return size
    return min(size, prod(a + b + 1 for a, b in zip(left.spans(), right.spans())))


Denominator = tuple[tuple[Monomials, int], ...]
"""Factors with their multiplicities, sorted."""


class Quotient(NamedTuple):
    numerator: Laurent
    denominator: Denominator


def denominator_of(factors: Counter[Monomials]) -> Denominator:
    return tuple(sorted((+factors).items()))


def binomial(exponent: Row, coefficient: Number = 1) -> Monomials:
    """1 - coefficient x^exponent, for a small monomial."""
    return ((0,) * len(exponent), 1), (exponent, -coefficient)


def split_unit(monomials: Monomials) -> tuple[Row, Number, Monomials]:
    """Write a nonzero polynomial as c x^e (1 + small monomials); gives e, c and the bracket."""
    lead, scale = monomials[0]
    if scale == 1:
        return lead, 1, tuple((minus(e, lead), c) for e, c in monomials)
    return (
        lead,
        scale,
        tuple((minus(e, lead), from_flint(to_flint(c) / to_flint(scale))) for e, c in monomials),
    )


def over_binomials(numerator: Laurent, exponents: Iterable[Row]) -> Quotient:
    """The numerator over the product of the 1 - x^exponent, which may be small or large."""
    factors: Counter[Monomials] = Counter()
    for exponent in exponents:
        if not is_small(exponent):
            exponent = negated(exponent)
            numerator *= Laurent.monomial(exponent, -1)
        factors[binomial(exponent)] += 1
    return Quotient(numerator, denominator_of(factors))


def collected(quotients: Iterable[Quotient]) -> list[Quotient]:
    """The same sum, with one term for each denominator and none that is zero."""
    sums = added_up((denominator, numerator) for numerator, denominator in quotients)
    return [Quotient(numerator, denominator) for denominator, numerator in sums.items()]
