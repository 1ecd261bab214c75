"""Polyhedra of parameters that know their generators, so that one more row cuts them in a few microseconds."""

from collections.abc import Iterable
from functools import cached_property

from barvinok.parametric.merging.work import Work
from cones.faces.incidence import facets, members
from cones.integers import Row, Rows, dot, negated, primitive, unit_rows
from cones.polyhedron import Polyhedron
from cones.rows import tightened


def weak_rows(domain: Polyhedron) -> Rows:
    """A domain's equations and inequalities, all as tightened inequalities."""
    return tightened((*domain.equations, *map(negated, domain.equations), *domain.inequalities))


class Cutout:
    """A polyhedron that is not empty, as a cone in (1, p). Its first row says that the first coordinate is >= 0."""

    def __init__(self, rows: Rows, generators: dict[Row, int], lines: Rows, work: Work) -> None:
        self.rows, self.lines, self.work = rows, lines, work
        # The vertices (q, v) and the rays (0, v), each with the bit mask of the rows that vanish on it.
        self.generators = generators
        self._sides: dict[Row, int] = {}

    @classmethod
    def of(cls, rows: Iterable[Row], width: int, work: Work) -> "Cutout | None":
        first, *units = unit_rows(width)
        return cls((first,), {first: 0}, tuple(units), work).within(rows)

    def within(self, rows: Iterable[Row]) -> "Cutout | None":
        """The part where all these rows hold; None if it has no real point."""
        cell = self
        for row in rows:
            if (part := cell.cut(row)) is None:
                return None
            cell = part
        return cell

    # One step of the double description method. Two generators span an edge exactly if no third one lies on all
    # the rows that they share, and each edge that crosses the new row gives a new generator.
    def cut(self, row: Row) -> "Cutout | None":
        """The part where the row holds; None if it has no real point."""
        self.work.spend(10 + 2 * len(self.generators))
        for line in self.lines:
            if dot(row, line):
                return self._cut_across(row, line)
        bit, kept, above, below = 1 << len(self.rows), {}, [], []
        for generator, mask in self.generators.items():
            if (value := dot(row, generator)) < 0:
                below.append((generator, mask, value))
            elif value:
                above.append((generator, mask, value))
                kept[generator] = mask
            else:
                kept[generator] = mask | bit
        if not below:
            return self
        self.work.spend(len(above) * len(below))
        least, masks = len(row) - len(self.lines) - 2, self.generators.values()
        for upper, upper_mask, height in above:
            for lower, lower_mask, depth in below:
                shared = upper_mask & lower_mask
                if shared.bit_count() < least:
                    continue
                self.work.spend(1 + len(masks) // 8)
                if sum([mask & shared == shared for mask in masks]) == 2:
                    kept[primitive([height * a - depth * b for a, b in zip(lower, upper)])] = shared | bit
        if not any(generator[0] for generator in kept):
            return None
        return Cutout((*self.rows, row), kept, self.lines, self.work)

    def _cut_across(self, row: Row, line: Row) -> "Cutout":
        """Half of the line becomes a ray. Everything else slides along the line until the row vanishes on it."""
        bit, ray = 1 << len(self.rows), line if dot(row, line) > 0 else negated(line)
        height = dot(row, ray)

        def slid(vector: Row) -> Row:
            value = dot(row, vector)
            return primitive([height * a - value * b for a, b in zip(vector, ray)]) if value else vector

        generators = {slid(generator): mask | bit for generator, mask in self.generators.items()}
        lines = tuple([slid(other) for other in self.lines if other is not line])
        return Cutout((*self.rows, row), generators | {ray: bit - 1}, lines, self.work)

    def side(self, row: Row) -> int:
        """1 if the row plainly holds at all lattice points of the cell, -1 if it fails on the whole cell, else 0."""
        if (side := self._sides.get(row)) is None:
            side = self._sides[row] = self._side(row)
        return side

    def _side(self, row: Row) -> int:
        self.work.spend(2 + len(self.generators))
        for line in self.lines:
            if dot(row, line):
                return 0
        holds = fails = False
        for generator in self.generators:
            value = dot(row, generator)
            if not generator[0]:
                holds, fails = holds or value > 0, fails or value < 0
            elif value >= 0:
                holds = True
            elif value <= -generator[0]:
                fails = True
            if holds and fails:
                return 0
        return 1 if holds else -1

    def top(self, row: Row) -> int | None:
        """The greatest value of the row on the cell, rounded down; None if there is none. It must be a cell's row."""
        self.work.spend(len(self.generators))
        if any(dot(row, generator) for generator in self.generators if not generator[0]):
            return None
        return max(dot(row, generator) // generator[0] for generator in self.generators if generator[0])

    @cached_property
    def tight(self) -> Rows:
        """The rows that vanish on the whole cell."""
        common = -1
        for mask in self.generators.values():
            common &= mask
        return tuple([self.rows[i] for i in members(common)])

    @cached_property
    def walls(self) -> Rows:
        """Rows that are enough to define the cell: the tight ones, and one for each facet."""
        self.work.spend(10 + len(self.rows) + 2 * len(self.generators))
        on_row = [0] * len(self.rows)
        for place, mask in enumerate(self.generators.values()):
            for i in members(mask):
                on_row[i] |= 1 << place
        found = facets((1 << len(self.generators)) - 1, on_row)
        return self.tight + tuple([self.rows[i] for facet, i in found.items() if facet & ~on_row[0]])

    @cached_property
    def inner_point(self) -> Row | None:
        """A lattice point (1, p), if one is easily found. One that lies well inside is preferred."""
        vertices = [generator for generator in self.generators if generator[0]]
        scale, *middle = map(sum, zip(*vertices))
        point = [1, *((2 * entry + scale) // (2 * scale) for entry in middle)]
        rays = [generator for generator in self.generators if not generator[0]]
        # Any lengths would do. Uneven ones keep the point off the diagonals, where different formulas often agree.
        for place, ray in enumerate((*rays, *self.lines)):
            point = [entry + (101 + 36 * place) * step for entry, step in zip(point, ray)]
        if all(dot(row, point) >= 0 for row in self.rows):
            return tuple(point)
        return next((vertex for vertex in vertices if vertex[0] == 1), None)
