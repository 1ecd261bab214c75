"""The public functions on lattice walks, and the factorization that they rest on."""

from contextlib import suppress
from typing import TYPE_CHECKING, Any, Unpack, overload

from barvinok.constant_terms.result import RationalSum
from barvinok.constant_terms.statement import Statement, variable_list
from barvinok.constant_terms.truncated_series import TruncatedSeries
from barvinok.constant_terms.walks.counts import MOST_TERMS, Counting
from barvinok.constant_terms.walks.problem import Walks, simplified
from barvinok.constant_terms.walks.statement import stated_walks
from barvinok.model.arrays import exact_integer
from barvinok.model.options import Options, RunOptions
from barvinok.request import Request
from cones.errors import InputError, LimitError
from cones.integers import Number

if TYPE_CHECKING:
    from barvinok.constant_terms.algebraic_series import AlgebraicSeries

# A generating function may take this many seconds of work.
_MOST_SECONDS = 30.0
# If only terms are wanted, it comes with them if it takes no more than this.
_SECONDS_BESIDE_TERMS = 0.3

_ADVICE = "ask for the first terms with --terms N, or with terms=N in Python"


@overload
def walks(
    steps: Any,
    *,
    region: str = "plane",
    start: Any = None,
    end: Any = None,
    terms: None = None,
    **options: Unpack[Options],
) -> "RationalSum | AlgebraicSeries": ...


@overload
def walks(
    steps: Any,
    *,
    region: str = "plane",
    start: Any = None,
    end: Any = None,
    terms: int,
    **options: Unpack[Options],
) -> TruncatedSeries: ...


def walks(
    steps: Any,
    *,
    region: str = "plane",
    start: Any = None,
    end: Any = None,
    terms: int | None = None,
    **options: Unpack[Options],
) -> "RationalSum | AlgebraicSeries | TruncatedSeries":
    """The generating function of lattice walks, in which the coefficient of t^n counts those of n steps.

    It is a `RationalSum`, or an `AlgebraicSeries` whose equation is proved. If neither is found, `InputError` asks for
    `terms`.

    >>> walks("y^2 + 1/y", region="half", end=0).minimal_polynomial
    't**3*z**3 - z + 1'
    >>> walks("x + 1/x + y + 1/y", region="quarter", end=(0, 0), terms=7).coefficients()
    [1, 0, 2, 0, 10, 0, 70]

    Args:
        steps: Text or a sympy expression in x and y, or in one variable, which is then the height. Its monomial
            c x^a y^b is the step (a, b) with the weight c. A fraction such as 1/(1 - x) gives infinitely many steps.
        region: `"plane"`; `"half"`, where y >= 0; `"strip:H"`, where 0 <= y <= H; `"quarter"`, where x, y >= 0;
            `"slit"`, where no step may end at (x, 0) with x <= 0; or `"half-slit"`, which is that with y >= 0.
        start: A pair (x, y), or a height. The default is the origin.
        end: A pair (x, y), in which None leaves a coordinate free, or a height. The default is anywhere.
        terms: Give the counts for the lengths below this, as a `TruncatedSeries`.
        **options: See `Options`. No route, backend or long run applies.
    """
    request = Request(options)
    request.refuse_long_run("walks")
    if request.options.route != "auto" or request.options.is_backend_forced:
        raise InputError("walks have their own methods, so they take no route and no backend")
    if terms is not None and (terms := exact_integer(terms, "the number of terms", 0)) > MOST_TERMS:
        raise LimitError(f"the number of terms must be at most {MOST_TERMS}")
    problem = simplified(stated_walks(steps, region, start, end))
    counting = None if problem is None or not terms else Counting(problem, terms)
    counts = [] if counting is None else _counts(counting, request.options)
    whole = None
    if terms is None:
        whole = _generating_function(problem, _MOST_SECONDS)
    else:
        with suppress(InputError):
            whole = _generating_function(problem, _SECONDS_BESIDE_TERMS)
    if request.is_checked:
        from barvinok.checks.walks import check_walks

        check_walks(problem, counting, counts, whole, request.options)
    if terms is None:
        assert whole is not None
        return whole
    return TruncatedSeries(["t"], {(n,): count for n, count in enumerate(counts)}, terms, closed_form=whole)


def _counts(counting: Counting, options: RunOptions) -> list[Number]:
    options.settings.note(route=counting.method.name)
    if options.announce is not None:
        options.announce("counting the walks", counting.method.seconds)
    return counting.counts(options.settings.progress)


def _generating_function(problem: Walks | None, seconds: float) -> "RationalSum | AlgebraicSeries":
    from barvinok.constant_terms.walks.generating_function import generating_function
    from barvinok.constant_terms.work import Work

    try:
        return generating_function(problem, Work(seconds, "the generating function is too much work"))
    except InputError as error:
        kind = LimitError if isinstance(error, LimitError) else InputError
        raise kind(f"{error.cause}; {_ADVICE}") from None


def unique_factorization(
    function: Any, variable: Any, *, terms: int, series_in: Any = "t"
) -> tuple[TruncatedSeries, TruncatedSeries, TruncatedSeries]:
    """The minus, zero and plus factors of a power series in t that begins with 1.

    Their product is the series, and each begins with 1. Otherwise the first has only negative powers of the variable,
    the second does not hold it, and the third has only positive powers. No other three series are like that.

    >>> minus, zero, plus = unique_factorization("1/(1 - t (y + 1/y))", "y", terms=5)
    >>> zero
    1 + t**2 + 2*t**4 + O(t**5)

    Args:
        function: Text or a sympy expression, which may hold exp, log, sqrt and rational powers, or a result of
            `constant_term`. The coefficient of each power of t must be a Laurent polynomial in the other variables.
        variable: The variable whose powers are split, as a name or a sympy symbol.
        terms: The factors are given below this power of t.
        series_in: The variable that is t.
    """
    from barvinok.constant_terms.walks.unique_factors import unique_factors

    split, counted = variable_list(variable, "variable"), variable_list(series_in, "series_in")
    if len(split) != 1 or len(counted) != 1 or split == counted:
        raise InputError("name one variable whose powers are split, and another one that the series is in")
    terms = exact_integer(terms, "the number of terms", 0)
    series = _in_powers_of(function, counted[0], terms)
    if absent := [name for name in (*counted, *split) if name not in series.names]:
        raise InputError(f"the function does not contain {absent[0]}")
    places = (series.names.index(name) for name in (*counted, *split))
    minus, zero, plus = (
        TruncatedSeries(series.names, factor, terms, series.weights, series._symbols)
        for factor in unique_factors(series.series(terms), terms, *places)
    )
    return minus, zero, plus


def _in_powers_of(function: Any, name: str, terms: int) -> TruncatedSeries:
    from barvinok.constant_terms.algebraic_series import AlgebraicSeries
    from barvinok.constant_terms.expansion.terms import EndlessDegree
    from barvinok.constant_terms.general import direct_terms

    source = function
    if not isinstance(function, TruncatedSeries | AlgebraicSeries):
        order = [name] if hasattr(function, "as_expr") or name in str(function) else []
        source = Statement(function, (), (), order, is_operand=True)
    if name not in source.names:
        raise InputError(f"the function does not contain {name}; name the series' variable with series_in")
    weights = {other: int(other == name) for other in source.names}
    if isinstance(source, TruncatedSeries):
        if source.weights != weights:
            raise InputError(f"the series must be truncated in {name} alone")
        return source
    try:
        if isinstance(source, Statement):
            found, symbols = direct_terms(source, terms, weights), source.symbols
        else:
            found, symbols = source.series(terms, weights=weights), source._symbols
    except EndlessDegree:
        raise InputError(f"the coefficient of each power of {name} must be a Laurent polynomial") from None
    return TruncatedSeries(source.names, found, terms, weights, symbols)
