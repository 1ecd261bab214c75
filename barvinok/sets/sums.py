"""Projections whose unknowns each have a range of their own: the sums of multiples of some vectors.

If all the ranges end, a table with a bit for each sum is swept once for each vector. In one coordinate, ranges without
an end give a numerical semigroup, which its Apéry set describes. Neither minds how many unknowns there are.
"""

import re
from collections.abc import Iterator, Sequence
from math import gcd
from typing import NamedTuple

from barvinok.model.logic import FALSE, Condition, all_of, any_of, at_least_zero, is_multiple, is_zero
from barvinok.model.step_forms import Form, exact_quotient, remainder
from barvinok.sets.intervals import at_least, at_most, between, middle_first, outside_gaps
from barvinok.sets.projection import Constraint
from cones.integers import Row, negated, unit_rows

# A table may have this many bits for each interval that it may have. It then takes less time to sweep than they do to
# count, and the largest takes 20 MB.
BITS_PER_INTERVAL = 8192


class _Summand(NamedTuple):
    """The multiples of a vector, from 0 to `most`, or without end if that is None."""

    vector: Row
    most: int | None


def sums_of_multiples(
    inequalities: Sequence[Constraint], equations: Sequence[Constraint], most_cases: int
) -> Condition | None:
    """The condition that the constraints have a solution; None if they have another shape, or need more cases."""
    free = [at_least_zero(row.known) for row in inequalities if not any(row.normal)]
    free += [is_zero(row.known) for row in equations if not any(row.normal)]
    shape = _shape(*([row for row in rows if any(row.normal)] for rows in (inequalities, equations)))
    if shape is None:
        return None
    values, summands = shape
    if all(summand.most is not None for summand in summands):
        found = _by_table(values, summands, most_cases)
    else:
        found = _by_apery_set(values[0], summands, most_cases) if len(values) == 1 else None
    return None if found is None else all_of([*free, found])


def _shape(
    inequalities: list[Constraint], equations: list[Constraint]
) -> tuple[list[Form], list[_Summand]] | None:
    """Forms that must be the coordinates of a sum of multiples, and the summands."""
    size = len((inequalities + equations)[0].normal)
    ends: dict[tuple[int, int], int] = {}  # by an unknown and a sign, the least value of their product
    others: dict[Constraint, int] = {}  # the least constant of each other kind of row
    for known, normal in inequalities:
        (j, entry), *more = ((j, entry) for j, entry in enumerate(normal) if entry)
        if known.slopes or more:
            key = Constraint(Form(0, known.slopes), normal)
            others[key] = min(known.constant, others.get(key, known.constant))
        else:
            least, side = -(known.constant // abs(entry)), (j, 1 if entry > 0 else -1)
            ends[side] = max(least, ends.get(side, least))
    # A slab is an equation with one more unknown, which ranges over its width.
    links, widths = list(equations), []
    while others:
        row, constant = others.popitem()
        if (opposite := others.pop(Constraint(row.known.times(-1), negated(row.normal)), None)) is None:
            return None
        widths.append((len(links), constant + opposite))
        links.append(Constraint(row.known.shifted(constant), row.normal))
    values = [link.known.times(-1) for link in links]
    summands = [_Summand(negated(unit_rows(len(links))[i]), width) for i, width in widths]
    for j in range(size):
        column, sign = [link.normal[j] for link in links], 1 if (j, 1) in ends else -1
        if (j, sign) in ends:
            vector, least = tuple(sign * entry for entry in column), ends[j, sign]
            values = [value.shifted(-least * entry) for value, entry in zip(values, vector)]
            summands.append(_Summand(vector, -ends[j, -sign] - least if (j, -sign) in ends else None))
        elif any(column):
            return None
    if not links or any(summand.most is not None and summand.most < 0 for summand in summands):
        return None
    return values, [summand for summand in summands if any(summand.vector)]


def _by_table(values: Sequence[Form], summands: Sequence[_Summand], most_intervals: int) -> Condition | None:
    conditions: list[Condition] = []
    moves, origin, length = [0] * len(summands), 0, 1
    # A sum's place in the table is start + place. The coordinates that are constant come last and give the start, so
    # that only one stretch of the table matters.
    start, place, stretch = 0, Form(0), 1
    for i in sorted(range(len(values)), key=lambda i: not values[i].slopes):
        divisor = gcd(*(summand.vector[i] for summand in summands))
        entries = [summand.vector[i] // divisor for summand in summands]
        reaches = [entry * (summand.most or 0) for entry, summand in zip(entries, summands)]
        low, extent = sum(reach for reach in reaches if reach < 0), sum(map(abs, reaches)) + 1
        digit = exact_quotient(values[i], divisor).shifted(-low)
        conditions += [is_multiple(values[i], divisor), between(digit, 0, extent - 1)]
        if digit.slopes:
            place, stretch = place.plus(digit, length), length * extent
        else:
            start += digit.constant * length
        moves = [move + entry * length for move, entry in zip(moves, entries)]
        origin, length = origin - low * length, length * extent
    if FALSE in conditions:
        return FALSE
    if length > BITS_PER_INTERVAL * most_intervals:
        return None
    table = 1 << origin
    for move, summand in zip(moves, summands):
        for step in _doubling_steps(summand.most or 0):
            table |= table << step * move if move > 0 else table >> -step * move
    missing = ~table >> start & (1 << stretch) - 1
    if (missing ^ missing << 1).bit_count() > 2 * most_intervals:
        return None
    gaps = [gap.span() for gap in re.finditer("1+", f"{missing:b}"[::-1])]
    return all_of([*conditions, outside_gaps(place, gaps)])


# Let m be one of the vectors without an end. With each sum s, s + m is a sum too. So it is enough to know the least
# sum in each class modulo m.
def _by_apery_set(value: Form, summands: Sequence[_Summand], most_classes: int) -> Condition | None:
    endless = [summand.vector[0] for summand in summands if summand.most is None]
    modulus, sign = min(map(abs, endless)), 1 if endless[0] > 0 else -1
    if modulus > most_classes or any(sign * entry < 0 for entry in endless):
        return None
    value, least = value.times(sign), {0: 0}
    for (entry,), most in summands:
        entry *= sign
        if entry < 0 and most is not None:
            value, entry = value.shifted(-entry * most), -entry
        # A multiple of m or more is never the least in its class.
        for step in _doubling_steps(modulus - 1 if most is None else min(most, modulus - 1)):
            for total in [total + step * entry for total in least.values()]:
                least[total % modulus] = min(total, least.get(total % modulus, total))
    rest = remainder(value, modulus)
    clauses = [
        any_of(
            [
                at_most(rest, r - 1),
                at_least(rest, r + 1),
                at_least(value, least[r]) if r in least else FALSE,
            ]
        )
        for r in range(modulus)
    ]
    return middle_first(clauses)


def _doubling_steps(most: int) -> Iterator[int]:
    """Few numbers, whose subsets have the sums from 0 to `most`."""
    reached = 0
    while reached < most:
        yield (step := min(reached + 1, most - reached))
        reached += step
