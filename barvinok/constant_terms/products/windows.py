"""FLINT's polynomials, of which only the terms in a box of exponents are wanted."""

from collections.abc import Iterator
from math import prod
from typing import Any

from flint import fmpz_mpoly_ctx

from barvinok.constant_terms.products.product import Box
from barvinok.constant_terms.products.sizes import capped, word_products
from cones.integers import Row, minus

Polynomial = Any  # an fmpz_mpoly

# FLINT's seconds, measured on powers of polynomials in two to six variables. It multiplies term by term, or packs a
# whole box of terms into one integer. Python pairs the terms of which only one exponent is wanted.
_SECONDS_PER_PAIR = 5e-8
_SECONDS_PER_WORD_PRODUCT = 1e-9
_SECONDS_PER_PACKED_WORD = 2e-7
SECONDS_PER_PAIRED_TERM = 8e-6
# A product that takes longer than this is cut in two, so that Ctrl-C is heard.
_LONGEST_CALL = 1.0
# A product is also cut if it is this many times as wide as its window, unless it is quicker than the cutting.
_MOST_WASTE = 4
_SECONDS_PER_CUT = 3e-4
# Python looks up so many terms between two pauses.
_TERMS_AT_ONCE = 1 << 16


def integer_ring(size: int) -> Any:
    return fmpz_mpoly_ctx.get(("x", size), "lex")


def box_of(polynomial: Polynomial) -> Box:
    """The least box with its exponents. It must not be 0."""
    return Box(tuple(map(int, polynomial.term_content().degrees())), tuple(map(int, polynomial.degrees())))


def trimmed(polynomial: Polynomial, window: Box) -> Polynomial:
    """Its terms in the window."""
    if not polynomial:
        return polynomial
    ring, box = polynomial.context(), box_of(polynomial)
    if box.meet(window).is_empty:
        return ring.constant(0)
    for place, (highest, allowed) in enumerate(zip(box.high, window.high)):
        if highest > allowed:
            polynomial %= ring.gen(place) ** (allowed + 1)
    if any(map(int.__lt__, box.low, window.low)):
        corner = ring.term(exp_vec=tuple(map(max, box.low, window.low)))
        polynomial = polynomial // corner * corner
    return polynomial


def bits_in(polynomial: Polynomial) -> int:
    """About those of its coefficients, from a few of them."""
    samples = (polynomial.coefficient(len(polynomial) * i // 4) for i in (1, 2, 3) if polynomial)
    return max((int(sample.bit_length()) for sample in samples), default=0)


def product_seconds(pairs: float, box_points: float, left_bits: float, right_bits: float) -> float:
    by_pairs = pairs * (_SECONDS_PER_PAIR + _SECONDS_PER_WORD_PRODUCT * word_products(left_bits, right_bits))
    return min(by_pairs, box_points * (1 + (left_bits + right_bits) / 64) * _SECONDS_PER_PACKED_WORD)


def seconds_of(left: Polynomial, right: Polynomial) -> float:
    """Of the whole product of two polynomials that are not 0."""
    widths = (b - a + d - c + 1 for a, b, c, d in zip(*box_of(left), *box_of(right)))
    return product_seconds(len(left) * len(right), capped(prod(widths)), bits_in(left), bits_in(right))


def parts_of_product(
    left: Polynomial, right: Polynomial, window: Box, share: float = 1.0
) -> Iterator[tuple[Polynomial, float]]:
    """Polynomials that add up to the product's terms in the window, each with its share of the work."""
    if right and (left := trimmed(left, window.less(box_of(right)))):
        right = trimmed(right, window.less(box_of(left)))
    if not left or not right:
        yield left * right, share
        return
    boxes = box_of(left), box_of(right)
    spans = [minus(box.high, box.low) for box in boxes]
    seconds = seconds_of(left, right)
    if window.low == window.high and seconds > SECONDS_PER_PAIRED_TERM * min(len(left), len(right)):
        yield from _paired(left, right, window.low, share)
        return
    wanted = minus(window.high, window.low)
    waste, place = max((min(a, b) // (room + 1), i) for i, (a, b, room) in enumerate(zip(*spans, wanted)))
    side = 0
    if seconds < _SECONDS_PER_CUT or 2 * waste < _MOST_WASTE:
        span, side, place = max((spans[j][i], j, i) for j in (0, 1) for i in range(len(wanted)))
        if seconds < _LONGEST_CALL or not span:
            whole = left * right if seconds < _SECONDS_PER_CUT else _from_corners(left, right, boxes)
            yield trimmed(whole, window), share
            return
    cut, other = (right, left) if side else (left, right)
    middle = (boxes[side].low[place] + boxes[side].high[place] + 1) // 2
    divisor = cut.context().gen(place) ** middle
    upper, lower = divmod(cut, divisor)
    yield from parts_of_product(lower, other, window, share / 2)
    yield from parts_of_product(upper * divisor, other, window, share / 2)


def _from_corners(left: Polynomial, right: Polynomial, boxes: tuple[Box, Box]) -> Polynomial:
    """Their product. FLINT packs a box that begins at the exponent 0, so the common monomials are taken out first."""
    first, second = (left.context().term(exp_vec=box.low) for box in boxes)
    if first == second == 1:
        return left * right
    return (left // first) * (right // second) * (first * second)


# The coefficient of x^t in f g is the sum of f_e g_(t - e).
def _paired(
    left: Polynomial, right: Polynomial, target: Row, share: float
) -> Iterator[tuple[Polynomial, float]]:
    short, long = sorted((left, right), key=len)
    ring = short.context()
    for begin in range(0, len(short), _TERMS_AT_ONCE):
        numbers, total = range(begin, min(begin + _TERMS_AT_ONCE, len(short))), 0
        for number in numbers:
            opposite = minus(target, short.monomial(number))
            if min(opposite) >= 0 and (partner := long[opposite]):
                total += partner * short.coefficient(number)
        yield ring.from_dict({target: total}), share * len(numbers) / len(short)
