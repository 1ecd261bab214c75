"""A row of integers as the digits of one long integer, so that GMP adds a whole row at once.

That is six to nine times as fast as FLINT's polynomials, which keep each long coefficient apart.
"""

from collections.abc import Sequence

from flint import fmpz

Cells = tuple[int, fmpz]
"""The position of the first cell, and the digits."""

# With more terms than this, one long product is faster than a shift and a sum for each.
MOST_SHIFTS = 48


class Pattern:
    """A polynomial by which rows are multiplied, as pairs (cells to move up by, weight). The first moves by 0."""

    def __init__(self, terms: Sequence[tuple[int, int]], bits: int) -> None:
        shifted = [(cells * bits, weight) for cells, weight in terms]
        self._first = _joined(shifted if len(terms) > MOST_SHIFTS else shifted[:1])
        self._others = [] if len(terms) > MOST_SHIFTS else shifted[1:]

    def times(self, digits: fmpz) -> fmpz:
        total = digits if self._first == 1 else digits * self._first
        for shift, weight in self._others:
            total += (digits if weight == 1 else digits * weight) << shift
        return total


def _joined(terms: Sequence[tuple[int, int]]) -> fmpz:
    if len(terms) == 1:
        return fmpz(terms[0][1])
    half = len(terms) // 2
    return _joined(terms[:half]) + (_joined(terms[half:]) << terms[half][0] - terms[0][0])


class Packing:
    """Each cell has `bits` bits, one of them for the sign, and stands `stride` to the right of the one before."""

    def __init__(self, bits: int, stride: int, is_signed: bool) -> None:
        self.bits, self.stride, self._is_signed = bits, stride, is_signed

    def length(self, digits: fmpz) -> int:
        return int(digits.bit_length()) // self.bits + 1

    def above(self, digits: fmpz, count: int) -> fmpz:
        """Without the first cells. A negative cell has borrowed from the next one, and rounding gives that back."""
        if self._is_signed and count:
            return ((digits >> count * self.bits - 1) + 1) >> 1
        return digits >> count * self.bits

    def below(self, digits: fmpz, count: int) -> fmpz:
        """The first cells."""
        size = count * self.bits
        if digits.bit_length() < size:
            return digits
        if self._is_signed:
            return digits - (self.above(digits, count) << size)
        return digits - (digits >> size << size)

    def total(self, digits: fmpz) -> fmpz:
        """The sum of the cells."""
        while (length := self.length(digits)) > 1:
            digits = self.below(digits, length // 2) + self.above(digits, length // 2)
        return digits

    def sum(self, left: Cells, right: Cells) -> Cells:
        if left[0] == right[0]:
            return left[0], left[1] + right[1]
        (first, lower), (later, upper) = (left, right) if left[0] < right[0] else (right, left)
        return first, lower + (upper << (later - first) // self.stride * self.bits)

    def between(self, cells: Cells, low: int | None, high: int | None) -> Cells | None:
        """The cells at the positions from `low` to `high`, or None if all are 0."""
        first, digits = cells
        if low is not None and low > first:
            count = -((first - low) // self.stride)
            if count >= self.length(digits):
                return None
            first, digits = first + count * self.stride, self.above(digits, count)
        if high is not None:
            if high < first:
                return None
            digits = self.below(digits, (high - first) // self.stride + 1)
        return (first, digits) if digits else None

    def gathered(self, cells: Cells, low: int | None, high: int | None) -> Cells:
        """Adds the cells at or below `low` into the last of them, and those at or above `high` into the first."""
        first, digits = cells
        if low is not None and (count := min((low - first) // self.stride, self.length(digits) - 1)) > 0:
            digits = self.above(digits, count) + self.total(self.below(digits, count))
            first += count * self.stride
        if high is not None and (count := max(0, -((first - high) // self.stride))) + 1 < self.length(digits):
            tail = self.above(digits, count)
            digits += (self.total(tail) - tail) << count * self.bits
        return first, digits
