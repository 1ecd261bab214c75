"""Power series in t whose coefficients are Laurent polynomials in x, and their unique factorization.

A series is one of FLINT's polynomials, over the integers, the rationals or the integers modulo a prime. Integers are
enough for a series with integer coefficients, because every division below is then exact.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

Polynomial = Any
Ring = Callable[[list[Any]], Polynomial]
"""Makes a polynomial from its coefficients."""


def joined(parts: Sequence[Polynomial], stride: int) -> Polynomial:
    """The sum of the parts[n] q^(n stride)."""
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    return joined(parts[:half], stride) + joined(parts[half:], stride).left_shift(half * stride)


def pieces(whole: Polynomial, stride: int, count: int) -> list[Polynomial]:
    """The first parts, each shorter than the stride, of which a polynomial is `joined`."""
    if count == 1:
        return [whole.truncate(stride)]
    half = count // 2
    lower, upper = whole.truncate(half * stride), whole.right_shift(half * stride)
    return pieces(lower, stride, half) + pieces(upper, stride, count - half)


class Frame:
    """The series below t^terms in which t^n has only powers of x from -n left to n right.

    The *row* of t^n is its coefficient times x^(n left), and a series is its rows, `joined`.
    """

    def __init__(self, ring: Ring, terms: int, left: int, right: int) -> None:
        self.ring, self.terms, self.left, self.right = ring, terms, left, right
        self._stride = (terms - 1) * (left + right) + 1
        self.one = ring([1])

    def series(self, rows: Iterable[Polynomial]) -> Polynomial:
        return joined(list(rows)[: self.terms], self._stride)

    def rows(self, series: Polynomial, terms: int | None = None) -> list[Polynomial]:
        return pieces(series, self._stride, terms or self.terms)

    def product(self, first: Polynomial, second: Polynomial, terms: int | None = None) -> Polynomial:
        return first.mul_low(second, (terms or self.terms) * self._stride)

    def inverse(self, series: Polynomial, terms: int | None = None) -> Polynomial:
        """For a series that begins with 1. Newton's step doubles the known terms."""
        terms = terms or self.terms
        if terms == 1:
            return self.one
        known = -(-terms // 2)
        half = self.inverse(series, known)
        error = self.product(series, half, terms).right_shift(known * self._stride)
        return half - self.product(half, error, terms - known).left_shift(known * self._stride)

    def logarithmic_derivative(self, series: Polynomial, terms: int | None = None) -> Polynomial:
        """t d/dt of the logarithm. It has the same monomials as the logarithm, but no new denominators."""
        derivative = self.series(row * n for n, row in enumerate(self.rows(series, terms)))
        return self.product(derivative, self.inverse(series, terms), terms)

    def exponential(self, derivative: Polynomial, terms: int | None = None) -> Polynomial:
        """The series that begins with 1 and has this `logarithmic_derivative`."""
        terms = terms or self.terms
        if terms == 1:
            return self.one
        half = self.exponential(derivative, -(-terms // 2))
        error = self.rows(derivative - self.logarithmic_derivative(half, terms), terms)
        return half + self.product(half, self.series(row / max(n, 1) for n, row in enumerate(error)), terms)

    def up_to(self, series: Polynomial, exponent: int) -> Polynomial:
        """The monomials whose power of x is at most this."""
        lengths = (max(0, min(n * self.left + exponent + 1, self._stride)) for n in range(self.terms))
        return self.series(row.truncate(length) for row, length in zip(self.rows(series), lengths))

    # The unique factorization lemma (Xin's thesis, Lemma 1-2.5): a series that begins with 1 is, in just one way, the
    # product of three that begin with 1 and otherwise have only negative powers of x, no x, and only positive powers.
    # Their logarithms are the three parts of its logarithm.
    def factors(self, series: Polynomial, margin: int = 0) -> tuple[Polynomial, Polynomial, Polynomial]:
        """The minus, zero and plus factors. The powers of x from -margin to margin count as no x."""
        whole = self.logarithmic_derivative(series)
        negative, not_positive = self.up_to(whole, -margin - 1), self.up_to(whole, margin)
        return (
            self._narrow_exponential(negative, self.left, 0),
            self._narrow_exponential(
                not_positive - negative, min(self.left, margin), min(self.right, margin)
            ),
            self._narrow_exponential(whole - not_positive, 0, self.right),
        )

    def over_minus_and_zero(self, series: Polynomial) -> Polynomial:
        """1 over the product of the minus and the zero factor."""
        return self._narrow_exponential(-self.up_to(self.logarithmic_derivative(series), 0), self.left, 0)

    def _narrow_exponential(self, derivative: Polynomial, left: int, right: int) -> Polynomial:
        """It is computed in a smaller frame, which must hold the derivative."""
        narrow, gap = Frame(self.ring, self.terms, left, right), self.left - left
        moved = narrow.series(row.right_shift(n * gap) for n, row in enumerate(self.rows(derivative)))
        rows = narrow.rows(narrow.exponential(moved))
        return self.series(row.left_shift(n * gap) for n, row in enumerate(rows))
