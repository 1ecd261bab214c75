"""The result for a function that is not Elliott-rational: a closed form, or the first terms."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from barvinok.constant_terms.algebraic_series import AlgebraicSeries, root_of
from barvinok.constant_terms.expansion.reading import operators_of, series_of
from barvinok.constant_terms.expansion.series import Series, product_of_powers
from barvinok.constant_terms.expansion.terms import EndlessDegree, Terms, terms_below
from barvinok.constant_terms.expansion.window import Operators
from barvinok.constant_terms.orders import MonomialOrder
from barvinok.constant_terms.residues.closed_form import closed_form
from barvinok.constant_terms.residues.elimination import NoClosedForm, Root
from barvinok.constant_terms.result import RationalSum
from barvinok.constant_terms.statement import TOO_DEEP, Statement
from barvinok.constant_terms.truncated_series import grading_of
from barvinok.constant_terms.work import Work
from barvinok.model.options import RunOptions
from cones.errors import InputError, LimitError
from ehrhart.algebra.combine import combined
from ehrhart.algebra.laurent import Quotient

# A closed form may take this many seconds of counted work. Long products are counted at about twice their time.
MOST_SECONDS = 120
# If only terms are wanted, a closed form is still the best way to them, but only if it is found in this time.
_SECONDS_FOR_A_SHORTCUT = 0.3

_ADVICE = "ask for the first terms with --terms N, or with terms=N in Python"

Closed = list[Quotient] | AlgebraicSeries


def closed_result(statement: Statement, options: RunOptions, seconds: float = MOST_SECONDS) -> Closed:
    if statement.irrational:
        raise InputError(f"{statement.irrational.cause}; {_ADVICE}", line=statement.irrational.line)
    try:
        found = closed_form(statement, Work(seconds, "a closed form is too much work"))
    except NoClosedForm as error:
        raise NoClosedForm(f"{error.cause}; {_ADVICE}") from None
    except LimitError as error:
        raise LimitError(f"{error.cause}; {_ADVICE}") from None
    options.settings.note(route="residues")
    if not isinstance(found, Root):
        return found
    series = root_of(statement.kept_names, *found, statement.symbols)
    assert isinstance(series, AlgebraicSeries)
    return series


def first_terms(
    statement: Statement, degree: int, weights: Mapping[Any, int] | None, options: RunOptions
) -> tuple[Terms, Closed | None]:
    """The terms, and the closed form that they come from, if any does."""
    if statement.is_rational:
        with suppress(NoClosedForm, LimitError):
            closed = closed_result(statement, options, _SECONDS_FOR_A_SHORTCUT)
            return terms_of(statement, closed, degree, weights), closed
    try:
        terms = direct_terms(statement, degree, weights)
    except (EndlessDegree, LimitError):
        # Terms that cannot be reached one by one, or that cancel, may still be those of a closed form.
        if statement.is_rational:
            with suppress(NoClosedForm, LimitError):
                closed = closed_result(statement, options)
                return terms_of(statement, closed, degree, weights), closed
        raise
    options.settings.note(route="expansion")
    return terms, None


def direct_terms(statement: Statement, degree: int, weights: Mapping[Any, int] | None) -> Terms:
    grading = grading_of(statement.kept_names, weights)
    try:
        return terms_below(series_of(statement), operators_of(statement), grading, degree, Work())
    except RecursionError:
        raise LimitError(TOO_DEEP) from None


def terms_of(statement: Statement, closed: Closed, degree: int, weights: Mapping[Any, int] | None) -> Terms:
    """The terms of a closed form, in the statement's order."""
    if isinstance(closed, AlgebraicSeries):
        return closed.series(degree, weights=weights)
    names, order = statement.kept_names, statement.order.restricted(statement.kept)
    grading, operators = grading_of(names, weights), Operators(range(len(names)))
    try:
        return terms_below(fraction_series(closed, order), operators, grading, degree, Work())
    except EndlessDegree:
        return terms_below(
            fraction_series([combined(closed, len(names))], order), operators, grading, degree, Work()
        )


def fraction_series(fractions: list[Quotient], order: MonomialOrder) -> list[Series]:
    return [
        product_of_powers([(top.monomials(), 1), *((order.ascending(factor), -k) for factor, k in bottom)])
        for top, bottom in fractions
    ]


def rational_sum(statement: Statement, fractions: list[Quotient]) -> RationalSum:
    """Warns if the result would expand otherwise than the function did."""
    order = statement.order.restricted(statement.kept)
    if any(order.ascending(f)[0] != f[0] for _, denominator in fractions for f, _ in denominator):
        warnings.warn(
            "the result is a rational function; as such it does not keep the order among the kept variables",
            stacklevel=3,
        )
    return RationalSum(statement.kept_names, fractions, statement.symbols)
