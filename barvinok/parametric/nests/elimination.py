"""Chooses which variable of a nest to sum next, and splits into cases by which of its bounds are the strongest."""

from collections.abc import Iterator
from math import lcm
from typing import NamedTuple

from barvinok.parametric.bounds import Bounds, without_column
from barvinok.parametric.nests.nest import Nest, slab_width
from barvinok.parametric.nests.ring import NotNestedError
from barvinok.parametric.nests.slabs import row_without, with_floor_apart, with_quotient_apart
from cones.integers import Row, Rows, negated, times
from cones.rows import complement, lower_and_upper_bounds

# A variable with more bounds on one side is not summed, and its bounds are not compared in pairs.
MAX_BOUNDS = 6

_Sides = tuple[list[Row], list[Row]]


class Peeled(NamedTuple):
    """A nest from which nothing more comes off for free, with the lower and upper bounds of each variable."""

    nest: Nest
    sides: dict[int, _Sides]


def peeled(nest: Nest) -> Peeled | None:
    """After the steps that need no cases and bring no variable into the weight; None if there is plainly no point."""
    while not (bounds := Bounds(nest.rows)).is_empty:
        nest = nest._replace(rows=bounds.rows)
        if not nest.variables and all(width for _, width in bounds.slabs):
            return Peeled(nest, {})
        if (changed := _after_slabs(nest, bounds)) is None:
            sides = _needed_bounds(nest, bounds)
            nest = nest._replace(rows=bounds.rows)
            if (changed := _after_plain_sums(nest, sides) or _after_quotients(nest, bounds)) is None:
                return Peeled(nest, sides)
        nest = changed
    return None


def _after_slabs(nest: Nest, bounds: Bounds) -> Nest | None:
    """After an equation is used, or a floor of the parameters is set apart; None if there is nothing to do."""
    head = nest.ring.width
    for form, width in sorted(bounds.slabs, key=lambda slab: slab[1]):
        if any(form[head:]):
            if changed := with_floor_apart(nest, form, width):
                return changed
        # A single parameter keeps its rows, so that all pieces are intervals on one line.
        elif not width and head > 2:
            column = min((j for j in range(1, head) if form[j]), key=lambda j: (abs(form[j]), -j))
            rows = [row_without(row, form, 0, column) or row for row in nest.rows]
            return nest._replace(rows=tuple(rows), equations=(*nest.equations, form[:head]))
    return None


def _needed_bounds(nest: Nest, bounds: Bounds) -> dict[int, _Sides]:
    """Discards each bound on a variable that another on the same side plainly implies, and returns the rest."""
    rows = bounds.rows
    sides = {column: lower_and_upper_bounds(rows, column) for column in nest.variables}
    has_discarded = False
    for column, (lower, upper) in sides.items():
        for side in (lower, upper):
            if 1 < len(side) <= MAX_BOUNDS:
                for row in side:
                    if bounds.holds(row) and _is_weaker(row, side, column, bounds):
                        bounds.discard(row)
                        has_discarded = True
    if has_discarded:
        rows = bounds.rows
        sides = {column: lower_and_upper_bounds(rows, column) for column in nest.variables}
    return sides


def _is_weaker(row: Row, side: list[Row], column: int, bounds: Bounds) -> bool:
    """Whether no value of the variable is left between this bound's failure and another bound."""
    failure = complement(row)
    for other in side:
        if other is not row and bounds.holds(other):
            pair = (other, failure) if row[column] > 0 else (failure, other)
            if bounds.excludes(without_column(*pair, column)):
                return True
    return False


def _after_plain_sums(nest: Nest, sides: dict[int, _Sides]) -> Nest | None:
    """After the sums whose length depends on no other variable; None if there is no such sum."""
    changed, used = nest, set[Row]()
    for column, (lower, upper) in sides.items():
        if len(lower) == len(upper) == 1 and lower[0] not in used and upper[0] not in used:
            (low,), (high,) = lower, upper
            if (width := slab_width(low, high)) is None:
                is_plain = not any(low[j] or high[j] for j in nest.variables if j != column)
            else:
                is_constant = (width + 1) % low[column] == 0 and not changed.weighs(column)
                is_plain = is_constant or changed.can_sum(column, lower)
            if is_plain:
                rest = [row for row in changed.rows if not row[column]]
                rest += [without_column(low, high, column)] * (width is None)
                changed = changed.summed(column, low, high, tuple(rest))
                used.update((low, high))
    return None if changed is nest else changed


def _after_quotients(nest: Nest, bounds: Bounds) -> Nest | None:
    for form, width in bounds.slabs:
        if changed := with_quotient_apart(nest, form, width):
            return changed
    return None


class _Case(NamedTuple):
    """A bound, and the rows that say where it is the strongest on its side."""

    bound: Row
    conditions: Rows


# Between real ends a <= b there are floor(b) - ceil(a) + 1 >= 0 integers, so the formula for the sum holds wherever
# the real interval is not empty. The ends may also be compared before they are rounded.
def next_sums(state: Peeled) -> tuple[list[Nest], bool]:
    """Nests with one variable less that add up to this one, and whether they may share values of the parameters."""
    nest, head = state.nest, state.nest.ring.width
    choices = []
    for column, (lower, upper) in state.sides.items():
        if not lower or not upper:
            raise NotNestedError
        if max(len(lower), len(upper)) <= MAX_BOUNDS and nest.can_sum(column, lower + upper):
            # Cases overlap in the parameters if the bounds on one side have different slopes in the variables.
            slopes = [
                {tuple([a // row[column] for a in row[head:]]) for row in side} for side in (lower, upper)
            ]
            overlaps = any(len(found) > 1 for found in slopes)
            choices.append((overlaps, len(lower) * len(upper), -column))
    if not choices:
        raise NotNestedError
    overlaps, column = min(choices)[0], -min(choices)[-1]
    lower, upper = state.sides[column]
    rest = tuple([row for row in nest.rows if not row[column]])
    nests, upper_cases = [], list(_cases(upper, column, head))
    for low, low_conditions in _cases(lower, column, head):
        for high, high_conditions in upper_cases:
            bounds = Bounds((*rest, *low_conditions, *high_conditions, without_column(low, high, column)))
            if not bounds.is_empty:
                nests.append(nest.summed(column, low, high, bounds.rows))
    return nests, overlaps and len(nests) > 1


def _cases(side: list[Row], column: int, head: int) -> Iterator[_Case]:
    """Of bounds that are equally strong, that one counts which is the strongest for large parameters."""
    scale = lcm(*[row[column] for row in side])
    side = sorted(side, key=lambda row: times(scale // abs(row[column]), (sum(row[1:head]), *row)))

    def holds_at(row: Row, end: Row) -> Row:
        """The condition that a row holds where the variable is at the end that another row sets."""
        return without_column(*((row, negated(end)) if row[column] > 0 else (negated(end), row)), column)

    for i, bound in enumerate(side):
        earlier = [complement(holds_at(bound, other)) for other in side[:i]]
        yield _Case(bound, (*earlier, *(holds_at(other, bound) for other in side[i + 1 :])))
