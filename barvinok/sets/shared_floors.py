"""Writes floors that differ only in a constant by one floor.

As separate coordinates they hide from a linear program that they move together, and most empty cells are then missed.
"""

from collections import Counter
from collections.abc import Collection, Iterator

from barvinok.model.logic import Comparison, Condition, Junction, all_of, any_of, compared
from barvinok.model.step_forms import FloorAtom, Form, Slopes, floor, remainder, variable
from barvinok.sets.intervals import at_least, at_most

# With fewer different constants than this, the case distinctions cost more than the coordinates that they save.
MANY_CONSTANTS = 4


def with_shared_floors(condition: Condition) -> Condition:
    kinds = Counter((atom.form.slopes, atom.modulus) for atom in set(_floors(condition)))
    shared = {kind for kind, number in kinds.items() if number >= MANY_CONSTANTS}
    return _rewritten(condition, shared) if shared else condition


def _floors(condition: Condition) -> Iterator[FloorAtom]:
    if isinstance(condition, Comparison):
        yield from (atom for atom, _ in condition.form.slopes if isinstance(atom, FloorAtom))
    elif isinstance(condition, Junction):
        for part in condition.parts:
            yield from _floors(part)


# For 0 < c < m, floor((f + c) / m) is floor(f / m) if f mod m < m - c, and else it is 1 more.
def _rewritten(condition: Condition, shared: Collection[tuple[Slopes, int]]) -> Condition:
    if isinstance(condition, Junction):
        join = all_of if condition.word == "and" else any_of
        return join(_rewritten(part, shared) for part in condition.parts)
    if not isinstance(condition, Comparison):
        return condition
    for atom, slope in condition.form.slopes:
        if isinstance(atom, FloorAtom) and atom.form.constant and (atom.form.slopes, atom.modulus) in shared:
            plain, carry = Form(0, atom.form.slopes), atom.modulus - atom.form.constant
            form = condition.form.plus(variable(atom), -slope).plus(floor(plain, atom.modulus), slope)
            low, high = (
                _rewritten(compared(condition.relation, form.shifted(c)), shared) for c in (0, slope)
            )
            rest = remainder(plain, atom.modulus)
            return any_of([all_of([at_most(rest, carry - 1), low]), all_of([at_least(rest, carry), high])])
    return condition
