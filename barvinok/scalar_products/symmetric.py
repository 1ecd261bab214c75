"""Symmetric functions as polynomials in t and the power sums."""

from functools import cache
from math import factorial, prod
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

# The largest n in p_n, h_n and e_n. h_30 has 5,604 monomials, and no equation is in reach long before that.
MAX_INDEX = 30

# The exponents of t, p1, ..., pk in a monomial.
Exponents = tuple[int, ...]


def ring(k: int) -> fmpq_mpoly_ctx:
    """The polynomials in t, p1, ..., pk. Generator 0 is t, and generator i is p_i."""
    return fmpq_mpoly_ctx.get(("t", *(f"p{i}" for i in range(1, k + 1))), "lex")


def power_sum(n: int, k: int) -> fmpq_mpoly:
    """p_n in `ring(k)`, for 1 <= n <= k."""
    return ring(k).gen(n)


def complete(n: int, k: int) -> fmpq_mpoly:
    """h_n in `ring(k)`, for 0 <= n <= k."""
    return _newton(n, k, 1)


def elementary(n: int, k: int) -> fmpq_mpoly:
    """e_n in `ring(k)`, for 0 <= n <= k."""
    return _newton(n, k, -1)


# Newton's identities: n h_n = sum of p_i h_(n-i), and n e_n = sum of (-1)^(i-1) p_i e_(n-i), over 1 <= i <= n.
@cache
def _newton(n: int, k: int, sign: int) -> fmpq_mpoly:
    total = ring(k).constant(int(n == 0))
    for i in range(1, n + 1):
        total += power_sum(i, k) * _newton(n - i, k, sign) * fmpq(sign ** (i - 1), n)
    return total


def monomials(polynomial: fmpq_mpoly) -> dict[Exponents, fmpq]:
    """The coefficients by their exponents, which are Python's integers."""
    terms: Any = polynomial.terms()
    return {tuple(map(int, exponents)): coefficient for exponents, coefficient in terms}


def squared_norm(exponents: Exponents) -> int:
    """The scalar product of a monomial in the power sums with itself. The exponent of t is ignored."""
    return prod(i**m * factorial(m) for i, m in enumerate(exponents) if i and m)


def powers_of_t(polynomial: fmpq_mpoly) -> dict[int, fmpq_mpoly]:
    """The coefficient of each power of t that occurs."""
    groups: dict[int, dict[Exponents, fmpq]] = {}
    for exponents, coefficient in monomials(polynomial).items():
        groups.setdefault(exponents[0], {})[0, *exponents[1:]] = coefficient
    return {power: polynomial.context().from_dict(terms) for power, terms in groups.items()}
