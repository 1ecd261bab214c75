"""Checks a constant term by another way, or else by the same one with other choices."""

from contextlib import suppress

from barvinok.checks.policy import POLES, Check
from barvinok.constant_terms.evaluation import Evaluation
from barvinok.constant_terms.statement import Statement
from barvinok.constant_terms.ways import Way
from barvinok.model.options import RunOptions
from cones.errors import CheckError, InputError, LimitError
from ehrhart.algebra.comparison import same_function
from ehrhart.algebra.laurent import Quotient

# What another way may spend on a check, in seconds: enough for W_5 by the algebraic backend.
ALGEBRAIC_BUDGET = 10.0
# Each way first gets this part of that, so that a hopeless one does not hold up a quick one.
_FIRST_PART = 0.1

_BACKENDS: dict[str, Way] = {
    "geometric": "geometric",
    "kernel": "geometric",
    "plain": "geometric",
    "algebraic": "algebraic",
    "stepwise": "stepwise",
}
_OTHER = {
    "geometric": "the geometric backend",
    "algebraic": "the algebraic backend",
    "stepwise": "one variable at a time",
    "products": "the product, factor by factor",
    "residues": "residues",
}
_SAME = {
    "geometric": "the cones with another perturbation, linear form and primes",
    "algebraic": "the algebraic backend with other slack powers",
    "stepwise": "one variable at a time, with other choices",
    "products": "the product with other choices",
}


def checked_quotients(statement: Statement, options: RunOptions) -> list[Quotient]:
    check = Check(options)
    first = Evaluation(statement, check.first.with_settings(check_poles=True))
    found = first.quotients()
    try:
        second = _second_opinion(statement, first, check.second(), options.is_backend_forced)
    except InputError as error:
        raise CheckError(f"the second computation refuses the function: {error}") from None
    if second is None:
        from barvinok.checks.expansions import check_closed_form

        check_closed_form(statement, found, options)
        return found
    way, opinion, poles_tested = second
    check.confirm(same_function(found, opinion, len(statement.kept)), "the result", way)
    if first.poles_tested or poles_tested:
        check.note(POLES)
    return found


def _second_opinion(
    statement: Statement, first: Evaluation, options: RunOptions, is_forced: bool
) -> tuple[str, list[Quotient], bool] | None:
    """The way in words, its result, and whether it has tested poles. Residues have no choices to make anew."""

    def by(way: Way, seconds: float | None, words: str) -> tuple[str, list[Quotient], bool]:
        evaluation = Evaluation(statement, options, way, seconds)
        return words, evaluation.quotients(), evaluation.poles_tested

    own = _BACKENDS.get(first.way)
    offers = [] if own else first.planner.offers.open
    for offer in offers:
        if offer.name != first.way and offer.seconds <= _FIRST_PART * ALGEBRAIC_BUDGET:
            with suppress(LimitError):
                return _OTHER[offer.name], offer.quotients(statement, options), False
    for way, seconds in _attempts(first, own, is_forced):
        with suppress(LimitError):
            return by(way, seconds, _OTHER[way])
    if own:
        return by(own, None, _SAME[own])
    again = (offer.quotients(statement, options) for offer in offers if offer.name == first.way)
    return (_SAME[first.way], next(again), False) if first.way in _SAME else None


def _attempts(first: Evaluation, own: Way | None, is_forced: bool) -> list[tuple[Way, float | None]]:
    """The other ways in the order in which they are tried, and the seconds that each may take."""
    if is_forced:
        return [("algebraic", ALGEBRAIC_BUDGET)] if own == "geometric" else [("geometric", None)]
    if own is None and first.planner.offers.seconds_to_expand > _FIRST_PART * ALGEBRAIC_BUDGET:
        return []
    ways: list[Way] = ["geometric", "algebraic"]
    if first.ways and first.ways.is_sparse:
        ways.append("stepwise")
    others = [way for way in ways if way != own]
    parts = (_FIRST_PART, 1.0) if len(others) > 1 else (1.0,)
    return [(way, part * ALGEBRAIC_BUDGET / len(others)) for part in parts for way in others]
