"""Runs the tables of the route `dynamic` on a system whose variables have weights."""

from cones.structure.steps import Factors, Plan, Step, planned
from cones.structure.system import System
from ehrhart.dynamic.challengers import total_with_challengers
from ehrhart.dynamic.search import judged, other_plans
from ehrhart.jobs import Work
from ehrhart.kernel.sweeps import Machine, RunningSweep

# The kernel makes no array for keys of more than 24 bits.
_WIDTH_OF_A_HASHED_FIELD = 1 << 24
# An array is kept if its keys have at most so many bits more than its states need.
_MOST_SPARE_BITS = 4


def sums_by_last_variable(
    system: System, factors: Factors, machine: Machine, seconds: float
) -> Work[list[tuple[int, int]]]:
    """For each value of the last variable, the weight of the solutions. It yields the fraction that is done.

    The variables are taken in their order, which is predicted to take so many seconds.
    """
    keeps_last = bool(system.most[-1])
    plan = planned(system, system.free, factors, interchange=len(system.rows) > 1, keeps_last=keeps_last)
    choice, _ = judged(_without_empty_arrays(plan), machine, seconds)
    if keeps_last:
        running = RunningSweep(*choice, machine)
        while not running.has_ended:
            running.advance()
            yield running.seconds_spent / (running.seconds_spent + running.seconds_left + 1e-9)
        return running.sweep.values()
    others = map(_without_empty_arrays, other_plans([system], factors, plan, backwards=False))
    work, fallen = total_with_challengers(choice, others, machine), 0.0
    while True:
        try:
            fallen += next(work)
        except StopIteration as end:
            return [(0, end.value)]
        yield fallen / (choice.seconds + 1e-9)


# The kernel chooses an array when the states times the variable's values could fill it. But an equation that closes
# leaves only one value, and a relation among the equations determines a room. Such an array would be nearly empty, and
# its entries here can be thousands of bytes long.
def _without_empty_arrays(plan: Plan) -> Plan:
    """The same sweep, with hash tables in the place of those arrays."""

    def widened(step: Step, log_states: float) -> Step:
        if not step.factors or len(step.fields) <= 3 or step.classes:
            return step
        _, _, lows, highs, clips, _ = (step.touched[part::6] for part in range(6))
        closes = any(low == high and not clipped for low, high, clipped in zip(lows, highs, clips))
        key_bits = sum((high - low).bit_length() for low, high in zip(step.fields[1::3], step.fields[2::3]))
        if not closes and key_bits <= log_states + _MOST_SPARE_BITS:
            return step
        *others, low, high = step.fields
        return step._replace(fields=[*others, low, max(high, low + _WIDTH_OF_A_HASHED_FIELD)])

    return plan._replace(steps=list(map(widened, plan.steps, plan.log_states)))
