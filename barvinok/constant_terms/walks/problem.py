"""Which walks are counted, and where those of a bounded length can be."""

from math import gcd, prod
from typing import NamedTuple

from barvinok.constant_terms.walks.steps import Steps, X, Y, along
from cones.errors import InputError, LimitError
from cones.integers import Row, dot
from ehrhart.algebra.expansion import expansion
from ehrhart.algebra.laurent import Laurent, Quotient

# Listing this many steps of a rational step polynomial takes a few seconds.
MOST_LISTED_STEPS = 10**6

Bounds = tuple[int | None, int | None]
"""The least and the greatest value. None is no bound."""


class Axis(NamedTuple):
    """What is asked of one coordinate."""

    start: int = 0
    end: int | None = None
    has_floor: bool = False
    """Whether it must stay at least 0."""
    ceiling: int | None = None
    """It must stay at most this. Only an axis with a floor has one."""

    def allows(self, value: int) -> bool:
        return not (self.has_floor and value < 0) and (self.ceiling is None or value <= self.ceiling)


class Walks(NamedTuple):
    steps: Steps
    axes: tuple[Axis, Axis]
    has_slit: bool = False
    """Whether no step may end at a point (x, 0) with x <= 0."""

    def transposed(self) -> "Walks":
        assert not self.has_slit
        return Walks(self.steps.mapped(lambda e: (e[Y], e[X])), (self.axes[Y], self.axes[X]))

    def ignores(self, axis: int) -> bool:
        """Whether the coordinate decides nothing."""
        return self.axes[axis].end is None and not self.axes[axis].has_floor and not self.has_slit

    def bounds(self, axis: int, taken: int, left: int) -> Bounds:
        """Where a walk can be that has taken some steps, and reaches the end within `left` more."""
        start, end, has_floor, ceiling = self.axes[axis]
        lows, highs = [0] * has_floor, [] if ceiling is None else [ceiling]
        if (down := self.steps.reach(along(axis, -1))) is not None:
            lows.append(start - taken * down)
            highs += [] if end is None else [end + left * max(down, 0)]
        if (up := self.steps.reach(along(axis))) is not None:
            highs.append(start + taken * up)
            lows += [] if end is None else [end - left * max(up, 0)]
        return max(lows, default=None), min(highs, default=None)

    def hull(self, axis: int, length: int) -> Bounds:
        """Where the walks of at most this length can be at any time. It holds the start."""
        start = self.axes[axis].start
        low, high = self.bounds(axis, length, length)
        return None if low is None else min(low, start), None if high is None else max(high, start)

    def longest(self) -> int | None:
        """A bound on the lengths, if every step brings a walk nearer to the end along an axis or a diagonal."""
        found = []
        for direction in ((a, b) for a in (-1, 0, 1) for b in (-1, 0, 1)):
            gaps = [None if axis.end is None else axis.start - axis.end for axis in self.axes]
            reach = self.steps.reach(direction)
            if reach is not None and reach < 0 and all(g is not None for g, d in zip(gaps, direction) if d):
                found.append(max(0, dot(direction, (gap or 0 for gap in gaps)) // -reach))
        return min(found, default=None)

    def grading(self) -> Row:
        """A linear form that is positive on the periods, and bounded on the steps that the walks can take."""
        weights = tuple(0 if None in self.hull(axis, 1) else self.steps.endless_sign(axis) for axis in (X, Y))
        if any(dot(weights, period) == 0 for period in self.steps.periods()):
            raise _endless()
        return weights

    def with_listed_steps(self, length: int) -> "Walks":
        """With a finite set of steps, which gives the same walks up to this length."""
        if not self.steps.factors:
            return self
        weights, longest = self.grading(), 0
        for axis in (X, Y):
            low, high = self.hull(axis, length)
            longest += high - low if weights[axis] and low is not None and high is not None else 0
        room = longest - min(dot(weights, exponent) for exponent, _ in self.steps.numerator)
        periods = set(self.steps.periods())
        sums = min(prod(1 + room // dot(weights, period) for period in periods), (room + 1) ** 2)
        if sums > MOST_LISTED_STEPS:
            raise LimitError(f"these walks can take more than {MOST_LISTED_STEPS} different steps")
        fraction = Quotient(Laurent.of(self.steps.numerator, 2), tuple((f, 1) for f in self.steps.factors))
        return self._replace(steps=Steps(tuple(sorted(expansion([fraction], weights, longest + 1).items()))))


def _endless() -> InputError:
    return InputError(
        "there are infinitely many steps, and neither the region nor the end bounds them, "
        "so the walks of one length cannot be counted"
    )


def simplified(walks: Walks) -> Walks | None:
    """The same numbers from a simpler problem, or None if all are 0. This refuses endless counts.

    Afterwards the steps cross every boundary, no coordinate of theirs has a common divisor, and they do not move
    in a coordinate that decides nothing. If only one coordinate moves or has a floor, it is y, unless there is a slit.
    """
    if not all(axis.end is None or axis.allows(axis.end) for axis in walks.axes):
        return None
    while True:
        before = walks
        for axis in (Y, X):
            if (shrunk := _shrunk(walks, axis)) is None:
                return None
            walks = _without_idle_parts(shrunk, axis)
        if walks == before:
            break
    walks.grading()
    x, y = walks.axes
    if not walks.has_slit and (not walks.steps.moves(Y) or (x.has_floor and not y.has_floor)):
        return walks.transposed()
    return walks


def _with_axis(walks: Walks, place: int, axis: Axis) -> Walks:
    return walks._replace(axes=(axis, walks.axes[Y]) if place == X else (walks.axes[X], axis))


def _shrunk(walks: Walks, place: int) -> Walks | None:
    """Writes the coordinate as offset + divisor * u, for the greatest divisor of the steps."""
    axis, steps = walks.axes[place], walks.steps
    divisor = gcd(*(e[place] for e, _ in steps.numerator), *(period[place] for period in steps.periods()))
    if axis.end is not None and gcd(axis.end - axis.start, divisor) != divisor and divisor:
        return None
    if divisor == 0:
        is_off_slit = axis.start > 0 or (place == Y and axis.start < 0)
        still = _with_axis(walks, place, Axis())._replace(has_slit=walks.has_slit and not is_off_slit)
        return still if axis.end in (None, axis.start) else None
    # The offset keeps both the floor, u >= 0, and the slit, u <= 0.
    offset = -(-axis.start % divisor) if place == X and walks.has_slit else axis.start % divisor
    end, ceiling = (
        None if value is None else (value - offset) // divisor for value in (axis.end, axis.ceiling)
    )
    return Walks(
        steps.mapped(lambda e: tuple(c // divisor if i == place else c for i, c in enumerate(e))),
        _with_axis(walks, place, Axis((axis.start - offset) // divisor, end, axis.has_floor, ceiling)).axes,
        walks.has_slit and not (place == Y and offset),
    )


def _without_idle_parts(walks: Walks, place: int) -> Walks:
    axis, steps = walks.axes[place], walks.steps
    never_rises, never_falls = (
        (reach := steps.reach(along(place, sign))) is not None and reach <= 0 for sign in (1, -1)
    )
    if never_rises or (never_falls and axis.end is not None):
        axis = axis._replace(ceiling=None)
    if axis.ceiling is None and (never_falls or (never_rises and axis.end is not None)):
        axis = axis._replace(has_floor=False)
    walks = _with_axis(walks, place, axis)
    if not walks.ignores(place):
        return walks
    if any(not period[1 - place] for period in steps.periods()):
        raise _endless()
    return walks._replace(steps=steps.mapped(lambda e: (0, e[Y]) if place == X else (e[X], 0)))
