"""Periodic functions of an integer t, as polynomials in remainders (a t + b) mod m."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import chain
from math import gcd, lcm, prod

from flint import fmpq, fmpq_mat

from cones.integers import Row
from ehrhart.algebra.pairwise import combined_in_pairs
from ehrhart.algebra.polynomial import Product, added_up, degree_of, joined

# A key is a product of powers of remainders, and the remainder (a t + b) mod m is the row (a, b, m).
Periodic = dict[Product, fmpq]

# Terms are tabulated to find their least period only if their moduli all divide a number up to this one.
_TABULATED_PERIOD = 60
# A polynomial in t mod p has huge coefficients beyond this p, so it is no shorter than what it would replace.
_INTERPOLATED_PERIOD = 12
# About as many bits of a number take as much room in print as one remainder does.
_BITS_OF_REMAINDER = 40


# For a common divisor g of a and m, (a t + b) mod m = g ((a/g t + floor(b/g)) mod m/g) + b mod g.
def lowest_terms(slope: int, constant: int, modulus: int) -> tuple[int, Row | None, int]:
    """(slope t + constant) mod modulus as factor * remainder + rest. There is no remainder if it is constant."""
    factor = gcd(slope, modulus)
    whole, rest = divmod(constant, factor)
    modulus //= factor
    if modulus == 1:
        return factor, None, rest
    lift = (modulus - 1) // 2
    slope, constant = ((entry + lift) % modulus - lift for entry in (slope // factor, whole))
    return factor, (slope, constant, modulus), rest


def value_of(function: Periodic, t: int) -> fmpq:
    @cache
    def power(remainder: Row, exponent: int) -> int:
        slope, constant, modulus = remainder
        return int(((slope * t + constant) % modulus) ** exponent)

    terms = [c * prod(power(*factor) for factor in product) for product, c in function.items()]
    return combined_in_pairs(fmpq.__add__, terms) if terms else fmpq(0)


def sum_of_products(pairs: Iterable[tuple[Periodic, Periodic]]) -> Periodic:
    return added_up(
        (joined(first + second), a * b)
        for left, right in pairs
        for first, a in left.items()
        for second, b in right.items()
    )


# If t = step s, then (a s + b) mod m = ((a t + b step) mod (m step)) / step.
def stretched(function: Periodic, step: int, divisor: int) -> Periodic:
    """A function whose value at each multiple t of the step is this one's at t / step, over the divisor."""
    return {
        tuple(((a, b * step, m * step), exponent) for (a, b, m), exponent in product): (
            coefficient / (divisor * step ** degree_of(product))
        )
        for product, coefficient in function.items()
    }


def shortened(function: Periodic) -> Periodic:
    """The same function. Terms of a small period p become a polynomial in t mod p, where that is shorter."""
    by_period: dict[int, Periodic] = defaultdict(dict)
    for product, coefficient in function.items():
        period = lcm(*(remainder[2] for remainder, _ in product))
        by_period[period if period <= _TABULATED_PERIOD else 0][product] = coefficient
    long = by_period.pop(0, {})
    short = added_up(
        chain.from_iterable(_shorter(part, period).items() for period, part in by_period.items())
    )
    return long | _shorter(short, lcm(*by_period))


def _shorter(function: Periodic, period: int) -> Periodic:
    if not 1 < period <= _TABULATED_PERIOD:
        return function
    values = [value_of(function, t) for t in range(period)]
    least = next(p for p in range(1, period + 1) if values[p:] + values[:p] == values)
    if least > _INTERPOLATED_PERIOD:
        return function
    vandermonde = fmpq_mat([[t**n for n in range(least)] for t in range(least)])
    coefficients = vandermonde.solve(fmpq_mat(least, 1, values[:least])).entries()
    interpolated = {joined([((1, 0, least), n)]): c for n, c in enumerate(coefficients) if c}
    return min(interpolated, function, key=_printed_size)


def _printed_size(function: Periodic) -> int:
    return sum(
        c.p.bit_length() + c.q.bit_length() + _BITS_OF_REMAINDER * len(product)
        for product, c in function.items()
    )
