"""Runs the tables of the route `dynamic` on a system whose variables have weights."""

from typing import TypeVar

from cones.structure.steps import Factors
from cones.structure.system import System
from ehrhart.dynamic.methods import fastest
from ehrhart.dynamic.search import best_sweep
from ehrhart.jobs import Settings, Work
from ehrhart.kernel.sweeps import Machine, swept

_Result = TypeVar("_Result")

# The search for an order is fit for a run of at most so many seconds, because a first prediction can be far too high.
_HORIZON = 5.0


def sums_by_last_variable(
    system: System, factors: Factors, settings: Settings, memory: int
) -> Work[list[tuple[int, int]]]:
    """For each value of the last variable, the weight of the solutions. It yields the fraction that is done."""
    machine, last = Machine(settings, memory, _HORIZON), len(system.most) - 1
    if not system.most[last]:
        method = fastest([system], factors, machine, hint=system.free)
        return [(0, (yield from _in_fractions(method.start(), method.seconds)))]
    choice = best_sweep([system], factors, machine, last=last, hint=system.free)
    sweep = yield from _in_fractions(swept(*choice, machine), choice.seconds)
    return sweep.values()


def _in_fractions(work: Work[_Result], seconds: float) -> Work[_Result]:
    fallen = 0.0
    while True:
        try:
            fallen += next(work)
        except StopIteration as end:
            result: _Result = end.value
            return result
        yield fallen / max(seconds, 1e-9)
