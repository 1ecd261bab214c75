"""Cuts the space of the parameters into cells, on each of which the same summands apply."""

from collections.abc import Iterator, Sequence

from barvinok.parametric.merging.cutting import Cutout
from barvinok.parametric.merging.work import Work
from cones.integers import Rows
from cones.rows import complement

# The next domain to cut with is the one that needs the fewest cuts, among this many in the middle of the list. Taking
# it from the middle halves the list in one parameter.
CANDIDATES = 8

_Pending = list[tuple[int, Rows]]


def overlay(domains: Sequence[Cutout], covering: int, work: Work) -> Iterator[tuple[Cutout, int]]:
    """Cells without common lattice points that cover the domains, each with the bit mask of those that hold it.

    A cell in one of the `covering` domains is not cut further, so its mask may lack others. Cells that follow each
    other have similar masks.
    """
    whole = Cutout.of((), len(domains[0].rows[0]), work)
    assert whole is not None
    flat = {number for number, domain in enumerate(domains) if domain.tight}
    order = sorted(range(len(domains)), key=lambda number: (number in flat, sorted(domains[number].walls)))
    stack = [(whole, 0, [(number, domains[number].walls) for number in order])]
    while stack:
        cell, active, pending = stack.pop()
        inside, pending = _sorted_out(cell, pending)
        active |= inside
        while pending and not active & covering:
            # Flat domains come last, so that each cuts only the cells that it meets.
            middle = (sum([number not in flat for number, _ in pending]) or len(pending)) // 2
            places = range(max(0, middle - CANDIDATES // 2), min(len(pending), middle + CANDIDATES // 2))
            chosen = min(places, key=lambda i: (pending[i][0] in flat, len(pending[i][1]), abs(i - middle)))
            number, rows = pending.pop(chosen)
            if (inner := cell.within(rows)) is None:
                continue
            for row in rows if len(rows) == 1 else [row for row in rows if row in inner.walls]:
                if (outer := cell.cut(complement(row))) is not None:
                    stack.append((outer, active, pending))
                cell = cell.cut(row) or inner
            stack.append((inner, active | 1 << number, pending))
            break
        else:
            if active:
                yield cell, active


def _sorted_out(cell: Cutout, pending: _Pending) -> tuple[int, _Pending]:
    """The mask of the domains that hold the cell, and the domains that may cut it, with the rows that do."""
    inside, undecided = 0, []
    cell.work.spend(len(pending))
    for number, rows in pending:
        cutting = []
        for row in rows:
            if (side := cell.side(row)) < 0:
                break
            if not side:
                cutting.append(row)
        else:
            if cutting:
                undecided.append((number, tuple(cutting)))
            else:
                inside |= 1 << number
    return inside, undecided
