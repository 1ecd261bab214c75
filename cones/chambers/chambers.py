"""The chambers: the largest sets of parameters on which the vertices stay the same."""

from collections import deque
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from flint import fmpz_mat

from cones.faces.incidence import facets, members
from cones.faces.small_cones import cone_generators
from cones.integers import Row, Rows, dot, negated, primitive, unit_rows
from cones.lattices.matrices import rank
from cones.rows import strictly, tightened_row


class Chamber(NamedTuple):
    """A polyhedron of parameters, and the vertices that the polytope has there."""

    # The bit mask of the vertices that are valid in the chamber.
    vertices: int
    # Its facets. Those whose lattice points belong to a neighbour are moved inwards, so as to leave them out.
    rows: Rows
    # Whether it holds balls of every size. It then has lattice points, and needs all its rows.
    is_wide: bool


# The chamber of a generic point is the intersection of the validity domains that hold the point. Chambers meet
# face to face, so a step across the middle of each facet reaches them all. A point on a wall is given to the
# chamber that it enters when it moves towards one fixed generic point; that makes the pieces disjoint.
def chambers(domains: Sequence[Rows], boundary: Rows, width: int) -> Iterator[Chamber]:
    """The chambers of vertices with these validity domains, inside the full-dimensional polyhedron `boundary`.

    All rows are on (1, q), which has this `width`.
    """
    units = unit_rows(width)
    walls = _Walls(domains, (units[0], *boundary))
    # The fixed point is far out, so that it is the small chambers that lose their walls.
    whole = cone_generators(walls.rows[: walls.outer])
    corners = whole.rays
    far_out = _total([corner for corner in corners if not corner[0]], width)
    positive_at_fixed_point = walls.positive_at([far_out, _total(corners, width), *units])
    first = walls.vertices_where(positive_at_fixed_point)
    pending, seen, crossed = deque([first]), {first}, set()
    while pending:
        vertices = pending.popleft()
        numbers = walls.of_vertices(vertices)
        is_whole = len(numbers) == walls.outer
        corners, lines, on_row = whole if is_whole else cone_generators([walls.rows[i] for i in numbers])
        own_rows = []
        for facet, position in sorted(facets((1 << len(corners)) - 1, on_row).items(), key=itemgetter(1)):
            number = numbers[position]
            row = walls.rows[number]
            if any(row[1:]):
                owns_wall = positive_at_fixed_point >> number & 1
                own_rows.append(tightened_row(row if owns_wall else strictly(row)))
            if number < walls.outer:
                continue
            middle = primitive(_total([corners[j] for j in members(facet)], width))
            if (middle, row) not in crossed:
                outwards = negated(row)
                crossed.add((middle, outwards))
                neighbour = walls.vertices_where(walls.positive_at([middle, outwards, *units]))
                if neighbour not in seen:
                    seen.add(neighbour)
                    pending.append(neighbour)
        directions = [corner for corner in corners + lines if not corner[0]]
        yield Chamber(vertices, tuple(own_rows), is_wide=rank(directions) == width - 1)


def _total(vectors: Sequence[Row], width: int) -> Row:
    return tuple(map(sum, zip(*vectors))) or (0,) * width


class _Walls:
    """Numbers the walls, so that a set of them is a bit mask. The first `outer` ones are those of the boundary."""

    def __init__(self, domains: Sequence[Rows], outer: Rows) -> None:
        numbers = {row: i for i, row in enumerate(dict.fromkeys(map(primitive, outer)))}
        self.outer = len(numbers)
        # Many vertices share a domain. This takes the mask of a domain's walls to the mask of its vertices.
        self._vertices: dict[int, int] = {}
        for i, domain in enumerate(domains):
            walls = sum(1 << numbers.setdefault(wall, len(numbers)) for wall in domain)
            self._vertices[walls] = self._vertices.get(walls, 0) | 1 << i
        self.rows = list(numbers)
        self._columns = fmpz_mat(self.rows).transpose()

    def positive_at(self, point: Sequence[Row]) -> int:
        """The walls that are positive at point[0] + e point[1] + e^2 point[2] + ..., for a small e > 0."""
        positive = 0
        for i, value in enumerate(map(int, (fmpz_mat(point[:1]) * self._columns).entries())):
            order = 0
            while not value:
                order += 1
                value = dot(self.rows[i], point[order])
            if value > 0:
                positive |= 1 << i
        return positive

    def vertices_where(self, positive: int) -> int:
        """The vertices that are valid at a point where exactly these walls are positive."""
        return sum([vertices for walls, vertices in self._vertices.items() if walls & positive == walls])

    def of_vertices(self, vertices: int) -> list[int]:
        """The numbers of the outer walls, and of those of the vertices' domains."""
        found = (1 << self.outer) - 1
        for walls, owners in self._vertices.items():
            if owners & vertices:
                found |= walls
        return list(members(found))
