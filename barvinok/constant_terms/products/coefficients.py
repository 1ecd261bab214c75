"""The coefficients of a power with one step, and how a longer power is written by such powers."""

from fractions import Fraction

from flint import fmpz

from barvinok.constant_terms.products.product import Power, Product, shortened
from cones.errors import MemoryLimitError
from cones.integers import Number, unit_rows
from ehrhart.algebra.laurent import Monomials, binomial
from ehrhart.algebra.laurent import power as number_power
from ehrhart.jobs import Work

# Coefficients of so many bytes are listed between two pauses, which takes some hundredths of a second.
_BYTES_AT_ONCE = 4 * 10**6


def listed_bytes(coefficient: fmpz) -> int:
    """It is held up to three times: by FLINT, by Python, and by the kernel or a polynomial."""
    return 3 * (40 + coefficient.bit_length() // 8)


def coefficients(
    power: Power, first: int, last: int, held: int, memory: int
) -> Work[tuple[list[fmpz], Number]]:
    """Of the terms that take the step from `first` to `last` times: integers, and a number that multiplies them all.

    Of the bytes in `memory`, so many are `held` already.
    """
    k, c = power.exponent, power.base[1][1]
    p, q = c.numerator, c.denominator
    # Each integer is the one before it times a ratio, and the first has all the ratios' denominators as factors.
    start = fmpz(q) ** (last - first)
    scale = Fraction(number_power(c, first), int(start))
    if power.kind == "exponential":
        start *= fmpz(first + 1).rising(last - first)
        scale /= int(falling(last, last))
        ratios = ((p, (n + 1) * q) for n in range(first, last))
    elif power.kind == "counter":
        scale *= int(falling(k, first))
        ratios = ((k - n, 1) for n in range(first, last))
    else:
        start *= choices(k, first)
        ratios = (((k - n) * p, (n + 1) * q) for n in range(first, last))
    found, needed, paused_at = [start], held, held
    for above, below in ratios:
        found.append(found[-1] * above // below)
        if (needed := needed + listed_bytes(found[-1])) > memory:
            raise MemoryLimitError(needed, memory)
        if needed > paused_at + _BYTES_AT_ONCE:
            paused_at = needed
            yield 0.0
    return found, scale


def falling(top: int, length: int) -> fmpz:
    return fmpz(top - length + 1).rising(length)


def choices(top: int, bottom: int) -> fmpz:
    """The binomial coefficient, for any top. The bottom must not be above a top that is positive."""
    if top < 0:
        return fmpz(-1 if bottom % 2 else 1) * choices(bottom - top - 1, bottom)
    bottom = min(bottom, top - bottom)
    return falling(top, bottom) // falling(bottom, bottom)


# By the multinomial theorem, (1 + the sum of the m_i)^k is the constant term in a new variable s of the product of the
# exp(s m_i) and a counter, which is the sum over n of k (k - 1) ... (k - n + 1) / s^n.
def with_single_steps(product: Product) -> Product:
    """An equivalent product, with one more variable for each power that has several steps."""
    size, count = len(product.target), sum(len(power.base) > 2 for power in product.powers)
    blank, marks = (0,) * count, iter(unit_rows(count))
    powers = []
    for power in product.powers:
        mark = next(marks) if len(power.base) > 2 else blank
        bases: list[Monomials] = [binomial(step + mark, -c) for step, c in power.base[1:]]
        if mark == blank:
            powers.append(Power.of(bases[0], power.exponent, power.most, power.kind))
            continue
        powers += (Power.of(base, 0, power.most, "exponential") for base in bases)
        counter = binomial((0,) * size + tuple(-entry for entry in mark), -1)
        powers.append(Power.of(counter, power.exponent, power.most, "counter"))
    return shortened(Product(powers, [*product.operated, *range(size, size + count)], product.target + blank))
