"""Checks a sum over roots of unity by adding the function's values, or else by another backend or other cones."""

from collections.abc import Sequence
from contextlib import suppress
from math import prod
from random import Random
from typing import Any

from flint import nmod, nmod_poly

from barvinok.checks.constant_terms import ALGEBRAIC_BUDGET
from barvinok.checks.policy import Check
from barvinok.constant_terms.euclid.budget import BudgetError
from barvinok.constant_terms.roots.evaluation import evaluated, planned
from barvinok.constant_terms.roots.problem import Roots, RootSumProblem, is_binomial
from barvinok.model.options import Backend, RunOptions
from cones.errors import LimitError
from ehrhart.algebra.comparison import same_function
from ehrhart.algebra.laurent import Monomials, Quotient
from ehrhart.kernel.primes import small_primes

DIRECT = "the value at each root, modulo a prime"

# The modulus times the number of monomials, for a direct sum of about two seconds.
_MOST_WORK = 2 * 10**6
# It may take a minute if the backends cannot do the sum, or if they were passed over for a convolution.
_MOST_WORK_WITHOUT_CHOICE = 6 * 10**7

_Product = Sequence[tuple[Monomials, int]]
"""Polynomials with their exponents."""
_Terms = list[tuple[int, int]]
"""A polynomial in x modulo the prime, as pairs of an exponent and a coefficient."""
_Function = Sequence[Sequence[tuple[_Terms, int]]]
"""A sum of products of powers of such polynomials."""


def checked_quotients(problem: RootSumProblem, options: RunOptions) -> list[Quotient]:
    check, roots = Check(options), problem.roots
    plan = planned(problem, check.first)
    found = evaluated(plan, roots, check.first)
    products = [summand.factors() for summand in problem.summands if summand.unit]
    work = roots.n * sum(len(polynomial) for product in products for polynomial, _ in product)
    has_choice = all(map(is_binomial, problem.terms))
    routes = {route for route, _ in plan}
    if work <= (_MOST_WORK if has_choice and "convolution" not in routes else _MOST_WORK_WITHOUT_CHOICE):
        check.confirm(_Field(roots, len(problem.names)).sums_to(products, found), "the sum", DIRECT)
        return found
    if not has_choice:
        raise LimitError(
            "the modulus is too large for a check, since the denominator is no product of binomials"
        )

    def by(backend: Backend) -> list[Quotient]:
        again = check.second()._replace(backend=backend, is_backend_forced=True)
        return evaluated(planned(problem, again), roots, again, ALGEBRAIC_BUDGET)

    opinion = None
    if "algebraic" not in routes:
        with suppress(BudgetError):
            way, opinion = "the algebraic backend", by("algebraic")
    if opinion is None:
        way = "the cones of another polyhedron" if "geometric" in routes else "the geometric backend"
        opinion = by("geometric")
    check.confirm(same_function(found, opinion, len(problem.names)), "the sum", way)
    return found


class _Field:
    """The integers modulo a prime of 62 bits that has the roots, and a random value for each kept variable."""

    def __init__(self, roots: Roots, size: int) -> None:
        random = Random(17)
        primes = small_primes(roots.n, range(2**61, random.randrange(3 * 2**60, 2**62)), 1, ())
        assert primes is not None
        _, (self._prime,), (root,) = primes
        self._point = [random.randrange(2, self._prime) for _ in range(size)]
        self._first = 0 if roots.includes_one else 1
        self._powers = [1]
        for _ in range(roots.n - 1):
            self._powers.append(self._powers[-1] * root % self._prime)

    def sums_to(self, products: Sequence[_Product], found: Sequence[Quotient]) -> bool:
        """Whether the function has no pole at a summed root, and its values there add up to what was found."""
        function = [[(self._in_x(polynomial), k) for polynomial, k in product] for product in products]
        total: Any = 0
        for index in range(self._first, len(self._powers)):
            if (value := self._value(function, index)) is None:
                return False
            total += value
        result = [
            [(self._in_x(top.monomials()), 1), *((self._in_x(factor), -k) for factor, k in bottom)]
            for top, bottom in found
        ]
        return bool(total == self._value(result, 0))

    def _in_x(self, polynomial: Monomials) -> _Terms:
        """Its exponents of x and their coefficients, when the kept variables have their values."""
        prime, size = self._prime, len(self._point)
        return [
            (
                sum(exponent[size:]),
                c.numerator
                * prod(pow(y, k, prime) for y, k in zip((c.denominator, *self._point), (-1, *exponent)))
                % prime,
            )
            for exponent, c in polynomial
        ]

    def _value(self, function: _Function, index: int) -> Any:
        """At the root with this index; None at a pole."""
        powers, n, prime = self._powers, len(self._powers), self._prime
        total: Any = 0
        for product in function:
            top = bottom = 1
            for terms, k in product:
                base = sum([c * powers[a * index % n] for a, c in terms]) % prime
                if k > 0:
                    top = top * pow(base, k, prime) % prime
                else:
                    bottom = bottom * pow(base, -k, prime) % prime
            if not bottom:
                return self._limit(function, index)
            total += nmod(top, prime) / bottom
        return total

    # At x = u exp(s), a polynomial with t monomials vanishes to an order less than t.
    def _limit(self, function: _Function, index: int) -> Any:
        """The same from the series in s, where some denominator is 0."""
        depth = max(sum(-k * (len(terms) - 1) for terms, k in product if k < 0) for product in function)
        total = nmod_poly([], self._prime)
        for product in function:
            series, order = nmod_poly([1], self._prime), depth
            for terms, k in product:
                factor = self._series(terms, index, depth + len(terms))
                lowest = next(j for j, c in enumerate(factor.coeffs()) if c)
                factor, order = factor.right_shift(lowest), order + k * lowest
                factor = factor.inverse_series_trunc(depth + 1) if k < 0 else factor
                series = series.mul_low(factor.pow_trunc(abs(k), depth + 1), depth + 1)
            if order <= depth:
                total += series.left_shift(order)
        return None if total.truncate(depth) else total[depth]

    def _series(self, terms: _Terms, index: int, length: int) -> Any:
        values = [nmod(c * self._powers[a * index % len(self._powers)], self._prime) for a, c in terms]
        coefficients = []
        for j in range(1, length + 1):
            coefficients.append(sum(values))
            values = [value * a / j for value, (a, _) in zip(values, terms)]
        return nmod_poly(coefficients, self._prime)
