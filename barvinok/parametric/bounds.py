"""What a few inequalities plainly imply at their lattice points. No linear program is solved."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import gcd
from typing import Literal, NamedTuple

from cones.integers import Row, Rows, dot, negated, primitive
from cones.rows import complement, eliminated, lower_and_upper_bounds, tightened, tightened_row

# A search for a point ends undecided when it has more rows than this. A linear program is quicker from there on.
MAX_SEARCHED_ROWS = 24


def without_column(lower: Row, upper: Row, column: int) -> Row:
    """What a lower and an upper bound on a coordinate say of the others, with 0 in its column."""
    row = eliminated(lower, upper, column)
    return (*row[:column], 0, *row[column:])


class Bounds:
    """Tightened inequalities, of which each normal has one, and the box that those on single coordinates make."""

    __slots__ = ("_box", "_rows", "is_empty", "slabs")

    def __init__(self, rows: Iterable[Row]) -> None:
        self._rows: dict[Row, Row] = {}
        # The constant of the row on one coordinate, by its column, which is negated for an upper bound.
        self._box: dict[int, int] = {}
        self.slabs: list[tuple[Row, int]] = []
        """Each pair of opposite rows, as a form that lies between 0 and a width."""
        self.is_empty = not self._take(rows)
        """Whether the rows plainly contradict each other."""

    @property
    def rows(self) -> Rows:
        return tuple(self._rows.values())

    def holds(self, row: Row) -> bool:
        """Whether this is one of the rows."""
        return self._rows.get(row[1:]) == row

    def implies(self, row: Row) -> bool:
        """Whether a tightened row follows from a parallel one, or from the box."""
        parallel = self._rows.get(row[1:])
        return (parallel is not None and parallel[0] <= row[0]) or self._box_implies(row)

    def excludes(self, row: Row) -> bool:
        return self.implies(complement(row))

    def discard(self, row: Row) -> None:
        """Drops one of the rows, which the others imply."""
        del self._rows[normal := row[1:]]
        if side := _shape_of(normal).side:
            del self._box[side]
        if self.slabs:
            self.slabs = [slab for slab in self.slabs if slab[0][1:] not in (normal, negated(normal))]

    def _take(self, rows: Iterable[Row]) -> bool:
        """Stores the rows that the box does not imply, and tells whether they may have a solution."""
        strongest, box, shapes = self._rows, self._box, dict[Row, _Shape]()
        for row in rows:
            shape = _shape_of(row[1:])
            if shape.divisor > 1:
                row = tightened_row(row)
            if (known := strongest.get(shape.normal)) is None or row[0] < known[0]:
                strongest[shape.normal], shapes[shape.normal] = row, shape
                if shape.side:
                    box[shape.side] = row[0]
        for normal, (_, _, opposite, side) in shapes.items():
            row = strongest[normal]
            if not side and self._box_implies(row):
                del strongest[normal]
            elif not side and self._box_implies((-1 - row[0], *opposite)):
                return False
        for normal, row in strongest.items():
            if normal > (opposite := shapes[normal].opposite) and opposite in strongest:
                if (width := row[0] + strongest[opposite][0]) < 0:
                    return False
                self.slabs.append((row, width))
        return True

    def _box_implies(self, row: Row) -> bool:
        least, box = row[0], self._box
        for column, entry in enumerate(row):
            if entry and column:
                if (constant := box.get(column if entry > 0 else -column)) is None:
                    return False
                least -= abs(entry) * constant
        return least >= 0


class _Shape(NamedTuple):
    """A normal as a multiple of a primitive one."""

    divisor: int
    normal: Row
    opposite: Row
    # For the normal of one coordinate, its column times its sign; 0 for any other.
    side: int


# Each step of a nested sum leaves most normals as they were.
@lru_cache(1024)
def _shape_of(given: Row) -> _Shape:
    normal = primitive(given)
    sign = sum(normal) if normal.count(0) == len(normal) - 1 else 0
    return _Shape(gcd(*given), normal, negated(normal), sign and sign * (normal.index(sign) + 1))


# A row bounds a variable on one side if each of its other terms is bounded from above.
def plainly_bounded(normals: Sequence[Row], dimension: int) -> bool:
    """Whether the signs of the normals show that every polyhedron with these normals is bounded."""
    terms = [{j if entry > 0 else -j for j, entry in enumerate(normal, 1) if entry} for normal in normals]
    # The columns j of the variables that are bounded from above, and -j for those bounded from below.
    bounded: set[int] = set()
    while True:
        found = {-side for sides in terms for side in sides if sides - bounded <= {side}}
        if found <= bounded:
            return len(bounded) == 2 * dimension
        bounded |= found


# Fourier-Motzkin elimination of the last coordinate. If the shadow has no lattice point, the polyhedron has none.
# Over a lattice point of the shadow there usually is one, but that is not sure.
def lattice_point(rows: Sequence[Row], width: int) -> Row | Literal["empty", "unknown"]:
    """A lattice point (1, x) of this width that satisfies tightened rows. It is not close to a wall without need."""
    if width == 1:
        return (1,) if all(row[0] >= 0 for row in rows) else "empty"
    column = width - 1
    lower, upper = lower_and_upper_bounds(rows, column)
    if len(rows) + len(lower) * len(upper) > MAX_SEARCHED_ROWS:
        return "unknown"
    shadow = [row[:column] for row in rows if not row[column]]
    shadow += [eliminated(low, high, column) for low in lower for high in upper]
    if isinstance(point := lattice_point(tightened(shadow) if column > 1 else shadow, column), str):
        return point
    least = max([-(dot(row, point) // row[column]) for row in lower], default=None)
    most = min([dot(row, point) // -row[column] for row in upper], default=None)
    if least is None:
        return (*point, 0 if most is None else most - 1)
    if most is None:
        return (*point, least + 1)
    return (*point, (least + most) // 2) if least <= most else "unknown"
