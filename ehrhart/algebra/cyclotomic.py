"""Denominators whose roots are roots of unity. They are written in two ways.

`poles`, a mapping {n: m}, stands for the product of the cyclotomic polynomials Phi_n^m, with 1 - q for Phi_1.
`binomials`, a mapping {k: m}, stands for the product of the (1 - q^k)^m.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import accumulate
from math import isqrt
from operator import add, mul

from flint import fmpz, fmpz_poly, nmod_poly

from ehrhart.algebra.pairwise import combined_in_pairs

# Up to this number, trial division finds the divisors in less than a millisecond.
_MOST_BY_TRIAL = 10**8
_PRIME = 2**61 - 1


def divisors(number: int) -> list[int]:
    if number > _MOST_BY_TRIAL:
        found = [1]
        for prime, power in fmpz(number).factor():
            found = [divisor * int(prime) ** k for divisor in found for k in range(power + 1)]
        return sorted(found)
    small = [n for n in range(1, isqrt(number) + 1) if number % n == 0]
    return sorted({*small, *(number // n for n in small)})


@lru_cache(maxsize=256)
def cyclotomic(order: int) -> fmpz_poly:
    return fmpz_poly([1, -1]) if order == 1 else fmpz_poly.cyclotomic(order)


def degree_of(poles: Mapping[int, int]) -> int:
    return sum(int(fmpz(order).euler_phi()) * power for order, power in poles.items())


def expanded(poles: Mapping[int, int]) -> fmpz_poly:
    """The product of the cyclotomic polynomials that `poles` stands for."""
    factors = [cyclotomic(order) ** power for order, power in poles.items() if power]
    return combined_in_pairs(mul, factors) if factors else fmpz_poly([1])


# 1 - q^k is the product of Phi_n over the divisors n of k.
def poles_of(binomials: Mapping[int, int]) -> Counter[int]:
    """The same denominator, written as poles."""
    poles: Counter[int] = Counter()
    for k, power in binomials.items():
        for order in divisors(k):
            poles[order] += power
    return poles


# The series -q p'/p of the product p of the (1 - q^k)^m_k has the coefficients c_n = sum over k | n of k m_k. They
# are power sums of roots of unity, so they are at most the degree, and can be found modulo a prime.
def cyclotomic_factors(polynomial: fmpz_poly) -> Counter[int] | None:
    """The `poles` whose product is this polynomial, if there are such. Its constant term must be 1."""
    degree, coefficients = polynomial.degree(), polynomial.coeffs()
    if coefficients != [coefficients[-1] * c for c in reversed(coefficients)]:
        return None
    # An order n is less than 6 phi(n) as long as it has fewer than 9 digits.
    length, residue = 6 * degree + 1, nmod_poly(coefficients, _PRIME)
    series = (-residue.derivative().left_shift(1)).mul_low(residue.inverse_series_trunc(length), length)
    sums = [(int(series[n]) + degree) % _PRIME - degree for n in range(length)]
    if max(sums) > degree:
        return None
    binomials = {}
    for k in range(1, length):
        if share := sums[k]:
            binomials[k] = share // k
            sums[k::k] = [total - share for total in sums[k::k]]
    poles = poles_of(binomials)
    is_product = min(poles.values(), default=0) >= 0 and degree_of(+poles) == degree
    return +poles if is_product and expanded(poles) == polynomial else None


def covering_binomials(poles: Mapping[int, int]) -> dict[int, int]:
    """Binomials whose product is a multiple of the poles', chosen from the largest order down."""
    missing, binomials = Counter(poles), {}
    for k in sorted(poles, reverse=True):
        if (power := missing[k]) > 0:
            binomials[k] = power
            missing.subtract(poles_of({k: power}))
    return dict(sorted(binomials.items()))


def cancelled(numerator: fmpz_poly, poles: Mapping[int, int]) -> tuple[fmpz_poly, dict[int, int]]:
    """The same fraction in lowest terms."""
    left = {}
    for order, power in sorted(poles.items(), reverse=True):
        while power and numerator:
            quotient, remainder = divmod(numerator, cyclotomic(order))
            if remainder:
                left[order] = power
                break
            numerator, power = quotient, power - 1
    return numerator, dict(sorted(left.items()))


# Dividing a series by 1 - q^k replaces each coefficient c_n by c_n + c_(n - k) + c_(n - 2k) + ...
def series_terms(numerator: Iterable[int], binomials: Mapping[int, int], count: int) -> list[int]:
    """The first `count` coefficients of the power series of a numerator over binomials."""
    terms = [coefficient for _, coefficient in zip(range(count), numerator)]
    terms += [0] * (count - len(terms))
    for k, power in binomials.items():
        for _ in range(power):
            if k * k <= count:
                for first in range(k):
                    terms[first::k] = accumulate(terms[first::k])
            else:
                for first in range(k, count, k):
                    terms[first : first + k] = map(add, terms[first : first + k], terms[first - k : first])
    return terms
