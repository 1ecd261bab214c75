"""Checks numbers of walks by counting step by step, or in another way if that was the method."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple, cast

from flint import nmod_poly

from barvinok.checks.policy import PATIENCE_FACTOR, PATIENCE_SECONDS, Check
from barvinok.constant_terms.walks.counts import MOST_BYTES, Counting
from barvinok.constant_terms.walks.factorized import ByFactorization
from barvinok.constant_terms.walks.packed_series import joined, pieces
from barvinok.constant_terms.walks.problem import Walks
from barvinok.constant_terms.walks.steps import X, Y
from barvinok.constant_terms.walks.stepwise import StepByStep
from barvinok.model.options import RunOptions
from cones.errors import LimitError
from cones.integers import Number
from ehrhart.kernel.primes import PrimeSupply

if TYPE_CHECKING:
    from barvinok.constant_terms.algebraic_series import AlgebraicSeries
    from barvinok.constant_terms.result import RationalSum

# So many terms of a generating function are compared. That takes a fraction of a second for small steps.
_TERMS_OF_A_FUNCTION = 30
# A check of counts may always take this many seconds. Past that it takes fewer terms, and says how many.
_SECONDS_FOR_COUNTS = 30.0
# Measured seconds for a point of the grid in one step backwards.
_POINT_SECONDS = 3e-7

_STEPWISE = "the walks counted step by step"


class _Opinion(NamedTuple):
    way: str
    seconds: float
    counts: Callable[[], Iterator[int]]
    modulus: int | None = None


def check_walks(
    walks: Walks | None,
    counting: Counting | None,
    counts: Sequence[Number],
    function: "RationalSum | AlgebraicSeries | None",
    options: RunOptions,
) -> None:
    """`counting` has found the counts, if any were wanted. The function's terms come from its equation alone."""
    check = Check(options)
    if walks is None:
        check.note("no walk can reach the end")
        return
    if counting is not None:
        patience = max(_SECONDS_FOR_COUNTS, PATIENCE_FACTOR * counting.method.seconds)
        was_stepwise = counting.method is counting.stepwise
        _compare(walks, counts[: counting.length + 1], was_stepwise, patience, check, "")
    if function is not None:
        gap = sum(abs(axis.end - axis.start) for axis in walks.axes if axis.end is not None)
        terms, was_stepwise = _TERMS_OF_A_FUNCTION + min(gap, 3 * _TERMS_OF_A_FUNCTION), False
        # A polynomial was itself counted.
        if (longest := walks.longest()) is not None:
            first = Counting(walks, terms := longest + 1)
            was_stepwise = first.method is first.stepwise
        series = function.series(terms)
        expansion = [series.get((n,), 0) for n in range(terms)]
        _compare(walks, expansion, was_stepwise, PATIENCE_SECONDS, check, " of the generating function")


def _compare(
    walks: Walks, counts: Sequence[Number], was_stepwise: bool, patience: float, check: Check, source: str
) -> None:
    terms = len(counts)
    while True:
        try:
            opinion, scale = _second_opinion(walks, terms - 1, was_stepwise)
            if opinion.seconds <= patience or terms == 1:
                break
        except LimitError:
            if terms == 1:
                raise
        terms = terms * 3 // 4
    differences = (
        count * scale**n - other
        for n, (count, other) in enumerate(zip(counts[:terms], islice(opinion.counts(), terms), strict=True))
    )
    agrees = not any(d % opinion.modulus if opinion.modulus else d for d in differences)
    part = f", for the first {terms} terms{source}" if terms < len(counts) or source else ""
    check.confirm(agrees, "the result", opinion.way + part)


def _second_opinion(walks: Walks, length: int, was_stepwise: bool) -> tuple[_Opinion, int]:
    """It counts with the weights times a scale, which is also given."""
    if not was_stepwise:
        counting = Counting(walks, length + 1)
        return _Opinion(_STEPWISE, counting.stepwise.seconds, counting.stepwise.counts), counting.scale
    listed = walks.with_listed_steps(length)
    steps, scale = listed.steps.cleared()
    listed = listed._replace(steps=steps)
    supply = PrimeSupply()
    prime = supply.take(1).primes[0]
    while not all(weight % prime for _, weight in steps.numerator):
        prime = supply.take(1).primes[0]
    factorized = ByFactorization(listed, length, prime)
    if factorized.seconds <= _SECONDS_FOR_COUNTS and factorized.bytes <= MOST_BYTES:
        way = "the unique factorization, modulo a prime"
        return _Opinion(way, factorized.seconds, factorized.counts, prime), scale
    (left, right), (bottom, top) = _box(listed, length)
    points = min((right - left + 1) * (top - bottom + 1), 10**30)
    backwards = _Opinion(
        "the walks counted backwards from their ends, modulo a prime",
        (length + 1) * points * _POINT_SECONDS * (4 if walks.steps.factors else 1),
        partial(_backwards, listed, length, prime),
        prime,
    )
    if (stepwise := StepByStep(listed, length)).is_sparse and stepwise.seconds < backwards.seconds:
        way = "a plain table of the points that the walks reach"
        return _Opinion(way, 8 * stepwise.seconds, partial(_point_by_point, listed, length)), scale
    return backwards, scale


def _box(walks: Walks, length: int) -> list[tuple[int, int]]:
    return cast(list[tuple[int, int]], [walks.hull(axis, length) for axis in (X, Y)])


def _backwards(walks: Walks, length: int, prime: int) -> Iterator[int]:
    """Keeps, for each point of a box, the number of walks from it to the end."""
    (left, right), (bottom, top) = _box(walks, length)
    x, y = walks.axes
    width, height = right - left + 1, top - bottom + 1
    steps = [(a, b, int(c)) for (a, b), c in walks.steps.numerator if abs(a) < width and abs(b) < height]
    stride = width + max([0, *(a for a, _, _ in steps)]) - min([0, *(a for a, _, _ in steps)])
    offset = max([0, *(a + b * stride for a, b, _ in steps)])
    reversed_steps, zero = nmod_poly([], prime), nmod_poly([], prime)
    for a, b, weight in steps:
        reversed_steps[offset - a - b * stride] = weight % prime
    ends = nmod_poly([int(x.end in (None, place)) for place in range(left, right + 1)], prime)
    rows = [ends if y.end in (None, place) else zero for place in range(bottom, top + 1)]
    while True:
        yield int(rows[y.start - bottom][x.start - left])
        if walks.has_slit and bottom <= 0 <= top and left <= 0:
            cut = min(1 - left, width)
            rows[-bottom] = rows[-bottom].right_shift(cut).left_shift(cut)
        grid = (joined(rows, stride) * reversed_steps).right_shift(offset)
        rows = [row.truncate(width) for row in pieces(grid, stride, height)]


def _point_by_point(walks: Walks, length: int) -> Iterator[int]:
    (left, right), (bottom, top) = _box(walks, length)
    x, y = walks.axes
    reached = Counter({(x.start, y.start): 1})
    while True:
        yield sum(count for (a, b), count in reached.items() if x.end in (None, a) and y.end in (None, b))
        earlier, reached = reached, Counter()
        for (a, b), count in earlier.items():
            for (east, north), weight in walks.steps.numerator:
                c, d = a + east, b + north
                if left <= c <= right and bottom <= d <= top and not (walks.has_slit and d == 0 and c <= 0):
                    reached[c, d] += count * int(weight)
