"""The step polynomial as Laurent polynomials in t and further variables."""

from collections.abc import Sequence

from barvinok.constant_terms.walks.steps import Steps
from barvinok.constant_terms.work import Work
from cones.integers import Number, Row
from ehrhart.algebra.laurent import Laurent, Monomials


def fraction(steps: Steps, axes: Sequence[int], work: Work) -> tuple[Laurent, Laurent]:
    """P and Q, where P/Q is t times the steps. The variables are t and those of the axes; the others are 1."""

    def polynomial(monomials: Monomials, power_of_t: int) -> Laurent:
        return Laurent.of(
            (((power_of_t, *(e[axis] for axis in axes)), c) for e, c in monomials), 1 + len(axes)
        )

    denominator = Laurent.monomial((0,) * (1 + len(axes)))
    for factor in steps.factors:
        denominator = work.product(denominator, polynomial(factor, 0))
    return polynomial(steps.numerator, 1), denominator


def by_height(polynomial: Laurent) -> dict[int, Laurent]:
    """The coefficients of the powers of y, in t and x, for a polynomial in t, x and y."""
    rows: dict[int, list[tuple[Row, Number]]] = {}
    for (*others, height), coefficient in polynomial.monomials():
        rows.setdefault(height, []).append((tuple(others), coefficient))
    return {height: Laurent.of(row, 2) for height, row in rows.items()}


def lowest_terms(numerator: Laurent, denominator: Laurent) -> tuple[Laurent, Laurent]:
    common = numerator.polynomial.gcd(denominator.polynomial)
    top, bottom = (Laurent(part.polynomial / common, part.shift) for part in (numerator, denominator))
    return top, bottom
