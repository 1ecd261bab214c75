"""Splits a condition into cells, by a search that drops the branches which linear programs show to be empty.

In the conditions here, a quantifier has at most one witness: one choice of its variables for which its body holds.
So `exists` only adds its variables to the cell as further coordinates, and the number of points stays the same.
"""

from collections import defaultdict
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
from barvinok.sets.shared_floors import with_shared_floors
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
    return list(_search(condition, "signed"))


def conjuncts(condition: Condition) -> Sequence[Condition]:
    return condition.parts if isinstance(condition, Junction) and condition.word == "and" else (condition,)


def _search(condition: Condition, manner: Manner) -> Iterator[tuple[int, Cell]]:
    """Branches with many choices are taken first, so that equal branches can meet and be taken as one."""
    cell, choices = _absorbed(Cell(), [with_shared_floors(condition)])
    if cell is None:
        return
    # A lone conjunction is left to the counting, which finds out anyway whether it is empty.
    if not choices:
        yield 1, cell
        return
    waiting: dict[int, dict[Hashable, tuple[int, Cell, list[Condition]]]] = defaultdict(dict)
    waiting[len(choices)][None], made = (1, cell, choices), 0
    while waiting:
        most = max(waiting)
        factor, cell, choices = waiting[most].popitem()[1]
        if not waiting[most]:
            del waiting[most]
        if not factor or cell.is_empty():
            continue
        if not choices:
            yield factor, cell
            continue
        choice = choices.pop(min(range(len(choices)), key=lambda i: _width(choices[i])))
        for sign, case in reversed(_branches(cell, choice, manner)):
            inner, left = _absorbed(cell, [case], choices)
            if inner is not None:
                peers, key = waiting[len(left)], (inner.key(), *left)
                peers[key] = sign * factor + (peers[key][0] if key in peers else 0), inner, left
            if (made := made + 1) > MAX_BRANCHES:
                raise LimitError(f"the set falls into more than {MAX_BRANCHES} cases")


def _absorbed(
    cell: Cell, news: Sequence[Condition], choices: Sequence[Condition] = ()
) -> tuple[Cell | None, list[Condition]]:
    """The cell with all that the conditions demand outright, and the conjuncts that leave a choice.

    The `choices` are such conjuncts already, and the cell as it is given tells nothing about them.
    """
    if not (parts := conjuncts(all_of(news))):
        return cell, list(choices)
    parts = [*parts, *choices]
    while True:
        demands: list[Comparison] = []
        witnesses: tuple[str, ...] = ()
        others: list[Condition] = []
        for part in parts:
            if isinstance(part, Comparison) and part.relation != "!=":
                demands.append(part)
            elif isinstance(part, Quantified) and part.word == "exists":
                witnesses += part.names
                others.append(part.body)
            else:
                others.append(part)
        if (narrower := cell.narrowed(demands, (), witnesses)) is None:
            return None, []
        cell, condition = narrower, all_of(_simplified(other, narrower) for other in others)
        if condition == FALSE:
            return None, []
        parts = conjuncts(condition)
        if all(map(_leaves_a_choice, parts)):
            return cell, list(parts)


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
