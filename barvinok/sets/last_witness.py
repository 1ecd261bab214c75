"""Makes the witness of a projection unique, by keeping only the last one in some order.

For given values of the known variables, a witness is an integer u at which no row f + a.u is negative. The vectors
of the rows' values at all witnesses are a fibre of the lattice that the columns of the normals span. That lattice
does not depend on the known variables, so one Gröbner basis tells the last witness for all their values.
"""

from collections.abc import Sequence
from itertools import islice

from barvinok.model.logic import Condition, all_of, any_of, at_least_zero
from barvinok.model.step_forms import Form
from cones.integers import Rows
from cones.lattices.groebner import groebner_bases
from cones.lattices.matrices import transposed

# The work for the Gröbner bases of one projection. This much takes about five seconds. A twentieth of it is spent where
# another way is at hand.
MAX_WORK = 20_000_000
# A basis with more moves than this would cut the set into thousands of cells.
MAX_MOVES = 300
# So many orders are compared. The best often has half the cells of the first, and more orders gain little.
ORDERS = 8


def last_witness(rows: Sequence[Form], normals: Rows, *, is_last_resort: bool) -> Condition | None:
    """The condition that the unknowns are the last witness; None if that is too much work.

    The `rows` are at least 0, and have these coefficients of the unknowns. They bound the unknowns.
    """
    widths = {row.times(-1).slopes: row.constant for row in rows}
    # A row that an opposite one keeps below a move's entry never allows that move.
    caps = [(j, row.constant + widths[row.slopes]) for j, row in enumerate(rows) if row.slopes in widths]
    most_work = MAX_WORK if is_last_resort else MAX_WORK // 20
    options = (
        [move for move in basis if all(abs(move[j]) <= cap for j, cap in caps)]
        for basis in islice(groebner_bases(transposed(normals), most_work), ORDERS)
    )
    moves = min(options, key=lambda moves: sum(entry > 0 for move in moves for entry in move), default=None)
    if moves is None or len(moves) > MAX_MOVES:
        return None
    refusals = [
        any_of(at_least_zero(row.times(-1).shifted(entry - 1)) for row, entry in zip(rows, move) if entry > 0)
        for move in sorted(moves, key=lambda move: sum(map(abs, move)))
    ]
    return all_of([*map(at_least_zero, rows), *refusals])
