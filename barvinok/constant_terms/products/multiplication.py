"""Multiplies the powers one after another, and drops each term that the remaining ones cannot lead to the target."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import lcm, prod

from barvinok.constant_terms.products.powers import Expansion, nearest_vertex
from barvinok.constant_terms.products.product import Power, Product
from barvinok.constant_terms.products.sizes import Cost, Stage, capped, terms_of
from barvinok.constant_terms.products.windows import (
    SECONDS_PER_PAIRED_TERM,
    Polynomial,
    integer_ring,
    parts_of_product,
    product_seconds,
    trimmed,
)
from cones.errors import MemoryLimitError
from cones.integers import Number, minus, plus
from ehrhart.algebra.laurent import Laurent, ring, to_flint
from ehrhart.jobs import Work

# Seconds, measured on powers of polynomials in one to six variables. A term costs a pass for each term of the base.
_SECONDS_PER_STAGE = 2e-4
_SECONDS_PER_LAYER = 4e-5
_SECONDS_PER_PASS = 1e-7
_SECONDS_PER_WORD = 6e-9
_SECONDS_PER_RESULT_TERM = 3e-6
# The recurrence in Python takes so many times as long for a term as FLINT's own powering, which cannot be interrupted.
_SLOWDOWN_OF_THE_RECURRENCE = 2.5
_LONGEST_POWERING = 0.5
# The part of the terms that the recurrence visits if a variable's window is narrow: for the first two, and for others.
_VISITED_PARTS = 0.6, 0.85
_BYTES_PER_TERM = 48


def _pass_seconds(terms: float, bits: float) -> float:
    return terms * (_SECONDS_PER_PASS + _SECONDS_PER_WORD * bits / 64)


def _powering_seconds(stage: Stage) -> float:
    """By FLINT, which makes the whole power. That is for a polynomial only."""
    power = stage.power
    if power.exponent != power.most:
        return float("inf")
    return _pass_seconds(terms_of(power, power.most) * len(power.base), stage.power_bits)


def _expansion_seconds(stage: Stage) -> float:
    power, powering = stage.power, _powering_seconds(stage)
    if powering < _SECONDS_PER_STAGE:
        return powering
    length = min(power.most, nearest_vertex(power, stage.window)[1])
    spans = zip(minus(stage.window.high, stage.window.low), minus(power.box.high, power.box.low))
    narrow = sum(2 * wanted < whole for wanted, whole in spans)
    visited = terms_of(power, length) * prod(_VISITED_PARTS[i > 1] for i in range(narrow))
    recurrence = _SLOWDOWN_OF_THE_RECURRENCE * _pass_seconds(visited * len(power.base), stage.power_bits)
    recurrence += _SECONDS_PER_LAYER * min(visited, capped(length) * len(power.base))
    return min(recurrence, powering) if powering < _LONGEST_POWERING else recurrence


def _multiplication_seconds(stage: Stage) -> float:
    if stage.after <= 1:
        return SECONDS_PER_PAIRED_TERM * min(stage.before, stage.terms)
    pairs = stage.before * stage.terms
    if stage.closed:
        pairs = min(
            pairs,
            10 * max(stage.before, stage.terms, stage.after) * stage.terms ** (len(stage.power.base) > 2),
        )
    dimension = sum(map(bool, minus(stage.power.box.high, stage.power.box.low)))
    box_points = max(stage.before, stage.terms, stage.after) * 3.0 ** min(dimension + 1, 60)
    seconds = product_seconds(pairs, box_points, stage.bits - stage.power_bits, stage.power_bits)
    return seconds + _pass_seconds(3 * (stage.before + stage.after), stage.bits)


def _stage_seconds(stages: Sequence[Stage]) -> list[tuple[float, float]]:
    """For each stage, those of expanding its power and those of multiplying by it."""
    repeats = [False] + [a.power == b.power and a.window == b.window for a, b in pairwise(stages)]
    return [
        (0.0 if is_repeat else _expansion_seconds(stage), _SECONDS_PER_STAGE + _multiplication_seconds(stage))
        for stage, is_repeat in zip(stages, repeats)
    ]


def cost(stages: Sequence[Stage]) -> Cost:
    seconds = sum(map(sum, _stage_seconds(stages))) + _SECONDS_PER_RESULT_TERM * (
        stages[-1].after if stages else 0
    )
    sizes = ((s.before + s.terms + s.after) * (_BYTES_PER_TERM + s.bits / 8) for s in stages)
    return Cost(seconds, max(sizes, default=0.0))


def halved(product: Product) -> Product | None:
    """With its largest power of a polynomial as two factors, which meet in the middle. None if it has no such power."""
    whole = [power for power in product.powers if power.exponent == power.most > 1 and len(power.base) > 2]
    if not whole:
        return None
    largest = max(whole, key=lambda power: terms_of(power, power.most))
    halves = [Power.of(largest.base, k, k) for k in (largest.most // 2, (largest.most + 1) // 2)]
    return product._replace(powers=[*(power for power in product.powers if power is not largest), *halves])


class _Run:
    """Adds up polynomials as they come, and watches their memory."""

    def __init__(self, seconds: float, memory: int) -> None:
        self._seconds, self._done, self._memory = seconds, 0.0, memory

    def total(
        self, parts: Iterable[tuple[Polynomial, float]], seconds: float, bits: float
    ) -> Work[Polynomial]:
        """Each part comes with the fraction of this sum that is done then."""
        sums: list[Polynomial] = []
        for part, fraction in parts:
            # Sums of like lengths are added, so that no term is copied often.
            while sums and len(sums[-1]) <= 2 * len(part):
                part += sums.pop()
            sums.append(part)
            if (needed := int(sum(map(len, sums)) * (_BYTES_PER_TERM + bits / 8))) > self._memory:
                raise MemoryLimitError(needed, self._memory)
            yield (self._done + fraction * seconds) / self._seconds
        self._done += seconds
        return sum(reversed(sums[:-1]), sums[-1])


def _expanded(stage: Stage, seconds: float, run: _Run) -> Work[tuple[Polynomial, Number]]:
    """The power's terms in its window, divided by x^power.box.low: a polynomial, and a number that multiplies it."""
    power, low = stage.power, stage.power.box.low
    if _powering_seconds(stage) > max(seconds, _SECONDS_PER_STAGE):
        expansion = Expansion(power, stage.window)
        return (yield from run.total(expansion.layers(), seconds, stage.power_bits)), expansion.scale
    scale, corner = lcm(*(c.denominator for _, c in power.base)), tuple(entry // power.most for entry in low)
    base = integer_ring(len(low)).from_dict({minus(e, corner): int(c * scale) for e, c in power.base})
    whole = trimmed(base**power.exponent, stage.window.moved_back(low))
    return (yield from run.total([(whole, 1.0)], seconds, stage.power_bits)), Fraction(
        1, scale**power.exponent
    )


def multiplied_product(product: Product, stages: Sequence[Stage], memory: int) -> Work[Laurent]:
    """In the kept variables. It yields the fraction of the work that is done."""
    size, predicted = len(product.target), _stage_seconds(stages)
    run = _Run(sum(map(sum, predicted)), memory)
    rest, wanted = product.reach(), product.window()
    partial, shift = integer_ring(size).constant(1), (0,) * size
    scale: Number = 1
    for number, (stage, (expanding, multiplying)) in enumerate(zip(stages, predicted)):
        if not number or stages[number - 1][:2] != stage[:2]:
            factor, multiplier = yield from _expanded(stage, expanding, run)
        rest, shift, scale = (
            rest.without(stage.power.box),
            plus(shift, stage.power.box.low),
            scale * multiplier,
        )
        bits = stage.bits - stage.power_bits, stage.power_bits
        parts = parts_of_product(partial, factor, wanted.less(rest).moved_back(shift), bits)
        partial = yield from run.total(_running(parts), multiplying, stage.bits)
        if not partial:
            break
    kept = [place for place in range(size) if place not in product.operated]
    terms = {tuple(exponent[i] for i in kept): c for exponent, c in zip(partial.monoms(), partial.coeffs())}
    return Laurent(ring(len(kept)).from_dict(terms) * to_flint(scale), tuple(shift[i] for i in kept))


def _running(parts: Iterable[tuple[Polynomial, float]]) -> Iterable[tuple[Polynomial, float]]:
    done = 0.0
    for part, share in parts:
        done += share
        yield part, done
