"""Sums over roots of unity as constant terms. With cones, the time is polynomial in the digits.

The sum of u^k over all n-th roots of unity is n if n divides k, and else 0. So the sum of x^b / prod(1 - z_j x^a_j)
is n times the sum of z^alpha over the alpha >= 0 for which n divides b + a.alpha. A backend gives that as a short
sum in the markers z. It is never combined, since that fraction is dense.
"""

from collections.abc import Iterator, Sequence
from itertools import product as choices
from math import gcd, prod
from typing import NamedTuple

from barvinok.constant_terms.euclid.budget import Budget
from barvinok.constant_terms.quotient_sums import Substitution, product
from barvinok.constant_terms.roots.poles import is_singular
from barvinok.constant_terms.roots.problem import MOST_BITS, Roots, holds_x, outside_factor, too_large
from barvinok.constant_terms.statement import Column, ConstantTermProblem
from barvinok.model.options import RunOptions
from cones.integers import Number, Row, dot, negated, plus, unit_rows
from ehrhart.algebra.laurent import Laurent, Quotient, power
from ehrhart.limit.multivariate_limit import SlackMonomial, SlackTerm, multivariate_limit
from ehrhart.limit.slack_limit import generic_form


class _Binomial(NamedTuple):
    """(1 - coefficient x^degree y^kept)^multiplicity."""

    coefficient: Number
    degree: int
    kept: Row
    multiplicity: int


def short_sum(term: Quotient, roots: Roots, options: RunOptions, budget: Budget) -> list[Quotient]:
    """The sum over the roots u of the constant term in s at x = u exp(s), which is the value at u if there is one."""
    numerator, size = term.numerator, len(term.numerator.shift) - 1
    inside = [(factor[1], k) for factor, k in term.denominator if holds_x(factor)]
    binomials = [_Binomial(-c, exponent[0], exponent[1:], k) for (exponent, c), k in inside]
    heights = (abs(c.numerator * c.denominator).bit_length() * k for (_, c), k in inside if abs(c) != 1)
    if roots.n * sum(heights) > MOST_BITS:
        raise too_large()
    if options.settings.seed and binomials:
        # 1/(1 - m) = -(1/m) / (1 - 1/m) leads to another polyhedron.
        c, degree, kept, k = binomials[0]
        binomials[0] = _Binomial(power(c, -1), -degree, negated(kept), k)
        numerator *= Laurent.monomial(negated((degree, *kept)), -power(c, -1)) ** k
    if is_singular(term.denominator, roots):
        # At x = u z, with one more kept variable z, no denominator is 0. Afterwards z is exp(s).
        marked = Laurent.of((((*e, e[0]), c) for e, c in numerator.monomials()), size + 2)
        binomials = [binomial._replace(kept=(*binomial.kept, binomial.degree)) for binomial in binomials]
        at_one = Substitution([*((unit, 1) for unit in unit_rows(size)), ((0,) * size, 1)], size)
        found = at_one.limit(_regular_sum(marked, binomials, roots, options, budget), (0,) * size + (1,))
    else:
        found = _regular_sum(numerator, binomials, roots, options, budget)
    return product(found, [outside_factor(term)])


# Each copy of a binomial 1 - m gets a slope w of its own, and becomes 1 - m exp(w s). Partial fractions then leave one
# copy of each binomial in a term, so that repeated factors do not raise the dimension of the cones:
#
#     1 / prod over l of (1 - m t_l) = sum over j of 1 / ((1 - m t_j) prod over l != j of (1 - t_l / t_j)).
#
# The term of the root 1 is subtracted with the same slopes. What is left is regular at s = 0.
def _regular_sum(
    numerator: Laurent, binomials: Sequence[_Binomial], roots: Roots, options: RunOptions, budget: Budget
) -> list[Quotient]:
    count, size = len(binomials), len(numerator.shift) - 1
    marked = _marked_sum(numerator, [binomial.degree for binomial in binomials], roots.n, options, budget)
    rays = {factor[1][0][:count] for _, denominator in marked for factor, _ in denominator}
    rays.update(unit_rows(count))
    multiplicities = [binomial.multiplicity for binomial in binomials]
    # The copies' slopes differ so little from a generic form that no ray gets the slope 0.
    scale = 1 + max((dot(map(abs, ray), multiplicities) - sum(map(abs, ray)) for ray in rays), default=0)
    generic = [scale * slope for slope in generic_form(rays, count)]
    forms = [tuple(binomial.kept[i] for binomial in binomials) for i in range(size)]
    constants = [
        (j, binomial.coefficient) for j, binomial in enumerate(binomials) if binomial.coefficient != 1
    ]
    zero = (0,) * size

    def unmarked(exponent: Row, coefficient: Number) -> tuple[Number, Row, Row]:
        alpha = exponent[:count]
        kept = plus(exponent[count + 1 :], tuple(dot(form, alpha) for form in forms))
        return coefficient * prod(power(c, alpha[j]) for j, c in constants), kept, alpha

    def terms() -> Iterator[SlackTerm]:
        for top, denominator in marked:
            above = [unmarked(exponent, c * roots.n) for exponent, c in top.monomials()]
            below = [unmarked(e, -c) for (_, (e, c)), k in denominator for _ in range(k)]
            for copies in choices(*map(range, multiplicities)):
                slopes = plus(tuple(generic), copies)
                poles: list[SlackMonomial] = [
                    (1, zero, other - j)
                    for j, k in zip(copies, multiplicities)
                    for other in range(k)
                    if other != j
                ]
                yield SlackTerm(
                    [(c, kept, dot(slopes, alpha)) for c, kept, alpha in above],
                    [(c, kept, dot(slopes, alpha)) for c, kept, alpha in below] + poles,
                )
        if not roots.includes_one:
            yield SlackTerm(
                [(-c, exponent[1:], 0) for exponent, c in numerator.monomials()],
                [
                    (c, kept, slope + j)
                    for (c, _, kept, k), slope in zip(binomials, generic)
                    for j in range(k)
                ],
            )

    return multivariate_limit(terms(), size)


def _marked_sum(
    numerator: Laurent, degrees: Sequence[int], n: int, options: RunOptions, budget: Budget
) -> list[Quotient]:
    """The constant term of numerator / ((1 - z_0 x^-n) prod(1 - z_j x^degree_j)), with x's exponents modulo n.

    Its variables are the z_j, then z_0, then the kept ones.
    """
    markers = len(degrees) + 1
    size = markers + len(numerator.shift) - 1

    # A factor that is prime to n only permutes the roots. Partial fractions are quicker with small exponents.
    def digits(factor: int) -> int:
        return sum(min(factor * a % n, -factor * a % n).bit_length() for a in degrees)

    factor = min([1, *(pow(a, -1, n) for a in degrees if gcd(a, n) == 1)], key=digits)
    exponents = [*(factor * a % n for a in degrees), -n]
    columns = tuple(Column(1, unit, (a,)) for unit, a in zip(unit_rows(size), exponents))
    monomials = (((0,) * markers + (*e[1:], factor * e[0] % n), c) for e, c in numerator.monomials())
    if not (top := Laurent.of(monomials, size + 1)):
        return []
    problem = ConstantTermProblem(size, 1, top.monomials(), columns)
    if options.backend == "algebraic":
        from barvinok.constant_terms.euclid.solver import solve

        return solve(problem, budget, options.settings.seed)
    from barvinok.constant_terms.geometric.cone_sum import cone_sum

    return cone_sum(problem, options.settings.seed, None)
