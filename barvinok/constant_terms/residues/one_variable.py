"""One coefficient of a rational function of one variable, however distant it is and however high the powers are."""

from collections.abc import Iterable
from math import gcd, inf, lcm, log2

from flint import fmpq, fmpz_poly

from barvinok.constant_terms.work import Work
from cones.errors import LimitError
from cones.integers import Number
from ehrhart.algebra.laurent import MOST_BITS, MOST_MONOMIALS, Monomials, from_flint, power, to_flint

# The time of a round for each bit of its polynomials, and for each coefficient. Measured on Fibonacci numbers and
# on knapsacks.
_SECONDS_A_BIT = 1e-8
_SECONDS_A_COEFFICIENT = 6e-7


class Coefficient:
    """The constant term of a product of powers of polynomials in x, as a series in x, or if `sign` is -1 in 1/x."""

    def __init__(self, powers: Iterable[tuple[Monomials, int]], sign: int) -> None:
        self._index = 0
        # Each polynomial, divided by its first monomial, as {exponent: coefficient}; and that monomial's coefficient.
        self._factors: list[tuple[dict[int, fmpq], int]] = []
        self._scales: list[tuple[Number, int]] = []
        for monomials, exponent in powers:
            (first, scale), *rest = sorted((sign * e, c) for (e,), c in monomials)
            self._index -= first * exponent
            self._scales.append((scale, exponent))
            self._factors.append(({e - first: to_flint(c) / to_flint(scale) for e, c in rest}, exponent))
        self._factors = [
            (near, k) for f, k in self._factors if (near := {e: f[e] for e in f if e <= self._index})
        ]
        step = gcd(*(e for factor, _ in self._factors for e in factor)) or self._index + 1
        if self._index < 0 or self._index % step:
            self._index, self._factors, self._scales = 0, [], [(0, 1)]
        else:
            self._index //= step
            self._factors = [({e // step: c for e, c in f.items()}, k) for f, k in self._factors]

    def seconds(self) -> float:
        """A prediction, which is infinite past the limits on size."""
        index = self._index
        length = 1 + min(index, sum(abs(k) * max(factor) for factor, k in self._factors))
        if length > MOST_MONOMIALS or index.bit_length() > 1000:
            return inf
        # Each round squares the roots. Unless they are roots of unity, that doubles the coefficients' bits.
        steady = growing = 0.0
        for factor, k in self._factors:
            height = log2(int(sum(map(abs, factor.values()), fmpq(1)).ceil()) * _denominator(factor))
            steady += height * min(abs(k), (index + 1) * abs(k).bit_length())
            if k < 0 and [abs(c) for c in factor.values()] != [1]:
                growing += height / min(factor) * min(-k, 1 if _denominator(factor) == 1 else MOST_BITS)
        if (growing and index > MOST_BITS / growing) or length * steady > 20 * MOST_BITS:
            return inf
        seconds = 1e-4
        for done in range(index.bit_length()):
            size = min(length, (index >> done) + 1)
            bits = (
                min(steady, 8 * len(self._factors) + steady / (1 + len(self._factors)))
                + growing * 2**done * length
            )
            seconds += size * (_SECONDS_A_COEFFICIENT + _SECONDS_A_BIT * min(bits, steady + growing * index))
        return seconds

    # N(x)/D(x) = N(x) D(-x) / (D(x) D(-x)), whose denominator is even. So only the even or only the odd part of the
    # numerator reaches x^n, and n is halved (Bostan and Mori). No power beyond x^n is ever needed.
    def value(self, work: Work) -> Number:
        if (seconds := self.seconds()) == inf:
            raise LimitError("the coefficient is too large, or its polynomials are too long")
        work.spend(int(seconds * 1e6))
        index, scale = self._index, fmpq(1)
        for number, exponent in self._scales:
            scale *= to_flint(power(number, exponent))
        top, bottom = fmpz_poly([1]), fmpz_poly([1])
        for factor, exponent in self._factors:
            multiple = _denominator(factor)
            dense = fmpz_poly([multiple])
            for place, coefficient in factor.items():
                dense[place] = (coefficient * multiple).p
            scale *= to_flint(power(multiple, -exponent))
            raised = _power_below(dense, abs(exponent), index + 1)
            if exponent > 0:
                top = _product_below(top, raised, index + 1)
            else:
                bottom = _product_below(bottom, raised, index + 1)
        while index:
            mirrored = fmpz_poly([-c if n % 2 else c for n, c in enumerate(bottom.coeffs())])
            top = fmpz_poly(_product_below(top, mirrored, index + 1).coeffs()[index % 2 :: 2])
            bottom = fmpz_poly(_product_below(bottom, mirrored, index + 1).coeffs()[::2])
            index //= 2
        return from_flint(scale * fmpq(top[0], bottom[0]))


def _denominator(factor: dict[int, fmpq]) -> int:
    return lcm(*(int(c.q) for c in factor.values()))


def _power_below(base: fmpz_poly, exponent: int, length: int) -> fmpz_poly:
    """FLINT's own takes only lengths and exponents that fit a machine word, and allocates the whole length."""
    result = fmpz_poly([1])
    for bit in bin(exponent)[2:]:
        result = _product_below(result, result, length)
        if bit == "1":
            result = _product_below(result, base, length)
    return result


def _product_below(left: fmpz_poly, right: fmpz_poly, length: int) -> fmpz_poly:
    return left.mul_low(right, min(length, left.length() + right.length()))
