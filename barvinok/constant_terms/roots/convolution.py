"""Sums over roots of unity by products modulo x^n - 1: quick for any number of binomials, if n is moderate."""

from math import gcd

from flint import fmpq, fmpq_poly

from barvinok.constant_terms.roots.problem import Roots
from ehrhart.algebra.laurent import Laurent, Quotient, from_flint


# At the roots, the function agrees with a polynomial of degree less than n. That sums to n times its constant term.
def convolution_sum(term: Quotient, roots: Roots) -> list[Quotient]:
    """For a function of x alone, over factors 1 - x^a and 1 + x^a that are not 0 at a summed root."""
    n = roots.n
    total = fmpq_poly()
    for (exponent,), coefficient in term.numerator.polynomial.terms():
        place = int(exponent + term.numerator.shift[0]) % n
        total[place] += coefficient
    for (_, ((degree,), coefficient)), multiplicity in term.denominator:
        inverse = _inverse(degree, n, is_minus=coefficient == -1)
        for _ in range(multiplicity):
            total *= inverse
            total = total.truncate(n) + total.right_shift(n)
    value = n * total[0] - (fmpq(0) if roots.includes_one else total(1))
    return [Quotient(Laurent.monomial((), from_flint(value)), ())]


# Let v = u^a have v^m = 1. If v is not 1, then 1/(1 - v) = -(1/m) sum over j < m of j v^j.
# If m is odd, which it is unless some v is -1, then 1/(1 + v) = (1/2) sum over j < m of (-v)^j.
def _inverse(degree: int, n: int, *, is_minus: bool) -> fmpq_poly:
    period = n // gcd(degree, n)
    coefficients = [0] * n
    for j in range(period):
        coefficients[j * degree % n] = -j if is_minus else 1 - 2 * (j % 2)
    return fmpq_poly(coefficients, period if is_minus else 2)
