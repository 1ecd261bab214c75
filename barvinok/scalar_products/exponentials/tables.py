"""Finds which monomials a closed system needs, and which relations reduce their derivatives.

This is done at one random point modulo a prime. It only guides the exact work that follows, and decides nothing.
"""

from collections.abc import Callable, Iterable
from itertools import islice
from math import lcm
from random import Random
from typing import NamedTuple

from flint import fmpq_mpoly

from barvinok.scalar_products.exponentials.relations import MAX_COUNT, Monomial, Relations
from barvinok.scalar_products.modular.lifting import random_prime
from barvinok.scalar_products.modular.matrices import ModularMatrix, SparseRow, echelon_form
from barvinok.scalar_products.symmetric import monomials
from cones.errors import InputError, LimitError

# The most monomials in a table. Graphs of degree 8 need up to 717, and those of degree 9 need 1,477. At this size
# one elimination takes about a second, during which Ctrl-C waits.
MAX_MONOMIALS = 1000
# Before a refusal, a table of this size is tried although it is unlikely to be enough. That takes half a second.
LAST_MONOMIALS = 600


class Line(NamedTuple):
    """A polynomial, and the coefficients of `scale` times it, which are integers, by column and power of t."""

    polynomial: fmpq_mpoly
    scale: int
    entries: SparseRow


class Table(NamedTuple):
    """Each derivative is a combination of the relations and the monomials of the basis."""

    basis: list[Monomial]  # it starts with 1
    derivatives: list[Line]
    relations: list[Line]  # heaviest first
    pivots: list[int]  # as many columns as relations, in which these are independent


def smallest_table(left: fmpq_mpoly, right: fmpq_mpoly, random: Random, watch: Callable[[], None]) -> Table:
    """Raises the weight until the system closes. Of two ways to weigh monomials, the shorter table is tried first."""
    count = left.context().nvars() - 1
    ways = [Relations(left, right, range(1, count + 1))]
    if len(ways[0].indices) > 1:
        ways.append(Relations(left, right, [1] * count))
    weights = {way: way.likely_weight() for way in ways}
    too_long = []
    while weights:
        watch()
        way = min(weights, key=lambda each: each.monomial_count(weights[each]))
        if (listed := _columns(way, weights[way], MAX_MONOMIALS)) is None:
            if weights.pop(way) == way.likely_weight():
                too_long.append(way)
        elif table := _closed_table(way, weights[way], listed, random, watch):
            return table
        else:
            weights[way] += 1 + weights[way] // 8
    # The likely weight is too high if the heaviest parts of the relations have common zeros.
    for way in too_long:
        weight, listed = way.derivative_gain - 1, None
        while weight < way.likely_weight() and (longer := _columns(way, weight + 1, LAST_MONOMIALS)):
            watch()
            weight, listed = weight + 1, longer
        if listed and (table := _closed_table(way, weight, listed, random, watch)):
            return table
    raise LimitError(
        f"the differential system is not found within {MAX_MONOMIALS:,} monomials in the power sums, the limit"
    )


def _columns(relations: Relations, weight: int, most: int) -> list[Monomial] | None:
    """The monomials of a table, heaviest first, or None if they are too many."""
    if relations.monomial_count(weight) > MAX_COUNT:
        return None
    kept = list(islice(filter(relations.matters, relations.up_to(weight)), most + 1))
    if len(kept) > most:
        return None
    return sorted(kept, key=lambda monomial: (relations.weight(monomial), monomial), reverse=True)


def _closed_table(
    relations: Relations, weight: int, listed: list[Monomial], random: Random, watch: Callable[[], None]
) -> Table | None:
    """From the relations up to this weight. None if the derivatives of [1] lead to heavier monomials."""
    columns = {monomial: column for column, monomial in enumerate(listed)}
    lines = []
    for index, monomial in _multipliers(relations, weight):
        watch()
        lines.append(_line(relations.relation(index, relations.polynomial(monomial)), columns))
    prime = random_prime(random)
    point = random.randrange(prime)
    values = ModularMatrix([line.entries for line in lines], range(len(columns)), prime).transposed_at(point)
    echelon, pivots = echelon_form(values.transpose())
    watch()
    rows = {column: row for row, column in enumerate(pivots)}
    one = len(columns) - 1
    if one in rows:
        raise InputError("the scalar product is not defined: the sum for one of its coefficients diverges")
    free = [column for column in range(len(columns)) if column not in rows]
    reached, derivatives = [one], {}
    for column in reached:
        derivative = relations.derivative(relations.polynomial(listed[column]))
        if relations.heaviest(derivative) > weight:
            return None
        derivatives[column] = _line(derivative, columns)
        value = {
            place: sum(coefficient * pow(point, power, prime) for power, coefficient in entry.items()) % prime
            for place, entry in derivatives[column].entries.items()
        }
        used = [(rows[place], factor) for place, factor in value.items() if place in rows]
        reached += [
            other
            for other in reversed(free)
            if other not in reached
            and (value.get(other, 0) - sum(int(echelon[row, other]) * factor for row, factor in used)) % prime
        ]
    reached.sort(reverse=True)
    watch()
    independent = echelon_form(values)[1]
    return Table(
        [listed[column] for column in reached],
        [derivatives[column] for column in reached],
        [lines[row] for row in reversed(independent)],
        pivots,
    )


def _multipliers(relations: Relations, weight: int) -> Iterable[tuple[int, Monomial]]:
    """The pairs (i, s) whose relations fit the table, lightest first."""
    found = [
        (relations.weight(s) + gain, index, s)
        for index, gain in relations.gains.items()
        for s in relations.up_to(weight - gain)
        if relations.matters((*s[: index - 1], s[index - 1] + 1, *s[index:]))
    ]
    return [(index, s) for _, index, s in sorted(found)]


def _line(polynomial: fmpq_mpoly, columns: dict[Monomial, int]) -> Line:
    terms = monomials(polynomial)
    scale = lcm(*(int(coefficient.q) for coefficient in terms.values()))
    entries: dict[int, dict[int, int]] = {}
    for term, coefficient in terms.items():
        entries.setdefault(columns[term[1:]], {})[term[0]] = int((coefficient * scale).p)
    return Line(polynomial, scale, entries)
