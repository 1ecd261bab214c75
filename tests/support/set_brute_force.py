"""Conditions and sets by brute force. A quantifier ranges over -reach..reach, so its witnesses must lie there."""

from fractions import Fraction
from itertools import product

from barvinok.model.logic import Comparison, Junction
from barvinok.model.step_forms import value_of
from ehrhart.algebra.polynomial import value_at


def holds(condition, values, reach):
    """Whether the condition holds at these values of its free variables."""
    if isinstance(condition, Comparison):
        value = value_of(condition.form, values)
        return value >= 0 if condition.relation == ">=" else (value == 0) == (condition.relation == "=")
    if isinstance(condition, Junction):
        join = all if condition.word == "and" else any
        return join(holds(part, values, reach) for part in condition.parts)
    assert values.keys().isdisjoint(condition.names), "a bound variable hides another"
    witnesses = product(range(-reach, reach + 1), repeat=len(condition.names))
    found = any(holds(condition.body, values | dict(zip(condition.names, w)), reach) for w in witnesses)
    return found == (condition.word == "exists")


def weight_at(weight, values):
    """The value of a `StepWeight`. Without one, a point counts for 1."""
    if weight is None:
        return 1
    point = (1, *(value_of(form, values) for form in weight.arguments))
    return Fraction(value_at(weight.polynomial, point), weight.divisor)


def part_points(part, reach, at=None):
    """The points of a part whose coordinates lie in -reach..reach, in lexicographic order."""
    box = product(range(-reach, reach + 1), repeat=len(part.coordinates))
    return [p for p in box if holds(part.condition, (at or {}) | dict(zip(part.coordinates, p)), reach)]


def set_total(plain, reach, at=None):
    """The number of the points of a set within the reach, or the sum of their weights."""
    return sum(
        weight_at(part.weight, (at or {}) | dict(zip(part.coordinates, point)))
        for part in plain.parts
        for point in part_points(part, reach, at)
    )
