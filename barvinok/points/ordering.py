"""Positions in lexicographic order, for any finite set of points whose slices can be counted."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from math import prod

from cones.integers import Row

# The counts nearest to the root serve every query.
REMEMBERED = 4096
# With more nodes than this, interpolation saved no further counts on tables and knapsacks.
NODES = 4


class Ordering(ABC):
    """Some points of Z^size, in lexicographic order. A prefix fixes their first few coordinates."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.count = lru_cache(REMEMBERED)(self._count)
        self.extent = lru_cache(REMEMBERED)(self._extent)

    @abstractmethod
    def _extent(self, prefix: Row) -> range:
        """Holds the next coordinate of every point with the prefix."""

    @abstractmethod
    def _count(self, prefix: Row, low: int | None = None, high: int | None = None) -> int:
        """The points with the prefix whose next coordinate is at least `low` and less than `high`."""

    def rank(self, prefix: Row) -> int:
        """The number of points before those with the prefix."""
        return sum(self.count(prefix[:k], None, value) for k, value in enumerate(prefix))

    def point_at(self, rank: int, total: int) -> Row:
        """The point with `rank` of the `total` before it."""
        prefix: Row = ()
        while rank and len(prefix) < self.size:
            value, before, total = _crossing(
                partial(self.count, prefix, None),
                self.extent(prefix),
                total,
                rank,
            )
            prefix, rank = (*prefix, value), rank - before
        return self._completed(prefix)

    def first_after(self, prefix: Row) -> Row | None:
        """The first point after all those with the prefix."""
        for k in reversed(range(len(prefix))):
            if (value := self._least(prefix[:k], prefix[k] + 1, certain=False)) is not None:
                return self._completed((*prefix[:k], value))
        return None

    def _completed(self, prefix: Row) -> Row:
        """The first point with a prefix that has some."""
        while len(prefix) < self.size:
            value = self._least(prefix, None, certain=True)
            assert value is not None
            prefix += (value,)
        return prefix

    # The windows grow from the low end, since thin ones have few points and so are quick to count by any route.
    def _least(self, prefix: Row, low: int | None, *, certain: bool) -> int | None:
        extent = self.extent(prefix)
        low, width = extent.start if low is None else max(low, extent.start), 1
        while True:
            if low >= extent.stop:
                return None
            high = min(low + width, extent.stop)
            if (certain and high == extent.stop) or self._any(prefix, low, high):
                break
            low, width = high, 4 * width
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self._any(prefix, low, middle) else (middle, high)
        return low

    def _any(self, prefix: Row, low: int, high: int) -> bool:
        return bool(self.count((*prefix, low)) if high == low + 1 else self.count(prefix, low, high))


# The number of points below c is close to a piecewise polynomial in c, so interpolating c as a function of that
# number converges in a few steps. As in Brent's method, a guess that does not close in gives way to bisection.
def _crossing(below: Callable[[int], int], extent: range, total: int, rank: int) -> tuple[int, int, int]:
    """The c with below(c) <= rank < below(c + 1), then below(c), and the number of points at c."""
    low, high = extent.start, extent.stop
    known = {low: 0, high: total}
    last, moves = low, [2 * (high - low)] * 2
    while high - low > 1:
        guess = _interpolated(known, rank)
        if not low <= guess <= high:
            guess = _interpolated({low: known[low], high: known[high]}, rank)
        guess = min(max(guess, low + 1), high - 1)
        if 2 * abs(guess - last) > moves[-2]:
            guess = (low + high) // 2
        last, moves = guess, [moves[-1], abs(guess - last)]
        known[guess] = below(guess)
        low, high = (guess, high) if known[guess] <= rank else (low, guess)
    return low, known[low], known[high] - known[low]


def _interpolated(known: dict[int, int], rank: int) -> int:
    """Lagrange's estimate of where the counts pass rank + 1/2, from the nearest different ones."""
    places = {2 * (count - rank) - 1: place for place, count in known.items()}
    gaps = sorted(places, key=abs)[:NODES]
    return round(sum(places[g] * prod(Fraction(h, h - g) for h in gaps if h != g) for g in gaps))
