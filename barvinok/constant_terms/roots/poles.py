"""Whether a polynomial over binomials has a pole at a summed root, in time polynomial in the digits."""

from collections import defaultdict
from math import gcd
from typing import NamedTuple

from barvinok.constant_terms.roots.problem import Roots
from cones.integers import Number, Row
from ehrhart.algebra.laurent import Denominator, Monomials, Quotient, binomial
from ehrhart.algebra.polynomial import added_up


class _Coset(NamedTuple):
    """The u with u^degree = sign."""

    degree: int
    sign: int

    def common(self, factor: Monomials) -> "_Coset | None":
        """Those at which a factor of the denominator is 0, if there are any."""
        if len(factor) > 2:
            return None
        (degree, *kept), coefficient = factor[1]
        if any(kept):
            return None
        both = gcd(self.degree, degree)
        for sign in (1, -1):
            if (
                sign ** (self.degree // both % 2) == self.sign
                and sign ** (degree // both % 2) == -coefficient
            ):
                return _Coset(both, sign)
        return None


def is_singular(denominator: Denominator, roots: Roots) -> bool:
    """Whether it is 0 at some summed root."""
    return any(_is_summed(_Coset(roots.n, 1).common(factor), roots) for factor, _ in denominator)


# The roots at which some given factors are all 0 form a coset. There is no pole just if, on each such coset, the
# numerator vanishes to the order that those factors have together.
def refuse_poles(fraction: Quotient, roots: Roots) -> None:
    cosets = {_Coset(roots.n, 1)}
    for factor, _ in fraction.denominator:
        cosets |= {part for coset in cosets if (part := coset.common(factor))}
    monomials = fraction.numerator.monomials()
    for coset in sorted(cosets):
        order = sum(k for factor, k in fraction.denominator if coset.common(factor) == coset)
        if _is_summed(coset, roots) and not all(_vanishes(monomials, j, coset, roots) for j in range(order)):
            raise roots.pole(binomial((coset.degree,), coset.sign))


def _is_summed(coset: _Coset | None, roots: Roots) -> bool:
    return coset is not None and (roots.includes_one or coset != (1, 1))


# A polynomial vanishes on the coset if its remainder modulo x^degree - sign is 0. If the root 1 is in the coset
# but is not summed, the remainder may also be a multiple of 1 + x + ... + x^(degree - 1).
def _vanishes(monomials: Monomials, derivatives: int, coset: _Coset, roots: Roots) -> bool:
    """Whether the polynomial is 0 at the coset's summed roots, after so many applications of x d/dx."""
    degree, sign = coset
    remainder = added_up(
        ((e[0] % degree, *e[1:]), c * e[0] ** derivatives * sign ** (e[0] // degree % 2))
        for e, c in monomials
    )
    if roots.includes_one or sign == -1:
        return not remainder
    coefficients: dict[Row, list[Number]] = defaultdict(list)
    for exponent, coefficient in remainder.items():
        coefficients[exponent[1:]].append(coefficient)
    return all(len(found) == degree and len(set(found)) == 1 for found in coefficients.values())
