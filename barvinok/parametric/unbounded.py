"""Families whose members are unbounded: each has infinitely many lattice points, or none."""

from barvinok.model.options import RunOptions
from barvinok.model.polyhedra import polyhedron_of
from barvinok.model.question import Question
from barvinok.parametric.family import Family
from barvinok.parametric.pieces import Piece
from barvinok.parametric.regions import region_of
from barvinok.questions.count import count
from cones.faces import cddlib
from cones.integers import Rows, unit_rows
from cones.polyhedron import Polyhedron
from cones.rows import eliminated, lower_and_upper_bounds, tightened_row

# An unknown is only eliminated if that adds at most this many rows, because the rows are printed in the formula.
MAX_NEW_ROWS = 16


def infinite_pieces(family: Family, rows: Rows) -> list[Piece]:
    """The pieces of an unbounded family, given the `shadow_rows` of its rows.

    The count is infinite wherever those have an integer solution. They become the piece's witness.
    """
    width, lattice = family.width, family.lattice
    rows = _with_fewer_unknowns(rows or unit_rows(width)[:1], width)
    generators, lines = cddlib.generators(rows, (), len(rows[0]) - 1)
    if not generators:
        return []
    facets, equations = cddlib.halfspaces([g[:width] for g in generators], [line[:width] for line in lines])
    opposite = [tuple(sign * entry for entry in row) for row in equations for sign in (1, -1)]
    if (region := region_of(tuple(map(tightened_row, (*facets, *opposite))), width)) is None:
        return []
    unknowns, stem = len(rows[0]) - width, "e"
    while any(name.startswith(stem) for name in lattice.names):
        stem += "e"
    inequalities = []
    for row in rows:
        if any(row[width:]):
            constant, *slopes = lattice.numerator(row[:width])
            inequalities.append((constant, *(lattice.denominator * entry for entry in row[width:]), *slopes))
    witness = polyhedron_of(
        inequalities=inequalities,
        names=[*(f"{stem}{i + 1}" for i in range(unknowns)), *lattice.names],
        parameters=lattice.names,
    )
    return [Piece(lattice.domain(region.inequalities, region.equations), witness=witness)]


def has_points(piece: Piece) -> bool:
    """Whether one of the `infinite_pieces` is infinite at some value of the parameters."""
    domain, witness = piece.domain, piece.witness
    assert witness is not None
    padding = (0,) * (witness.ambient_dimension - domain.ambient_dimension)

    def padded(rows: Rows) -> Rows:
        return tuple((row[0], *padding, *row[1:]) for row in rows)

    rows = witness.inequalities + padded(domain.inequalities)
    whole = Polyhedron(witness.names, rows, padded(domain.equations), congruences=padded(domain.congruences))
    return bool(count(Question.about(whole, "count", RunOptions()), RunOptions()))


# Fourier-Motzkin elimination says when there is a real value between the bounds. There is then an integer one too,
# if all the lower bounds or all the upper bounds are integers (Pugh, "The Omega test").
def _with_fewer_unknowns(rows: Rows, width: int) -> Rows:
    """Rows on (1, q) and fewer unknowns that have an integer solution at the same q."""
    for column in reversed(range(width, len(rows[0]))):
        lower, upper = lower_and_upper_bounds(rows, column)
        is_exact = all(row[column] == 1 for row in lower) or all(row[column] == -1 for row in upper)
        new_rows = len(lower) * len(upper) - len(lower) - len(upper)
        if is_exact and lower and upper and new_rows <= MAX_NEW_ROWS:
            kept = [tightened_row(row[:column] + row[column + 1 :]) for row in rows if not row[column]]
            kept += [eliminated(low, high, column) for low in lower for high in upper]
            return _with_fewer_unknowns(tuple(dict.fromkeys(kept)), width)
    return rows
