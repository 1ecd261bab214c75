"""The ways to find the constant term of one summand, with their predicted costs."""

from collections import Counter
from collections.abc import Mapping
from math import inf, prod
from typing import Literal, NamedTuple

from barvinok.constant_terms.function import Factored
from barvinok.constant_terms.products import multiplication, tables
from barvinok.constant_terms.products.coefficients import with_single_steps
from barvinok.constant_terms.products.order import ordered
from barvinok.constant_terms.products.product import Product, bounded_product, split_outside
from barvinok.constant_terms.products.sizes import Cost, Stage, stages
from barvinok.constant_terms.statement import Statement
from cones.integers import Row, negated
from ehrhart.algebra.factoring import irreducible_factors
from ehrhart.algebra.laurent import Laurent, Monomials, Quotient
from ehrhart.jobs import Settings, Work

# Other forms of the product are looked at only if the given one is predicted to take longer than this many seconds.
_QUICK_SECONDS = 0.02
# FLINT factors a base with so many terms, whose exponents lie in a box of so many points, in some milliseconds.
_MOST_FACTORED_TERMS = 100
_MOST_FACTORED_BOX = 1000
# A plan with a variable for each of more steps than this takes over 20 milliseconds to make.
_MOST_SINGLE_STEPS = 200


class Plan(NamedTuple):
    method: Literal["zero", "tables", "multiplication"]
    cost: Cost
    product: Product
    stages: list[Stage]
    outside: Counter[Monomials]  # the powers that have only kept variables

    def work(self, settings: Settings, memory: int) -> Work[Laurent]:
        """The constant term of the product, in the kept variables. It yields the fraction that is done."""
        if self.method == "tables":
            return (yield from tables.swept_product(self.product, self.cost.seconds, settings, memory))
        if self.method == "multiplication":
            return (yield from multiplication.multiplied_product(self.product, self.stages, memory))
        return Laurent.of((), len(self.product.kept))


def whole_summand(statement: Statement, term: Factored, plan: Plan, inside: Laurent) -> Quotient:
    """The result of a plan's work, times the parts of the summand that have only kept variables."""

    def kept(exponent: Row) -> Row:
        return tuple(exponent[i] for i in statement.kept)

    ((lead, coefficient),) = term.unit.monomials()
    powers = {tuple((kept(e), c) for e, c in base): k for base, k in plan.outside.items() if inside}
    return Factored(Laurent.monomial(kept(lead), coefficient) * inside, powers).expanded()


def plans_for(statement: Statement, lead: Row, powers: Mapping[Monomials, int], seed: int = 0) -> list[Plan]:
    """For x^lead times the powers. There are none unless the result is proved to be a finite sum."""

    def as_given(powers: Mapping[Monomials, int]) -> list[Plan]:
        inside, outside = split_outside(powers, statement.eliminated + statement.nonnegative)
        product = bounded_product(inside, negated(lead), statement.eliminated, statement.nonnegative)
        return [] if product is None else _plans(product, outside, seed)

    def is_slow() -> bool:
        return min((plan.cost.seconds for plan in found), default=0.0) > _QUICK_SECONDS

    found = as_given(powers)
    if is_slow() and (factors := _factored(powers)) is not None:
        found += as_given(factors)
    if found and (seed or is_slow()):
        best = min(found, key=lambda plan: plan.cost.seconds)
        steps = [len(power.steps) for power in best.product.powers]
        if halves := multiplication.halved(best.product):
            found += _plans(halves, best.outside, seed)
        if 0 < sum(count for count in steps if count > 1) <= _MOST_SINGLE_STEPS:
            found += _plans(with_single_steps(best.product), best.outside, seed)
    return found


def _factored(powers: Mapping[Monomials, int]) -> dict[Monomials, int] | None:
    """None if no base splits. A binomial stays whole, since its factors are longer."""
    factors, has_split = Counter[Monomials](), False
    for base, exponent in powers.items():
        whole = ((base, 1),)
        is_tried = 2 < len(base) <= _MOST_FACTORED_TERMS and _box_points(base) <= _MOST_FACTORED_BOX
        parts = irreducible_factors(base) if is_tried else whole
        has_split |= parts != whole
        for part, repeats in parts:
            factors[part] += exponent * repeats
    return dict(factors) if has_split else None


def _box_points(base: Monomials) -> int:
    return prod(max(column) - min(column) + 1 for column in zip(*(step for step, _ in base)))


def _plans(product: Product, outside: Counter[Monomials], seed: int) -> list[Plan]:
    if product.window().is_empty:
        return [Plan("zero", Cost(0.0, 0.0), product, [], outside)]
    product = ordered(product, seed)
    sizes = stages(product)
    multiplied = Plan("multiplication", multiplication.cost(sizes), product, sizes, outside)
    swept = multiplied._replace(method="tables", cost=tables.cost(product, sizes))
    return [swept, multiplied] if swept.cost.seconds < inf else [multiplied]
