"""Recovers a vector of rational functions of t from its values at points modulo primes.

A matrix is the vector of its entries. Modulo one prime, a random combination of the entries has their common
denominator, which a Padé approximant finds. The numerators are then interpolated, and lifted to the integers.
"""

from collections.abc import Callable, Sequence
from operator import mul
from random import Random
from typing import NamedTuple

from flint import fmpz_poly, nmod_mat, nmod_poly

from barvinok.scalar_products.modular.lifting import Lifting, random_prime
from cones.errors import CheckError, LimitError

# The residues of the entries at a point, or None if the point is unlucky, as when a pivot vanishes there.
AtPoint = Callable[[int], Sequence[int] | None]

# The most that the degrees of a numerator and the denominator may add up to. Interpolation takes its square.
MAX_DEGREE = 4000
# The most primes, which are enough for 25,000 bits in a numerator and a denominator together.
MAX_PRIMES = 400
# A random point or prime of 62 bits is hardly ever unlucky, so this many failures have another cause.
MAX_FAILURES = 4


class Fractions(NamedTuple):
    """The functions numerators[i] / denominator. The denominator's leading coefficient is positive."""

    numerators: list[fmpz_poly]
    denominator: fmpz_poly


class UnluckyChoice(CheckError):
    """No result passes its verification. A choice made before, such as that of the pivots, may have been unlucky."""


class _Image(NamedTuple):
    degrees: tuple[int, int]  # of the denominator and of the numerators; an unlucky prime lowers them
    coefficients: list[int]  # of the monic denominator, and then of the numerators by power and entry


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
    `LimitError` past `MAX_DEGREE` or `MAX_PRIMES`. `progress` is called at every point, with a rough fraction.
    """
    lifting, degrees, failures, points = None, (-1, -1), 0, 0

    def count_point() -> None:
        nonlocal points
        points += 1
        if progress:
            progress(points / (points + 100))

    while failures < MAX_FAILURES:
        prime = random_prime(random)
        if lifting and prime in lifting.primes:
            continue
        at_point = modulo(prime)
        image = _image(at_point, prime, random, count_point) if at_point else None
        if image is None or image.degrees < degrees:
            failures += 1
            continue
        if lifting is None or image.degrees > degrees:
            lifting, degrees = Lifting(len(image.coefficients), random), image.degrees
        lifting.add(prime, image.coefficients)
        if (integers := lifting.numerators()) is not None:
            denominator, rest = integers[: degrees[0] + 1], integers[degrees[0] + 1 :]
            length = len(rest) // (degrees[1] + 1)
            found = Fractions([fmpz_poly(rest[i::length]) for i in range(length)], fmpz_poly(denominator))
            if is_right(found) if is_right else _agrees_at_fresh_point(found, modulo, random):
                return found
            failures += 1
        if len(lifting.primes) >= MAX_PRIMES:
            raise LimitError(
                f"the coefficients of the equation need more than {MAX_PRIMES} primes, the limit"
            )
    raise UnluckyChoice("the rational functions found modulo primes failed their verification")


def _image(at_point: AtPoint, prime: int, random: Random, count_point: Callable[[], None]) -> _Image | None:
    samples: dict[int, Sequence[int]] = {}
    weights: list[int] = []
    combination, vanishing = nmod_poly([], prime), nmod_poly([1], prime)
    failures, next_try = 0, 2
    while failures < MAX_FAILURES:
        count_point()
        point = random.randrange(prime)
        if point in samples or (values := at_point(point)) is None:
            failures += 1
            continue
        samples[point] = values
        weights = weights or [random.randrange(prime) for _ in values]
        # Newton's interpolation.
        missing = sum(map(mul, weights, values)) % prime - combination(point)
        combination += vanishing * (missing / vanishing(point))
        vanishing *= nmod_poly([prime - point, 1], prime)
        if len(samples) < next_try:
            continue
        if approximant := _pade(combination, vanishing):
            degree, denominator = approximant
            numerators = _interpolated(dict(list(samples.items())[: degree + 1]), denominator)
            return _Image((denominator.degree(), degree), [*map(int, denominator.coeffs()), *numerators])
        if len(samples) > MAX_DEGREE:
            raise LimitError(
                f"the equation needs rational functions of a degree above {MAX_DEGREE}, the limit"
            )
        next_try += 1 + next_try // 32
    return None


# Euclid's algorithm gives r = s values modulo `vanishing`. If the next quotient has degree 2 or more, then r / s fits
# more points than it has coefficients, which happens by chance about once in `prime` times.
def _pade(values: nmod_poly, vanishing: nmod_poly) -> tuple[int, nmod_poly] | None:
    """The degree of the numerator, and the monic denominator."""
    previous, remainder = vanishing, values
    earlier, cofactor = values * 0, values * 0 + 1
    if values.is_zero():
        return 0, cofactor
    while not remainder.is_zero():
        quotient, rest = divmod(previous, remainder)
        if quotient.degree() > 1:
            return remainder.degree(), cofactor * (1 / cofactor.leading_coefficient())
        previous, remainder, earlier, cofactor = remainder, rest, cofactor, earlier - quotient * cofactor
    return None


def _interpolated(samples: dict[int, Sequence[int]], denominator: nmod_poly) -> list[int]:
    """The coefficients of each entry times the denominator, by power and entry. This is Lagrange's formula."""
    prime = denominator.modulus()
    factors = [nmod_poly([prime - point, 1], prime) for point in samples]
    vanishing = nmod_poly([1], prime)
    for factor in factors:
        vanishing *= factor
    basis = []
    for point, factor in zip(samples, factors):
        others = vanishing // factor
        basis.append((others * (denominator(point) / others(point))).coeffs())
    product = nmod_mat(basis, prime).transpose() * nmod_mat([list(row) for row in samples.values()], prime)
    return list(map(int, product.entries()))


def _agrees_at_fresh_point(found: Fractions, modulo: Callable[[int], AtPoint | None], random: Random) -> bool:
    for _ in range(MAX_FAILURES):
        prime = random_prime(random)
        point, at_point = random.randrange(prime), modulo(prime)
        denominator = nmod_poly(found.denominator, prime)(point)
        if at_point and denominator != 0 and (values := at_point(point)) is not None:
            return all(
                nmod_poly(numerator, prime)(point) == denominator * value
                for numerator, value in zip(found.numerators, values)
            )
    return False
