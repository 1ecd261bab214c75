"""Linear differential systems of the first order, and the equation of their first unknown.

If y' = M y, then the k-th derivative of y_0 is v_k . y, where v_0 = (1, 0, ...) and v_(k+1) = v_k' + v_k M. The first
linear dependency among the rows v_k is the equation.
"""

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

from flint import fmpz_poly, nmod, nmod_poly

from barvinok.scalar_products.modular.deflation import deflated, inflated
from barvinok.scalar_products.modular.lifting import random_prime
from barvinok.scalar_products.modular.matrices import primitive
from barvinok.scalar_products.modular.reconstruction import Fractions, UnluckyChoice, with_fresh_choices
from barvinok.scalar_products.modular.stages import Stages
from cones.errors import LimitError
from ehrhart.jobs import Settings

# The highest order of an equation, and the most that the degrees of the rows v_k may add up to. The arithmetic at
# many points is exact up to 127 and 126^2.
MAX_ORDER = 64
MAX_DEGREE_SUM = 15_000
# Up to this product of the squared order and the sum of the degrees, elimination over the integers is done before
# NumPy could be imported.
SMALL_WORK = 15_000


class System(NamedTuple):
    """denominator * y_i' = the sum over j of numerators[i][j] * y_j."""

    numerators: list[list[fmpz_poly]]
    denominator: fmpz_poly
    # If the system is that of <F, G>, then y_i = <F, m_i G>. These are the exponents of p1, p2, ... in each m_i.
    monomials: tuple[tuple[int, ...], ...] = ()


def first_equation(system: System, settings: Settings) -> list[fmpz_poly]:
    """The multipliers of y_0, y_0', ... in the equation of least order that holds for all solutions of the system.

    They have no common factor, and the leading coefficient of the last is positive. That the equation follows from
    the system is proved, by an identity over Z[t]. Raises `LimitError` if the equation is too large.
    """
    step, numerators, denominator = deflated(system.numerators, system.denominator)
    random, stages = Random(settings.seed), Stages(settings.progress)

    def attempt() -> list[fmpz_poly]:
        rows, pivots = _derivatives(System(numerators, denominator), random, stages.between(0, 0.1))
        square = [[row.numerators[j] for j in pivots] for row in rows]
        if len(pivots) ** 2 * _degree_sum(rows) <= SMALL_WORK or len(pivots) == 1:
            found, known = _dependency(square, stages.between(0.1, 0.6)), [fmpz_poly([1])] * len(rows)
        else:
            from barvinok.scalar_products.modular.minors import dependency_by_points

            divisors = [factor for factor, _ in denominator.left_shift(1).factor()[1]]
            found, known = dependency_by_points(
                square, divisors, random, settings.thread_count(), stages.between(0.1, 0.6)
            )
        _prove([a * b for a, b in zip(found, known)], rows, stages.between(0.6, 1))
        scales = primitive([factor * row.denominator for factor, row in zip(known, rows)])
        return primitive([a * b for a, b in zip(found, scales)])

    return inflated(with_fresh_choices(attempt), step)


def _derivatives(
    system: System, random: Random, progress: Callable[[float], None]
) -> tuple[list[Fractions], list[int]]:
    """The rows v_k up to the first that depends on the others at a random point, and a pivot for each of the others."""
    size, prime = len(system.numerators), random_prime(random)
    point = random.randrange(prime)
    rows = [Fractions([fmpz_poly([int(j == 0)]) for j in range(size)], fmpz_poly([1]))]
    echelon: dict[int, list[nmod]] = {}
    while True:
        values = [nmod_poly(entry, prime)(point) for entry in rows[-1].numerators]
        for pivot, other in echelon.items():
            factor = values[pivot] / other[pivot]
            values = [a - factor * b for a, b in zip(values, other)]
        if not any(values):
            return rows, list(echelon)
        echelon[next(j for j, value in enumerate(values) if value)] = values
        if len(echelon) > MAX_ORDER:
            raise LimitError(f"the order of the equation is above {MAX_ORDER}, the limit")
        rows.append(_derivative(rows[-1], system, lambda: progress((len(rows) / (size + 1)) ** 3)))
        if len(echelon) > 1 and _degree_sum(rows) > MAX_DEGREE_SUM:
            raise LimitError(
                f"the equation needs polynomials of a degree above {MAX_DEGREE_SUM:,}, the limit"
            )


def _derivative(row: Fractions, system: System, watch: Callable[[], None]) -> Fractions:
    """v' + v M, in lowest terms."""
    # The logarithmic derivative of the row's denominator is slope / radical.
    slope, radical = primitive([row.denominator.derivative(), row.denominator])
    for_product, for_derivative = primitive([radical, system.denominator])
    entries = []
    for j, entry in enumerate(row.numerators):
        watch()
        product = sum((a * line[j] for a, line in zip(row.numerators, system.numerators)), fmpz_poly())
        entries.append(
            (entry.derivative() * radical - entry * slope) * for_derivative + product * for_product
        )
    *numerators, denominator = primitive([*entries, row.denominator * radical * for_derivative])
    return Fractions(numerators, denominator)


def _degree_sum(rows: Sequence[Fractions]) -> int:
    return sum(max(0, *(entry.degree() for entry in row.numerators)) for row in rows)


def _dependency(rows: Sequence[Sequence[fmpz_poly]], progress: Callable[[float], None]) -> list[fmpz_poly]:
    """The factors of a zero sum of n + 1 rows of n entries, by Bareiss's elimination. No leading minor is zero."""
    lines, previous = [list(column) for column in zip(*rows)], fmpz_poly([1])
    for k, pivot in enumerate(lines):
        for line in lines[k + 1 :]:
            progress(k / len(lines))
            line[k + 1 :] = [
                (pivot[k] * a - line[k] * b) // previous for a, b in zip(line[k + 1 :], pivot[k + 1 :])
            ]
        previous = pivot[k]
    factors = [previous]
    for k, line in reversed(list(enumerate(lines))):
        progress(1)
        factors.insert(0, -sum((a * b for a, b in zip(line[k + 1 :], factors)), fmpz_poly()) // line[k])
    return primitive(factors)


def _prove(
    factors: Sequence[fmpz_poly], rows: Sequence[Fractions], progress: Callable[[float], None]
) -> None:
    """That the rows' numerators, times the factors, add up to zero, and that the last factor is not zero."""
    size = len(rows[0].numerators)
    for j in range(size):
        total = fmpz_poly()
        for k, (factor, row) in enumerate(zip(factors, rows)):
            progress((j + k / len(rows)) / size)
            total += factor * row.numerators[j]
        if total or not factors[-1]:
            raise UnluckyChoice("the equation found modulo primes failed its verification")
