"""The equation of the walks above a floor, when only their height matters."""

from flint import fmpq

from barvinok.constant_terms.equations import (
    Equation,
    constant,
    products_of_roots,
    scaled,
    total,
    with_roots_divided,
    with_roots_moved,
)
from barvinok.constant_terms.residues.elimination import restricted
from barvinok.constant_terms.walks.kernel import fraction
from barvinok.constant_terms.walks.problem import Walks
from barvinok.constant_terms.walks.root_factors import (
    Roots,
    coefficient_of,
    expanded,
    normalized,
    value_at_one,
)
from barvinok.constant_terms.walks.steps import Y
from barvinok.constant_terms.walks.tower import Tower
from barvinok.constant_terms.work import Work
from ehrhart.algebra.laurent import Laurent


# Cut a walk where it first and where it last has its least height m. The three parts are counted by the minus, the
# zero and the plus factor of 1/K (Xin's thesis, Theorem 4-3.3), and the floor says that m >= 0.
def half_plane_equation(walks: Walks, work: Work) -> Equation:
    y, tower = walks.axes[Y], Tower(work)
    steps, denominator = fraction(walks.steps, [Y], work)
    kernel, sign = denominator + -steps, walks.steps.endless_sign(Y) or 1
    if y.start == 0 and y.end in (0, None) and not walks.steps.factors:
        return _from_floor(kernel, y.end is None, work)
    minus, zero, plus = Roots(tower, sign).factors([(kernel, fmpq(-1)), (denominator, fmpq(1))])
    descents = expanded(tower, minus, tower.zero, y.start + 1)
    if y.end is None:
        return tower.equation(sum(descents, tower.zero) * value_at_one(tower, zero + plus))
    ascents = expanded(tower, zero + plus, tower.zero, y.end + 1)
    # The sum over m of descents[start - m] ascents[end - m].
    return tower.equation(coefficient_of(descents[::-1], ascents, len(descents) - 1 + y.end - y.start))


# Let G be y^d K, with the d small roots r. The product of the v - r, over G(v), counts at v = 0 the walks from the
# floor to the floor, and at v = 1 those to any height (Theorem 1-5.14). Power sums reach higher degrees than a tower.
def _from_floor(kernel: Laurent, has_free_end: bool, work: Work) -> Equation:
    coefficients, count = normalized(kernel, 1)
    equation = [restricted(c, [0]) for c in coefficients]
    moved = with_roots_moved(equation, constant(-int(has_free_end), 1), constant(1, 1), work)
    value = total(equation, 1) if has_free_end else equation[0]
    return with_roots_divided(products_of_roots(moved, count, work), scaled(value, (-1) ** count), work)
