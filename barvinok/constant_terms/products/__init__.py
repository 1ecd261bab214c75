"""Constant terms of large products, which are never multiplied out. docs/products.md describes the methods."""

from collections.abc import Iterator
from math import inf

from barvinok.constant_terms.function import Factored
from barvinok.constant_terms.products.plans import Plan, plans_for, whole_summand
from barvinok.constant_terms.products.sizes import capped
from barvinok.constant_terms.statement import Statement
from barvinok.model.durations import duration
from barvinok.model.options import RunOptions
from cones.errors import InputError, LimitError, MemoryLimitError
from cones.pauses import pause
from ehrhart.algebra.laurent import Quotient, collected

# Work that is predicted to take longer than a week is refused.
MOST_SECONDS = 7 * 86400.0
# A prediction of memory can be too high by about this factor. Within it, the run itself finds out.
_MEMORY_MARGIN = 8
# The second run of a check takes another method, if that is done in so many seconds or at most so many times slower.
_CHECK_SECONDS = 1.0
_MOST_SLOWDOWN_OF_A_CHECK = 10


def seconds(statement: Statement) -> float:
    """The predicted time of `quotients`. It is infinite unless each summand's result is proved to be a finite sum."""
    if not _is_supported(statement):
        return inf
    total = 0.0
    for _, found in _summands(statement, 0):
        if not found:
            return inf
        total += capped(min(plan.cost.seconds for plan in found))
    return total


def quotients(statement: Statement, options: RunOptions) -> list[Quotient]:
    """The result in the kept variables, as a sum. Only factors without an eliminated variable stay in a denominator."""
    if not _is_supported(statement):
        raise InputError("a product must be a rational function, in an order of the variables themselves")
    settings, memory = options.settings, options.memory_limit()
    summands = _summands(statement, settings.seed)
    chosen = [(term, _chosen(found, memory, settings.seed)) for term, found in summands]
    total = sum(plan.cost.seconds for _, plan in chosen)
    if total > MOST_SECONDS:
        raise _too_long(total)
    if options.announce:
        options.announce("the product", total)
    settings.note(route="products")
    results, done, shown = [], 0.0, 0.0
    for term, plan in chosen:
        work = plan.work(settings, memory)
        while True:
            try:
                fraction = next(work)
            except StopIteration as end:
                results.append(whole_summand(statement, term, plan, end.value))
                break
            pause()
            if settings.progress:
                shown = max(shown, min((done + min(fraction, 1.0) * plan.cost.seconds) / total, 1.0))
                settings.progress(shown)
        done += plan.cost.seconds
    return collected(results)


def _is_supported(statement: Statement) -> bool:
    return statement.is_rational and statement.has_plain_order


def _summands(statement: Statement, seed: int) -> Iterator[tuple[Factored, list[Plan]]]:
    for term in statement.summands:
        for lead, _ in term.unit.monomials():
            yield term, plans_for(statement, lead, term.powers, seed)


def _chosen(found: list[Plan], memory: int, seed: int) -> Plan:
    if not found:
        raise InputError("the result is not known to be a finite sum of the product's terms")
    found = sorted(found, key=lambda plan: plan.cost.seconds)
    if (least := found[0].cost.seconds) > MOST_SECONDS:
        raise _too_long(least)
    found = [plan for plan in found if plan.cost.seconds <= MOST_SECONDS]
    leanest = min(found, key=lambda plan: plan.cost.memory)
    if leanest.cost.memory > _MEMORY_MARGIN * memory:
        raise MemoryLimitError(int(leanest.cost.memory / _MEMORY_MARGIN), memory)
    best, *others = [plan for plan in found if plan.cost.memory <= memory] or [leanest]
    affordable = max(_CHECK_SECONDS, _MOST_SLOWDOWN_OF_A_CHECK * best.cost.seconds)
    return others[0] if seed and others and others[0].cost.seconds <= affordable else best


def _too_long(predicted: float) -> LimitError:
    return LimitError(
        f"the product is predicted to take {duration(capped(predicted))}, and the limit is a week"
    )
