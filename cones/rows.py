"""Operations on inequalities that keep their lattice points. A row (b, a) stands for b + a.x >= 0."""

from collections.abc import Collection, Iterable
from math import gcd

from cones.integers import Row, Rows


# If g divides every entry of a, then a.x / g is an integer at a lattice point x. So there
#
#     b + a.x >= 0   exactly if   floor(b / g) + (a / g).x >= 0.
def tightened_row(row: Row) -> Row:
    """The inequality that has the same lattice points and a primitive normal."""
    divisor = gcd(*row[1:])
    return row if divisor <= 1 else tuple([entry // divisor for entry in row])


def tightened(rows: Iterable[Row]) -> Rows:
    """A system that has the same lattice points and primitive normals.

    Among rows with the same normal, only the strongest is kept. A row without variables is kept only if it fails.
    """
    strongest: dict[Row, Row] = {}
    for row in map(tightened_row, rows):
        normal = row[1:]
        if not always_holds(row) and (normal not in strongest or row[0] < strongest[normal][0]):
            strongest[normal] = row
    return tuple(strongest.values())


def always_holds(row: Row) -> bool:
    """Whether the row has no variables, and is true."""
    return row[0] >= 0 and not any(row[1:])


def never_holds(row: Row) -> bool:
    """Whether the row has no variables, and is false."""
    return row[0] < 0 and not any(row[1:])


# At a lattice point, b + a.x > 0 exactly if b - 1 + a.x >= 0.
def strictly(row: Row) -> Row:
    """The weak inequality that has the lattice points of the strict one."""
    return (row[0] - 1, *row[1:])


def complement(row: Row) -> Row:
    """The inequality that holds at just those lattice points where this one fails."""
    return (-1 - row[0], *[-entry for entry in row[1:]])


def dilated(rows: Iterable[Row], scale: int, *, strict: bool = False) -> Rows:
    """The rows of the dilate by `scale`. If they are `strict`, weak ones with the same lattice points."""
    scaled = ((scale * row[0], *row[1:]) for row in rows)
    return tuple(map(strictly, scaled) if strict else scaled)


def lower_and_upper_bounds(rows: Collection[Row], column: int) -> tuple[list[Row], list[Row]]:
    """The rows that bound the variable in this column from below, and those that bound it from above."""
    return [row for row in rows if row[column] > 0], [row for row in rows if row[column] < 0]


# One step of Fourier-Motzkin elimination. For p, q > 0, the bounds f + p x >= 0 and g - q x >= 0 leave room for a
# real x exactly if q f + p g >= 0.
def eliminated(lower: Row, upper: Row, column: int) -> Row:
    """What a lower and an upper bound on one variable say of the others: a tightened row without that column."""
    lower_weight, upper_weight = -upper[column], lower[column]
    combination = [lower_weight * a + upper_weight * b for a, b in zip(lower, upper)]
    del combination[column]
    return tightened_row(tuple(combination))
