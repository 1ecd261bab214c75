"""Counts walks from the factors of 1/K, where K is 1 minus t times the step polynomial (Xin's thesis, chapter 4)."""

from collections.abc import Iterator
from functools import cached_property, partial
from math import inf, log2

from flint import fmpz_poly, nmod_poly

from barvinok.constant_terms.walks.free_rows import free_rows
from barvinok.constant_terms.walks.packed_series import Frame, Polynomial, Ring
from barvinok.constant_terms.walks.problem import Walks
from barvinok.constant_terms.walks.steps import X, Y

# Measured seconds: for one operation on a row, for each of its coefficients, and for each bit of those.
_ROW_SECONDS = 2e-6
_CELL_SECONDS = 1.2e-7
_BIT_SECONDS = 1e-10
# And for each bit of a series in a product of two.
_PRODUCT_SECONDS = 8e-9
# A logarithm and an exponential together cost about this many products.
_PRODUCTS_TO_FACTOR = 7


class ByFactorization:
    """For a finite set of steps with integer weights. With a `modulus`, a large prime, it counts modulo that."""

    name = "factorization"

    def __init__(self, walks: Walks, length: int, modulus: int | None = None) -> None:
        if walks.axes[X].has_floor and not _is_mirrored(walks):
            walks = walks.transposed()
        self._walks, self._terms = walks, length + 1
        self._left, self._right = max(0, -walks.steps.extent(X)[0]), max(0, walks.steps.extent(X)[1])
        self._drop = max(0, -walks.steps.extent(Y)[0])
        self._ring: Ring = fmpz_poly if modulus is None else partial(_modular, modulus)
        self.seconds, self.bytes = self._cost(modulus is None) if self._applies() else (inf, inf)

    def _applies(self) -> bool:
        x, y = self._walks.axes
        has_wall = x.has_floor and not _is_mirrored(self._walks)
        is_finite = bool(self._walks.steps.numerator) and not self._walks.steps.factors
        return is_finite and not has_wall and x.ceiling is None and y.ceiling is None

    def _cost(self, is_exact: bool) -> tuple[float, float]:
        walks, y, terms = self._walks, self._walks.axes[Y], self._terms
        cells = min(terms * (self._left + self._right) // 2 + 1, 10**30)
        bits = terms * log2(1 + sum(abs(int(c)) for _, c in walks.steps.numerator)) / 2 if is_exact else 32
        lowest, highest = walks.steps.extent(Y)
        operations = min(max(highest, 0) + self._drop + highest - lowest + 1, 10**30) * len(
            walks.steps.numerator
        )
        seconds = terms * operations * (_ROW_SECONDS + cells * (_CELL_SECONDS + bits * _BIT_SECONDS))
        if not y.has_floor and not walks.has_slit and y.end is not None:
            return seconds, operations * cells * (50 + bits / 4)
        products = _PRODUCTS_TO_FACTOR * walks.has_slit + (y.end is None)
        if y.has_floor:
            products += min(self._drop * (self._drop // 2 + y.start + 1), 10**30) * (1 + walks.has_slit)
        size = 4 * terms * cells * (bits + 16)
        seconds = 3 * seconds + products * (size * _PRODUCT_SECONDS + 4 * terms * _ROW_SECONDS)
        return seconds, (4 + min(self._drop, 10**30)) * size

    @cached_property
    def _frame(self) -> Frame:
        return Frame(self._ring, self._terms, self._left, self._right)

    @cached_property
    def _step_rows(self) -> dict[int, Polynomial]:
        rows = {exponent[Y]: self._ring([]) for exponent, _ in self._walks.steps.numerator}
        for (right, up), weight in self._walks.steps.numerator:
            rows[up][right + self._left] = int(weight)
        return rows

    def counts(self) -> Iterator[int]:
        """For the lengths from 0 on."""
        x, y = self._walks.axes
        if self._walks.has_slit:
            rows = iter(self._frame.rows(self._avoiding_slit()))
        elif y.has_floor or y.end is None:
            rows = iter(self._frame.rows(self._between(y.start, y.end)))
        else:
            rise = y.end - y.start
            rows = (row for (row,) in free_rows(self._step_rows, range(rise, rise + 1), self._terms))
        for n, row in enumerate(rows):
            count = self._at_end(row, x.start - n * self._left)
            # The reflection principle: the walks that touch x = -1 are as many as those from the start's mirror image.
            yield count - self._at_end(row, -2 - x.start - n * self._left) if x.has_floor else count

    def _at_end(self, row: Polynomial, first: int) -> int:
        """`first` is the x of the row's constant term."""
        x = self._walks.axes[X]
        if x.end is not None:
            return int(row[x.end - first]) if 0 <= x.end - first < len(row) else 0
        return int((row.right_shift(min(max(0, -first), len(row))) if x.has_floor else row)(1))

    def _free(self, rises: range) -> list[Polynomial]:
        """For each rise, the series of the walks in the whole plane that rise by it."""
        return [self._frame.series(rows) for rows in zip(*free_rows(self._step_rows, rises, self._terms))]

    # The bridge lemma: the walks in the half plane are the free ones, less those that first leave it at a height -k
    # and then go on freely.
    def _between(self, start: int, end: int | None) -> Polynomial:
        """The series of the walks from one height to another, or to any. It ignores the slit."""
        frame = self._frame
        exits = self._exits(start) if self._walks.axes[Y].has_floor else []
        if end is None:
            kernel = frame.one - frame.series([self._ring([]), sum(self._step_rows.values())])
            return frame.product(frame.one - sum(exits), frame.inverse(kernel))
        (free,) = self._free(range(end - start, end - start + 1))
        onwards = self._free(range(end + 1, end + 1 + len(exits))) if exits else []
        return free - sum(map(frame.product, exits, onwards))

    # y^start less the exits is K times the walks in the half plane, and so a multiple of K's minus factor.
    def _exits(self, start: int) -> list[Polynomial]:
        """The walks that end on their first step below the floor, at the heights -1, -2 and so on."""
        zero = self._ring([])
        exits = [self._frame.one, *[zero] * self._drop][: self._drop]
        for _ in range(start + 1 if exits else 0):
            raised = zip([*exits[1:], zero], self._minus_factor[1:])
            exits = [lower - self._frame.product(exits[0], coefficient) for lower, coefficient in raised]
        return exits

    # It is the exponential of the negative powers of y in log K = -(t S + t^2 S^2/2 + ...), and it is a polynomial in
    # 1/y (Proposition 1-5.12). So Newton's identities give it from the first of those powers.
    @cached_property
    def _minus_factor(self) -> list[Polynomial]:
        """The coefficients of 1, 1/y, 1/y^2 and so on in the minus factor of K in y."""
        frame = self._frame
        drops = reversed(list(zip(*free_rows(self._step_rows, range(-self._drop, 0), self._terms))))
        sums = [
            frame.series(row * k / max(n, 1) for n, row in enumerate(rows)) for k, rows in enumerate(drops, 1)
        ]
        factor = [frame.one]
        for k in range(1, self._drop + 1):
            factor.append(sum(map(frame.product, sums, reversed(factor))) / -k)
        return factor

    # Let B count the walks from the axis to the axis, F those from the start to the axis, and H those that end where
    # they first touch the slit. Then F - H B has only positive powers of x, and H has none. So H B_- B_0 is the part
    # of F/B_+ without positive powers. From the origin that leaves 1 - H = 1/(B_- B_0), which is Theorem 4-2.1.
    def _avoiding_slit(self) -> Polynomial:
        frame, (x, y) = self._frame, self._walks.axes
        bilateral = self._between(0, 0)
        onwards = bilateral if y.end == 0 else self._between(0, y.end)
        inverse = frame.over_minus_and_zero(bilateral)
        if x.start == y.start == 0:
            return frame.product(inverse, onwards)
        to_axis = self._between(y.start, 0) - int(y.start == 0)
        over_plus = frame.inverse(frame.product(bilateral, inverse))
        hits = frame.product(frame.up_to(frame.product(to_axis, over_plus), -x.start), inverse)
        return self._between(y.start, y.end) - frame.product(hits, onwards)


def _is_mirrored(walks: Walks) -> bool:
    """Whether the steps are symmetric in x, and change it by at most 1."""
    return walks.steps.extent(X)[1] <= 1 and walks.steps.mapped(lambda e: (-e[X], e[Y])) == walks.steps


def _modular(modulus: int, coefficients: list[int]) -> Polynomial:
    return nmod_poly(coefficients, modulus)
