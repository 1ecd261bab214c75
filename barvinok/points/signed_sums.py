"""The points of a set in lexicographic order, where the set is a sum of polyhedra with signs."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from heapq import merge
from itertools import accumulate, chain, groupby, repeat
from operator import itemgetter
from random import Random

from barvinok.model.options import RunOptions
from barvinok.points.ordering import Ordering
from barvinok.points.sequence import FEW_POINTS, LatticePoints
from barvinok.points.slices import Slices
from barvinok.sets.counting import plain_sum
from barvinok.sets.polyhedra import SignedCell, with_rows
from cones.integers import Row, Rows, negated, unit_rows
from cones.polyhedron import Polyhedron
from cones.rows import strictly
from ehrhart.algebra.polynomial import ONE

# Points are drawn by rejection if it takes at most this many trials on average. Unranking costs hundreds of counts.
MAX_TRIALS = 200


class SignedSum(Ordering):
    """The terms have finitely many points. Their first `size` coordinates are the set's, and determine the others."""

    def __init__(self, terms: Sequence[SignedCell], size: int, options: RunOptions) -> None:
        super().__init__(size)
        self._options = options
        totals = [int(plain_sum(term.polyhedron, ONE, options)) for term in terms]
        self._terms = [term for term, total in zip(terms, totals) if total]
        self._totals = [total for total in totals if total]
        self.total = sum(term.factor * total for term, total in zip(terms, totals))

    def starting_at(self, position: int) -> Iterator[Row]:
        """The terms' lists are merged. Where many points cancel in a row, the next one is found by counting."""
        reached, first = (
            (0, None) if position < FEW_POINTS else (position, self.point_at(position, self.total))
        )
        while reached < self.total:
            streams = [zip(self._listed(term.polyhedron, first), repeat(term.factor)) for term in self._terms]
            cancelled = 0
            for point, factors in groupby(merge(*streams), itemgetter(0)):
                if sum(factor for _, factor in factors):
                    if reached >= position:
                        yield point
                    reached, cancelled = reached + 1, 0
                else:
                    cancelled += 1
                if reached == self.total:
                    return
                if cancelled > FEW_POINTS * len(self._terms):
                    break
            else:
                raise ArithmeticError("a set has fewer points than were counted")
            first = self.point_at(reached, self.total)

    # A point is drawn from the positive terms, so its chance is proportional to the sum p of its factors in those. It
    # is kept with the chance 1 / p if it is in the set, and else never.
    def drawn(self, random: Random) -> Iterator[Row]:
        """Independent, uniform points without end. The set must have some."""
        ends = list(accumulate(max(term.factor, 0) * total for term, total in zip(self._terms, self._totals)))
        if ends[-1] > MAX_TRIALS * self.total:
            listed = list(self.starting_at(0)) if self.total <= FEW_POINTS else None
            while True:
                position = random.randrange(self.total)
                yield listed[position] if listed else self.point_at(position, self.total)
        supplies = [cell._drawn(random) for cell in self._cells]
        while True:
            point = next(supplies[bisect_right(ends, random.randrange(ends[-1]))])
            if ends[-1] > self.total:
                factors = [term.factor for term, cell in zip(self._terms, self._cells) if point in cell]
                if random.randrange(sum(factor for factor in factors if factor > 0)) >= sum(factors):
                    continue
            yield point

    def best(self, objective: Row) -> Row | None:
        """The first of the points where a linear form is greatest.

        With the negative of the form as a new first coordinate, it is the first of all points.
        """
        terms = [
            term._replace(polyhedron=_led_by(term.polyhedron, negated(objective))) for term in self._terms
        ]
        return (
            SignedSum(terms, 1 + self.size, self._options).point_at(0, self.total)[1:] if self.total else None
        )

    @cached_property
    def _cells(self) -> list[LatticePoints]:
        return [LatticePoints(term.polyhedron, 1, False, self._options) for term in self._terms]

    def _listed(self, polyhedron: Polyhedron, first: Row | None) -> Iterator[Row]:
        """Its points, or only those from the `first` on."""
        parts = [polyhedron]
        if first:
            fixed = _coordinate_rows(polyhedron, first)
            parts = [with_rows(polyhedron, (fixed[-1],), fixed[:-1])]
            parts += [with_rows(polyhedron, (strictly(fixed[j]),), fixed[:j]) for j in range(len(first) - 1)][
                ::-1
            ]
        return chain.from_iterable(LatticePoints(part, 1, False, self._options) for part in parts)

    @cached_property
    def _slices(self) -> list[Slices]:
        return [
            Slices(
                given.inequalities + given.equations + tuple(map(negated, given.equations)),
                len(given.names),
                self._options,
            )
            for _, given, _ in self._terms
        ]

    def _extent(self, prefix: Row) -> range:
        extents = [extent for slices in self._slices if (extent := slices.extent(prefix))] or [range(0)]
        return range(min(extent.start for extent in extents), max(extent.stop for extent in extents))

    def _count(self, prefix: Row, low: int | None = None, high: int | None = None) -> int:
        counts = (slices.count(prefix, low, high) for slices in self._slices)
        return sum(term.factor * number for term, number in zip(self._terms, counts))


def _coordinate_rows(polyhedron: Polyhedron, values: Row) -> Rows:
    """The first coordinates, less these values."""
    return tuple((-value, *unit) for value, unit in zip(values, unit_rows(polyhedron.ambient_dimension)))


def _led_by(polyhedron: Polyhedron, form: Row) -> Polyhedron:
    """The polyhedron with a new first coordinate, which equals a linear form in some of its first ones."""

    def widened(rows: Rows) -> Rows:
        return tuple((row[0], 0, *row[1:]) for row in rows)

    definition = (0, -1, *form, *[0] * (polyhedron.ambient_dimension - len(form)))
    names = ("", *polyhedron.names)
    return Polyhedron(names, widened(polyhedron.inequalities), (*widened(polyhedron.equations), definition))
