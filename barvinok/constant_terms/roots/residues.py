"""Sums of any rational function over roots of unity: Corollary 2-4.19 of Xin's thesis.

The time is polynomial in the degree of the denominator and in the length of the answer.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import comb, prod
from typing import Any

from barvinok.constant_terms.algebraic_series import fraction_of
from barvinok.constant_terms.function import times_power
from barvinok.constant_terms.general import MOST_SECONDS
from barvinok.constant_terms.quotient_sums import product
from barvinok.constant_terms.residues.closed_form import in_variables
from barvinok.constant_terms.roots.modular import degree, remainder, residue_sum
from barvinok.constant_terms.roots.problem import MOST_DEGREE, Roots, holds_x, outside_factor, too_large
from barvinok.constant_terms.work import Work
from cones.errors import LimitError
from cones.integers import Number, Row, minus
from ehrhart.algebra.laurent import Laurent, Monomials, Quotient, from_flint, ring, to_flint
from ehrhart.algebra.polynomial import added_up

# The highest degree of a polynomial to compute modulo, if its coefficients are polynomials in the kept variables. An
# inverse takes a multiple of the degree's cube of their products.
_MOST_DEGREE_WITH_KEPT = 60
# With kept variables the answer may have this many bits in all, which is 30 MB of text.
_MOST_BITS_WITH_KEPT = 10**8


def sum_by_residues(term: Quotient, roots: Roots) -> list[Quotient]:
    """The sum. A pole at a summed root is refused."""
    size = len(term.numerator.shift)
    bottom = Laurent.monomial((0,) * size)
    for factor, multiplicity in term.denominator:
        if holds_x(factor):
            bottom = times_power(bottom, factor, multiplicity)
    if any(bottom.spans()[1:]):
        found = in_variables(_sum(term.numerator, bottom, roots), list(range(1, size)))
    else:
        # Each monomial in the kept variables has a function of x alone as its coefficient.
        parts: dict[Row, list[tuple[Row, Number]]] = defaultdict(list)
        for exponent, coefficient in term.numerator.monomials():
            parts[exponent[1:]].append((exponent[:1], coefficient))
        alone = Laurent.of(((exponent[:1], c) for exponent, c in bottom.monomials()), 1)
        values = {kept: _sum(Laurent.of(part, 1), alone, roots).numerator for kept, part in parts.items()}
        found = Quotient(Laurent.of(((e, c) for e in values for _, c in values[e].monomials()), size - 1), ())
    return product([found], [outside_factor(term)])


def _sum(top: Laurent, bottom: Laurent, roots: Roots) -> Quotient:
    context, zero = top.polynomial.context(), (0,) * len(top.shift)
    above, below = context.constant(0), context.constant(1)
    for numerator, denominator in _fractions(top, bottom, roots):
        above, below = above * denominator + numerator * below, below * denominator
    common = above.gcd(below)
    return fraction_of(Laurent(above / common, zero), Laurent(below / common, zero))


# Where the denominator is 0, the numerator must be 0 too, and L'Hopital's rule replaces both by their derivatives.
def _fractions(top: Laurent, bottom: Laurent, roots: Roots) -> Iterator[tuple[Any, Any]]:
    """Fractions of polynomials without x, which add up to the sum of top / bottom."""
    n, x = roots.n, top.polynomial.context().gen(0)
    left_out = x**0 if roots.includes_one else x - 1
    work = Work(MOST_SECONDS, "the sum is too much work")
    above, below = _reduced(top, bottom, n)
    _allow_size(below, n)
    most = MOST_DEGREE if len(top.shift) == 1 else _MOST_DEGREE_WITH_KEPT
    if below and degree(below) <= most and (2 * (degree(below) + 1) < n or n > most):
        content = _content(below)
        zeros = content.gcd(remainder(x**n - 1, content))
        pending = zeros / zeros.gcd(left_out)
        # n P / (x Q (x^n - 1)) has the residue P(u)/Q(u) at a root u. If P has only exponents from 1 to n, it has no
        # residue at 0, nor at infinity unless Q is constant, and the residues at the other poles make up the rest.
        others = pending * left_out
        if degree(below) == 0:
            yield n * (above // x**n), below
        yield residue_sum(-n * above / x, x**n - 1, others, below * others, work)
    elif n <= most:
        pending = (x**n - 1) / left_out
    else:
        raise LimitError(
            f"the denominator is no product of binomials, so its degree in {roots.name} or the modulus "
            f"must be at most {most}"
        )
    while degree(pending) > 0:
        above, below = _reduced(top, bottom, n)
        zeros = pending.gcd(remainder(below, pending))
        if rest := remainder(above, zeros):
            poles = (zeros / zeros.gcd(rest)).terms()
            raise roots.pole(tuple(sorted(((int(e[0]),), from_flint(c)) for e, c in poles)))
        simple = pending / zeros
        yield residue_sum(above * simple.derivative(0), below, x**0, simple, work)
        top, bottom, pending = _derivative(top), _derivative(bottom), zeros


def _reduced(top: Laurent, bottom: Laurent, n: int) -> tuple[Any, Any]:
    """Polynomials P and Q with the same quotient at the roots.

    The exponents of x in P are from 1 to n. Those in Q begin at 0, and end as soon as they can.
    """
    size = len(top.shift)
    folded = Laurent.of((((e[0] % n, *e[1:]), c) for e, c in bottom.monomials()), size).monomials()
    exponents = sorted({exponent[0] for exponent, _ in folded}) or [0]
    _, start = max((high - low, high) for low, high in pairwise([exponents[-1] - n, *exponents]))
    lowest = tuple(map(min, top.shift[1:], bottom.shift[1:]))

    def polynomial(monomials: Monomials, first: int) -> Any:
        terms = (
            (((e[0] - start - first) % n + first, *minus(e[1:], lowest)), to_flint(c)) for e, c in monomials
        )
        return ring(size).from_dict(added_up(terms))

    return polynomial(top.monomials(), 1), polynomial(folded, 0)


def _derivative(laurent: Laurent) -> Laurent:
    """x d/dx."""
    polynomial, shift = laurent.polynomial, laurent.shift
    return Laurent(polynomial.derivative(0) * polynomial.context().gen(0) + shift[0] * polynomial, shift)


def _content(polynomial: Any) -> Any:
    """The monic polynomial in x alone of highest degree that divides it."""
    parts: dict[Row, dict[Row, Any]] = defaultdict(dict)
    for (exponent, *kept), coefficient in polynomial.terms():
        parts[tuple(kept)][exponent, *[0] * len(kept)] = coefficient
    content = polynomial * 0
    for terms in parts.values():
        content = content.gcd(polynomial.context().from_dict(terms))
    return content


# The answer's denominator is the product of Q over the roots.
def _allow_size(polynomial: Any, n: int) -> None:
    """With kept variables. Without them, the numbers are watched as they grow."""
    if polynomial.context().nvars() == 1 or not polynomial:
        return
    kinds = len({tuple(kept) for _, *kept in polynomial.monoms()})
    box = prod(n * span + 1 for span in Laurent(polynomial, ()).spans()[1:])
    height = max(abs(c.p * c.q) for c in polynomial.coeffs()) * len(polynomial)
    # The polynomials in x are dense, so the length n counts even if the answer has few monomials.
    if max(n, min(box, comb(n + kinds - 1, kinds - 1))) * n * height.bit_length() > _MOST_BITS_WITH_KEPT:
        raise too_large()
