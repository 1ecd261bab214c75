"""Gaussian elimination on sparse rows, at one value of t modulo a prime."""

from collections.abc import Mapping

from flint import nmod_poly

from barvinok.scalar_products.general.effort import Effort
from barvinok.scalar_products.general.operators import Monomial
from barvinok.scalar_products.general.relations import Row

# A vector is an `nmod_poly` whose exponents are the places. Its degree is then its last place that is not zero.
Vector = nmod_poly


class ModularRow:
    """The entries of a row modulo a prime, without its denominator. A column's place is given."""

    def __init__(self, row: Row, places: Mapping[Monomial, int], prime: int) -> None:
        degree = max((entry.degree() for entry in row.entries.values()), default=0)
        self._by_power = [nmod_poly([], prime) for _ in range(degree + 1)]
        for column, entry in row.entries.items():
            for vector, coefficient in zip(self._by_power, nmod_poly(entry, prime).coeffs()):
                if coefficient:
                    vector[places[column]] = coefficient

    def at(self, point: int) -> Vector:
        total = self._by_power[-1]
        for vector in self._by_power[-2::-1]:
            total = total * point + vector
        return total


class Echelon:
    """Rows with distinct pivots. The places below `start` are never pivots, and may record the multipliers."""

    def __init__(self, effort: Effort, start: int = 0) -> None:
        self._effort, self._start = effort, start
        # For each pivot its monic vector, and as bits the numbers of the rows that went into that.
        self._pivots: dict[int, tuple[Vector, int]] = {}

    def insert(self, vector: Vector, number: int) -> int | None:
        """Adds the row of this number, and gives its pivot, or None if it depends on the earlier ones."""
        vector, sources = self._to_free_place(vector, 1 << number)
        if (place := vector.degree()) < self._start:
            return None
        self._pivots[place] = vector * (1 / vector[place]), sources
        return place

    def remainder(self, vector: Vector) -> tuple[dict[int, int], Vector, int]:
        """The entries that are left by place, the part below `start`, and the bits of the rows that were used."""
        entries, sources = dict[int, int](), 0
        while True:
            vector, sources = self._to_free_place(vector, sources)
            if (place := vector.degree()) < self._start:
                return entries, vector, sources
            entries[place] = int(vector[place])
            vector = vector.truncate(place)

    def _to_free_place(self, vector: Vector, sources: int) -> tuple[Vector, int]:
        pivots, steps = self._pivots, 2
        while (place := vector.degree()) in pivots:
            pivot, used = pivots[place]
            vector = vector - pivot * vector[place]
            sources |= used
            steps += 2 + place // 300
        self._effort.spend(steps)
        return vector, sources
