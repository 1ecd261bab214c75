"""Conditions that list the values of one form, written so that splitting them into cells is a binary search."""

from collections.abc import Iterable, Sequence

from barvinok.model.logic import Condition, all_of, any_of, at_least_zero
from barvinok.model.step_forms import Form


def at_least(form: Form, bound: int) -> Condition:
    return at_least_zero(form.shifted(-bound))


def at_most(form: Form, bound: int) -> Condition:
    return at_least_zero(form.times(-1).shifted(bound))


def between(form: Form, low: int, high: int) -> Condition:
    return all_of([at_least(form, low), at_most(form, high)])


def outside_gaps(form: Form, gaps: Iterable[tuple[int, int]]) -> Condition:
    """The gaps ascend. Each is given by its first value and the value after its last."""
    return middle_first([any_of([at_most(form, first - 1), at_least(form, past)]) for first, past in gaps])


def middle_first(clauses: Sequence[Condition]) -> Condition:
    """All these clauses about ascending values, in an order in which splitting by one halves the others."""
    if not clauses:
        return all_of(())
    middle = len(clauses) // 2
    return all_of([clauses[middle], middle_first(clauses[:middle]), middle_first(clauses[middle + 1 :])])
