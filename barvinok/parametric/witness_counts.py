"""Where a piece is infinite, said without unknowns: it is where the count of its witness is positive."""

from collections import Counter
from collections.abc import Iterator

from barvinok.model.options import RunOptions
from barvinok.parametric.brion import chamber_pieces
from barvinok.parametric.dilates import weak_constraints
from barvinok.parametric.pieces import Piece, intersection
from ehrhart.algebra.polynomial import ONE


def witness_counts(piece: Piece) -> Iterator[Piece]:
    """Finite pieces, of which one is positive exactly where this piece with a witness is infinite."""
    assert piece.witness is not None
    (constraints,) = weak_constraints(piece.witness, 1, False)
    for part in chamber_pieces(constraints, piece.domain.names, ONE, 1, RunOptions(), Counter()):
        within = part._replace(domain=intersection(piece.domain, part.domain))
        yield from [within] if part.witness is None else witness_counts(within)
