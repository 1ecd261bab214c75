"""The public function for the highest coefficients of an Ehrhart quasi-polynomial."""

from collections.abc import Mapping
from typing import Any, Unpack

from barvinok.model import notes
from barvinok.model.arguments import require_dilatable
from barvinok.model.arrays import exact_integer
from barvinok.model.options import Options
from barvinok.model.question import Question
from barvinok.polyhedron import Polyhedron, given_polyhedron
from barvinok.questions.graded_cones import GradedCone, graded, is_only_apex
from barvinok.request import Request
from barvinok.top.expansion import top_expansion
from barvinok.top.result import TopCoefficients
from cones.errors import InputError
from cones.polyhedron import file_cone
from ehrhart.algebra.polynomial import ONE


def top_coefficients(
    polytope: Polyhedron,
    k: int,
    *,
    grading: Any = None,
    interior: bool = False,
    weight: Any = None,
    at: Mapping[str, int] | None = None,
    **options: Unpack[Options],
) -> TopCoefficients:
    """The k highest coefficients of a polytope's Ehrhart quasi-polynomial, or all of them if there are fewer.

    This works where the series is too large to write out. With a `grading`, as for `hilbert_series`, the polyhedron
    is a cone, and t is the degree. The other arguments are as for `count`, but no route can be forced.

    >>> top_coefficients(Polyhedron.parse("x >= 0, 1000003x <= 2"), 2)
    t**1: 2/1000003
    t**0: 1 - 1/1000003*Mod(2*t, 1000003)

    Raises:
        UnboundedError: The polyhedron is unbounded.
        LimitError: So many coefficients would take too many terms.
    """
    request, rows = Request(options), given_polyhedron(polytope, at)
    count, run = exact_integer(k, "the number of coefficients", 1), request.options
    request.refuse_long_run("the highest coefficients")
    if run.route != "auto" or run.backend != "geometric":
        raise InputError(
            "the highest coefficients have their own method, so they take no route and no backend"
        )
    points = None if grading is None else graded(rows, grading, interior)
    if points is not None and not isinstance(points, GradedCone):
        raise InputError(
            "the highest coefficients by degree need a cone at the origin, with a positive degree on all its rays"
        )
    base, cone = points or (require_dilatable(rows), file_cone(rows))
    polynomial, divisor = ONE, 1
    if weight is not None:
        from barvinok.syntax.weights import read_weight

        polynomial, divisor = read_weight(weight, base.names)
    question = Question.about(base, "series", run, 1, bool(interior), polynomial)
    compute = top_expansion
    if request.is_checked:
        from barvinok.checks.top import checked_expansion as compute
    expansion = compute(question, count, run)
    if cone is not None and expansion.degree < 0:
        # This refuses a file's cone whose slice is empty only because its grading is not positive.
        is_only_apex(cone, base)
    notes.note_unused_grading(base)
    notes.note_common_factor(base)
    return TopCoefficients._of(expansion.stretched(1, divisor))
