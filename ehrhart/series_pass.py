"""A series from one pass over the cones: exact values on a window, over a proved denominator."""

from collections.abc import Callable, Mapping

from flint import fmpz_poly

from cones.errors import CheckError
from ehrhart import _kernel
from ehrhart.cyclotomic import degree_of, expanded, poles_of
from ehrhart.jobs import Problem, Settings
from ehrhart.passes import Passes, series_too_large, survey
from ehrhart.primes import chinese_remainders
from ehrhart.series import MAX_DEGREE, EhrhartSeries

# A survey misses rare poles. On magic squares the whole pass finds up to this many times its degree.
DEGREE_MARGIN = 1.5


def quasipolynomial_series(
    problem: Problem, bound: Callable[[int], int], settings: Settings, first: int | None = None
) -> EhrhartSeries:
    """The sum over n >= 0 of f(n) q^n, where f is the problem's quasi-polynomial; or of f(first + n) q^n.

    `bound(T)` must bound |f(t)| for |t| <= T, or for first <= t <= first + T if `first` is given. Without
    `first`, the values are taken around 0, where they are smallest.
    """

    def reach(degree: int) -> int:
        return degree - degree // 2 if first is None else degree

    degree = int(DEGREE_MARGIN * _checked_degree(survey(problem, "series").poles))
    passes = Passes(problem, "series", settings)
    residues: list[list[int]] = []
    poles: dict[int, int] = {}
    while not passes.covers(bound(reach(degree))):
        job, sums = passes.sum(bound(reach(degree)))
        # Every pass proves a denominator. The first one's fixes the window.
        poles = poles or sums.poles
        degree = _checked_degree(poles)
        start = -(degree // 2) if first is None else first
        residues += _kernel.values(sums.tables, job.primes.primes, job.degree, start, degree + 1)
    window = _series_of_values(chinese_remainders(residues, passes.primes), poles)
    return window if first is not None else _shifted(window, degree // 2)


def _checked_degree(poles: Mapping[int, int]) -> int:
    degree = degree_of(poles)
    if degree > MAX_DEGREE:
        raise series_too_large(f"its denominator may have degree {degree}, and the limit is {MAX_DEGREE}")
    return degree


# A quasi-polynomial's series is a proper fraction, so a denominator of degree n and n values give the numerator.
def _series_of_values(values: list[int], poles: Mapping[int, int]) -> EhrhartSeries:
    """From one value more than is needed, which is put to the test."""
    numerator = (fmpz_poly(values) * expanded(poles)).truncate(len(values))
    if numerator[len(values) - 1]:
        raise CheckError("the computed values do not fit the proved denominator")
    return EhrhartSeries.over_poles(numerator, poles)


def _shifted(series: EhrhartSeries, places: int) -> EhrhartSeries:
    """The series without its first terms, moved down to start at q^0."""
    _, poles = series.lowest_terms()
    return _series_of_values(series.terms(places + degree_of(poles) + 1)[places:], poles)


def at_multiples(series: EhrhartSeries, step: int) -> EhrhartSeries:
    """The series at q^step."""
    if step == 1:
        return series
    if step * sum(k * power for k, power in series.denominator.items()) > MAX_DEGREE:
        raise series_too_large(f"lattice points occur so rarely that its degree passes the limit of {MAX_DEGREE}")
    binomials = {step * k: power for k, power in series.denominator.items()}
    return EhrhartSeries.over_poles(fmpz_poly(list(series.numerator)).inflate(step), poles_of(binomials))
