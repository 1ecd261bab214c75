"""The public functions on rational functions: constant terms and partial fractions."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack, overload

from barvinok.constant_terms.evaluation import quotients_of
from barvinok.constant_terms.result import RationalSum
from barvinok.constant_terms.statement import Statement, Variables, variable_list
from barvinok.model.arrays import exact_integer
from barvinok.model.options import Options
from barvinok.request import Request
from cones.errors import InputError
from cones.integers import unit_rows
from ehrhart.algebra.laurent import Quotient

if TYPE_CHECKING:
    from barvinok.constant_terms.algebraic_series import AlgebraicSeries
    from barvinok.constant_terms.general import Closed
    from barvinok.constant_terms.truncated_series import TruncatedSeries

Weights = Mapping[Any, int] | Variables


# An Elliott-rational function always gives a `RationalSum`, so callers need not rule out an `AlgebraicSeries`.
@overload
def constant_term(
    function: Any,
    *,
    eliminate: Variables = None,
    nonnegative: Variables = None,
    order: Variables = None,
    terms: None = None,
    **options: Unpack[Options],
) -> "RationalSum | Any": ...


@overload
def constant_term(
    function: Any,
    *,
    eliminate: Variables = None,
    nonnegative: Variables = None,
    order: Variables = None,
    terms: int,
    weights: Weights = None,
    **options: Unpack[Options],
) -> "TruncatedSeries": ...


def constant_term(
    function: Any,
    *,
    eliminate: Variables = None,
    nonnegative: Variables = None,
    order: Variables = None,
    terms: int | None = None,
    weights: Weights = None,
    **options: Unpack[Options],
) -> "RationalSum | AlgebraicSeries | TruncatedSeries":
    """The constant term of a rational function: a `RationalSum`, or if it is not rational an `AlgebraicSeries`.

    If neither is found, `InputError` asks for `terms`. An Elliott-rational function, which is a Laurent polynomial
    over a product of binomials, always gives a `RationalSum`.

    A list of variables is text such as `"a, b"`, or a sequence of names or of sympy symbols.

    >>> constant_term("1/((1 - x t^2)(1 - y/t^3))", nonnegative="t").combined()
    (1 + x**2*y)/((1 - x)*(1 - x**3*y**2))
    >>> constant_term("1/(1 - x - t/x)", eliminate="x").minimal_polynomial
    '(1 - 4*t)*z**2 - 1'
    >>> constant_term("exp(t x + t/x)", eliminate="x", terms=5)
    1 + t**2 + t**4/4 + O(t**5)

    Args:
        function: Text or a sympy expression. Text may name the three lists in lines like `eliminate: a, b`.
        eliminate: The variables whose constant term is taken.
        nonnegative: The variables under MacMahon's operator Omega>=, which drops their negative powers and then
            sets them to 1.
        order: The variables that come first in the field of iterated Laurent series. A monomial m is small, and
            1/(1 - m) expands in powers of m, if its first variable has a positive exponent. The other variables
            follow: the kept ones alphabetically, then those of `eliminate`, and then those of `nonnegative`.
            Monomials such as `1/a` may stand in the list, as if they were variables.
        terms: Give the monomials below this degree, as a `TruncatedSeries`. The function may then hold exp, log,
            sqrt and rational powers.
        weights: What the degree of `terms` counts: a list of variables, or a mapping that gives variables other
            degrees than 1.
        **options: See `Options`.
    """
    request, statement = Request(options), Statement(function, eliminate, nonnegative, order)
    is_for_backends = request.options.is_backend_forced or statement.is_elliott
    if not is_for_backends:
        request.refuse_long_run("a function that is not Elliott-rational")
    if terms is not None:
        return _truncated(request, statement, is_for_backends, exact_integer(terms, "terms"), weights)
    if weights is not None:
        raise InputError("weights go only with terms")
    if is_for_backends and statement.has_plain_order:
        return _elliott_sum(request, statement)
    from barvinok.constant_terms.general import closed_result

    if is_for_backends:
        return _public(statement, _reordered_quotients(request, statement))
    closed = closed_result(statement, request.options)
    _check(request, statement, closed)
    return _public(statement, closed)


def partial_fractions(function: Any, variable: Any = None) -> RationalSum:
    """A rational function as a Laurent polynomial in one variable, plus fractions A/p^k.

    Each p is irreducible over the rational functions of the other variables, and has a higher degree in the variable
    than A. The sum is always compared with the function, exactly.

    >>> partial_fractions("1/((1 - x)(1 - x - x^2))")
    -1/(1 - x) + (2 + x)/(1 - x - x**2)

    Args:
        function: Text or a sympy expression.
        variable: A name or a sympy symbol. It may be left out if the function has only one.
    """
    from barvinok.constant_terms.general import MOST_SECONDS
    from barvinok.constant_terms.residues.partial_fractions import decomposed
    from barvinok.constant_terms.work import Work

    first = variable_list(variable, "variable")
    statement = Statement(function, (), (), first, is_operand=True)
    if statement.irrational:
        raise InputError(statement.irrational.cause, line=statement.irrational.line)
    if len(first) > 1 or (not first and len(statement.names) > 1):
        raise InputError(f"name one variable for the partial fractions, out of {', '.join(statement.names)}")
    fractions = [summand.expanded() for summand in statement.summands]
    if statement.names and set(first) <= set(statement.names):
        work = Work(MOST_SECONDS, "the partial fractions are too much work")
        fractions = decomposed(fractions, len(statement.names), work)
    return RationalSum(statement.names, fractions, statement.symbols)


def _elliott_quotients(request: Request, statement: Statement) -> list[Quotient]:
    compute = quotients_of
    if request.is_checked:
        from barvinok.checks.constant_terms import checked_quotients as compute
    if request.is_supervised:
        stored = statement.names, statement.eliminated, statement.nonnegative, statement.terms
        return request.supervised("constant term", stored, partial(compute, statement))
    return compute(statement, request.options)


def _elliott_sum(request: Request, statement: Statement) -> RationalSum:
    quotients = _elliott_quotients(request, statement)
    return RationalSum(statement.kept_names, quotients, statement.symbols, statement.support())


def _reordered_quotients(request: Request, statement: Statement) -> list[Quotient]:
    from barvinok.constant_terms.plain_order import in_plain_order, without_degree

    if not statement.is_elliott:
        statement.evaluator.elliott_terms(statement.summands)  # for its refusal, in the user's own variables
    return without_degree(statement, _elliott_quotients(request, in_plain_order(statement)))


def _check(request: Request, statement: Statement, closed: "Closed") -> None:
    if request.is_checked:
        from barvinok.checks.expansions import check_closed_form

        check_closed_form(statement, closed, request.options)


def _public(statement: Statement, closed: "Closed") -> "RationalSum | AlgebraicSeries":
    from barvinok.constant_terms.general import rational_sum

    return rational_sum(statement, closed) if isinstance(closed, list) else closed


def _truncated(
    request: Request, statement: Statement, is_for_backends: bool, degree: int, given: Weights
) -> "TruncatedSeries":
    from barvinok.constant_terms import general
    from barvinok.constant_terms.truncated_series import TruncatedSeries, grading_of

    names, weights = statement.kept_names, _weights(statement, given)
    grading = grading_of(names, weights)
    if is_for_backends and statement.has_plain_order:
        result = _elliott_sum(request, statement)
        return TruncatedSeries(
            names, result.series(degree, weights=weights), degree, weights, statement.symbols, result
        )
    closed: Closed | None
    if is_for_backends:
        closed = _reordered_quotients(request, statement)
        found = general.terms_of(statement, closed, degree, weights)
    else:
        found, closed = general.first_terms(statement, degree, weights, request.options)
        if closed is not None:
            _check(request, statement, closed)
        elif request.is_checked:
            from barvinok.checks.expansions import check_terms

            check_terms(statement, found, grading, degree, request.options)
    whole = RationalSum(names, closed, statement.symbols) if isinstance(closed, list) else closed
    return TruncatedSeries(names, found, degree, weights, statement.symbols, whole)


def _weights(statement: Statement, given: Weights) -> dict[str, int]:
    """A variable that counts has the degree 1, or -1 if the order makes its inverse small."""
    units = unit_rows(len(statement.names))
    signs = {statement.names[i]: 1 if statement.order.is_small(units[i]) else -1 for i in statement.kept}
    if given is None or isinstance(given, Mapping):
        return signs | {str(name): weight for name, weight in (given or {}).items()}
    counted = variable_list(given, "the degree's variables")
    if unknown := [name for name in counted if name not in signs]:
        raise InputError(f"the degree cannot count {unknown[0]}, which is not a kept variable")
    return {name: sign * (name in counted) for name, sign in signs.items()}
