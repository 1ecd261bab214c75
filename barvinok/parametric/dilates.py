"""Dilates, strict rows and relative interiors, as weak constraints with disjoint sets of parameters."""

from collections.abc import Iterator

from barvinok.parametric.family import Constraints
from cones.faces import cddlib
from cones.faces.incidence import incidences
from cones.integers import Rows, times
from cones.polyhedron import Polyhedron
from cones.rows import strictly


def weak_constraints(polyhedron: Polyhedron, dilation: int, interior: bool) -> Iterator[Constraints]:
    """Systems without strict rows that together stand for a dilate of the polyhedron, or for its interior.

    At each value of the parameters at most one of them has real points, and that one has the wanted count.
    """
    size, parameters = polyhedron.ambient_dimension, len(polyhedron.parameters)
    variables, scale = size - parameters, dilation or 1

    def arranged(rows: Rows) -> Rows:
        """The rows of the dilate, with the parameters moved in front of the variables."""
        heads = [row[:1] + row[1 + variables : 1 + size] for row in rows]
        if scale != 1:
            heads = [times(scale, head) for head in heads]
        return tuple([head + row[1 : 1 + variables] + row[1 + size :] for head, row in zip(heads, rows)])

    weak, equations = map(arranged, polyhedron.halfspaces)
    strict, congruences = arranged(polyhedron.strict), arranged(polyhedron.congruences)
    if dilation and not interior:
        yield Constraints(parameters, variables, weak + tuple(map(strictly, strict)), equations, congruences)
        return
    generators, lines = cddlib.generators(weak + strict, equations, size)
    if not generators:
        return
    shadows = [generator[: 1 + parameters] for generator in generators]
    walls, flat = cddlib.halfspaces(shadows, [line[: 1 + parameters] for line in lines])
    # The dilate by 0 is one point, wherever the polyhedron is not empty.
    if not dilation and not strict:
        yield Constraints(parameters, 0, walls, flat)
        return
    # Over the inside of a face of the parameters' domain, the same rows are tight on the whole polyhedron.
    on_wall, on_strict = incidences(walls, shadows), incidences(strict, generators)
    rows, on_row = (weak + strict, incidences(weak, generators) + on_strict) if dilation else (walls, on_wall)
    for face in _faces(on_wall, generators):
        if all(face & mask != face for mask in on_strict):
            tight = tuple(row for row, mask in zip(rows, on_row) if face & mask == face)
            loose = tuple(strictly(row) for row, mask in zip(rows, on_row) if face & mask != face)
            if dilation:
                yield Constraints(parameters, variables, loose, equations + tight, congruences)
            else:
                yield Constraints(parameters, 0, loose, flat + tight)


def _faces(on_wall: list[int], generators: Rows) -> list[int]:
    """The faces of a domain of parameters that are not empty, as bit masks of generators, the largest first."""
    points = sum(1 << j for j, generator in enumerate(generators) if generator[0])
    faces = {(1 << len(generators)) - 1}
    for wall in on_wall:
        faces |= {face & wall for face in faces if face & wall & points}
    return sorted(faces, key=lambda face: (-face.bit_count(), face))
