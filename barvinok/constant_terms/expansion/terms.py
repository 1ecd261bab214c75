"""The first terms of a series under MacMahon's operators.

To expand a rational function, make it a `Series` with `product_of_powers`, and call `terms_below`:

    fraction = product_of_powers([(numerator, 1), (MonomialOrder.plain(2).ascending(denominator), -1)])
    terms_below([fraction], Operators(kept=[0, 1]), (1, 0), 10, Work())  # below t^10, for the variables (t, x)
    terms_below([fraction], Operators(kept=[0], eliminated=[1]), (1,), 10, Work())  # its constant term in x
"""

from collections.abc import Iterable, Sequence

from barvinok.constant_terms.expansion.layers import Arithmetic
from barvinok.constant_terms.expansion.series import Series, product_of_powers
from barvinok.constant_terms.expansion.window import Operators, Window, window_of
from barvinok.constant_terms.orders import MonomialOrder
from barvinok.constant_terms.work import Work
from cones.errors import InputError
from cones.integers import Number, Row, dot
from ehrhart.algebra.laurent import Monomials
from ehrhart.algebra.polynomial import added_up

Terms = dict[Row, Number]

_ENDLESS = (
    "infinitely many terms may lie below that degree; "
    "count it in fewer variables with --in, or give other weights in Python"
)


class EndlessDegree(InputError):
    """Infinitely many monomials may lie below some degree."""


def terms_below(
    summands: Sequence[Series], operators: Operators, weights: Row, degree: int, work: Work
) -> Terms:
    """The result's monomials below a degree, in ascending order. `weights` are the kept variables' degrees."""
    found: list[tuple[Row, Number]] = []
    for series, window in zip(summands, windows_of(summands, operators, weights)):
        bounds = window.bounds(degree)
        arithmetic = Arithmetic(window.forms, operators, _reach(series, window, bounds), work)
        for exponent, coefficient in arithmetic.passed(series.within(arithmetic, bounds, True)):
            found.append((tuple(exponent[i] for i in operators.kept), coefficient))
    return ascending_below(added_up(found).items(), weights, degree)


def ascending_below(monomials: Iterable[tuple[Row, Number]], weights: Row, degree: int) -> Terms:
    graded = sorted((dot(weights, e), e, c) for e, c in monomials)
    return {e: c.numerator if c.denominator == 1 else c for own, e, c in graded if c and own < degree}


def windows_of(summands: Sequence[Series], operators: Operators, weights: Row) -> list[Window]:
    windows = []
    for series in summands:
        if (window := window_of(series.steps, operators, weights)) is None:
            raise EndlessDegree(_ENDLESS)
        windows.append(window)
    return windows


def simplest_grading(
    summands: Sequence[Series], operators: Operators, order: MonomialOrder
) -> tuple[Row, int]:
    """Weights under which `terms_below` works, and a degree below which it finds nothing.

    The steps must be small in the order, and Omega>= must converge.
    """
    for weights in order.restricted(operators.kept).gradings():
        try:
            windows = windows_of(summands, operators, weights)
        except EndlessDegree:
            continue
        lowest = (
            max(-(-series.lowest(form) // slope) for form, slope in zip(*window) if slope)
            for series, window in zip(summands, windows)
        )
        return weights, min(lowest, default=0)
    raise EndlessDegree(_ENDLESS)


def fraction_terms(
    factors: Sequence[tuple[Monomials, int]], kept: Sequence[int], weights: Row, degree: int, work: Work
) -> Terms:
    """`terms_below` for the constant term of a `product_of_powers` in all variables that are not kept."""
    eliminated = [i for i in range(len(factors[0][0][0][0])) if i not in kept]
    return terms_below([product_of_powers(factors)], Operators(kept, eliminated), weights, degree, work)


def _reach(series: Series, window: Window, bounds: Row) -> int:
    """A bound on every number in a key. A monomial has at most as many steps as its grade exceeds its start's."""
    norm = max(1, *(sum(map(abs, form)) for form in window.forms))
    longest = max((abs(entry) for step in series.steps for entry in step), default=0)
    room = max(map(abs, bounds)) + 4 * norm * (series.extent + 1)
    return 2 * norm * room * (1 + longest + series.extent)
