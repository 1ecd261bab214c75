"""Slabs, and the variables that they determine. A slab is a pair of rows 0 <= form <= width.

If a variable's coefficient in the form exceeds the width, then the variable has at most one value: it is a floor of
the other coordinates. An equation is a slab of width 0.
"""

from collections.abc import Sequence
from math import gcd

from barvinok.parametric.nests.nest import Nest
from cones.integers import Row, dot, negated
from cones.lattices.matrices import kernel


# Let S be the form, with the coefficient m > 0 of x, and let a row R have the coefficient k. The row
#
#     C = m R - k S + max(k, 0) width
#
# lacks x, and m R <= C <= m R + |k| width. So R >= 0 gives C >= 0, and R < 0 gives C <= |k| width - m. If C takes
# no value from 0 to that number, then R and C are equivalent. That is always so for k = 1 or -1, and for width 0.
def row_without(row: Row, form: Row, width: int, column: int) -> Row | None:
    """A row that is equivalent to this one inside the slab, and has 0 in this column; None if none is found."""
    step, slope = abs(form[column]), row[column] if form[column] > 0 else -row[column]
    combined = [step * a - slope * b for a, b in zip(row, form)]
    combined[0] += max(slope, 0) * width
    if (doubt := abs(slope) * width - step) >= 0:
        spacing = gcd(*combined[1:])
        if 0 <= (combined[0] % spacing if spacing else combined[0]) <= doubt:
            return None
    return tuple(combined)


def with_floor_apart(nest: Nest, form: Row, width: int) -> Nest | None:
    """The same sum, changed so that the slab bounds one variable which shares no row with another.

    The result is None if it is so already, or if the slab is too wide for that.
    """
    columns = [j for j in nest.variables if form[j]]
    if gcd(*[form[j] for j in columns]) <= width:
        return None
    if len(columns) == 1 and sum([row[columns[0]] != 0 for row in nest.rows]) == 2:
        return None
    changed = nest
    # Euclid's algorithm. Each step leaves remainders of the smallest coefficient.
    while len(columns) > 1:
        pivot = min(columns, key=lambda j: (abs(form[j]), sum([abs(row[j]) for row in changed.rows]), -j))
        shear = tuple([-(a // form[pivot]) if j in columns and j != pivot else 0 for j, a in enumerate(form)])
        changed = changed.sheared(pivot, shear)
        form = tuple([a + form[pivot] * b for a, b in zip(form, shear)])
        columns = [j for j in columns if form[j]]
    others = [j for j in nest.variables if j != columns[0]]
    changed_again = _with_rows_rewritten(changed, form, width, columns[0], others)
    return None if changed_again is None or changed_again.rows == nest.rows else changed_again


def with_quotient_apart(nest: Nest, form: Row, width: int) -> Nest | None:
    """The same sum, changed so that a variable is only in the slab, which gives it a constant number of values.

    The weight must not depend on that variable. The result is None if there is no such variable.
    """
    for column in nest.variables:
        if abs(form[column]) == width + 1 and not nest.weighs(column):
            changed = _with_rows_rewritten(nest, form, width, column, range(len(form)))
            if changed is not None:
                return changed
    if any(map(nest.weighs, nest.variables)):
        return None
    # The variable may be hidden, as a direction along which only the slab's form changes.
    own = (form[1:], negated(form[1:]))
    normals = [[row[j] for j in nest.variables] for row in nest.rows if row[1:] not in own]
    for direction in kernel(normals, len(nest.variables)):
        step = dot(direction, [form[j] for j in nest.variables])
        if step and (width + 1) % step == 0 and (1 in direction or -1 in direction):
            direction = direction if 1 in direction else negated(direction)
            pivot = nest.variables[direction.index(1)]
            rows = [(*row[:pivot], 0, *row[pivot + 1 :]) for row in nest.rows if row[1:] not in own]
            lower = (*form[:pivot], step, *form[pivot + 1 :])
            return nest._replace(rows=(*rows, lower, (width - lower[0], *negated(lower[1:]))))
    return None


def _with_rows_rewritten(
    nest: Nest, form: Row, width: int, column: int, others: Sequence[int]
) -> Nest | None:
    """With the column taken out of the rows beside the slab. It may stay only in those that lack the `others`."""
    rows, own = [], (form[1:], negated(form[1:]))
    for row in nest.rows:
        if row[column] and row[1:] not in own:
            if (shorter := row_without(row, form, width, column)) is not None:
                row = shorter
            elif any(row[j] for j in others):
                return None
        rows.append(row)
    return nest._replace(rows=tuple(rows))
