"""Counts walks step by step: the numbers of walks to each point, multiplied again and again by the steps.

Points from which the end cannot be reached in time are dropped. Where a coordinate of the end is free, points from
which no boundary can be reached in time are merged.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, comb, gcd, inf, log2, prod

from flint import fmpz, fmpz_poly

from barvinok.constant_terms.walks.problem import Bounds, Walks
from barvinok.constant_terms.walks.rows import MOST_SHIFTS, Cells, Packing, Pattern
from barvinok.constant_terms.walks.steps import X, Y, along
from cones.integers import dot
from ehrhart.algebra.laurent import Monomials

Table = dict[tuple[int, int], Cells]
"""The rows, by their height and by the remainder of their positions modulo the stride."""
Moves = list[tuple[Pattern, list[tuple[int, int]]]]
"""A polynomial in x and y: patterns, each with the steps by which it is shifted."""

# Measured seconds: for each bit of a row in one pass over it, and for each pass over a row of any length.
_BIT_SECONDS = 2.5e-11
_ROW_SECONDS = 8e-7
# A prediction looks at this many of the lengths.
_SAMPLES = 16


class StepByStep:
    """For integer weights in the numerator. A denominator needs `divides_rows`."""

    name = "step by step"

    def __init__(self, walks: Walks, length: int) -> None:
        if not walks.has_slit and not walks.steps.moves(X):
            walks = walks.transposed()
        self._walks, self._steps, self._length = walks, walks.steps, length
        self._bits = _cell_bits(walks, length)
        self.result_bytes = length * self._bits // 16
        self._stride, self._row_gap = _spacing(walks)
        spread = self._steps.extent(X)[1] - self._steps.extent(X)[0]
        self.seconds, self.bytes = self._cost(True)
        # A stride that no two points differ by leaves one cell in each row, which suits a few long steps.
        sparse = (inf, 0.0) if self._steps.factors else self._cost(False)
        self.is_sparse = not self._stride or sparse[0] < self.seconds
        if self.is_sparse:
            self.seconds, self.bytes = sparse
            self._stride = 2 * (length + 1) * (spread + max(map(abs, self._steps.extent(X)))) + 1
        is_signed = any(c < 0 for _, c in self._steps.numerator) or any(
            c > 0 for factor in self._steps.factors for _, c in factor[1:]
        )
        self._packing = Packing(self._bits, self._stride, is_signed)

    def _cost(self, is_packed: bool) -> tuple[float, float]:
        """The predicted seconds and bytes."""
        seconds = most_bytes = 0.0
        terms = len(self._steps.numerator)
        heights = len({exponent[Y] for exponent, _ in self._steps.numerator})
        for sample in range(_SAMPLES):
            taken = (2 * sample + 1) * self._length // (2 * _SAMPLES) + 1
            width, height = (self._width(axis, taken) for axis in (X, Y))
            cells = width // self._stride + 1 if self._stride else 1
            rows: float = height // self._row_gap + 1 if self._row_gap else 1
            # A walk's end depends only on how often it takes each step.
            ends = inf if self._steps.factors or terms > 64 else comb(taken + max(terms, 1) - 1, taken)
            if is_packed:
                passes: float = 2 * min(terms, 2 * MOST_SHIFTS * heights) + 4
                passes += sum(
                    4 * len(f) + 6 * log2(cells) * _fills_row(f, cells) for f in self._steps.factors
                )
                cells += (self._steps.extent(X)[1] - self._steps.extent(X)[0]) // (self._stride or 1) // 2
            else:
                rows, cells, passes = rows * cells, 1, 2 * terms + 4
            rows = min(rows, ends, 10**30)
            bits = min(cells * self._bits, 10**30)
            seconds += rows * passes * (_ROW_SECONDS + bits * _BIT_SECONDS) * self._length / _SAMPLES
            most_bytes = max(most_bytes, 2 * rows * (200 + bits / 8))
        return seconds, most_bytes

    def _width(self, axis: int, taken: int) -> int:
        left = max(0, self._length - taken)
        low, high = self._walks.bounds(axis, taken, left)
        assert low is not None and high is not None
        least, most = self._merged_beyond(axis, left)
        return max(0, min(high, high if most is None else most) - max(low, low if least is None else least))

    def _merged_beyond(self, axis: int, left: int) -> Bounds:
        """At and beyond these values a free coordinate keeps its sign for `left` more steps."""
        own = self._walks.axes[axis]
        if own.end is not None or own.ceiling is not None:
            return None, None
        up, down = (self._steps.reach(along(axis, sign)) for sign in (1, -1))
        return (
            None if up is None or own.has_floor else -1 - left * max(up, 0),
            None if down is None else 1 + left * max(down, 0),
        )

    def counts(self) -> Iterator[int]:
        """For the lengths from 0 on."""
        x, y = self._walks.axes
        table: Table = {(y.start, x.start % self._stride): (x.start, fmpz(1))}
        moves = self._moves(self._steps.numerator)
        divisors = [self._divisor(factor) for factor in self._steps.factors]
        yield self._at_end(table)
        for taken in range(1, self._length + 1):
            moved: Table = {}
            while table:
                (height, _), cells = table.popitem()
                self._add_product(moved, height, cells, moves)
            for across, doublings in divisors:
                moved = self._divided(moved, across, doublings, taken)
            table = self._pruned(moved, taken)
            yield self._at_end(table)

    def _moves(self, monomials: Monomials) -> Moves:
        rows: dict[tuple[int, int], list[tuple[int, int]]] = {}
        for (right, up), weight in sorted(monomials):
            rows.setdefault((up, right % self._stride), []).append((right, int(weight)))
        shifts: dict[tuple[tuple[int, int], ...], list[tuple[int, int]]] = {}
        for (up, _), row in rows.items():
            terms = tuple(((right - row[0][0]) // self._stride, weight) for right, weight in row)
            shifts.setdefault(terms, []).append((row[0][0], up))
        return [(Pattern(terms, self._bits), steps) for terms, steps in shifts.items()]

    def _add_product(self, table: Table, height: int, cells: Cells, moves: Moves) -> None:
        for pattern, shifts in moves:
            digits = pattern.times(cells[1])
            for right, up in shifts:
                self._add(table, height + up, (cells[0] + right, digits))

    def _add(self, table: Table, height: int, cells: Cells) -> None:
        key = height, cells[0] % self._stride
        table[key] = self._packing.sum(table[key], cells) if key in table else cells

    # For a factor 1 - R(x) - A(x, y), where all of A has y: 1/(1 - R) = (1 + R) (1 + R^2) (1 + R^4) ...
    def _divisor(self, factor: Monomials) -> tuple[Moves, list[Moves]]:
        """A, and those factors as far as they matter."""
        low, high = self._walks.hull(X, self._length)
        assert low is not None and high is not None
        room = high - low + max(map(abs, self._steps.extent(X))) + 1
        sign, power, doublings = self._steps.endless_sign(X), fmpz_poly(), []
        for (right, up), weight in factor[1:]:
            if not up and abs(right) < room:
                power[abs(right)] = -int(weight)
        while power:
            terms = enumerate((1 + power).coeffs())
            doublings.append(self._moves(tuple(((sign * k, 0), int(c)) for k, c in terms if c)))
            power = power.mul_low(power, room)
        return self._moves(tuple((e, -c) for e, c in factor if e[Y])), doublings

    # The quotient g of f by the factor is (f + A g)/(1 - R), which settles it row by row.
    def _divided(self, table: Table, across: Moves, doublings: list[Moves], taken: int) -> Table:
        sign_x, sign_y = self._steps.endless_sign(X), self._steps.endless_sign(Y) or 1
        low, high = self._walks.bounds(X, taken, self._length - taken)
        limits = (low if sign_x < 0 else None), (high if sign_x > 0 else None)
        last = self._walks.bounds(Y, taken, self._length - taken)[sign_y > 0]
        assert last is not None
        quotient: Table = {}
        first = sign_y * min((sign_y * height for height, _ in table), default=0)
        for height in range(first, last + sign_y, sign_y) if table else ():
            cells = table.pop((height, 0), None)
            cells = cells and self._packing.between(cells, *limits)
            for moves in doublings:
                if cells:
                    row: Table = {}
                    self._add_product(row, 0, cells, moves)
                    cells = self._packing.between(row[0, 0], *limits)
            if cells:
                quotient[height, 0] = cells
                self._add_product(table, height, cells, across)
        return quotient

    def _pruned(self, table: Table, taken: int) -> Table:
        walks, left = self._walks, self._length - taken
        (low, high), (bottom, top) = (walks.bounds(axis, taken, left) for axis in (X, Y))
        assert low is not None and high is not None and bottom is not None and top is not None
        sides, (least, most) = (self._merged_beyond(axis, left) for axis in (X, Y))
        diagonals = self._diagonals(left)
        kept: Table = {}
        while table:
            (height, _), whole = table.popitem()
            first, last = max(low, 1) if walks.has_slit and height == 0 else low, high
            for right, up, bound in diagonals:
                if right > 0:
                    first = max(first, bound - up * height)
                else:
                    last = min(last, up * height - bound)
            if bottom <= height <= top and (cells := self._packing.between(whole, first, last)):
                if most is not None and height > most:
                    height = max(most, bottom)
                elif least is not None and height < least:
                    height = min(least, top)
                self._add(kept, height, self._packing.gathered(cells, *sides))
        return kept

    def _diagonals(self, left: int) -> list[tuple[int, int, int]]:
        """Triples (a, b, c): the end is out of reach unless a x + b y >= c."""
        x, y = (axis.end for axis in self._walks.axes)
        if x is None or y is None:
            return []
        reaches = {(a, b): self._steps.reach((a, b)) for a in (1, -1) for b in (1, -1)}
        return [(a, b, a * x + b * y - left * max(r, 0)) for (a, b), r in reaches.items() if r is not None]

    def _at_end(self, table: Table) -> int:
        x, y = (axis.end for axis in self._walks.axes)
        rows = (cells for (height, _), cells in table.items() if y is None or height == y)
        wanted = (self._packing.between(cells, x, x) for cells in rows)
        return int(sum(self._packing.total(cells[1]) for cells in wanted if cells))


def divides_rows(walks: Walks) -> bool:
    """Whether `StepByStep` can divide by the denominator. If not, the steps must be listed."""
    is_integral = all(c.denominator == 1 for factor in walks.steps.factors for _, c in factor)
    return is_integral and not any(None in walks.hull(axis, 1) for axis in (X, Y))


def _fills_row(factor: Monomials, cells: int) -> int:
    """How many times dearer than by a binomial it is to divide a row by the factor's terms in x alone."""
    in_row = sum(not exponent[Y] for exponent, _ in factor[1:])
    return in_row if in_row < 2 else min(cells, MOST_SHIFTS) // 2 + 1


def _spacing(walks: Walks) -> tuple[int, int]:
    """The least distance of two points in a row, and of two rows, after as many steps. 0 says there is only one."""
    if walks.steps.factors:
        return 1, 1
    stride, pivot = 0, (0, 0)
    for exponent, _ in walks.steps.numerator:
        other = tuple(a - b for a, b in zip(exponent, walks.steps.numerator[0][0]))
        while other[Y]:
            times = pivot[Y] // other[Y]
            pivot, other = (other[X], other[Y]), (pivot[X] - times * other[X], pivot[Y] - times * other[Y])
        stride = gcd(stride, other[X])
    return stride, abs(pivot[Y])


# Let M be the steps with every weight positive, at 1/2^k for each variable of the denominator. The walks of n steps
# that have gone a distance d in those variables weigh at most M^n 2^(k d) in all.
def _cell_bits(walks: Walks, length: int) -> int:
    steps, distance = walks.steps, 0
    signs = [steps.endless_sign(axis) for axis in (X, Y)]
    for axis in (axis for axis in (X, Y) if signs[axis]):
        low, high = walks.hull(axis, length)
        assert low is not None and high is not None
        start, longest = walks.axes[axis].start, max(map(abs, steps.extent(axis)))
        distance += high - start if signs[axis] > 0 else start - low
        distance += longest + max(abs(period[axis]) for period in steps.periods())
        # A product lengthens a row before it is cut. Too large a cell at its lower end would spoil those above.
        distance += high - low + longest + 1 if axis == X and signs[axis] < 0 else 0
    most = max((sum(abs(int(c)) for _, c in factor[1:]) for factor in steps.factors), default=0)
    k = most.bit_length()
    backwards = max(0, -min((dot(signs, exponent) for exponent, _ in steps.numerator), default=0))
    weight = Fraction(sum(abs(int(c)) for _, c in steps.numerator)) / prod(
        1 - Fraction(sum(abs(int(c)) for _, c in factor[1:]), 2**k) for factor in steps.factors
    )
    distance += length * backwards
    bits = -(-length * ceil(max(weight, Fraction(1)) ** 16).bit_length() // 16) + k * distance
    # If each factor is 1 - m or 1 + m, a step chooses a power of each m, and those are at most the distance.
    if most == 1:
        bits = min(
            bits, length * (ceil(weight).bit_length() + len(steps.factors) * (distance + 1).bit_length())
        )
    return bits + 3
