"""From the ideals of two series to a differential system for their scalar product.

Relations are added weight by weight, and echelonized at a random t modulo a prime. The search ends when the product
reduces to columns whose derivatives reduce to the same columns. The rows that this took are then solved at many t.
"""

from random import Random
from typing import NamedTuple

from flint import fmpz_poly, nmod_poly

from barvinok.scalar_products.general.effort import Effort, Exhausted
from barvinok.scalar_products.general.elimination import Echelon, ModularRow
from barvinok.scalar_products.general.ideals import Ideal
from barvinok.scalar_products.general.operators import WEIGHT, Monomial, Operator
from barvinok.scalar_products.general.relations import Relations, Row, column_order
from barvinok.scalar_products.general.sums import Solution, system_of
from barvinok.scalar_products.modular.lifting import random_prime
from barvinok.scalar_products.modular.reconstruction import AtPoint, Fractions, reconstruct

# The largest weight of a relation.
MAX_DEGREE = 40
# The steps of the search, which are about 20 s, and those if a side is known not to be holonomic.
SEARCH_STEPS = 20_000_000
HOPELESS_STEPS = 2_000_000
# After a success, so many steps more may go into finding a smaller system.
POLISHING_STEPS = 300_000
# With at most this many multipliers of relations, they are reconstructed too, and prove the system.
MAX_MULTIPLIERS = 2500


class NoSystem(Exception):
    """The relations up to `degree` do not close."""

    def __init__(self, degree: int) -> None:
        self.degree = degree


class _Table(NamedTuple):
    relations: list[Row]  # independent, and only those that are needed
    basis: list[Monomial]
    wanted: list[Row]  # the product, and then the derivative of each column of the basis


def solution(left: Ideal, right: Ideal, operator: Operator, effort: Effort, random: Random) -> Solution:
    """For <F, operator G>, where the two ideals annihilate F and G."""
    relations = Relations(left, right, effort)
    is_hopeless = any(ideal.is_complete and not ideal.is_holonomic() for ideal in (left, right))
    effort.allow(HOPELESS_STEPS if is_hopeless else SEARCH_STEPS)
    search, best, degree = _Search(relations, effort, random), None, 0
    try:
        product, last = relations.row(operator), MAX_DEGREE
        while degree <= last:
            table = search.next_table(product, degree)
            if table and not best:
                effort.allow(POLISHING_STEPS)
                last = degree + left.algebra.k + 1
            if table and (not best or len(table.basis) < len(best.basis)):
                best = table
            degree += 1
    except Exhausted:
        pass
    if not best:
        raise NoSystem(max(degree - 1, 0))
    effort.allow(1 << 62)  # the reconstruction has limits of its own
    return _solved(best, effort, random)


class _Search:
    def __init__(self, relations: Relations, effort: Effort, random: Random) -> None:
        self._relations, self._effort = relations, effort
        self._prime = random_prime(random)
        self._point = random.randrange(self._prime)
        self._rows: list[tuple[Row, dict[Monomial, int]]] = []

    def _values(self, row: Row) -> dict[Monomial, int]:
        self._effort.spend(3 * len(row.entries))
        return {key: int(nmod_poly(entry, self._prime)(self._point)) for key, entry in row.entries.items()}

    def next_table(self, product: Row, degree: int) -> _Table | None:
        new = [(row, self._values(row)) for row in self._relations.next_level() if row.entries]
        rows = self._rows + new
        columns = sorted({column for row, _ in rows for column in row.entries}, key=column_order)
        places = {column: place for place, column in enumerate(columns)}

        def vector(values: dict[Monomial, int]) -> nmod_poly:
            self._effort.spend(len(values))
            result = nmod_poly([], self._prime)
            for column, value in values.items():
                if column not in places:
                    places[column] = len(columns)
                    columns.append(column)
                result[places[column]] = value
            return result

        # Light and short rows go first, which keeps the echelon form sparse.
        rows.sort(key=lambda row: (max(map(places.__getitem__, row[1])), len(row[1])))
        echelon, self._rows = Echelon(self._effort), []
        for row, values in rows:
            if echelon.insert(vector(values), len(self._rows)) is not None:
                self._rows.append((row, values))

        basis: list[Monomial] = []
        wanted, needed = [product], 0
        for row in wanted:
            entries, _, sources = echelon.remainder(vector(self._values(row)))
            needed |= sources
            for column in (columns[place] for place in entries):
                if column[WEIGHT] > degree:
                    return None
                if column not in basis:
                    basis.append(column)
                    wanted.append(self._relations.derivative(column))
        return _Table([row for i, (row, _) in enumerate(self._rows) if needed >> i & 1], basis, wanted)


def _solved(table: _Table, effort: Effort, random: Random) -> Solution:
    relations, basis, wanted = table
    is_proved = len(relations) * len(wanted) <= MAX_MULTIPLIERS
    start = len(relations) if is_proved else 0
    columns = {column for row in (*relations, *wanted) for column in row.entries}
    places = {column: place for place, column in enumerate(sorted(columns, key=column_order), start)}
    width = len(basis) + start

    # For each wanted row: its remainder on the basis, and the multiples of the relations that were added to it.
    def modulo(prime: int) -> AtPoint:
        known, asked = ([ModularRow(row, places, prime) for row in rows] for rows in (relations, wanted))

        def at_point(point: int) -> list[int] | None:
            echelon, values = Echelon(effort, start), []
            for number, row in enumerate(known):
                vector = row.at(point)
                if is_proved:
                    vector = vector + nmod_poly([1], prime).left_shift(number)
                if echelon.insert(vector, number) is None:
                    return None
            for row in asked:
                entries, multipliers, _ = echelon.remainder(row.at(point))
                values += [entries.pop(places[column], 0) for column in basis]
                values += [int(multipliers[number]) for number in range(start)]
                if entries:
                    return None
            return values or [0]

        return at_point

    def is_identity(found: Fractions) -> bool:
        for i, row in enumerate(wanted):
            numerators = found.numerators[i * width : (i + 1) * width]
            total = {column: entry * found.denominator for column, entry in row.entries.items()}
            for column, numerator in zip(basis, numerators):
                total[column] = total.get(column, fmpz_poly()) - numerator
            for relation, multiplier in zip(relations, numerators[len(basis) :]):
                for column, entry in relation.entries.items():
                    total[column] = total.get(column, fmpz_poly()) + multiplier * entry
            if any(total.values()):
                return False
        return True

    found = reconstruct(modulo, random, is_identity if is_proved else None)
    first, *lines = (
        Fractions(found.numerators[i * width : i * width + len(basis)], found.denominator * row.denominator)
        for i, row in enumerate(wanted)
    )
    return Solution(system_of(lines), first, is_proved)
