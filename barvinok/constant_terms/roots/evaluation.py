"""Chooses how each term of a function is summed over the roots of unity."""

from math import log2

from barvinok.constant_terms.euclid.budget import Budget
from barvinok.constant_terms.roots.poles import is_singular, refuse_poles
from barvinok.constant_terms.roots.problem import (
    MOST_DEGREE,
    Roots,
    RootSumProblem,
    is_binomial,
    one_fraction,
)
from barvinok.model.options import RunOptions
from ehrhart.algebra.laurent import Quotient, collected

# The modulus times the number of factors. Past this, a convolution takes a minute and gigabytes.
_MOST_CONVOLVED = 2 * 10**7

Plan = list[tuple[str, Quotient]]
"""Terms that add up to the function, each after the name of its route."""


def planned(problem: RootSumProblem, options: RunOptions) -> Plan:
    """A pole at a summed root is refused, either here or by the route `residues`."""
    roots = problem.roots
    if roots.n == 1 and not roots.includes_one:
        return []
    general = [term for term in problem.terms if not is_binomial(term)]
    binomial = [term for term in problem.terms if is_binomial(term)]
    singular = [term for term in binomial if is_singular(term.denominator, roots)]
    plan = [
        (_route(term, roots, options), term) for term in binomial if not is_singular(term.denominator, roots)
    ]
    # The poles of some terms may cancel, so those that can have any are looked at together.
    if general:
        plan.append(("residues", one_fraction(general + singular)))
    elif singular:
        refuse_poles(fraction := one_fraction(singular), roots)
        if _route(fraction, roots, options) == "residues":
            plan.append(("residues", fraction))
        else:
            plan += ((options.backend, term) for term in singular)
    return plan


def evaluated(plan: Plan, roots: Roots, options: RunOptions, seconds: float | None = None) -> list[Quotient]:
    """The result, as a sum. The algebraic backend raises `LimitError` after so many `seconds` of work."""
    quotients, budget = [], Budget(seconds)
    for route, term in plan:
        if route == "residues":
            from barvinok.constant_terms.roots.residues import sum_by_residues

            quotients += sum_by_residues(term, roots)
        elif route == "convolution":
            from barvinok.constant_terms.roots.convolution import convolution_sum

            quotients += convolution_sum(term, roots)
        else:
            from barvinok.constant_terms.roots.short_sums import short_sum

            quotients += short_sum(term, roots, options, budget)
    options.settings.note(route=", ".join(sorted({route for route, _ in plan})) or "none")
    return collected(quotients)


def root_sum_quotients(problem: RootSumProblem, options: RunOptions) -> list[Quotient]:
    return evaluated(planned(problem, options), problem.roots, options)


# The estimates are binary logarithms of microseconds, fitted to products of up to ten factors (x^a + 1)/(x^a - 1).
def _route(term: Quotient, roots: Roots, options: RunOptions) -> str:
    """For a term over binomials. With kept variables only a short sum is short."""
    if options.is_backend_forced or len(term.numerator.shift) > 1:
        return options.backend
    n, is_regular = roots.n, not is_singular(term.denominator, roots)
    factors = [(a, c, k) for (_, ((a,), c)), k in term.denominator]
    degrees = [(min(a % n, -a % n) if is_regular else a, k) for a, _, k in factors]
    degree = min(n, sum(a * k for a, k in degrees))
    digits = min(n, max((a for a, _ in degrees), default=0)).bit_length()
    cones = 9 + len(factors) + 0.6 * max(len(factors) - 1, 0) * log2(2 + digits)
    costs: dict[str, float] = {options.backend: cones + 2 * sum(log2(k) for _, k in degrees)}
    if degree <= MOST_DEGREE:
        costs["residues"] = 2.3 * log2(1 + degree)
    coefficients = n * (1 + sum(k for _, k in degrees))
    if is_regular and all(abs(c) == 1 for _, c, _ in factors) and coefficients <= _MOST_CONVOLVED:
        costs["convolution"] = log2(coefficients) + 0.5
    # A coefficient such as 2 makes numbers of n bits, of which a short sum needs the fewest.
    if any(abs(c) != 1 for _, c, _ in factors) and "residues" in costs:
        costs["residues"] += log2(100 + n) - log2(100)
    return min(costs, key=costs.__getitem__)
