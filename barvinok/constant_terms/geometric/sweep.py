"""The series of t -> sum over h of weight_h #{y in Z^d : a_j.y + t b_j + h_j >= 0}, one chamber at a time."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from math import ceil, comb, floor
from typing import NamedTuple

from cones.chambers.loosening import SCALE, Group, groups
from cones.faces import cddlib
from cones.integers import Row, Rows, cleared, dot, negated, plus, times
from cones.lattices.matrices import kernel, transposed
from cones.pauses import pause
from ehrhart.errors import SeriesTooLarge
from ehrhart.jobs import ConeProblem, Settings, WalkSystem
from ehrhart.kernel.passes import brion_sum, chamber_intervals, first_values
from ehrhart.kernel.series_pass import quasipolynomial_series
from ehrhart.limit.pole_test import PoleTest

Span = tuple[int | None, int | None]
"""The least and the greatest t, or None for no end."""

# A longer polynomial is better left as a short sum.
_MOST_VALUES = 100_000


class SeriesPart(NamedTuple):
    """q^first times a polynomial, over the product of (1 - q^k)^m for k: m in `binomials`."""

    first: int
    coefficients: Row
    binomials: Mapping[int, int]


class MovingPolytopes:
    """The polytopes with these normals, none of which is 0, and this direction b."""

    most_values = _MOST_VALUES

    def __init__(self, normals: Rows, direction: Row, settings: Settings, poles: PoleTest | None) -> None:
        self._normals, self._direction, self._settings, self._poles = normals, direction, settings, poles
        self._dimension = len(normals[0])

    def count(self, shifts: Mapping[Row, int]) -> Iterator[SeriesPart]:
        """Parts of the value at t = 0."""
        for group, members in self._groups(shifts, None):
            if system := self._system(group.anchor):
                yield self._window(ConeProblem(system, *members, self._direction), 0, 0)

    def series(self, shifts: Mapping[Row, int], span: Span) -> Iterator[SeriesPart]:
        """Parts of the series over the t in `span`."""
        for group, members in self._groups(shifts, self._direction):
            # On a line through the origin all polytopes are dilates of one, if that is not empty.
            if not any(group.anchor) and span[1] is None and (system := self._system(self._direction)):
                first = ceil(group.high) if span[0] is None else span[0]
                if first >= group.low:
                    yield self._tail(ConeProblem(system, *members, self._direction), first, symmetric=True)
                    continue
            for system, first, last in list(self._chambers(group, span)):
                problem = ConeProblem(system, *members, self._direction)
                yield self._tail(problem, first) if last is None else self._window(problem, first, last)

    def _groups(
        self, shifts: Mapping[Row, int], direction: Row | None
    ) -> Iterator[tuple[Group, tuple[Rows, Row]]]:
        listed = list(shifts)
        for group in groups(self._normals, listed, direction):
            members = tuple(listed[i] for i in group.members)
            yield group, (members, tuple(shifts[shift] for shift in members))

    def _system(self, position: Row) -> WalkSystem | None:
        """The walk over the polytope with this right-hand side; None if that is empty."""
        pause()
        rows = [(entry, *normal) for entry, normal in zip(position, self._normals)]
        vertex = cddlib.maximize(tuple(map(sum, zip(*self._normals))), rows)
        if isinstance(vertex, str):
            return None
        return WalkSystem(
            self._normals, position, (tuple(j for j, row in enumerate(rows) if not dot(row, vertex)),), True
        )

    # The polytope at anchor + u b has the points of those at t for all t - u between low and high. So there
    # is none at t if one such u is outside the range where it is non-empty, and a chamber that holds the u of
    # an interval serves the t of a longer one.
    def _chambers(self, group: Group, span: Span) -> Iterator[tuple[WalkSystem, int, int | None]]:
        line = [(h, SCALE * b, *a) for h, b, a in zip(group.anchor, self._direction, self._normals)]
        bottom, top = (cddlib.maximize((sign, *(0,) * self._dimension), line) for sign in (-1, 1))
        if bottom == "empty":
            return
        starts = [
            span[0],
            None if isinstance(bottom, str) else ceil(Fraction(bottom[1], bottom[0]) + group.high),
        ]
        ends = [span[1], None if isinstance(top, str) else floor(Fraction(top[1], top[0]) + group.low)]
        start = first = max(t for t in starts if t is not None)
        end = min((t for t in ends if t is not None), default=None)
        if end is not None:
            _allow(end - start, self.most_values)
        while end is None or first <= end:
            u = first - group.low
            system = self._system(cleared([h + u * SCALE * b for h, b in zip(group.anchor, self._direction)]))
            if system is None:
                raise ArithmeticError("a polytope is empty inside the range where it is not")
            last = end
            if first != end:
                ((_, leaves),) = chamber_intervals(
                    ConeProblem(system, (group.anchor,), (1,), self._direction), self._settings
                )
                if leaves is not None:
                    last = max(first, floor(Fraction(leaves, SCALE) + group.high))
                    last = last if end is None else min(last, end)
                    _allow(last - start, self.most_values)
            yield system, first, last
            if last is None:
                return
            first = last + 1

    def _window(self, problem: ConeProblem, first: int, last: int) -> SeriesPart:
        bound = self._bound(problem, self._weights(problem), first, last)
        if first == last:
            single = self._moved(problem, first)._replace(direction=None)
            value = brion_sum(single, bound, self._settings)
            if self._poles:
                self._poles.note_cancelled()
            return SeriesPart(first, (value,), {})
        values = first_values(self._moved(problem, first), last + 1 - first, bound, self._settings)
        return SeriesPart(first, tuple(values), {})

    # On a line through the origin, reciprocity makes the values before the first counts too, up to sign:
    # those at -h - 1. Then the values that fix the series can be taken on both sides, where they are smaller.
    def _tail(self, problem: ConeProblem, first: int, *, symmetric: bool = False) -> SeriesPart:
        weights = self._weights(problem)

        def bound(reach: int) -> int:
            return self._bound(problem, weights, first - reach * symmetric, first + reach)

        series = quasipolynomial_series(
            self._moved(problem, first), bound, self._settings, None if symmetric else 0
        )
        return SeriesPart(first, series.numerator, series.denominator)

    def _moved(self, problem: ConeProblem, t: int) -> ConeProblem:
        return problem._replace(
            shifts=tuple(plus(shift, times(t, self._direction)) for shift in problem.shifts)
        )

    # If w >= 1 is a relation among the normals, the slacks at a right-hand side h add up to at most w.h.
    # Those of d independent rows determine a point.
    def _bound(self, problem: ConeProblem, weights: Row, first: int, last: int) -> int:
        """A bound on the size of the values from `first` to `last`; `weights` is w after its denominator."""
        denominator, *relation = weights
        rise = dot(relation, self._direction)
        totals = (
            max(abs(dot(relation, h) + t * rise) for t in (first, last)) // denominator
            for h in problem.shifts
        )
        return sum(
            abs(c) * comb(total + self._dimension, self._dimension)
            for c, total in zip(problem.coefficients, totals)
        )

    def _weights(self, problem: ConeProblem) -> Row:
        """The relation w >= 1 that is least on the system's right-hand side."""
        objective = negated(dot(relation, problem.system.position) for relation in self._relations)
        columns = transposed(self._relations)
        point = cddlib.maximize(objective, [(-1, *column) for column in columns])
        if isinstance(point, str):
            raise ArithmeticError("a slice of the polyhedron is not a polytope")
        return point[0], *(dot(column, point[1:]) for column in columns)

    @cached_property
    def _relations(self) -> Rows:
        return kernel(transposed(self._normals), len(self._normals))


def _allow(values: int, most: int) -> None:
    if values > most:
        raise SeriesTooLarge(f"it has more than {most} irregular coefficients")
