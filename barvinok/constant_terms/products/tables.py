"""A product of powers of binomials, as a weighted count of the solutions of a system.

The power (1 + c x^a)^k is a variable n with the column a, whose value counts for C(k, n) c^n. The compiled sweep of the
route `dynamic` adds up the solutions. The exponents of the kept variables are the digits of one more variable.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from math import inf, prod
from operator import mul

from flint import fmpz

from barvinok.constant_terms.products.product import Power, Product
from barvinok.constant_terms.products.sizes import Cost, Stage, word_products
from cones.integers import Number, Row, dot
from ehrhart.algebra.laurent import Laurent
from ehrhart.jobs import Settings, Work

# Seconds, fitted to the products of Dyson and Morris. A move multiplies one state by one term.
_SECONDS_TO_START = 0.015
_SECONDS_PER_POWER = 3e-4
_SECONDS_PER_WEIGHT = 2e-6
_SECONDS_PER_MOVE = 3e-8
_SECONDS_PER_WORD_PRODUCT = 1.5e-9
_SECONDS_PER_RESULT_TERM = 5e-6
# A variable whose values all count once takes about so many moves for a state, however long its range is.
_MOVES_OF_A_PLAIN_VARIABLE = 4
# The sums of a sweep must stay below 2^59.
_MOST_SUM = 1 << 56
# The weights are listed for about this many words at a time.
_WORDS_AT_ONCE = 10**6


def cost(product: Product, stages: Sequence[Stage]) -> Cost:
    """Infinite if the method does not apply."""
    if any(len(power.base) > 2 for power in product.powers):
        return Cost(inf, inf)
    low, high = product.reach()
    widths = [b - a + 1 for a, b in zip(low, high)]
    if max(prod(widths[place] for place in _kept(product)), *widths) > _MOST_SUM:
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
            listing = _SECONDS_PER_WEIGHT + 10 * _SECONDS_PER_WORD_PRODUCT * word_products(
                stage.power_bits, 0
            )
            seconds += stage.terms * listing
            listed += 3 * stage.terms * (32 + stage.power_bits / 8)
        seconds += _SECONDS_PER_POWER + moves * (_SECONDS_PER_MOVE + _SECONDS_PER_WORD_PRODUCT * words)
        memory = max(memory, (stage.before + stage.after) * (32 + stage.bits / 8))
    return Cost(seconds + _SECONDS_PER_RESULT_TERM * (stages[-1].after if stages else 0), memory + listed)


def _kept(product: Product) -> list[int]:
    return sorted(set(range(len(product.target))).difference(product.operated))


def _plain_copies(power: Power) -> int:
    """k if the power is best taken as k factors 1/(1 - m), which need no weights, and else 0."""
    copies = -power.exponent
    is_short = copies == 1 or 0 < copies * _MOVES_OF_A_PLAIN_VARIABLE < power.most
    return copies if is_short and power.base[1][1] == -1 else 0


# With c = p/q and n <= last, the integer C(k, n) p^n q^(last - n) is the coefficient times q^last.
def _weights(power: Power, first: int, last: int) -> Iterator[int]:
    exponent, coefficient = power.exponent, power.base[1][1]
    p, q = coefficient.numerator, coefficient.denominator
    weight = _choices(exponent, first) * fmpz(p) ** first * fmpz(q) ** (last - first)
    for n in range(first, last + 1):
        yield int(weight)
        weight = weight * ((exponent - n) * p) // ((n + 1) * q)


def _choices(top: int, bottom: int) -> fmpz:
    """The binomial coefficient, for any top."""
    if top < 0:
        return fmpz(-1 if bottom % 2 else 1) * _choices(bottom - top - 1, bottom)
    bottom = min(bottom, top - bottom)
    return fmpz(top - bottom + 1).rising(bottom) // fmpz(1).rising(bottom)


class _Digits:
    """Writes the exponents of the kept variables as one integer."""

    def __init__(self, product: Product) -> None:
        kept, (low, high) = _kept(product), product.reach()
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


def swept_product(product: Product, settings: Settings, memory: int) -> Work[Laurent]:
    """In the kept variables. It yields the fraction of the work that is done."""
    from cones.structure.constraints import Constraints, Form
    from cones.structure.system import Dilate

    digits, size = _Digits(product), len(product.target) - len(product.operated)
    slacks = {power.steps[0].index(-1) for power in product.powers if power.is_slack}
    powers = [
        power for power in product.powers if not power.is_slack for _ in range(_plain_copies(power) or 1)
    ]
    steps, last = [power.steps[0] for power in powers], len(powers)
    rows = {i: Form.of((-product.target[i], *(step[i] for step in steps))) for i in product.operated}
    bounds = [*(power.most for power in powers), digits.count - 1]
    inequalities = [rows.pop(place) for place in slacks]
    for variable, most in enumerate(bounds):
        inequalities += Form(0, (variable,), (1,)), Form(most, (variable,), (-1,))
    equations = *rows.values(), Form.of((digits.offset, *map(digits.of_step, steps), -1))
    systems = Dilate(Constraints(last + 1, tuple(inequalities), equations, ()), 1).systems()
    if not systems:
        return Laurent.of((), size)
    system, factors = systems[0], dict[int, list[int]]()
    scale: Number = 1
    for variable, power in enumerate(powers):
        if _plain_copies(power):
            continue
        first, most, words = system.origin[variable], system.most[variable], 0
        factors[variable] = []
        for weight in _weights(power, first, first + most):
            factors[variable].append(weight)
            if (words := words + 50 + weight.bit_length() // 64) > _WORDS_AT_ONCE:
                words = 0
                yield 0.0
        scale *= Fraction(
            1 if most else factors.pop(variable)[0], power.base[1][1].denominator ** (first + most)
        )
    from barvinok.constant_terms.products.sweep import sums_by_last_variable

    sums = yield from sums_by_last_variable(system, factors, settings, memory)
    return Laurent.of(((digits.exponent(system.origin[last] + n), scale * c) for n, c in sums), size)
