"""Finds lattice points by counting slices of a polytope, one coordinate after another."""

from functools import cached_property
from itertools import chain

from barvinok.model.options import RunOptions
from barvinok.points.ordering import Ordering
from barvinok.questions.count import count_rows
from cones.enumeration.projections import extent_of
from cones.enumeration.search import PointSearch
from cones.forms.blocks import independent_blocks
from cones.forms.lattice_form import LatticeForm, form_of_rows
from cones.integers import Row, Rows, dot, negated
from cones.rows import tightened
from ehrhart.kernel.problems import count_problem
from ehrhart.kernel.surveys import survey

# Preparing an enumeration takes about this long.
QUICK_SECONDS = 1e-3


class Slices(Ordering):
    """The y in Z^size with b + a.y >= 0 for all rows."""

    def __init__(self, rows: Rows, size: int, options: RunOptions) -> None:
        super().__init__(size)
        self.rows, self.options = tightened(rows), options

    @cached_property
    def count_seconds(self) -> float:
        """The predicted time of counting all the points."""
        form = form_of_rows(self.rows, self.size)
        return 0.0 if form is None else predicted_seconds(form)

    def _rows_under(self, prefix: Row) -> Rows:
        point = (1, *prefix)
        return tightened((dot(row, point), *row[len(point) :]) for row in self.rows)

    def _extent(self, prefix: Row) -> range:
        return extent_of(self._rows_under(prefix), self.size - len(prefix), 0)

    def _count(self, prefix: Row, low: int | None = None, high: int | None = None) -> int:
        size = self.size - len(prefix)
        rows = self._rows_under(prefix) + _sides(0, size, low, high)
        if size == 0:
            return int(not rows)
        if size == 1:
            values = extent_of(rows, 1, 0)
            return max(0, values.stop - values.start)
        return int(count_rows(rows, size, self.options))

    def stretch_after(self, prefix: Row, most: int) -> Rows | None:
        """Rows that cut out the next points after all those with the prefix: at least one, and at most `most`."""
        k = next((k for k in reversed(range(len(prefix))) if self.count(prefix[:k], prefix[k] + 1)), None)
        if k is None:
            return None
        prefix, low, high = prefix[:k], prefix[k] + 1, self.extent(prefix[:k]).stop
        number = self.count(prefix, low)
        while number > most:
            if high - low == 1:
                prefix += (low,)
                low, high = self.extent(prefix).start, self.extent(prefix).stop
            elif found := self.count(prefix, low, middle := (low + high) // 2):
                high, number = middle, found
            else:
                low = middle
        sides = [_sides(axis, self.size, value, value + 1) for axis, value in enumerate(prefix)]
        return tightened(chain(self.rows, *sides, _sides(len(prefix), self.size, low, high)))


def predicted_seconds(form: LatticeForm) -> float:
    """Of a polytope's count on one thread. It comes from seeded samples, never from the clock."""
    seconds = 0.0
    for block in independent_blocks(form.rows, form.dimension):
        part = form if block.dimension == form.dimension else form_of_rows(block.rows, block.dimension)
        if part is not None and part.dimension:
            by_cones = survey(count_problem(part, 1), "count").seconds
            search = PointSearch.prepare(part.rows, part.dimension) if by_cones > QUICK_SECONDS else None
            seconds += min(by_cones, search.estimate()) if search else by_cones
    return seconds


def _sides(axis: int, size: int, low: int | None, high: int | None) -> Rows:
    """The rows that say low <= y_axis < high."""
    unit = tuple(int(j == axis) for j in range(size))
    return (() if low is None else ((-low, *unit),)) + (() if high is None else ((high - 1, *negated(unit)),))
