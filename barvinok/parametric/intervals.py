"""With one parameter the chambers are intervals, and a formula often holds beyond its own."""

from collections.abc import Iterator, Sequence
from math import inf, prod
from typing import NamedTuple

from flint import fmpq

from barvinok.parametric.family import ParameterLattice
from barvinok.parametric.floors import FloorTable
from barvinok.parametric.pieces import Piece
from barvinok.parametric.regions import Region
from ehrhart.algebra.steps import StepPolynomial

Factors = tuple[StepPolynomial, ...]

# An interval of up to this many points is compared with its neighbour's formula, point by point. Each point costs
# an evaluation of both formulas, and a longer interval seldom agrees.
MAX_COMPARED = 24


class _Interval(NamedTuple):
    """The integers from `low` to `high`, where None means no end, and the formula that holds on them."""

    low: int | None
    high: int | None
    factors: Factors

    @property
    def size(self) -> float:
        return inf if self.low is None or self.high is None else self.high - self.low + 1

    @property
    def region(self) -> Region:
        if self.low is not None and self.low == self.high:
            return Region((), ((-self.low, 1),), (1, self.low))
        ends = ((self.low, 1), (self.high, -1))
        return Region(tuple((-sign * end, sign) for end, sign in ends if end is not None))


def pieces_of(formulas: Sequence[tuple[Region, Factors]], table: FloorTable) -> Iterator[Piece]:
    """The pieces for formulas on regions of the table's lattice, without those that are 0."""
    lattice = table.lattice
    for region, factors in joined(formulas, lattice) if len(lattice.basis) == 2 else formulas:
        if region.point is not None:
            value = prod((factor(lattice.point(region.point)) for factor in factors), start=fmpq(1))
            factors = (table.constant(value),)
        if all(factor.terms for factor in factors):
            yield Piece(lattice.domain(region.inequalities, region.equations), factors)


def joined(
    formulas: Sequence[tuple[Region, Factors]], lattice: ParameterLattice
) -> list[tuple[Region, Factors]]:
    """The same function, in ascending order, with short intervals joined to neighbours that agree on them."""

    def agrees(short: _Interval, long: _Interval) -> bool:
        if short.low is None or short.high is None or short.size > min(MAX_COMPARED, long.size):
            return False
        points = (lattice.point((1, q)) for q in range(short.low, short.high + 1))
        return all(prod(f(p) for f in short.factors) == prod(f(p) for f in long.factors) for p in points)

    intervals = sorted(
        (_interval(*formula) for formula in formulas), key=lambda i: -inf if i.low is None else i.low
    )
    kept: list[_Interval] = []
    for lower in reversed(intervals):
        while kept and lower.high is not None and lower.high + 1 == kept[-1].low:
            upper = kept[-1]
            winner = upper if agrees(lower, upper) else lower if agrees(upper, lower) else None
            if winner is None:
                break
            lower = _Interval(lower.low, kept.pop().high, winner.factors)
        kept.append(lower)
    return [(interval.region, interval.factors) for interval in reversed(kept)]


def _interval(region: Region, factors: Factors) -> _Interval:
    if region.point is not None:
        return _Interval(region.point[1], region.point[1], factors)
    ends = {slope: -slope * constant for constant, slope in region.inequalities}
    return _Interval(ends.get(1), ends.get(-1), factors)
