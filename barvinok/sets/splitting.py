"""Splits a condition into cells, by a search that drops the branches which linear programs show to be empty.

In the conditions here, a quantifier has at most one witness: one choice of its variables for which its body holds.
So `exists` only adds its variables to the cell as further coordinates, and the number of points stays the same.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import Literal

from barvinok.model.logic import (
    FALSE,
    TRUE,
    Comparison,
    Condition,
    Junction,
    Quantified,
    all_of,
    any_of,
    at_least_zero,
    negation,
)
from barvinok.sets.cells import Cell
from cones.errors import LimitError

# The cells may overlap, or are disjoint, or count with signs. Only the last can express `not exists`.
Manner = Literal["overlapping", "disjoint", "signed"]

# The most branches of one search. So many take about a minute, and their cells would take several more to count.
MAX_BRANCHES = 200_000


def cells_of(condition: Condition, manner: Manner) -> list[Cell]:
    """Cells without signs, whose union is the condition."""
    return [cell for _, cell in _search(condition, manner)]


def signed_cells(condition: Condition) -> list[tuple[int, Cell]]:
    """Cells with factors, such that each point of the condition counts once in all, and every other point never."""
    found: dict[Hashable, tuple[int, Cell]] = {}
    for sign, cell in _search(condition, "signed"):
        key = cell.key()
        found[key] = sign + found.get(key, (0, cell))[0], cell
    return [(factor, cell) for factor, cell in found.values() if factor]


def conjuncts(condition: Condition) -> Sequence[Condition]:
    return condition.parts if isinstance(condition, Junction) and condition.word == "and" else (condition,)


def _search(condition: Condition, manner: Manner) -> Iterator[tuple[int, Cell]]:
    pending = [(1, Cell(), condition)]
    for step in range(MAX_BRANCHES):
        if not pending:
            return
        sign, outer, condition = pending.pop()
        cell, choices = _absorbed(outer, condition)
        # A lone conjunction is left to the counting, which finds out anyway whether it is empty.
        if cell is None or ((step or choices) and cell.is_empty()):
            continue
        if not choices:
            yield sign, cell
            continue
        choice = choices.pop(min(range(len(choices)), key=lambda i: _width(choices[i])))
        branches = _branches(cell, choice, manner)
        pending += [(sign * factor, cell, all_of((case, *choices))) for factor, case in reversed(branches)]
    raise LimitError(f"the set falls into more than {MAX_BRANCHES} cases")


def _absorbed(cell: Cell, condition: Condition) -> tuple[Cell | None, list[Condition]]:
    """The cell with all that the condition demands outright, and the conjuncts that leave a choice."""
    while True:
        demands: list[Comparison] = []
        witnesses: tuple[str, ...] = ()
        choices: list[Condition] = []
        for part in conjuncts(condition):
            if isinstance(part, Comparison) and part.relation != "!=":
                demands.append(part)
            elif isinstance(part, Quantified) and part.word == "exists":
                witnesses += part.names
                choices.append(part.body)
            else:
                choices.append(part)
        if (narrower := cell.narrowed(demands, (), witnesses)) is None:
            return None, []
        cell, condition = narrower, all_of(_simplified(choice, narrower) for choice in choices)
        if condition == FALSE:
            return None, []
        if all(map(_leaves_a_choice, conjuncts(condition))):
            return cell, list(conjuncts(condition))


def _leaves_a_choice(conjunct: Condition) -> bool:
    return conjunct[0] in ("!=", "or", "not exists")


def _simplified(condition: Condition, cell: Cell) -> Condition:
    if isinstance(condition, Comparison):
        verdict = cell.decides(condition)
        return condition if verdict is None else TRUE if verdict else FALSE
    if isinstance(condition, Quantified):
        return condition
    join = all_of if condition.word == "and" else any_of
    return join(_simplified(part, cell) for part in condition.parts)


def _width(choice: Condition) -> int:
    """About how many branches a choice has. The narrowest is made first."""
    return len(choice.parts) if isinstance(choice, Junction) else 2


def _branches(cell: Cell, choice: Condition, manner: Manner) -> list[tuple[int, Condition]]:
    if isinstance(choice, Junction):
        return [(1, case) for case in _cases(cell, choice, manner)]
    if isinstance(choice, Comparison):
        form = choice.form
        defined = cell.narrowed((), [atom for atom, _ in form.slopes])
        # Of two possible values the other one is an equation, which is simpler than a difference.
        if manner != "signed" or (defined and defined.range_of(form) in ((0, 1), (-1, 0))):
            return [(1, at_least_zero(side.shifted(-1))) for side in (form.times(-1), form)]
    assert manner == "signed"
    # [not A] = 1 - [A]
    return [(1, TRUE), (-1, negation(choice))]


# [A or B or C] = [A] + [B and not A] + [C and not A and not B]
def _cases(cell: Cell, choice: Junction, manner: Manner) -> Sequence[Condition]:
    if all(part[0] == ">=" for part in choice.parts) and not _may_meet(cell, negation(choice)):
        return [TRUE]
    if manner == "overlapping":
        return choice.parts
    *others, last = choice.parts
    parts = [*(part for part in others if _may_meet(cell, part)), last]
    refusals = list(map(negation, parts[:-1]))
    return [all_of((part, *refusals[:i])) for i, part in enumerate(parts)]


def _may_meet(cell: Cell, condition: Condition) -> bool:
    demands = [part for part in conjuncts(condition) if isinstance(part, Comparison) and part[0] != "!="]
    narrower = cell.narrowed(demands)
    return narrower is not None and not narrower.is_empty()
