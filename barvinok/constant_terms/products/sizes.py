"""Rough sizes of the partial products, from which the time of each method is predicted. No answer depends on them."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from math import lcm, log2, prod
from typing import NamedTuple

from barvinok.constant_terms.products.order import spans_of
from barvinok.constant_terms.products.product import Box, Power, Product, nearest_vertex
from cones.errors import LimitError
from cones.integers import Row
from cones.lattices.matrices import independent_rows, rank
from ehrhart.algebra.laurent import MOST_MONOMIALS

# Larger numbers are not told apart, so that every prediction fits a float.
HUGE = 10**30
# Coefficients of fewer bits than this are cheap by any bound, so a sharper one is not worth its time.
_FEW_BITS = 1000
# Python's seconds to find a coefficient from the one before it, measured on powers of 1 + x.
_SECONDS_PER_COEFFICIENT = 3e-6
_SECONDS_PER_LISTED_WORD = 2e-8
# And to hand over a term of the result.
_SECONDS_PER_RESULT_TERM = 5e-6


class Stage(NamedTuple):
    """The multiplication of a partial product by the next power."""

    power: Power
    window: Box  # the power's exponents that the other powers can lead to the target
    terms: float  # of the power, within that window
    power_bits: float  # of its coefficients
    before: float  # the terms of the partial product
    after: float  # and those that are kept of the new one
    bits: float  # of the new one's coefficients
    closed: int  # how many independent variables occur for the last time


def capped(number: float) -> float:
    return float(min(number, HUGE))


def simplex_points(size: int, dimension: int) -> float:
    """The binomial coefficient C(size + dimension, dimension)."""
    size, dimension = max(size, dimension), min(size, dimension)
    return capped(prod(capped(size) / i + 1 for i in range(1, min(dimension, 200) + 1)))


def _points(widths: Iterable[int], extents: Iterable[int], steps: int, dimension: int) -> float:
    """About how many points of a box are sums of so many steps, which have these extents and span this dimension."""
    if dimension <= 0:
        return 1.0
    in_box = prod(sorted(widths)[:dimension])
    return capped(min(in_box, simplex_points(steps, dimension) * capped(prod(sorted(extents)[:dimension]))))


def _breadth(power: Power) -> int:
    """The most variables that one step moves the same way. It counts for so many steps along the axes."""
    return max(
        max(sum(entry > 0 for entry in step), sum(entry < 0 for entry in step)) for step in power.steps
    )


def terms_of(power: Power, most: int, window: Box | None = None) -> float:
    """Of the sums of at most so many of the power's steps."""
    steps = power.steps
    if len(steps) == 1:
        spans = zip(steps[0], *window) if window else ()
        return capped(1 + min((most, *((high - low) // abs(entry) for entry, low, high in spans if entry))))
    moved = [(place, column) for place, column in enumerate(zip(*steps)) if any(column)]
    extents = [max(0, *column) - min(0, *column) for _, column in moved]
    widths = [most * extent + 1 for extent in extents]
    if window:
        widths = [min(width, window.high[i] - window.low[i] + 1) for width, (i, _) in zip(widths, moved)]
    return min(
        simplex_points(most, len(steps)), _points(widths, extents, most * _breadth(power), rank(steps))
    )


def bits_of(power: Power, window: Box) -> float:
    """Of its coefficients in the window, over a common denominator."""
    scale, most = lcm(*(c.denominator for _, c in power.base)), capped(power.most)
    sizes = [abs(c.numerator) * (scale // c.denominator) for _, c in power.base]
    if power.kind in ("exponential", "counter"):
        return most * (log2(max(sizes)) + max(log2(max(power.most, abs(power.exponent))) - 1.4, 1))
    if not power.is_whole:
        return _choice_bits(power.most, abs(power.exponent) - 1) + most * log2(max(scale, sum(sizes[1:])))
    if (bits := most * log2(sum(sizes))) < _FEW_BITS:
        return bits
    length = nearest_vertex(power, window)[1]
    return min(
        bits, _choice_bits(length, power.most) + capped(length) * log2(len(sizes)) + most * log2(max(sizes))
    )


def _choice_bits(a: int, b: int) -> float:
    """About those of the binomial coefficient C(a + b, a)."""
    return capped(min(a, b)) * (log2(a + b) - log2(min(a, b)) + 1) if a and b else 0.0


def _prefix_ranks(rows: Sequence[Row]) -> list[int]:
    """The ranks of the first 0, 1, 2, ... rows."""
    independent = set(independent_rows(rows))
    return list(accumulate((number in independent for number in range(len(rows))), initial=0))


def stages(product: Product) -> list[Stage]:
    """For the powers in their order. The product's window must not be empty."""
    powers, spans, operated = product.powers, spans_of(product), set(product.operated)
    if not powers:
        return []
    reach, wanted = product.reach(), product.window()
    steps = [step for power in powers for step in power.steps]
    last = {place: number for number, span in enumerate(spans) for place in span if place in operated}
    columns = list(zip(*steps))
    # The exponents of a partial product lie in the span of its steps, and each closed variable is an equation there.
    step_ranks = _prefix_ranks(steps)
    closed_ranks = _prefix_ranks([columns[place] for place in sorted(last, key=last.__getitem__)])
    low, high, ups, downs = ([0] * len(product.target) for _ in range(4))
    widths, extents, first_use = dict[int, int](), dict[int, int](), dict[int, int]()
    found, lengths, series_length = list[Stage](), [0], 0
    taken, closed, size, bits = 0, 0, 1.0, 0.0
    for number, (power, span) in enumerate(zip(powers, spans)):
        window = wanted.less(reach.without(power.box)).meet(power.box)
        closed_before = closed
        for place in span:
            down, up = power.box.low[place], power.box.high[place]
            low[place] += down
            high[place] += up
            downs[place] = min(downs[place], down // power.most)
            ups[place] = max(ups[place], up // power.most)
            if last.get(place) == number:
                closed += 1
                for table in (widths, extents, first_use):
                    table.pop(place, None)
                continue
            highest = min(high[place], wanted.high[place] - reach.low[place] + low[place])
            lowest = max(low[place], wanted.low[place] - reach.high[place] + high[place])
            widths[place], extents[place] = highest - lowest + 1, ups[place] - downs[place]
            first_use.setdefault(place, number)
        taken += len(power.base) - 1
        # The series share one budget of steps, which is about the longest one's.
        is_polynomial = power.kind == "power" and power.exponent > 0
        own_length = power.most * _breadth(power)
        lengths.append(lengths[-1] + (own_length if is_polynomial else 0))
        series_length = max(series_length, 0 if is_polynomial else own_length)
        length = lengths[-1] - lengths[min(first_use.values(), default=-1)] + series_length
        terms = terms_of(power, power.most, window)
        dimension = step_ranks[taken] - closed_ranks[closed]
        after = min(size * terms, _points(widths.values(), extents.values(), length, dimension))
        power_bits = bits_of(power, window)
        bits += power_bits + (log2(size * terms / after) if power.is_series else 0)
        newly_closed = closed_ranks[closed] - closed_ranks[closed_before]
        found.append(Stage(power, window, terms, power_bits, size, after, bits, newly_closed))
        size = after
    return found


def listing_seconds(stage: Stage) -> float:
    """Of listing the coefficients of a power with one step."""
    return stage.terms * (_SECONDS_PER_COEFFICIENT + _SECONDS_PER_LISTED_WORD * stage.power_bits / 64)


def result_seconds(stages: Sequence[Stage]) -> float:
    return _SECONDS_PER_RESULT_TERM * stages[-1].after if stages else 0.0


def check_result_size(terms: int) -> None:
    if terms > MOST_MONOMIALS:
        raise LimitError(f"the result has more than {MOST_MONOMIALS} monomials")


class Cost(NamedTuple):
    seconds: float
    memory: float  # in bytes, at the peak


def word_products(left_bits: float, right_bits: float) -> float:
    """About how many multiplications of words a product of two integers takes."""
    short, long = sorted((1 + left_bits / 64, 1 + right_bits / 64))
    return long * min(short, 6 * short**0.5, 400)
