"""Recovers a vector of rational functions of t from its values at points modulo primes.

A matrix is the vector of its entries. Modulo one prime, a random combination of the entries has their common
denominator, which a Padé approximant finds. The numerators are then interpolated, and lifted to the integers.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import compress, count, islice
from math import prod
from operator import mul
from random import Random
from typing import NamedTuple, TypeVar

from flint import fmpz_poly, nmod_mat, nmod_poly

from barvinok.scalar_products.modular.lifting import Lifting, random_prime
from cones.errors import CheckError, LimitError

Result = TypeVar("Result")
# The residues of the entries at a point, or None if the point is unlucky, as when a pivot vanishes there.
AtPoint = Callable[[int], Sequence[int] | None]

# The most that the degrees of a numerator and the denominator may add up to. Interpolation takes its square.
MAX_DEGREE = 2000
# The most primes, which are enough for 25,000 bits in a numerator and a denominator together.
MAX_PRIMES = 400
# A random point or prime of 62 bits is hardly ever unlucky, so this many failures have another cause.
MAX_FAILURES = 4
# The most residues that are held at once, which take about a gigabyte.
MAX_RESIDUES = 20_000_000
# Progress is reported as half after this many points. The 7-regular graphs need 60, and the 8-regular ones 230.
TYPICAL_POINTS = 100
# Interpolation finds the coefficients of this many powers between two reports.
POWERS_AT_ONCE = 16


class Fractions(NamedTuple):
    """The functions numerators[i] / denominator. The denominator's leading coefficient is positive."""

    numerators: list[fmpz_poly]
    denominator: fmpz_poly


class UnluckyChoice(CheckError):
    """No result passes its verification. A choice made before, such as that of the pivots, may have been unlucky."""


class _Shape(NamedTuple):
    """An unlucky prime lowers one of the first three, and raises none."""

    denominator_degree: int
    numerator_degree: int
    nonzero_count: int
    nonzero: list[bool]  # for each entry


class _Image(NamedTuple):
    shape: _Shape
    denominator: list[int]  # it is monic
    numerators: list[int]  # of the entries that are not zero, by power and entry


def with_fresh_choices(attempt: Callable[[], Result]) -> Result:
    """Repeats an attempt that draws random choices, if it raises `UnluckyChoice`, but only a few times."""
    for _ in range(MAX_FAILURES - 1):
        with suppress(UnluckyChoice):
            return attempt()
    return attempt()


def reconstruct(
    modulo: Callable[[int], AtPoint | None],
    random: Random,
    is_right: Callable[[Fractions], bool] | None = None,
    progress: Callable[[float], None] | None = None,
) -> Fractions:
    """The rational functions whose residues at t = point are `modulo(prime)(point)`.

    Either call may give None, and that prime or point is discarded. So is a prime at which a degree drops. A result
    is returned only if `is_right` accepts it. The default compares it with the values at a fresh random point
    modulo a fresh random prime, which is no proof. `UnluckyChoice` is raised after repeated failures, and
    `LimitError` past the limits above. `progress` is called at every point, with a rough fraction.
    """
    shape, failures, points = _Shape(-1, -1, 0, []), 0, 0
    whole = below = Lifting(0, random)

    def report(step: int = 0) -> None:
        nonlocal points
        points += step
        if progress:
            progress(points / (points + TYPICAL_POINTS))

    while failures < MAX_FAILURES:
        if (prime := random_prime(random)) in whole.primes:
            continue
        # The denominator needs fewer primes than the numerators. Once it is known, so is half of each approximant.
        likely = nmod_poly(below.numerators() or [], prime), shape.numerator_degree
        at_point = modulo(prime)
        image = _image(at_point, likely, random, report) if at_point else None
        if image is None or image.shape < shape:
            failures += 1
            continue
        if image.shape > shape:
            shape, below = image.shape, Lifting(len(image.denominator), random)
            whole = Lifting(len(image.denominator) + len(image.numerators), random)
        below.add(prime, image.denominator)
        whole.add(prime, image.denominator + image.numerators)
        if (integers := whole.numerators(report)) is not None:
            found = _fractions(integers, shape)
            if is_right(found) if is_right else _agrees_at_fresh_point(found, modulo, random):
                return found
            failures += 1
        if len(whole.primes) >= MAX_PRIMES or len(whole.primes) * len(image.numerators) > MAX_RESIDUES:
            raise LimitError(
                f"the coefficients of the equation are too long: {len(whole.primes)} primes, the limit, are too few"
            )
    raise UnluckyChoice("the rational functions found modulo primes failed their verification")


def _fractions(integers: list[int], shape: _Shape) -> Fractions:
    start = shape.denominator_degree + 1
    starts = count(start)
    return Fractions(
        [fmpz_poly(integers[next(starts) :: shape.nonzero_count] if used else []) for used in shape.nonzero],
        fmpz_poly(integers[:start]),
    )


def _image(
    at_point: AtPoint, likely: tuple[nmod_poly, int], random: Random, report: Callable[[int], None]
) -> _Image | None:
    """`likely` is a guess at the denominator, or else zero, and at the degree of the numerators."""
    denominator, degree = likely
    prime = denominator.modulus()
    samples: dict[int, Sequence[int]] = {}
    weights: list[int] = []
    combination, vanishing = nmod_poly([], prime), nmod_poly([1], prime)
    failures, next_try = 0, 2
    while True:
        report(1)
        point = random.randrange(prime)
        if point in samples or (values := at_point(point)) is None:
            if (failures := failures + 1) > MAX_FAILURES + len(samples):
                return None
            continue
        samples[point] = values
        weights = weights or [random.randrange(prime) for _ in values]
        # Newton's interpolation.
        missing = sum(map(mul, weights, values)) % prime - combination(point)
        combination += vanishing * (missing / vanishing(point))
        vanishing *= nmod_poly([prime - point, 1], prime)
        if denominator and len(samples) == degree + 2:
            numerator = combination * denominator % vanishing
            if numerator.degree() == degree and numerator.gcd(denominator).is_one():
                break
        if len(samples) >= next_try:
            if approximant := _pade(combination, vanishing):
                denominator, degree = approximant
                break
            next_try += 1 + next_try // 32
        if len(samples) > min(MAX_DEGREE, MAX_RESIDUES // max(1, len(values))):
            raise LimitError(
                f"the equation needs rational functions of a degree above {len(samples) - 3}, the limit"
            )
    denominator *= 1 / denominator.leading_coefficient()
    nonzero = list(map(any, zip(*samples.values())))
    kept = {point: list(compress(values, nonzero)) for point, values in islice(samples.items(), degree + 1)}
    shape = _Shape(denominator.degree(), degree, sum(nonzero), nonzero)
    return _Image(shape, list(map(int, denominator.coeffs())), _interpolated(kept, denominator, report))


# Euclid's algorithm gives r = s values modulo `vanishing`. If the next quotient has degree 2 or more, then r / s fits
# more points than it has coefficients, which happens by chance about once in `prime` times.
def _pade(values: nmod_poly, vanishing: nmod_poly) -> tuple[nmod_poly, int] | None:
    """The denominator, and the degree of the numerator."""
    previous, remainder = vanishing, values
    earlier, cofactor = values * 0, values * 0 + 1
    if values.is_zero():
        return cofactor, 0
    while not remainder.is_zero():
        quotient, rest = divmod(previous, remainder)
        if quotient.degree() > 1:
            return cofactor, remainder.degree()
        previous, remainder, earlier, cofactor = remainder, rest, cofactor, earlier - quotient * cofactor
    return None


def _interpolated(
    samples: dict[int, list[int]], denominator: nmod_poly, report: Callable[[int], None]
) -> list[int]:
    """The coefficients of each entry times the denominator, by power and entry. This is Lagrange's formula."""
    prime = denominator.modulus()
    factors = [nmod_poly([prime - point, 1], prime) for point in samples]
    vanishing = prod(factors, start=nmod_poly([1], prime))
    basis = []
    for point, factor in zip(samples, factors):
        report(0)
        others = vanishing // factor
        basis.append(others * (denominator(point) / others(point)))
    values, coefficients = nmod_mat(list(samples.values()), prime), list[int]()
    for start in range(0, len(basis), POWERS_AT_ONCE):
        report(0)
        powers = range(len(basis))[start : start + POWERS_AT_ONCE]
        product = nmod_mat([[each[power] for each in basis] for power in powers], prime) * values
        coefficients += map(int, product.entries())
    return coefficients


def _agrees_at_fresh_point(found: Fractions, modulo: Callable[[int], AtPoint | None], random: Random) -> bool:
    for _ in range(MAX_FAILURES**2):
        prime = random_prime(random)
        point, at_point = random.randrange(prime), modulo(prime)
        denominator = nmod_poly(found.denominator, prime)(point)
        if at_point and denominator and (values := at_point(point)) is not None:
            return all(
                nmod_poly(numerator, prime)(point) == denominator * value
                for numerator, value in zip(found.numerators, values)
            )
    return False
