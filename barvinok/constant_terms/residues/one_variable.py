"""One coefficient of a rational function of one variable, however distant it is and however high the powers are."""

from collections.abc import Iterable
from math import gcd, inf, lcm, log2, prod

from flint import fmpq, fmpz, fmpz_poly

from barvinok.constant_terms.work import Work
from cones.errors import LimitError
from cones.integers import Number
from ehrhart.algebra.laurent import MOST_BITS, MOST_MONOMIALS, Monomials, from_flint, power, to_flint

# The time of one halving for each coefficient of its polynomials and for each bit, and the same for one term of the
# recurrence. Measured on Fibonacci numbers, on knapsacks and on powers of binomials.
_HALVING_SECONDS = 3e-6, 2e-8
_RECURRENCE_SECONDS = 5e-7, 1e-10
# One halving may hold this many bits, which with FLINT's own copies is about two gigabytes.
_MOST_HELD_BITS = 10**9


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
        return min(self._halving_seconds(), self._recurrence_seconds())

    def value(self, work: Work) -> Number:
        if (seconds := self.seconds()) == inf:
            raise LimitError("the coefficient is too large, or its polynomials are too long")
        work.spend(int(seconds * 1e6))
        value = self._by_halving() if seconds == self._halving_seconds() else self._by_recurrence()
        for number, exponent in self._scales:
            value *= to_flint(power(number, exponent))
        return from_flint(value)

    # N(x)/D(x) = N(x) D(-x) / (D(x) D(-x)), whose denominator is even. So only the even or only the odd part of the
    # numerator reaches x^n, and n is halved (Bostan and Mori). No power beyond x^n is ever needed.
    def _by_halving(self) -> fmpq:
        index, scale = self._index, fmpq(1)
        top, bottom = fmpz_poly([1]), fmpz_poly([1])
        for factor, exponent in self._factors:
            multiple = _denominator(factor)
            scale *= to_flint(power(multiple, -exponent))
            dense = _dense({0: fmpq(multiple)} | {e: c * multiple for e, c in factor.items()})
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
        return scale * fmpq(top[0], bottom[0])

    def _halving_seconds(self) -> float:
        index = self._index
        length = 1 + min(index, sum(abs(k) * max(factor) for factor, k in self._factors))
        poles = sum(-k for _, k in self._factors if k < 0)
        if (
            length > MOST_MONOMIALS
            or index.bit_length() > 1000
            or any(abs(k) > MOST_BITS for _, k in self._factors)
        ):
            return inf
        # Each halving squares the roots. Unless they are roots of unity, that doubles the coefficients' bits.
        steady = sum(abs(k) * _height(factor) for factor, k in self._factors)
        growing = sum(
            -k * _height(f) for f, k in self._factors if k < 0 and list(map(abs, f.values())) != [1]
        )
        seconds = 0.0
        for done in range(index.bit_length()):
            size, bits = min(length, (index >> done) + 1), steady + poles * done + growing * 2**done / 2
            if size * bits > _MOST_HELD_BITS:
                return inf
            seconds += size * (_HALVING_SECONDS[0] + _HALVING_SECONDS[1] * bits)
        return seconds

    # The product G of the f^k satisfies D G' = E G, where D is the product of the f. So n g_n is the sum of the
    # (E_(i-1) - (n - i) D_i) g_(n-i). With a multiple of x in place of x, all these are integers.
    def _by_recurrence(self) -> fmpq:
        index, multiple = self._index, lcm(*(_denominator(factor) for factor, _ in self._factors))
        lower, upper = fmpz_poly([1]), fmpz_poly()
        for factor, exponent in self._factors:
            dense = _dense({0: fmpq(1)} | {e: c * multiple**e for e, c in factor.items()})
            lower, upper = lower * dense, upper * dense + lower * dense.derivative() * exponent
        steps = [(i, lower[i], upper[i - 1]) for i in range(1, lower.length()) if lower[i] or upper[i - 1]]
        known = {0: fmpz(1)}
        for n in range(1, index + 1):
            known[n] = sum(((e - (n - i) * d) * known[n - i] for i, d, e in steps if i <= n), fmpz()) // n
            known.pop(n - lower.length(), None)
        return fmpq(known[index], fmpz(multiple) ** index)

    def _recurrence_seconds(self) -> float:
        index, length = self._index, sum(max(factor) for factor, _ in self._factors)
        if index > MOST_MONOMIALS or length > MOST_MONOMIALS:
            return inf
        scaling = log2(lcm(*(_denominator(factor) for factor, _ in self._factors)))
        growth = max((_height(factor) / min(factor) for factor, _ in self._factors), default=0)
        highest = sum(abs(k) for _, k in self._factors) // (index + 1)
        bits = index * (scaling + growth + highest.bit_length())
        if length * bits > _MOST_HELD_BITS:
            return inf
        terms = min(length, prod(len(factor) + 1 for factor, _ in self._factors))
        words = 1 + (length * scaling + sum(_height(factor) for factor, _ in self._factors)) / 64
        return index * (1 + terms) * (_RECURRENCE_SECONDS[0] + _RECURRENCE_SECONDS[1] * bits * words / 2)


def _height(factor: dict[int, fmpq]) -> float:
    """The bits of the sum of the coefficients' sizes, once they are integers."""
    return log2(int(sum(map(abs, factor.values()), fmpq(1)) * _denominator(factor)))


def _dense(integers: dict[int, fmpq]) -> fmpz_poly:
    polynomial = fmpz_poly()
    for exponent, coefficient in integers.items():
        polynomial[exponent] = coefficient.p
    return polynomial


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
