"""The equation of the walks in the slit plane that start on the axis and have vertical steps of at most 1.

Let the steps be A_-1/y + A_0 + A_1 y, and D = (1 - t A_0)^2 - 4 t^2 A_1 A_-1. The walks from the axis to the axis
are B = 1/sqrt(D), and those in the slit plane are 1/(K B_- B_0) (Xin's thesis, Theorem 4-2.4). The free walks to any
height are U + V B, for rational functions U and V. So the slit walks to it are U/(B_- B_0) + V B_+.
"""

from typing import NamedTuple

from flint import fmpq

from barvinok.constant_terms.equations import Equation, constant, in_powers_of, scaled
from barvinok.constant_terms.walks import root_factors as factors
from barvinok.constant_terms.walks.kernel import by_height, fraction, lowest_terms
from barvinok.constant_terms.walks.problem import Walks
from barvinok.constant_terms.walks.root_factors import Powers, Roots, expanded, inverted
from barvinok.constant_terms.walks.steps import Steps, X, Y
from barvinok.constant_terms.walks.tower import Element, Polynomial, Tower
from barvinok.constant_terms.work import Work
from ehrhart.algebra.laurent import Laurent


class _Rows(NamedTuple):
    """Polynomials in t and x. K times the denominator is level - up y - down/y."""

    up: Laurent
    level: Laurent
    down: Laurent
    denominator: Laurent

    @classmethod
    def of(cls, steps: Steps, work: Work) -> "_Rows":
        rows, below = map(by_height, fraction(steps, [X, Y], work))
        up, level, down = (rows.get(height, constant(0, 2)) for height in (1, 0, -1))
        return cls(up, below[0] + -level, down, below[0])

    def discriminant(self) -> Laurent:
        return self.level**2 + scaled(self.up * self.down, -4)

    # The coefficient of y^n in 1/K is B Y^n, where Y = (level - s)/(2 down) and s^2 is the discriminant.
    def to_height(self, height: int | None, work: Work) -> tuple[Laurent, Laurent, Laurent]:
        """The numerators of U and V, and their denominator. None is any height."""
        zero, one = constant(0, 2), constant(1, 2)
        if height is None:
            return self.denominator, zero, self.level + -self.up + -self.down
        towards, away = (self.up, self.down) if height > 0 else (self.down, self.up)
        work.spend(30 * abs(height))
        if height and not away:
            top = work.product(work.power(towards, abs(height)), self.denominator)
            return top, zero, work.power(self.level, abs(height) + 1)
        whole, radical, square = one, zero, self.discriminant()
        for _ in range(abs(height)):
            whole, radical = (
                work.product(whole, self.level) + -work.product(radical, square),
                work.product(radical, self.level) + -whole,
            )
        return work.product(radical, self.denominator), whole, work.power(scaled(away, 2), abs(height))


def slit_plane_equation(walks: Walks, work: Work) -> Equation:
    (x, y), tower = walks.axes, Tower(work)
    rows, roots = _Rows.of(walks.steps, work), Roots(tower, walks.steps.endless_sign(X) or 1)
    bilateral = [(rows.discriminant(), fmpq(-1, 2)), (rows.denominator, fmpq(1))]
    minus, zero, plus = roots.factors(bilateral)
    # From a start k on the axis, both terms are multiplied by a Laurent polynomial. For k > 0 it is the part of
    # x^k B_- B_0 with positive powers, and otherwise that of x^k/B_+ without them.
    if x.start > 0:
        descending = expanded(tower, minus + zero, tower.zero, x.start)
        lowest, start = x.start - len(descending) + 1, descending[::-1]
    else:
        lowest, start = x.start, expanded(tower, inverted(plus), tower.zero, 1 - x.start)
    if x.end is None:
        rows = _Rows.of(walks.steps.mapped(lambda e: (0, e[Y])), work)
    rational, radical, denominator = rows.to_height(y.end, work)
    total = tower.zero
    for numerator, side, function in ((rational, -1, inverted(minus + zero)), (radical, 1, plus)):
        if not numerator:
            continue
        if x.end is None:
            ratio = tower.element(numerator) * tower.element(denominator) ** -1
            total += ratio * sum(start, tower.zero) * factors.value_at_one(tower, function)
        else:
            top, bottom = lowest_terms(numerator, denominator)
            shift, coefficients = in_powers_of(_turned(top, side), 1)
            shift += lowest - x.end if side > 0 else x.end - (lowest + len(start) - 1)
            polynomial = factors.product([tower.element(c) for c in coefficients], start[::side])
            total += _constant_term(roots, side, shift, polynomial, bottom, function)
    return tower.equation(total)


def _turned(polynomial: Laurent, side: int) -> Laurent:
    """In v = x^side."""
    return Laurent.of((((n, side * power), c) for (n, power), c in polynomial.monomials()), 2)


# The function has no singularity among the small v. So this is the sum of the residues at 0 and at the small poles.
def _constant_term(
    roots: Roots, side: int, shift: int, numerator: Polynomial, denominator: Laurent, function: Powers
) -> Element:
    """Of v^shift numerator/denominator times the function. The denominator is in x, and the rest in v = x^side."""
    tower, (lowest, coefficients) = roots.tower, in_powers_of(_turned(denominator, side), 1)
    bottom, shift, total = [tower.element(c) for c in coefficients], shift - lowest, tower.zero
    if shift <= 0:
        series = expanded(tower, [*function, (bottom, fmpq(-1))], tower.zero, 1 - shift)
        total = factors.coefficient_of(numerator, series, -shift)
    for part, order in factors.irreducible_parts(denominator):
        for pole in roots.inside(part, side):
            cofactor = factors.taylor(bottom, pole, 2 * order)[order:]
            rational = [(cofactor, fmpq(-1)), ([pole, tower.one], fmpq(shift - 1))]
            series = factors.product(
                expanded(tower, rational, tower.zero, order), factors.taylor(numerator, pole, order), order
            )
            total += factors.coefficient_of(series, expanded(tower, function, pole, order), order - 1)
    return total
