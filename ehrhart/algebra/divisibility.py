"""Whether a sparse polynomial is divisible by a binomial or by its factors, at a cost that ignores the degrees."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import count, pairwise
from random import Random
from typing import NamedTuple

from flint import fmpz

from cones.integers import Number, Row, dot, plus, times
from ehrhart.algebra.laurent import Laurent, Monomials

# On the Kronecker series, so many lines find nearly all the divisions that would fail.
_LINES = 3


class Run(NamedTuple):
    """The monomials x^origin m^k for start <= k < stop, which all have one coefficient."""

    origin: Row
    start: int
    stop: int
    coefficient: Number


# On each line in the direction of m, the quotient by 1 - m has the partial sums as its coefficients.
def quotient_runs(monomials: Iterable[tuple[Row, Number]], step: Row) -> list[Run] | None:
    """The quotient by 1 - m, where m is x^step; None if there is a remainder."""
    lines: dict[Row, list[tuple[int, Number]]] = defaultdict(list)
    norm = dot(step, step)
    for exponent, coefficient in monomials:
        k = dot(exponent, step) // norm
        lines[tuple(a - k * b for a, b in zip(exponent, step))].append((k, coefficient))
    if any(sum(coefficient for _, coefficient in line) for line in lines.values()):
        return None
    runs = []
    for origin, line in lines.items():
        total: Number = 0
        for (start, coefficient), (stop, _) in pairwise(sorted(line)):
            if total := total + coefficient:
                runs.append(Run(origin, start, stop, total))
    return runs


# If 1 - m is a divisor, then the coefficients on each line in the direction of m add up to 0.
def fails_on_a_line(polynomial: Laurent, step: Row, reach: int) -> bool:
    """True shows that 1 - x^step is no divisor. It looks at a few lines, none of which has more than `reach` steps."""
    terms = polynomial.polynomial
    for part in range(1, _LINES + 1):
        middle = tuple(map(int, terms.monomial(len(terms) * part // (_LINES + 1))))
        line = (plus(middle, times(k, step)) for k in range(-reach, reach + 1))
        if sum(terms[exponent] for exponent in line if min(exponent) >= 0):
            return True
    return False


class Shadow:
    """A polynomial's image in two variables, where most divisions by binomials fail as well, and fail quickly."""

    def __init__(self, monomials: Iterable[tuple[Row, Number]], size: int) -> None:
        first, second = self._forms = _random_forms(size)
        self._monomials = [(dot(first, e), dot(second, e), c) for e, c in monomials]

    def may_divide(self, step: Row) -> bool:
        """False if 1 - x^step is certainly no divisor."""
        run, rise = (dot(form, step) for form in self._forms)
        lines: dict[int, Number] = defaultdict(int)
        for x, y, coefficient in self._monomials:
            lines[x * rise - y * run] += coefficient
        return not any(lines.values())


@cache
def _random_forms(size: int) -> list[Row]:
    random = Random(0)
    return [tuple(random.getrandbits(12) for _ in range(size)) for _ in range(2)]


# If the cyclotomic polynomial Phi_n(m) divides a polynomial, then that vanishes wherever m has the order n, and so
# it does modulo a prime. We take one such point for each n, and choose the other coordinates at random.
def possible_orders(monomials: Monomials, base: Row, orders: Sequence[int]) -> list[int]:
    """The n among the `orders` for which Phi_n(x^base) may be a divisor. The others certainly give none.

    The base is primitive, and the last order is a multiple of all.
    """
    period, random = orders[-1], Random(0)
    prime = next(
        p
        for k in count(1 << 62)
        if fmpz(p := k * period + 1).is_probable_prime() and all(c.denominator % p for _, c in monomials)
    )
    divisors = [int(factor) for factor, _ in fmpz(period).factor()]
    roots = (pow(number, (prime - 1) // period, prime) for number in count(2))
    root = next(r for r in roots if all(pow(r, period // divisor, prime) != 1 for divisor in divisors))
    along = _unit_form(base)
    across = [random.randrange(prime) for _ in base]
    rise, free = dot(across, base), random.randrange(2, prime)
    values: dict[int, int] = defaultdict(int)
    for exponent, coefficient in monomials:
        k = dot(along, exponent)
        scale = pow(free, (dot(across, exponent) - k * rise) % (prime - 1), prime)
        values[k % period] += coefficient.numerator * pow(coefficient.denominator, -1, prime) * scale
    return [
        n
        for n in orders
        if not sum(value * pow(root, period // n * (k % n), prime) for k, value in values.items()) % prime
    ]


def _unit_form(base: Row) -> Row:
    """A linear form whose value on the primitive vector is 1, by Euclid's algorithm."""
    form, value = (0,) * len(base), 0
    for place, entry in enumerate(base):
        other = tuple(int(i == place) for i in range(len(base)))
        while entry:
            times, rest = divmod(value, entry)
            form, other = other, tuple(a - times * b for a, b in zip(form, other))
            value, entry = entry, rest
    return tuple(value * entry for entry in form)
