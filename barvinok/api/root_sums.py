"""The public functions on sums over roots of unity."""

from collections.abc import Iterable
from fractions import Fraction
from math import gcd
from typing import Any, Unpack

from barvinok.constant_terms.result import RationalSum
from barvinok.constant_terms.roots.evaluation import root_sum_quotients
from barvinok.constant_terms.roots.problem import RootSumProblem
from barvinok.constant_terms.statement import Variables
from barvinok.model.arrays import exact_integer, exact_vector, shown
from barvinok.model.options import Options
from barvinok.request import Request
from cones.errors import InputError
from cones.integers import decimal, quotient


def root_sum(
    function: Any,
    variable: Any,
    n: int,
    *,
    include_one: bool = False,
    order: Variables = None,
    **options: Unpack[Options],
) -> int | Fraction | RationalSum:
    """The sum of a rational function's values at the n-th roots of unity other than 1.

    It is a number, or a `RationalSum` if the function has other variables. For a fixed number of binomials in the
    denominator, each of them 1 - x^a or 1 + x^a, the time is polynomial in the digits of n and of the exponents.

    >>> root_sum("1/(1 - x)", "x", 10)
    Fraction(9, 2)
    >>> root_sum("1/(1 - t x)", "x", 10**20, include_one=True)
    100000000000000000000/(1 - t**100000000000000000000)

    Args:
        function: Text or a sympy expression.
        variable: The name or the sympy symbol of the variable that runs through the roots.
        n: The modulus, a positive integer. The roots are the u with u^n = 1.
        include_one: Whether the root 1 is summed too.
        order: The other variables that come first, as in `constant_term`. It decides only how the result expands.
        **options: See `Options`.

    Raises:
        InputError: The function has a pole at a summed root. At a removable singularity its limit counts.
    """
    request, problem = Request(options), RootSumProblem(function, variable, n, include_one, order)
    request.refuse_long_run("sums over roots of unity")
    compute = root_sum_quotients
    if request.is_checked:
        from barvinok.checks.root_sums import checked_quotients as compute
    quotients = compute(problem, request.options)
    if problem.names:
        return RationalSum(problem.names, quotients, problem.symbols, problem.support(quotients))
    return quotient(sum(c for numerator, _ in quotients for _, c in numerator.monomials()), 1)


def dedekind_sum(n: int, a: Iterable[int], **options: Unpack[Options]) -> Fraction:
    """Zagier's higher-dimensional Dedekind sum d(n; a_1, ..., a_m), as in (2-4.8) of Xin's thesis.

    It is the sum, over the n-th roots of unity u other than 1, of the product of the (u^a_j + 1)/(u^a_j - 1), with no
    factor in front. That is (-i)^m times the sum over 0 < k < n of the product of the cot(pi k a_j / n), and it is 0
    if m is odd. The classical Dedekind sum s(h, n) is `-dedekind_sum(n, [1, h]) / (4 * n)`.

    >>> dedekind_sum(101, [2, 3, 5, 7])
    Fraction(10704, 1)
    >>> -dedekind_sum(7, [1, 3]) / (4 * 7)
    Fraction(-1, 14)

    Args:
        n: The modulus, a positive integer.
        a: A list of integers, each prime to n.
        **options: See `Options`.
    """
    n = exact_integer(n, "the modulus", 1)
    if hasattr(a, "__index__") and not isinstance(a, Iterable):
        advice = "the classical sum s(h, n) is -dedekind_sum(n, [1, h]) / (4 * n)"
        raise InputError(f"a must be a list of integers; {advice}")
    exponents = [exact_integer(entry, "each entry of a") for entry in exact_vector(a, "a")]
    if shared := [entry for entry in exponents if gcd(entry, n) > 1]:
        raise InputError(f"each entry of a must be prime to the modulus, and {shown(shared[0])} is not")
    powers = (f"x^{decimal(entry % n or n)}" for entry in exponents)
    text = "*".join(["x^0", *(f"(({power} + 1)/({power} - 1))" for power in powers)])
    value = root_sum(text, "x", n, **options)
    assert not isinstance(value, RationalSum)
    return Fraction(value)
