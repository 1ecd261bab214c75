"""One coefficient of a power whose base has only three exponents in some variable, as the steps of most walks have.

Write the base as A + B x^a + C x^b, with polynomials A, B and C in the other variables. The coefficient of x^t in its
k-th power is the sum of k! / (l! m! n!) A^l B^m C^n over l + m + n = k and a m + b n = t. Those solutions lie on a
line, so the sum is a form in two polynomials, and binary splitting evaluates it with a few large products.
"""

from collections.abc import Callable
from math import gcd, inf, log2, prod

from flint import fmpz

from barvinok.constant_terms.products.coefficients import choices, falling
from barvinok.constant_terms.products.product import Box, Power
from barvinok.constant_terms.products.sizes import Stage, capped, terms_of
from barvinok.constant_terms.products.windows import Polynomial, product_seconds
from cones.integers import Row
from ehrhart.jobs import Work

Multiply = Callable[[Polynomial, Polynomial], Work[Polynomial]]

# Seconds for each summand and for each word of its multinomial coefficient, measured on powers of 1 + x + 1/x.
_SECONDS_PER_SUMMAND = 3e-5
_SECONDS_PER_WORD = 1e-7


def split_place(power: Power, window: Box) -> int | None:
    """Of the variables that have three exponents in the base of a whole power, the one with the narrowest window."""
    columns = zip(*(exponent for exponent, _ in power.base)) if power.is_whole else ()
    places = [place for place, column in enumerate(columns) if len(set(column)) == 3]
    return min(places, key=lambda place: window.high[place] - window.low[place], default=None)


def _last_product_seconds(stage: Stage, place: int) -> float:
    power = stage.power
    widths = [high - low + 1 for low, high in zip(*power.box)]
    terms = max(1.0, 2 * terms_of(power, power.most) / capped(min(widths.pop(place), 2 * power.most)))
    halves = terms / 2.0 ** min(sum(width > 1 for width in widths), 60)
    bits = stage.power_bits
    return product_seconds(max(halves, 1.0) ** 2, capped(prod(widths)), bits / 4, 3 * bits / 4)


def seconds(stage: Stage) -> float:
    """For all the coefficients in the window. Infinite if the method does not apply."""
    if (place := split_place(stage.power, stage.window)) is None:
        return inf
    summands = capped(stage.power.most) / 2
    listing = summands * (_SECONDS_PER_SUMMAND + _SECONDS_PER_WORD * stage.power_bits / 64)
    coefficients = capped(stage.window.high[place] - stage.window.low[place] + 1)
    return coefficients * (listing + log2(2 + summands) * _last_product_seconds(stage, place))


def coefficient(
    base: Polynomial, exponent: int, place: int, wanted: int, multiply: Multiply
) -> Work[Polynomial]:
    """The terms of base^exponent with the wanted exponent at this place, where the base has 0 and two others."""
    ring = base.context()
    _, a, b = sorted({int(monomial[place]) for monomial in base.monoms()})
    variable = ring.gen(place)
    upper, lowest = divmod(base, variable**a)
    highest, middle = divmod(upper, variable ** (b - a))
    divisor = gcd(a, b)
    if wanted % divisor:
        return ring.constant(0)
    a, b, t = a // divisor, b // divisor, wanted // divisor
    # From one solution to the next, n rises by a, m falls by b and l rises by b - a. Also (b - a) n = a l + t - a k.
    least = max(0, -((a * exponent - t) // (b - a)))
    n = least + (t * pow(b, -1, a) - least) % a
    if (m := (t - b * n) // a) < 0:
        return ring.constant(0)
    counts = exponent - m - n, m, n
    form = _Form((lowest, middle, highest), counts, (b - a, b, a), multiply)
    total = yield from form.value(m // b + 1)
    for part, count in enumerate((counts[0], m % b, n)):
        total = yield from multiply(total, (yield from form.power(part, count)))
    return total * variable**wanted


class _Form:
    """The sum over j of the j-th multinomial coefficient times V^j U^(last - j), for U = B^b and V = A^(b - a) C^a."""

    def __init__(self, parts: tuple[Polynomial, ...], counts: Row, strides: Row, multiply: Multiply) -> None:
        self._parts, self._counts, self._strides, self._multiply = parts, counts, strides, multiply
        self._weight = choices(sum(counts), counts[1]) * choices(counts[0] + counts[2], counts[2])
        self._powers: dict[tuple[int, int], Polynomial] = {}

    def power(self, part: int, exponent: int) -> Work[Polynomial]:
        """Of A, B or C."""
        if exponent < 2:
            return self._parts[part] ** exponent
        if (part, exponent) not in self._powers:
            half = yield from self.power(part, exponent // 2)
            square = yield from self._multiply(half, half)
            self._powers[part, exponent] = square * self._parts[part] if exponent % 2 else square
        return self._powers[part, exponent]

    def _power_of_v(self, exponent: int) -> Work[Polynomial]:
        if (-1, exponent) not in self._powers:
            lowest = yield from self.power(0, exponent * self._strides[0])
            highest = yield from self.power(2, exponent * self._strides[2])
            self._powers[-1, exponent] = yield from self._multiply(lowest, highest)
        return self._powers[-1, exponent]

    def value(self, length: int) -> Work[Polynomial]:
        """The form of the next so many coefficients."""
        if length == 1:
            return self._parts[0].context().constant(self._next_weight())
        early, late = length // 2, length - length // 2
        first, second = (yield from self.value(early)), (yield from self.value(late))
        first = yield from self._multiply(first, (yield from self.power(1, late * self._strides[1])))
        return first + (yield from self._multiply(second, (yield from self._power_of_v(early))))

    def _next_weight(self) -> fmpz:
        weight, (low, middle, high), (rise, fall, climb) = self._weight, self._counts, self._strides
        if middle >= fall:
            below = falling(low + rise, rise) * falling(high + climb, climb)
            self._weight = weight * falling(middle, fall) // below
            self._counts = low + rise, middle - fall, high + climb
        return weight
