"""The ways to find the constant term of one summand, with their predicted costs."""

from collections import Counter
from collections.abc import Iterator, Mapping
from math import inf
from typing import Literal, NamedTuple

from barvinok.constant_terms.products import multiplication, tables
from barvinok.constant_terms.products.order import ordered
from barvinok.constant_terms.products.product import Product, bounded_product, split_outside
from barvinok.constant_terms.products.sizes import Cost, Stage, stages
from barvinok.constant_terms.statement import Statement
from cones.integers import Row, negated
from ehrhart.algebra.factoring import irreducible_factors
from ehrhart.algebra.laurent import Monomials

# Other forms of the product are looked at only if the given one is predicted to take longer than this many seconds.
_QUICK_SECONDS = 0.02
# FLINT factors a base with so many terms, and exponents up to this size, in a few milliseconds at most.
_MOST_FACTORED_TERMS = 100
_MOST_FACTORED_DEGREE = 30


class Plan(NamedTuple):
    method: Literal["zero", "tables", "multiplication"]
    cost: Cost
    product: Product
    stages: list[Stage]
    outside: Counter[Monomials]  # the powers that have only kept variables


def plans_for(statement: Statement, lead: Row, powers: Mapping[Monomials, int], seed: int = 0) -> list[Plan]:
    """For x^lead times the powers. There are none unless the result is proved to be a finite sum."""
    found = list(_plans_as_given(statement, lead, powers, seed))
    is_slow = min((plan.cost.seconds for plan in found), default=0.0) > _QUICK_SECONDS
    if is_slow and (factors := _factored(powers)) != powers:
        found += _plans_as_given(statement, lead, factors, seed)
    return found


def _factored(powers: Mapping[Monomials, int]) -> dict[Monomials, int]:
    """A binomial stays whole, since its factors are longer."""
    factors: Counter[Monomials] = Counter()
    for base, exponent in powers.items():
        is_small = all(abs(entry) <= _MOST_FACTORED_DEGREE for step, _ in base for entry in step)
        parts = (
            irreducible_factors(base) if 2 < len(base) <= _MOST_FACTORED_TERMS and is_small else ((base, 1),)
        )
        factors.update({part: exponent * repeats for part, repeats in parts})
    return dict(factors)


def _plans_as_given(
    statement: Statement, lead: Row, powers: Mapping[Monomials, int], seed: int
) -> Iterator[Plan]:
    inside, outside = split_outside(powers, statement.eliminated + statement.nonnegative)
    product = bounded_product(inside, negated(lead), statement.eliminated, statement.nonnegative)
    if product is None:
        return
    if product.window().is_empty:
        yield Plan("zero", Cost(0.0, 0.0), product, [], outside)
        return
    product = ordered(product, seed)
    sizes = stages(product)
    if (swept := tables.cost(product, sizes)).seconds < inf:
        yield Plan("tables", swept, product, sizes, outside)
    yield Plan("multiplication", multiplied := multiplication.cost(sizes), product, sizes, outside)
    if (seed or multiplied.seconds > _QUICK_SECONDS) and (halves := multiplication.halved(product)):
        sizes = stages(halves := ordered(halves, seed))
        yield Plan("multiplication", multiplication.cost(sizes), halves, sizes, outside)
