"""The dependency of n + 1 rows of n polynomials, from Cramer's rule at many points modulo many small primes.

The minors are divisible by high powers of a few polynomials that the caller knows. One prime shows those powers. At
the other primes they are divided out of the values, so that far fewer points are needed.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import closing
from itertools import islice
from math import prod
from random import Random
from threading import Event

import numpy as np
from flint import fmpz_poly, nmod_poly

from barvinok.scalar_products.modular import batches
from barvinok.scalar_products.modular.batches import Coefficients, Points, Residues
from barvinok.scalar_products.modular.lifting import Lifting
from barvinok.scalar_products.modular.reconstruction import UnluckyChoice
from cones.errors import LimitError
from ehrhart.kernel.primes import small_primes

# The most bytes in the coefficients of an equation. That of the 8-regular graphs takes 8 MB.
MAX_BYTES = 50_000_000
# A pivot vanishes at some point for one prime in a hundred, or at worst one in three. If it does for this many primes
# in a row, the pivot is zero everywhere.
MAX_FAILURES = 24
# Beyond this many threads, they only wait for the GIL. Together they hold at most so many values, in a gigabyte.
MAX_THREADS = 8
MAX_VALUES = 1 << 27

# A grid, a prime, a root of unity and a shift.
_Choice = tuple[tuple[int, int], int, int, int]
# A prime and the residues of the coefficients, or None if the prime is unlucky.
_Outcome = tuple[int, list[int]] | None


def dependency_by_points(
    rows: Sequence[Sequence[fmpz_poly]],
    divisors: Sequence[fmpz_poly],
    random: Random,
    threads: int,
    progress: Callable[[float], None],
) -> tuple[list[fmpz_poly], list[fmpz_poly]]:
    """Two lists, whose products are likely to be the factors of the dependency. The caller must verify that.

    The second list holds products of the divisors, which are coprime. No leading principal minor may be zero.
    """
    matrix = []
    for row in rows:
        progress(0)
        matrix.append(Coefficients(row))
    exponents, degrees = _survey(matrix, divisors, random, progress)
    shared = [min(column) for column in zip(*(own for own, degree in zip(exponents, degrees) if degree >= 0))]
    known = [
        prod((q ** max(0, e - least) for q, e, least in zip(divisors, own, shared)), start=fmpz_poly([1]))
        for own in exponents
    ]
    tables = Coefficients(known), Coefficients(divisors)
    # One point more than the degrees need shows whether the survey was right.
    sides = batches.grid(max(max(degrees) + 2, *(each.length for each in (*matrix, *tables))))
    length = sum(degrees) + len(degrees)

    def image(choice: _Choice, watch: Callable[[], None]) -> _Outcome:
        points = Points(*choice)
        prime = points.prime
        below, bases = (points.values(table.modulo(prime)) for table in tables)
        for base, exponent in zip(bases, shared):
            below = batches.reduced(below * batches.raised(base, exponent, prime), prime)
        try:
            values = _minors(matrix, points, watch) * batches.inverses(below, prime)
        except ZeroDivisionError:
            return None
        found = points.interpolated(batches.reduced(values, prime)).astype(np.int64)
        if any(row[degree + 1 :].any() for row, degree in zip(found, degrees)):
            raise UnluckyChoice("the degrees of the equation differ from one prime to another")
        flat = np.concatenate([row[: degree + 1] for row, degree in zip(found, degrees)])
        return (prime, (flat * pow(int(flat[-1]), -1, prime) % prime).tolist()) if flat[-1] else None

    lifting, failures = Lifting(length, random), 0
    threads = max(1, min(threads, MAX_THREADS, MAX_VALUES // (len(rows) ** 2 * prod(sides))))
    with closing(_in_threads(image, _choices(sides, random), threads, lambda: progress(0))) as images:
        for outcome in images:
            if (failures := 0 if outcome else failures + 1) > MAX_FAILURES:
                raise UnluckyChoice("a pivot vanishes modulo every prime")
            if outcome is None:
                continue
            lifting.add(*outcome)
            # In the equations of graphs, the coefficients have about as many bits as the polynomials have terms.
            bits = 24 * len(lifting.primes)
            progress(bits / (bits + max(degrees) / 2 + 1))
            if integers := lifting.numerators(lambda: progress(0)):
                stream = iter(integers)
                return [fmpz_poly(list(islice(stream, degree + 1))) for degree in degrees], known
            if bits * length > 8 * MAX_BYTES:
                break
    raise LimitError(
        f"the equation is too large: it has {length:,} coefficients of more than {24 * len(lifting.primes):,} bits"
    )


def _survey(
    matrix: Sequence[Coefficients],
    divisors: Sequence[fmpz_poly],
    random: Random,
    progress: Callable[[float], None],
) -> tuple[list[list[int]], list[int]]:
    """For each minor modulo one prime, the exponents of the divisors in it, and the degree of what they leave."""
    sides = batches.grid(1 + sum(row.length - 1 for row in matrix))
    for choice in islice(_choices(sides, random), MAX_FAILURES):
        progress(0)
        points = Points(*choice)
        try:
            minors = (
                points.interpolated(_minors(matrix, points, lambda: progress(0))).astype(np.int64)
                % points.prime
            )
        except ZeroDivisionError:
            continue
        bases = [nmod_poly(divisor, points.prime) for divisor in divisors]
        if any(base.degree() < divisor.degree() for base, divisor in zip(bases, divisors)):
            continue
        exponents, degrees = [], []
        for coefficients in minors:
            progress(0)
            rest, own = nmod_poly(coefficients.tolist(), points.prime), []
            for base in bases:
                rest, exponent = _divided_out(rest, base) if rest else (rest, 0)
                own.append(exponent)
            exponents.append(own)
            degrees.append(rest.degree())
        return exponents, degrees
    raise UnluckyChoice("a pivot vanishes modulo every prime")


def _divided_out(polynomial: nmod_poly, base: nmod_poly) -> tuple[nmod_poly, int]:
    """The quotient by the highest power of the base that divides it, and the exponent."""
    quotient, remainder = divmod(polynomial, base)
    if remainder:
        return polynomial, 0
    rest, pairs = _divided_out(quotient, base * base)
    quotient, remainder = divmod(rest, base)
    return (rest, 2 * pairs + 1) if remainder else (quotient, 2 * pairs + 2)


def _minors(matrix: Sequence[Coefficients], points: Points, watch: Callable[[], None]) -> Residues:
    values = np.empty((len(matrix), len(matrix) - 1, points.count))
    for place, row in enumerate(matrix):
        watch()
        values[place] = points.values(row.modulo(points.prime))
    return batches.signed_minors(values, points.prime, watch)


def _choices(sides: tuple[int, int], random: Random) -> Iterator[_Choice]:
    """With each prime that has a suitable root of unity, downwards from a random start."""
    stop = batches.PRIMES.stop - random.randrange(batches.PRIMES.start)
    while found := small_primes(sides[0] * sides[1], range(batches.PRIMES.start, stop), 1, ()):
        stop = found.primes[0]
        yield sides, stop, found.roots[0], random.randrange(1, stop)


def _in_threads(
    work: Callable[[_Choice, Callable[[], None]], _Outcome],
    choices: Iterator[_Choice],
    threads: int,
    watch: Callable[[], None],
) -> Generator[_Outcome, None, None]:
    """The outcomes in order. When this is closed, each thread ends as soon as its work calls its second argument."""
    if threads == 1:
        yield from (work(choice, watch) for choice in choices)
        return
    executor, closed = ThreadPoolExecutor(threads, "barvinok"), Event()

    def stop_if_closed() -> None:
        if closed.is_set():
            raise CancelledError

    try:
        futures = (executor.submit(work, choice, stop_if_closed) for choice in choices)
        pending = deque(islice(futures, threads))
        while pending:
            pending.extend(islice(futures, 1))
            yield pending.popleft().result()
    finally:
        closed.set()
        executor.shutdown(cancel_futures=True)
