"""The set of parameters of one piece, without redundant rows."""

from typing import NamedTuple

from barvinok.model.options import RunOptions
from barvinok.parametric.bounds import Bounds, lattice_point
from barvinok.questions.count import count_rows
from cones.faces.incidence import facets
from cones.faces.small_cones import cone_generators
from cones.integers import Row, Rows, dot, negated, unit_rows
from cones.lattices.matrices import independent_rows
from cones.rows import complement, strictly, tightened


class Region(NamedTuple):
    """A polyhedron of parameters, by rows on (1, q)."""

    inequalities: Rows
    equations: Rows = ()
    # If the polyhedron is a single point, that point (1, q).
    point: Row | None = None


def reading_order(row: Row) -> tuple[object, ...]:
    """Bounds on one parameter come first, in the order of the parameters, and lower bounds before upper ones."""
    used = [j for j in range(1, len(row)) if row[j]]
    return len(used), used, negated(row[1:]), row[0]


def region_of(rows: Rows, width: int) -> Region | None:
    """The polyhedron of these rows on (1, q), without redundant ones; None if it has no lattice point."""
    if width > 1 and all(row[1:].count(0) == width - 2 for row in rows):
        box = Bounds(rows)
        if box.is_empty or all(length for _, length in box.slabs):
            return None if box.is_empty else Region(box.rows)
    point = lattice_point(tight := tightened(rows), width)
    if point == "empty":
        return None
    if isinstance(point, tuple) and (region := _by_elimination(tight, point)):
        return region
    return _by_generators(rows, width)


def _by_elimination(rows: Rows, point: Row) -> Region | None:
    """The region of tightened rows that have this lattice point; None if elimination leaves its shape open."""
    width = len(point)
    if width == 1 or (width == 2 and len(rows) == 2 and rows[0][0] == -rows[1][0]):
        return Region((), ((-point[1], 1),) if rows else (), point)
    # A row is no equation if it is positive at some lattice point.
    if any(
        not dot(row, point) and not isinstance(lattice_point((*rows, strictly(row)), width), tuple)
        for row in rows
    ):
        return None
    # The bounds on a parameter are needed if it shares no row with another one.
    slanted = [row for row in rows if row[1:].count(0) < width - 2]
    shared = [j for j in range(1, width) if any(row[j] for row in slanted)]
    coupled = {row: (row[0], *[row[j] for j in shared]) for row in rows if any(row[j] for j in shared)}
    redundant = []
    for row, short in list(coupled.items()):
        others = [other for other in coupled.values() if other is not short]
        if (outside := lattice_point([*others, complement(short)], len(short))) == "unknown":
            return None
        if outside == "empty":
            redundant.append(row)
            del coupled[row]
    return Region(tuple([row for row in rows if row not in redundant]))


def _by_generators(rows: Rows, width: int) -> Region | None:
    units = unit_rows(width)
    generators, lines, (at_infinity, *on_row) = cone_generators([units[0], *rows])
    whole = (1 << len(generators)) - 1
    if at_infinity == whole or not _has_lattice_point(rows, generators):
        return None
    if len(generators) == 1 and not lines:
        (point,) = generators
        return Region((), tuple((-point[j], *units[j][1:]) for j in range(1, width)), point)
    tight = [row for row, mask in zip(rows, on_row) if mask == whole]
    equations = tuple(tight[i] for i in independent_rows(tight)) if tight else ()
    needed = sorted(i for facet, i in facets(whole, on_row).items() if facet & ~at_infinity)
    return Region(tuple(rows[i] for i in needed), equations)


def _has_lattice_point(rows: Rows, generators: Rows) -> bool:
    """Whether a polyhedron that is not empty has a lattice point. Counting them is the last resort."""
    if any(generator[0] == 1 for generator in generators):
        return True
    denominator, *middle = map(sum, zip(*generators))
    rounded = (1, *((2 * entry + denominator) // (2 * denominator) for entry in middle))
    if all(dot(row, rounded) >= 0 for row in rows):
        return True
    return bool(count_rows(tuple(row for row in rows if any(row[1:])), len(middle), RunOptions()))
