"""Walks in a strip: a linear system with an unknown for each height."""

from barvinok.constant_terms.equations import constant, exact_quotient, total
from barvinok.constant_terms.walks.kernel import by_height, fraction, lowest_terms
from barvinok.constant_terms.walks.problem import Walks
from barvinok.constant_terms.walks.steps import Steps, X, Y
from barvinok.constant_terms.work import Work
from cones.errors import LimitError
from ehrhart.algebra.laurent import Laurent

# With the steps 1 and -1, a strip of this height takes some seconds.
MOST_HEIGHT = 500


# With M the matrix of the steps between the heights, the walks are u (1 - t M)^-1 v for the vectors u and v of the
# start and the end. That is minus the determinant of 1 - t M, bordered by u and v, over that of 1 - t M.
def strip_fraction(walks: Walks, work: Work) -> tuple[Laurent, Laurent]:
    """The numerator and the denominator, in t and x, for a start at x = 0 and any x at the end."""
    y = walks.axes[Y]
    assert y.ceiling is not None
    if y.ceiling > MOST_HEIGHT:
        raise LimitError(f"the generating function of a strip is found only up to the height {MOST_HEIGHT}")
    size = y.ceiling + 1
    rises, scale = _rises(walks.steps, y.ceiling, work)
    entries = {rise: -entry for rise, entry in rises.items()}
    entries[0] = scale + entries.get(0, constant(0, 2))
    rows = [{i + k: entry for k, entry in entries.items() if 0 <= i + k < size} for i in range(size)]
    for i in range(size) if y.end is None else [y.end]:
        rows[i][size] = -scale
    minors = _leading_minors([*rows, {y.start: constant(1, 2)}], work)
    return lowest_terms(minors[-1], minors[-2])


def _rises(steps: Steps, most: int, work: Work) -> tuple[dict[int, Laurent], Laurent]:
    """t times the steps that change the height by at most so much, by that change, and their common denominator."""
    top, bottom = map(by_height, fraction(steps, [X, Y], work))
    first, sign = bottom.pop(0), steps.endless_sign(Y)
    if not sign:
        return {rise: row for rise, row in top.items() if abs(rise) <= most}, first
    nearest = min(sign * rise for rise in top)
    work.spend(30 * max(0, most - nearest))
    scale = work.power(first, max(0, most - nearest + 1))
    rises: dict[int, Laurent] = {}
    for rise in range(sign * nearest, sign * (most + 1), sign):
        earlier = (work.product(row, rises[rise - k]) for k, row in bottom.items() if rise - k in rises)
        if rest := work.product(top.get(rise, constant(0, 2)), scale) + -total(earlier, 2):
            rises[rise] = exact_quotient(rest, first)
    return rises, scale


# Bareiss's elimination. A row that has 0 under a pivot would only be scaled, so it is left as it is, and remembers
# the last pivot that it has met.
def _leading_minors(rows: list[dict[int, Laurent]], work: Work) -> list[Laurent]:
    """Of the sizes from 0 on. Only the last may be 0."""
    zero, minors = constant(0, 2), [constant(1, 2)]
    divisors = minors * len(rows)

    def quotient(dividend: Laurent, divisor: Laurent) -> Laurent:
        work.spend(len(dividend) * len(divisor) // 20)
        return exact_quotient(dividend, divisor)

    for k, stale in enumerate(rows):
        row = stale
        if divisors[k] is not minors[-1]:
            row = {j: quotient(work.product(entry, minors[-1]), divisors[k]) for j, entry in stale.items()}
        minors.append(pivot := row.pop(k, zero))
        for i in range(k + 1, len(rows)):
            if (lead := rows[i].pop(k, None)) is not None:
                sums = {
                    j: work.product(pivot, rows[i].get(j, zero)) + -work.product(lead, row.get(j, zero))
                    for j in rows[i].keys() | row.keys()
                }
                rows[i] = {j: quotient(entry, divisors[i]) for j, entry in sums.items() if entry}
                divisors[i] = pivot
    return minors
