"""The simplicial vertex cones of a polytope, each as the ascending numbers of its d rows, which are called a basis.

The cones are those of the simple polytope that results if the strict rows move inwards a little, and all rows then
move by far less, at random. Its lattice points are those of the half-open polytope.
"""

from collections.abc import Iterator, Sequence
from math import isqrt, prod
from random import Random

from flint import fmpq_mat, fmpz_mat

from cones.decomposition.vertex_cones import simplicial_vertex_cones
from cones.faces import cddlib
from cones.faces.outline import VertexSource
from cones.forms.half_open import moved_inwards
from cones.forms.lattice_form import LatticeForm
from cones.integers import Row, Rows, dot, primitive
from cones.lattices.matrices import to_rows

# The size of the random moves. A tie between two rows is then too rare to be met, and it would be noticed.
_MOVE_BITS = 128


# If all rows are weak, or by reciprocity if all are strict, any triangulation of the vertex cones will do.
def bases_from_vertices(form: LatticeForm, strict: Sequence[int], source: VertexSource) -> Iterator[Row]:
    """By triangulating the cone at each vertex. `strict` flags the strict rows by 1."""
    if not form.dimension:
        return iter([()])
    numbers = {primitive(row[1:]): number for number, row in enumerate(form.rows)}
    if any(strict) and not all(strict):
        form, _ = moved_inwards(form, strict, source)
    return (tuple(sorted(map(numbers.__getitem__, cell))) for _, cell in simplicial_vertex_cones(form))


def bases_by_walk(form: LatticeForm, strict: Sequence[int]) -> Iterator[Row]:
    """By walking along the edges from one vertex. Unlike double description, this takes the same time for each."""
    rows = _moved(form, strict)
    start = _first_basis(form, rows)
    pending, seen = [start], {start}
    while pending:
        yield (basis := pending.pop())
        fresh = [neighbour for neighbour in _neighbours(rows, basis) if neighbour not in seen]
        seen.update(fresh)
        pending += fresh


# As in `moved_inwards`, a move is as good as infinitesimal if it is less than 1 / ((d + 1) H) of the one before, where
# H is Hadamard's bound on the minors.
def _moved(form: LatticeForm, strict: Sequence[int]) -> Rows:
    squares = sorted(dot(row[1:], row[1:]) for row in form.rows)[-form.dimension :]
    scale, random = (form.dimension + 1) * (isqrt(prod(squares)) + 1) << _MOVE_BITS, Random(0)
    return tuple(
        ((row[0] * scale - flag) * scale + random.getrandbits(_MOVE_BITS), *row[1:])
        for row, flag in zip(form.rows, strict)
    )


def _first_basis(form: LatticeForm, moved: Rows) -> Row:
    """A vertex of the moved cone at the vertex that the outline knows."""
    tight = form.tight_rows(form.outline.vertices[0])
    if len(tight) > form.dimension:
        cone = [moved[number] for number in tight]
        apex = cddlib.maximize(tuple(-sum(column) for column in zip(*cone))[1:], cone)
        tight = [number for number in tight if not isinstance(apex, str) and not dot(moved[number], apex)]
    if len(tight) != form.dimension:
        raise ArithmeticError("a vertex is still degenerate after a random move")
    return tuple(tight)


# With the normals W and the slacks z of the basis, another row (b, a) has the slack b - r.b_W + r.z, for r = a W^-1.
# Along the edge on which only z_j grows, the first of those to reach 0 takes the place of row j.
def _neighbours(rows: Rows, basis: Row) -> Iterator[Row]:
    others = [number for number in range(len(rows)) if number not in basis]
    inside, outside = (
        fmpz_mat([rows[number][1:] for number in part]).transpose() for part in (basis, others)
    )
    scaled, scale = fmpq_mat(inside).solve(fmpq_mat(outside)).numer_denom()
    at_apex = (fmpz_mat([[rows[number][0] for number in basis]]) * scaled).entries()
    slacks = [int(scale * rows[number][0] - part) for number, part in zip(others, at_apex)]
    if min(slacks) <= 0:
        raise ArithmeticError("a vertex is still degenerate after a random move")
    for j, rates in enumerate(to_rows(scaled)):
        entering, least_slack, its_rate = -1, 1, 0
        for number, slack, rate in zip(others, slacks, rates):
            if rate < 0 and slack * its_rate > least_slack * rate:
                entering, least_slack, its_rate = number, slack, rate
        yield tuple(sorted((*basis[:j], entering, *basis[j + 1 :])))
