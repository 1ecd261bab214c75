"""The generating function of walks by their length, where it is proved to be rational or algebraic."""

from barvinok.constant_terms.algebraic_series import AlgebraicSeries, fraction_of, root_of
from barvinok.constant_terms.equations import constant
from barvinok.constant_terms.residues.closed_form import closed_form
from barvinok.constant_terms.residues.elimination import NoClosedForm, Root, restricted
from barvinok.constant_terms.result import RationalSum
from barvinok.constant_terms.statement import Statement
from barvinok.constant_terms.text import LaurentWriter
from barvinok.constant_terms.walks.half_plane import half_plane_equation
from barvinok.constant_terms.walks.kernel import fraction
from barvinok.constant_terms.walks.problem import Walks
from barvinok.constant_terms.walks.root_factors import MOST_SPAN
from barvinok.constant_terms.walks.series_root import NAMES, paid_counts, series_root
from barvinok.constant_terms.walks.slit_plane import slit_plane_equation
from barvinok.constant_terms.walks.steps import X, Y, along
from barvinok.constant_terms.walks.strip import strip_fraction
from barvinok.constant_terms.work import Work
from cones.errors import LimitError
from ehrhart.algebra.laurent import Laurent

Closed = RationalSum | AlgebraicSeries

# Where the lengths are bounded, the function is a polynomial. It is written out up to this degree.
MOST_LENGTH = 10**5
# The degree of an equation in t grows with the distance. At this one the steps 1 and -1 take some ten seconds.
MOST_DISTANCE = 2000


def generating_function(walks: Walks | None, work: Work) -> Closed:
    """For `simplified` walks. It raises `NoClosedForm` where no method applies."""
    if walks is None:
        return RationalSum(NAMES, [])
    if (longest := walks.longest()) is not None:
        if longest > MOST_LENGTH:
            raise LimitError(
                f"the generating function is a polynomial whose degree may be above {MOST_LENGTH}"
            )
        counts = paid_counts(walks, longest + 1, work)
        return _rational(Laurent.of((((n,), c) for n, c in enumerate(counts)), 1), constant(1, 1))
    x, y = walks.axes
    if x.has_floor:
        raise NoClosedForm("no method here gives a generating function in the quarter plane")
    _require_small(walks)
    if not y.has_floor and not walks.has_slit:
        steps, denominator = fraction(walks.steps, [X, Y], work)
        return _coefficient(denominator, denominator + -steps, walks, [X, Y], work)
    if y.ceiling is not None:
        return _coefficient(*strip_fraction(walks, work), walks, [X], work)
    if not walks.has_slit:
        if not walks.ignores(X):
            raise NoClosedForm(
                "in the half plane, a generating function is found only if the end's x is free"
            )
        return series_root(half_plane_equation(walks, work), walks, work)
    if y.has_floor:
        raise NoClosedForm("no method here gives a generating function in the half plane with a slit")
    if y.start or any(walks.steps.reach(along(Y, sign)) not in (-1, 0, 1) for sign in (1, -1)):
        raise NoClosedForm(
            "in the slit plane, a generating function is found only for vertical steps of at most 1, "
            "from a start on the x-axis"
        )
    return series_root(slit_plane_equation(walks, work), walks, work)


def _require_small(walks: Walks) -> None:
    exponents = [exponent for exponent, _ in walks.steps.numerator] + list(walks.steps.periods())
    axes = [X] if walks.axes[Y].ceiling is not None else [X, Y]
    if any(abs(exponent[axis]) > MOST_SPAN for exponent in exponents for axis in axes):
        raise LimitError(f"a generating function is found only for steps of at most {MOST_SPAN}")
    for start, end, has_floor, _ in walks.axes:
        distances = [0 if end is None else end - start, start if has_floor or walks.has_slit else 0]
        if max(map(abs, distances)) > MOST_DISTANCE:
            raise LimitError(
                f"a generating function is found only if the start is within {MOST_DISTANCE} of the end "
                "and of the boundary"
            )


def _coefficient(
    numerator: Laurent, denominator: Laurent, walks: Walks, axes: list[int], work: Work
) -> Closed:
    """That of the end, in a fraction in t and the variables of the axes, which counts from a start at 0."""
    fixed = [(place, axis) for place, axis in enumerate(axes, 1) if not walks.ignores(axis)]
    if not fixed or not numerator:
        return _rational(restricted(numerator, [0]), restricted(denominator, [0]))
    names = [*NAMES, *("xy"[axis] for _, axis in fixed)]
    # The field's series have rising powers, so an axis whose steps go down for ever is turned round.
    signs = [walks.steps.endless_sign(axis) or 1 for _, axis in fixed]
    gaps = [(walks.axes[axis].end or 0) - walks.axes[axis].start for _, axis in fixed]

    def text(polynomial: Laurent, shifts: list[int]) -> str:
        return LaurentWriter(names).polynomial(
            tuple(
                (
                    (
                        e[0],
                        *(sign * (e[place] - shift) for (place, _), sign, shift in zip(fixed, signs, shifts)),
                    ),
                    c,
                )
                for e, c in polynomial.monomials()
            )
        )

    # The summand 0 keeps every variable in the statement, even one that has cancelled.
    function = f"({text(numerator, gaps)})/({text(denominator, [0] * len(gaps))}) + 0*{'*'.join(names)}"
    try:
        found = closed_form(Statement(function, names[1:], None, names), work)
    except NoClosedForm:
        raise NoClosedForm("no generating function is found for free walks to a point") from None
    return root_of(NAMES, *found) if isinstance(found, Root) else RationalSum(NAMES, found).combined()


def _rational(numerator: Laurent, denominator: Laurent) -> RationalSum:
    return RationalSum(NAMES, [fraction_of(numerator, denominator)])
