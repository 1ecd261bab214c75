"""Weights in the kernel: a sum of powers of linear forms, as channels of one pass.

The sum of exp(s f) over the points has the sum of f^m / m! as its coefficient of s^m, but f may vanish on an
edge. With the generic form l, (f + i l)^m is a polynomial of degree m in i, so its (m + 1)-th difference is 0:

    f^m = sum over i = 1..m+1 of (-1)^(i-1) binomial(m+1, i) (f + i l)^m,

and every form on the right is generic. A channel is one such form modulo one prime.
"""

from collections.abc import Callable, Iterator
from math import comb, factorial

from ehrhart.jobs import Job, Settings, Sums, make_job
from ehrhart.primes import PRIMES_PER_PASS, PrimeSet


def channel_jobs(job: Job, settings: Settings) -> Iterator[tuple[Job, list[tuple[int, int]]]]:
    """Jobs that cover a weighted one, and for each channel its prime's position and its factor in the sum."""
    weight, supply = job.problem.weight, job.primes
    if weight is None:
        yield job, [(position, 1) for position in range(len(supply.primes))]
        return
    channels = [
        (position, multiple, number)
        for number in range(len(weight.forms))
        for multiple in range(1, weight.power + 2)
        for position in range(len(supply.primes))
    ]
    for first in range(0, len(channels), 2 * PRIMES_PER_PASS):
        some = channels[first : first + 2 * PRIMES_PER_PASS]
        positions, multiples, numbers = zip(*some)
        primes = PrimeSet(
            supply.root_order,
            tuple(supply.primes[p] for p in positions),
            tuple(supply.roots[p] for p in positions),
        )
        # Each form is a row that the walk carries, so a job gets only its own.
        own = slice(numbers[0], numbers[-1] + 1)
        problem = job.problem._replace(
            weight=weight._replace(forms=weight.forms[own], coefficients=weight.coefficients[own])
        )
        part = make_job(problem, job.mode, primes, job.draw, settings)
        factors = [
            (
                position,
                (-1) ** (i - 1)
                * comb(weight.power + 1, i)
                * factorial(weight.power)
                * weight.coefficients[number],
            )
            for position, i, number in some
        ]
        yield (
            part._replace(channels=tuple((i, number - numbers[0]) for i, number in zip(multiples, numbers))),
            factors,
        )


def weighted_sums(job: Job, settings: Settings, perform: Callable[[Job, Settings], Sums]) -> Sums:
    """The sums of a weighted job, laid out as if each prime were one channel."""
    primes, width = job.primes.primes, job.degree + 1
    total = Sums({}, {}, (0, 0, 0, 0))
    for part, factors in channel_jobs(job, settings):
        sums = perform(part, settings)
        total = Sums(total.tables, total.poles or sums.poles, sums.tally)
        for period, table in sums.tables.items():
            combined = total.tables.setdefault(period, [0] * (period * len(primes) * width))
            for channel, (position, factor) in enumerate(factors):
                for power in range(width):
                    target = slice(position * width + power, None, len(primes) * width)
                    values = table[channel * width + power :: len(factors) * width]
                    combined[target] = [
                        (a + factor * b) % primes[position] for a, b in zip(combined[target], values)
                    ]
    return total
