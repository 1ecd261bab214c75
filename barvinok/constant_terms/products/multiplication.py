"""Multiplies the powers one after another, and drops each term that the remaining ones cannot lead to the target."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import inf, lcm, prod
from operator import ne

from barvinok.constant_terms.products import trinomials
from barvinok.constant_terms.products.coefficients import coefficients
from barvinok.constant_terms.products.powers import Expansion
from barvinok.constant_terms.products.product import Box, Power, Product, nearest_vertex
from barvinok.constant_terms.products.sizes import (
    Cost,
    Stage,
    capped,
    check_result_size,
    listing_seconds,
    result_seconds,
    terms_of,
)
from barvinok.constant_terms.products.windows import (
    SECONDS_PER_PAIRED_TERM,
    Polynomial,
    bits_in,
    box_of,
    integer_ring,
    parts_of_product,
    product_seconds,
    seconds_of,
    trimmed,
)
from cones.errors import MemoryLimitError
from cones.integers import Number, minus, plus, times
from ehrhart.algebra.laurent import Laurent, ring, to_flint
from ehrhart.algebra.laurent import power as number_power
from ehrhart.jobs import Work

# Seconds, measured on powers of polynomials in one to six variables. A term costs a pass for each term of the base.
_SECONDS_PER_STAGE = 6e-4
_SECONDS_PER_LAYER = 6e-5
_SECONDS_PER_PASS = 1e-7
_SECONDS_PER_WORD = 6e-9
# The recurrence in Python takes so many times as long for a term as FLINT's own powering, which cannot be interrupted.
_SLOWDOWN_OF_THE_RECURRENCE = 2.5
_LONGEST_POWERING = 0.5
# The part of the terms that the recurrence visits if a variable's window is narrow: for the first two, and for others.
_VISITED_PARTS = 0.6, 0.85
# The power of a binomial that closes a variable is cut in pieces, so that a term meets only about so many others.
_PAIRS_OF_A_CLOSING = 10
_BYTES_PER_TERM = 48
# A product of fewer pairs of terms than this is too short to be worth cutting.
_FEW_PAIRS = 100


def _pass_seconds(terms: float, bits: float) -> float:
    return terms * (_SECONDS_PER_PASS + _SECONDS_PER_WORD * bits / 64)


def _powering_seconds(stage: Stage) -> float:
    """By FLINT, which makes the whole power. Infinite for a series, and for a long call."""
    power = stage.power
    if not power.is_whole:
        return inf
    seconds = _pass_seconds(terms_of(power, power.most) * len(power.base), stage.power_bits)
    return seconds if seconds < _LONGEST_POWERING else inf


def _expansion_seconds(stage: Stage) -> float:
    power = stage.power
    if len(power.base) == 2:
        return 2 * listing_seconds(stage)
    if (powering := _powering_seconds(stage)) < _SECONDS_PER_STAGE:
        return powering
    length = min(power.most, nearest_vertex(power, stage.window)[1])
    spans = zip(minus(stage.window.high, stage.window.low), minus(power.box.high, power.box.low))
    narrow = sum(2 * wanted < whole for wanted, whole in spans)
    visited = terms_of(power, length) * prod(_VISITED_PARTS[i > 1] for i in range(narrow))
    recurrence = _SLOWDOWN_OF_THE_RECURRENCE * _pass_seconds(visited * len(power.base), stage.power_bits)
    recurrence += _SECONDS_PER_LAYER * min(visited, capped(length) * len(power.base))
    return min(recurrence, trinomials.seconds(stage), powering)


def _multiplication_seconds(stage: Stage) -> float:
    if stage.after <= 1:
        return SECONDS_PER_PAIRED_TERM * min(stage.before, stage.terms)
    pairs, largest = stage.before * stage.terms, max(stage.before, stage.terms, stage.after)
    if stage.closed and len(stage.power.base) == 2:
        pairs = min(pairs, _PAIRS_OF_A_CLOSING * largest)
    # The box of the whole product is about three times as wide as what is kept, in each variable that the power has.
    dimension = sum(map(ne, *stage.power.box))
    box_points = largest * 3.0 ** min(dimension + 1, 60)
    seconds = product_seconds(pairs, box_points, stage.bits - stage.power_bits, stage.power_bits)
    return seconds + _pass_seconds(stage.before + stage.after, stage.bits)


def _repeats(stages: Sequence[Stage]) -> list[bool]:
    """For each stage, whether it needs the same terms as the one before it, as the second of two halves does."""
    return [False, *(a.power == b.power and a.window == b.window for a, b in pairwise(stages))]


def _stage_seconds(stages: Sequence[Stage]) -> list[tuple[float, float]]:
    """For each stage, those of expanding its power and those of multiplying by it."""
    return [
        (0.0 if is_repeat else _expansion_seconds(stage), _SECONDS_PER_STAGE + _multiplication_seconds(stage))
        for stage, is_repeat in zip(stages, _repeats(stages))
    ]


def cost(stages: Sequence[Stage]) -> Cost:
    sizes = ((s.before + s.terms + s.after) * (_BYTES_PER_TERM + s.bits / 8) for s in stages)
    return Cost(sum(map(sum, _stage_seconds(stages))) + result_seconds(stages), max(sizes, default=0.0))


def halved(product: Product) -> Product | None:
    """With its largest power of a polynomial as two factors, which meet in the middle. None if it has no such power."""
    whole = [power for power in product.powers if power.is_whole and power.most > 1 and len(power.base) > 2]
    if not whole:
        return None
    largest = max(whole, key=lambda power: terms_of(power, power.most))
    halves = [Power.of(largest.base, k, k) for k in (largest.most // 2, (largest.most + 1) // 2)]
    return product._replace(powers=[*(power for power in product.powers if power is not largest), *halves])


class _Run:
    """Adds up polynomials as they come, and watches their memory."""

    def __init__(self, seconds: float, memory: int) -> None:
        self._seconds, self._done, self.memory = seconds, 0.0, memory

    @property
    def fraction(self) -> float:
        return self._done / self._seconds

    def total(self, parts: Iterable[tuple[Polynomial, float]], seconds: float, held: int) -> Work[Polynomial]:
        """Each part comes with its share of the predicted seconds. Other polynomials hold so many bytes meanwhile."""
        sums: list[Polynomial] = []
        for part, share in parts:
            # Sums of like lengths are added, so that no term is copied often.
            while sums and len(sums[-1]) <= 2 * len(part):
                part += sums.pop()
            sums.append(part)
            if (needed := held + sum(map(_bytes_in, sums))) > self.memory:
                raise MemoryLimitError(needed, self.memory)
            self._done += share * seconds
            yield self.fraction
        return sum(reversed(sums[:-1]), sums[-1])


def _bytes_in(polynomial: Polynomial) -> int:
    return len(polynomial) * (_BYTES_PER_TERM + bits_in(polynomial) // 8)


def _listed(power: Power, window: Box, held: int, memory: int) -> Work[tuple[Polynomial, Number]]:
    step, first, last = power.steps[0], 0, power.most
    for entry, low, high in zip(step, *window):
        if entry:
            near, far = (low, high) if entry > 0 else (high, low)
            first, last = max(first, -(-near // entry)), min(last, far // entry)
    if first > last:
        return integer_ring(len(step)).constant(0), 1
    found, scale = yield from coefficients(power, first, last, held, memory)
    terms = {minus(times(n, step), power.box.low): c for n, c in enumerate(found, first)}
    return integer_ring(len(step)).from_dict(terms), scale


def _over_the_integers(power: Power) -> tuple[Polynomial, Number]:
    """The base of a whole power as a polynomial, and the number that multiplies the power of that."""
    scale = lcm(*(c.denominator for _, c in power.base))
    corner = tuple(entry // power.most for entry in power.box.low)
    base = integer_ring(len(corner)).from_dict({minus(e, corner): int(c * scale) for e, c in power.base})
    return base, number_power(scale, -power.exponent)


def _expanded(stage: Stage, seconds: float, run: _Run, held: int) -> Work[tuple[Polynomial, Number]]:
    """The power's terms in its window, divided by x^power.box.low: a polynomial, and a number that multiplies it.

    Of the ways to find them, the one is taken that has given the predicted seconds.
    """
    power, window = stage.power, stage.window.moved_back(stage.power.box.low)

    def multiply(left: Polynomial, right: Polynomial) -> Work[Polynomial]:
        if len(left) * len(right) < _FEW_PAIRS:
            yield run.fraction
            return left * right
        whole = Box(*map(plus, box_of(left), box_of(right)))
        return (yield from run.total(parts_of_product(left, right, whole), seconds_of(left, right), held))

    if len(power.base) == 2:
        terms, scale = yield from _listed(power, stage.window, held, run.memory)
    elif _powering_seconds(stage) <= seconds:
        base, scale = _over_the_integers(power)
        terms = base**power.exponent
    elif (place := trinomials.split_place(power, window)) is not None and trinomials.seconds(
        stage
    ) <= seconds:
        base, scale = _over_the_integers(power)
        terms = base * 0
        for wanted in range(window.low[place], window.high[place] + 1):
            whole = yield from trinomials.coefficient(base, power.exponent, place, wanted, multiply)
            terms += trimmed(whole, window)
        seconds = 0.0  # its products have counted their own
    else:
        expansion = Expansion(power, stage.window)
        return (yield from run.total(expansion.layers(), seconds, held)), expansion.scale
    return (yield from run.total([(trimmed(terms, window), 1.0)], seconds, held)), scale


def multiplied_product(product: Product, stages: Sequence[Stage], memory: int) -> Work[Laurent]:
    """In the kept variables. It yields the fraction of the work that is done."""
    size, predicted = len(product.target), _stage_seconds(stages)
    run = _Run(sum(map(sum, predicted)), memory)
    rest, wanted = product.reach(), product.window()
    partial, shift = integer_ring(size).constant(1), (0,) * size
    scale: Number = 1
    for stage, is_repeat, (expanding, multiplying) in zip(stages, _repeats(stages), predicted):
        if not is_repeat:
            factor, multiplier = yield from _expanded(stage, expanding, run, _bytes_in(partial))
        rest, shift = rest.without(stage.power.box), plus(shift, stage.power.box.low)
        scale *= multiplier
        parts = parts_of_product(partial, factor, wanted.less(rest).moved_back(shift))
        partial = yield from run.total(parts, multiplying, _bytes_in(partial) + _bytes_in(factor))
        if not partial:
            break
    check_result_size(len(partial))
    kept = product.kept
    terms = {tuple(exponent[i] for i in kept): c for exponent, c in zip(partial.monoms(), partial.coeffs())}
    return Laurent(ring(len(kept)).from_dict(terms) * to_flint(scale), tuple(shift[i] for i in kept))
