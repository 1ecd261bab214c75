"""The public functions on polyhedra and on other sets of integer points."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from math import inf
from typing import TYPE_CHECKING, Any, Unpack, overload

import cones.polyhedron
from barvinok.model import notes
from barvinok.model.arguments import require_dilatable, valid_dilation
from barvinok.model.arrays import exact_integer
from barvinok.model.options import Options, RunOptions
from barvinok.polyhedron import Polyhedron, given_polyhedron
from barvinok.request import Request
from cones.errors import InputError, LimitError
from cones.polyhedron import file_cone

if TYPE_CHECKING:
    from barvinok.integer_set import IntegerSet
    from barvinok.long_runs.estimate import Estimate
    from barvinok.parametric.piecewise import PiecewiseQuasiPolynomial
    from barvinok.points.sequence import LatticePoints
    from barvinok.questions.prepared import PreparedCounter
    from barvinok.questions.symmetry_group import SymmetryGroup
    from ehrhart.series import EhrhartSeries
    from ehrhart.short_sum import ShortSum
    from ehrhart.weighted_series import WeightedSeries


def count(
    polyhedron: "Polyhedron | IntegerSet | Any",
    dilation: int = 1,
    *,
    interior: bool = False,
    weight: Any = None,
    at: Mapping[str, int] | None = None,
    **options: Unpack[Options],
) -> Any:
    """Counts the lattice points of a polyhedron, or of a set that is not convex.

    >>> triangle = Polyhedron(inequalities=[[3, -1, -1]], nonnegative=True)
    >>> count(triangle, 100), count(triangle, weight="x1*x2")
    (45451, 5)
    >>> count("{ [a] : exists i, j : a = 64i + j and 0 <= i < 1000 and 0 <= j < 48 }")
    48000

    Args:
        polyhedron: A `Polyhedron`, an `IntegerSet`, an islpy object, a sympy condition, or text in isl's syntax.
        dilation: A natural number by which the polyhedron is scaled first. This and `interior` need one convex set.
        interior: Whether only the points of the relative interior count.
        weight: A polynomial in the coordinates, as text, a number or a sympy expression. Each point then counts
            for the polynomial's value there. It may hold parameters, `floor` and `mod`.
        at: Values for some or all of the polyhedron's parameters.
        **options: See `Options`.

    Returns:
        An `int`, or `math.inf` if there are infinitely many points. With a weight it may be a `Fraction`. If some
        parameters have no values, it is a `PiecewiseQuasiPolynomial` in those.
    """
    request = Request(options)
    if not _is_convex_question(polyhedron, weight):
        from barvinok.sets.arguments import counted_set

        given = counted_set(polyhedron, dilation, interior, weight, at)
        if not isinstance(given, cones.polyhedron.Polyhedron):
            return request.of_set(given)
        polyhedron = given
    rows = given_polyhedron(polyhedron, at, may_have_parameters=weight is None)
    dilation = valid_dilation(rows, dilation, interior)
    if rows.parameters:
        return request.formula(rows, dilation, interior)
    found = request.sum(rows, dilation, interior, weight)
    if not interior and (found or weight is not None):
        notes.note_excluded_faces(rows, None if found == inf else dilation)
    if not found:
        notes.note_common_factor(rows)
    return found


def _is_convex_question(given: object, weight: Any) -> bool:
    """Whether it is plain that a count needs nothing of what sets need."""
    if not isinstance(given, cones.polyhedron.Polyhedron):
        return False
    if weight is None:
        return True
    from barvinok.syntax.weights import has_steps

    return not given.parameters and not has_steps(weight, given.names)


@overload
def ehrhart_series(
    polytope: Polyhedron,
    *,
    interior: bool = ...,
    weight: None = ...,
    at: Mapping[str, int] | None = ...,
    **options: Unpack[Options],
) -> "EhrhartSeries": ...
@overload
def ehrhart_series(
    polytope: Polyhedron,
    *,
    interior: bool = ...,
    weight: Any,
    at: Mapping[str, int] | None = ...,
    **options: Unpack[Options],
) -> "WeightedSeries": ...
def ehrhart_series(
    polytope: Polyhedron,
    *,
    interior: bool = False,
    weight: Any = None,
    at: Mapping[str, int] | None = None,
    **options: Unpack[Options],
) -> "EhrhartSeries | WeightedSeries":
    """The sum over t of q^t times the number of lattice points of the polytope, dilated by t.

    The other arguments are as for `count`. With a weight the result is a `WeightedSeries`.

    >>> ehrhart_series(Polyhedron(inequalities=[[3, -1, -1]], nonnegative=True))
    (1 + 7*q + q**2)/(1 - q)**3

    Raises:
        UnboundedError: The polyhedron is unbounded.
        SeriesTooLarge: The series cannot be written out, but `ehrhart_terms` still works.
    """
    request, rows = Request(options), require_dilatable(given_polyhedron(polytope, at))
    series = request.series(rows, interior, weight, file_cone(rows))
    notes.note_unused_grading(rows)
    notes.note_common_factor(rows, series)
    return series


@overload
def hilbert_series(
    cone: Polyhedron,
    grading: Any = ...,
    *,
    interior: bool = ...,
    weight: None = ...,
    at: Mapping[str, int] | None = ...,
    **options: Unpack[Options],
) -> "EhrhartSeries": ...
@overload
def hilbert_series(
    cone: Polyhedron,
    grading: Any = ...,
    *,
    interior: bool = ...,
    weight: Any,
    at: Mapping[str, int] | None = ...,
    **options: Unpack[Options],
) -> "WeightedSeries": ...
def hilbert_series(
    cone: Polyhedron,
    grading: Any = None,
    *,
    interior: bool = False,
    weight: Any = None,
    at: Mapping[str, int] | None = None,
    **options: Unpack[Options],
) -> "EhrhartSeries | WeightedSeries":
    """The sum of q^(grading.x) over the lattice points x of a cone, or of any other polyhedron.

    The grading is a vector of integers, or `"file"` for that of the Normaliz file which was read. By default it is
    the file's if there is one, and otherwise all its entries are 1. If some points have a negative degree, the
    result's `shift` is the least degree. The other arguments are as for `count`.

    >>> hilbert_series(Polyhedron(rays=[[1, 0], [0, 1]]), [2, 3])
    1/((1 - q**2)*(1 - q**3))
    >>> hilbert_series(Polyhedron.parse("x >= -1, 0 <= y <= 1"))
    (q**(-1) + 1)/(1 - q)

    Raises:
        UnboundedError: The grading is not positive in some direction in which the points go on without end.
        SeriesTooLarge: The series cannot be written out, but `ehrhart_terms` still works.
    """
    from barvinok.questions.graded_cones import GradedCone, graded

    request, rows = Request(options), given_polyhedron(cone, at)
    points = graded(rows, grading, interior)
    notes.note_faces_left_out(rows)
    if not isinstance(points, GradedCone):
        return request.series_by_degree(rows, points, interior, weight)
    series = request.series(points.base, interior, weight, points.cone)
    # A cone that is written as a polyhedron has had the total degree by default since release 1.
    if grading is None and set(rows.grading or ()) != {1}:
        notes.note_unused_grading(rows)
    notes.note_common_factor(points.base, series)
    return series


def ehrhart_terms(
    polytope: Polyhedron,
    dilations: Iterable[int],
    *,
    grading: Any = None,
    interior: bool = False,
    weight: Any = None,
    at: Mapping[str, int] | None = None,
    **options: Unpack[Options],
) -> list[int | Fraction]:
    """Some coefficients of an Ehrhart series, found by counting each dilate.

    This works where the series is too large to write out. With a `grading`, as for `hilbert_series`, the
    coefficients are those of the Hilbert series at these degrees. The other arguments are as for `count`.

    >>> ehrhart_terms(Polyhedron.parse("x >= 0, 1000003x <= 2000000"), [0, 1, 10**6])
    [1, 2, 1999995]
    """
    from barvinok.questions.graded_cones import GradedCone, graded, is_only_apex
    from ehrhart.series import MAX_TERMS

    request, rows = Request(options), given_polyhedron(polytope, at)
    points = None if grading is None else graded(rows, grading, interior)
    least = 0 if points is None or isinstance(points, GradedCone) else None
    places = [exact_integer(t, "the dilation", least) for t in islice(dilations, MAX_TERMS + 2)]
    if len(places) > MAX_TERMS + 1:
        raise LimitError(f"at most {MAX_TERMS} terms are listed at once")
    if points is not None and not isinstance(points, GradedCone):
        return request.terms_by_degree(rows, points, places, interior, weight)
    base, cone = points or (require_dilatable(rows), file_cone(rows))
    terms = request.terms(base, places, interior, weight)
    if cone is not None and not any(terms) and is_only_apex(cone, base):
        return list(map(request.series(base, interior, weight, cone), places))
    notes.note_unused_grading(base)
    return terms


def volume(
    polytope: Polyhedron,
    *,
    weight: Any = None,
    at: Mapping[str, int] | None = None,
    **options: Unpack[Options],
) -> Fraction:
    """The volume of a polytope within its affine hull, where a cell of the lattice has volume 1.

    It is the leading coefficient of the Ehrhart function, at the dilations whose hull meets the lattice. With a
    weight it is the weight's integral in that measure. The other arguments are as for `count`.

    >>> volume(Polyhedron(inequalities=[[3, -1, -1]], nonnegative=True))
    Fraction(9, 2)
    """
    return Request(options).integral(require_dilatable(given_polyhedron(polytope, at)), weight)


def generating_function(
    polyhedron: Polyhedron,
    *,
    check: bool = False,
    threads: int | None = None,
    report: dict[str, object] | None = None,
) -> "ShortSum":
    """The sum of x^p over the lattice points p, as a short sum of rational functions.

    The polyhedron may be unbounded, but it must not contain a line. The keywords are as in `Options`.

    >>> generating_function(Polyhedron(inequalities=[[-2, 1]]))
    x1**2/(1 - x1)
    """
    request = Request({"check": check, "threads": threads, "report": report})
    function = request.generating_function(rows := given_polyhedron(polyhedron))
    notes.note_excluded_faces(rows)
    return function


def prepare(
    polytope: Polyhedron, *, threads: int | None = None, progress: Callable[[float], None] | None = None
) -> "PreparedCounter":
    """Decomposes a closed polytope once, for counts at many dilations where its series is too large to write out.

    >>> counter = prepare(Polyhedron(equations=[[1, -100003, -200003]], nonnegative=True))
    >>> counter(300006), counter(10**12)
    (1, 50)
    """
    from barvinok.questions.prepared import prepared

    rows = require_dilatable(given_polyhedron(polytope))
    if rows.strict:
        raise InputError("a prepared counter needs a closed polytope; count takes strict inequalities")
    notes.note_excluded_faces(rows)
    return prepared(rows, RunOptions.of({"threads": threads, "progress": progress}).settings)


def lattice_points(
    polyhedron: "Polyhedron | IntegerSet | Any",
    dilation: int = 1,
    *,
    interior: bool = False,
    **options: Unpack[Options],
) -> "LatticePoints":
    """The lattice points themselves, as a lazy sequence in lexicographic order.

    The arguments are as for `count`. If there are parameters, give them values with the method `at` first.

    >>> points = lattice_points(Polyhedron.parse("x, y >= 0, x + y <= 1000000"))
    >>> points[10**11], points.index((3, 4))
    ((105572, 565234), 3000004)
    """
    request = Request(options)
    if not _is_convex_question(polyhedron, None):
        from barvinok.sets.arguments import counted_set

        given = counted_set(polyhedron, dilation, interior, None, None)
        if not isinstance(given, cones.polyhedron.Polyhedron):
            return request.set_points(given)
        polyhedron = given
    rows = given_polyhedron(polyhedron)
    if not interior:
        notes.note_excluded_faces(rows)
    return request.points(rows, valid_dilation(rows, dilation, interior), bool(interior))


def symmetries(polyhedron: Polyhedron) -> "SymmetryGroup":
    """The affine maps that take a polyhedron onto itself and its lattice onto itself, with their orbits.

    The polyhedron may be unbounded. If there are parameters, give them values with `Polyhedron.at` first.

    >>> group = symmetries(Polyhedron.parse("x, y >= 0, 2x + y <= 2"))
    >>> group.order, [orbit.size for orbit in group.orbits]
    (2, [1, 2])

    Raises:
        UnboundedError: The polyhedron contains a line, so the group is infinite.
        LimitError: There are too many vertices or orbits, or the search is too long.
    """
    from barvinok.questions.symmetries import symmetry_group

    group = symmetry_group(rows := given_polyhedron(polyhedron))
    notes.note_excluded_faces(rows)
    return group


def vector_partition_function(
    matrix: Any, *, names: Sequence[str] | None = None, **options: Unpack[Options]
) -> "PiecewiseQuasiPolynomial":
    """The number of solutions of A x = b in natural numbers, as a function of the vector b.

    The entries of b are called `names`, or else b1, b2 and so on.

    >>> vector_partition_function([[1, 0, 1], [0, 1, 1]], names=["a", "b"])
    [a, b] -> {
      b + 1 : b >= 0 and a >= b;
      a + 1 : a >= 0 and b >= a + 1
    }
    """
    from barvinok.parametric.partitions import partition_polyhedron

    return Request(options).formula(partition_polyhedron(matrix, names), 1, False)


def estimate(function: Callable[..., object], /, *arguments: Any, **keywords: Any) -> "Estimate":
    """Predicts each route's time for `function(*arguments, **keywords)`, and the work of the vertex cones.

    The function is `count`, `ehrhart_series`, `hilbert_series`, `ehrhart_terms` or `constant_term`.

    >>> estimate(ehrhart_series, Polyhedron(inequalities=[[3, -1, -1]], nonnegative=True)).bases
    3
    """
    from barvinok.long_runs.estimate import Sampler

    if keywords.get("check") or any(
        keywords.get(k) is not None for k in ("checkpoint", "executor", "scheduler")
    ):
        raise InputError("an estimate does not go with a check, a checkpoint, an executor or a scheduler")
    sampler = Sampler()
    function(*arguments, **keywords | {"executor": sampler})
    return sampler.total(RunOptions.of({"threads": keywords.get("threads")}).settings.thread_count())
