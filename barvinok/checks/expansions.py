"""Checks the constant term of a function that is not Elliott-rational, by expanding the function itself."""

from collections.abc import Callable
from fractions import Fraction
from math import factorial

from barvinok.checks.policy import Check
from barvinok.constant_terms.algebraic_series import AlgebraicSeries, growing_degrees, is_refuted
from barvinok.constant_terms.expansion.graded import below, graded, lowest_degree
from barvinok.constant_terms.expansion.reading import operators_of, series_of
from barvinok.constant_terms.expansion.series import (
    Composition,
    Polynomial,
    PolynomialPower,
    Product,
    Series,
    Sum,
)
from barvinok.constant_terms.expansion.terms import (
    Terms,
    ascending_below,
    simplest_grading,
    terms_below,
    windows_of,
)
from barvinok.constant_terms.expansion.window import Operators
from barvinok.constant_terms.general import Closed, fraction_series
from barvinok.constant_terms.statement import Statement
from barvinok.constant_terms.work import Work
from barvinok.model.options import RunOptions
from cones.errors import LimitError
from cones.integers import Number, Row, decimal, dot
from ehrhart.algebra.laurent import Laurent, Monomials
from ehrhart.algebra.polynomial import added_up

# A check may work this many seconds to reach the result's first term, and this many to go further.
_SECONDS_TO_BEGIN = 60.0
_SECONDS_TO_GO_ON = 2.0
# It is content this many degrees past twice the width of the closed form's polynomials.
_MARGIN = 10

_TOO_FAR = "the check by direct expansion cannot reach the result's first term"


def check_closed_form(statement: Statement, closed: Closed, options: RunOptions) -> None:
    summands, operators = series_of(statement), operators_of(statement)
    weights, lowest = simplest_grading(summands, operators, statement.order)
    polynomials: list[tuple[Monomials, int]]
    if isinstance(closed, AlgebraicSeries):
        polynomials = [(c.monomials(), 1) for c in closed._equation() if c]
    else:
        fractions = fraction_series(closed, statement.order.restricted(statement.kept))
        polynomials = [pair for top, bottom in closed if top for pair in ((top.monomials(), 1), *bottom)]
        lowest = max(lowest, min((f.lowest(weights) for f in fractions), default=lowest))
    degrees = [([dot(weights, e) for e, _ in polynomial], k) for polynomial, k in polynomials]
    enough = lowest + 2 * sum(k * (max(own) - min(own)) for own, k in degrees) + _MARGIN

    def agrees(degree: int, work: Work) -> bool:
        terms = terms_below(summands, operators, weights, degree, work)
        if isinstance(closed, AlgebraicSeries):
            own = closed._recipe.terms(weights, degree, work)
            return terms == own and not is_refuted(closed._equation(), terms, weights, degree, work)
        return terms == terms_below(fractions, Operators(range(len(weights))), weights, degree, work)

    if not statement.kept:
        lowest, enough = 0, 1
    _compare(agrees, lowest, enough, "direct expansion", bool(statement.kept), options)


def check_terms(statement: Statement, terms: Terms, weights: Row, degree: int, options: RunOptions) -> None:
    """Expands again with none of the windows and recurrences that gave the terms."""
    summands, operators = series_of(statement), operators_of(statement)
    windows = windows_of(summands, operators, weights)

    def agrees(limit: int, work: Work) -> bool:
        found: list[tuple[Row, Number]] = []
        for series, window in zip(summands, windows):
            expanded = _plainly_expanded(series, window.forms[0], window.bounds(limit)[0] + 1, work)
            work.spend(3 * len(expanded))
            for (_, *e), c in expanded.monomials():
                if not any(e[i] for i in operators.eliminated) and all(
                    e[i] >= 0 for i in operators.nonnegative
                ):
                    found.append((tuple(e[i] for i in operators.kept), c))
        return ascending_below(added_up(found).items(), weights, limit) == ascending_below(
            terms.items(), weights, limit
        )

    lowest = min((dot(weights, e) for e in terms), default=min(0, degree - 1))
    _compare(agrees, lowest, degree, "a second expansion, by sums of powers", bool(statement.kept), options)


def _compare(
    agrees: Callable[[int, Work], bool],
    lowest: int,
    enough: int,
    way: str,
    has_degrees: bool,
    options: RunOptions,
) -> None:
    """Goes to ever higher degrees, and notes how far it came."""
    check, reached = Check(options), None
    first, further = Work(_SECONDS_TO_BEGIN, _TOO_FAR), Work(_SECONDS_TO_GO_ON)
    for degree in (min(degree, enough) for degree in growing_degrees(lowest)):
        try:
            if not agrees(degree, first if reached is None else further):
                raise check.mismatch("the result", way)
        except LimitError:
            if reached is None:
                raise LimitError(_TOO_FAR) from None
            break
        if (reached := degree) == enough:
            break
    assert reached is not None
    check.note(f"{way}, below the degree {decimal(reached)}" if has_degrees else way)


def _plainly_expanded(series: Series, weights: Row, degree: int, work: Work) -> Laurent:
    """All monomials below a degree, which is positive on the steps."""
    if isinstance(series, Polynomial | PolynomialPower):
        return below(
            graded(series.monomials if isinstance(series, Polynomial) else series.expanded(), weights), degree
        )
    value = graded((), weights)
    if isinstance(series, Sum):
        return sum((_plainly_expanded(part, weights, degree, work) for part in series.parts), value)
    origin = (0,) * len(weights)
    if isinstance(series, Product):
        value, rest = graded([(origin, 1)], weights), series.lowest(weights)
        slack = degree - rest
        for part in series.parts:
            rest -= (own := part.lowest(weights))
            value = below(
                work.product(value, _plainly_expanded(part, weights, own + slack, work)), degree - rest
            )
        return value
    assert isinstance(series, Composition)
    small = _plainly_expanded(series.small, weights, degree, work)
    rise = lowest_degree(small) if small else max(degree, 1)
    work.spend(100 * max(0, degree // rise))
    for n, coefficient in reversed(list(enumerate(_coefficients(series, degree // rise + 1)))):
        value = below(
            work.product(value, small) + graded([(origin, coefficient)], weights), degree - n * rise
        )
    return value


def _coefficients(series: Composition, count: int) -> list[Fraction]:
    """Those of the powers of u."""
    if series.kind == "exp":
        return [Fraction(1, factorial(n)) for n in range(count)]
    if series.kind == "log":
        return [Fraction(n and -((-1) ** n), n or 1) for n in range(count)]
    binomials = [Fraction(1)]
    for n in range(count - 1):
        binomials.append(binomials[-1] * (series.exponent - n) / (n + 1))
    return binomials
