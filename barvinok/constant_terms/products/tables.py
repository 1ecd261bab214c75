"""A product of powers of binomials, as a weighted count of the solutions of a system.

The power (1 + c x^a)^k is a variable n with the column a, whose value counts for C(k, n) c^n. The compiled sweep of the
route `dynamic` adds up the solutions. The exponents of the kept variables are the digits of one more variable.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import inf, prod
from operator import mul
from typing import TYPE_CHECKING

from barvinok.constant_terms.products.coefficients import coefficients, listed_bytes
from barvinok.constant_terms.products.product import Power, Product
from barvinok.constant_terms.products.sizes import (
    Cost,
    Stage,
    check_result_size,
    listing_seconds,
    result_seconds,
)
from cones.integers import Number, Row, dot
from ehrhart.algebra.laurent import Laurent
from ehrhart.jobs import Settings, Work

if TYPE_CHECKING:
    from cones.structure.system import System

# Seconds, fitted to the products of Dyson and Morris. A move multiplies one state by one term.
_SECONDS_TO_START = 0.015
_SECONDS_PER_POWER = 3e-4
_SECONDS_PER_MOVE = 4e-8
_SECONDS_PER_WORD_PRODUCT = 1.5e-9
# A variable whose values all count once takes about so many moves for a state, however long its range is.
_MOVES_OF_A_PLAIN_VARIABLE = 4
# The sums of a sweep must stay below 2^59.
_MOST_SUM = 1 << 56


def cost(product: Product, stages: Sequence[Stage]) -> Cost:
    """Infinite if the method does not apply."""
    if any(len(power.base) > 2 for power in product.powers):
        return Cost(inf, inf)
    low, high = product.reach()
    widths = [b - a + 1 for a, b in zip(low, high)]
    if max(prod(widths[place] for place in product.kept), *widths) > _MOST_SUM:
        return Cost(inf, inf)
    seconds, memory, listed = _SECONDS_TO_START, 0.0, 0.0
    for stage in stages:
        moves = stage.before * (1 if stage.closed else stage.terms)
        if copies := _plain_copies(stage.power):
            moves = min(moves, _MOVES_OF_A_PLAIN_VARIABLE * stage.after)
            moves += (copies - 1) * _MOVES_OF_A_PLAIN_VARIABLE * max(stage.before, stage.after)
            words = 1 + stage.bits / 64
        else:
            words = (1 + stage.bits / 64) * (1 + stage.power_bits / 64)
            seconds += listing_seconds(stage)
            listed += 3 * stage.terms * (32 + stage.power_bits / 8)
        seconds += _SECONDS_PER_POWER + moves * (_SECONDS_PER_MOVE + _SECONDS_PER_WORD_PRODUCT * words)
        memory = max(memory, (stage.before + stage.after) * (32 + stage.bits / 8))
    return Cost(seconds + result_seconds(stages), memory + listed)


def _plain_copies(power: Power) -> int:
    """k if the power is best taken as k factors 1/(1 - m), which need no weights, and else 0."""
    copies = -power.exponent
    is_short = copies == 1 or 0 < copies * _MOVES_OF_A_PLAIN_VARIABLE < power.most
    return copies if is_short and power.is_series and power.base[1][1] == -1 else 0


class _Digits:
    """Writes the exponents of the kept variables as one integer."""

    def __init__(self, product: Product) -> None:
        kept, (low, high) = product.kept, product.reach()
        self._low, self._widths = [low[i] for i in kept], [high[i] - low[i] + 1 for i in kept]
        self._values = list(accumulate(self._widths, mul, initial=1))
        self._kept, self.count = kept, self._values.pop()
        self.offset = -dot(self._low, self._values)

    def of_step(self, step: Row) -> int:
        return dot((step[i] for i in self._kept), self._values)

    def exponent(self, number: int) -> Row:
        return tuple(
            number // v % width + low for v, width, low in zip(self._values, self._widths, self._low)
        )


def _system(product: Product, powers: Sequence[Power], digits: _Digits) -> "System | None":
    """With a variable for each of these powers, and a last one for the digits. None if it plainly has no solution."""
    from cones.structure.constraints import Constraints, Form
    from cones.structure.system import Dilate

    steps = [power.steps[0] for power in powers]
    rows = {i: Form.of((-product.target[i], *(step[i] for step in steps))) for i in product.operated}
    inequalities = [rows.pop(power.steps[0].index(-1)) for power in product.powers if power.kind == "slack"]
    for variable, most in enumerate([*(power.most for power in powers), digits.count - 1]):
        inequalities += Form(0, (variable,), (1,)), Form(most, (variable,), (-1,))
    equations = *rows.values(), Form.of((digits.offset, *map(digits.of_step, steps), -1))
    systems = Dilate(Constraints(len(powers) + 1, tuple(inequalities), equations, ()), 1).systems()
    return systems[0] if systems else None


def swept_product(product: Product, seconds: float, settings: Settings, memory: int) -> Work[Laurent]:
    """In the kept variables. It yields the fraction that is done of the work, whose `seconds` are predicted."""
    from barvinok.constant_terms.products.sweep import sums_by_last_variable
    from ehrhart.kernel.sweeps import Machine

    digits, size = _Digits(product), len(product.kept)
    powers = [p for p in product.powers if p.kind != "slack" for _ in range(_plain_copies(p) or 1)]
    if (system := _system(product, powers, digits)) is None:
        return Laurent.of((), size)
    factors: dict[int, list[int]] = {}
    scale: Number = 1
    held = 0
    for variable, (power, first, most) in enumerate(zip(powers, system.origin, system.most)):
        if not _plain_copies(power):
            weights, multiplier = yield from coefficients(power, first, first + most, held, memory)
            held += sum(map(listed_bytes, weights))
            scale *= multiplier * (1 if most else int(weights[0]))
            factors |= {variable: list(map(int, weights))} if most else {}
    sums = yield from sums_by_last_variable(system, factors, Machine(settings, memory), seconds)
    check_result_size(len(sums))
    numerators = Laurent.of(((digits.exponent(system.origin[-1] + n), total) for n, total in sums), size)
    return numerators * Laurent.monomial((0,) * size, scale)
