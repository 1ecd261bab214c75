"""One call of a public function: its options, and the check and the long run that wrap its questions."""

import os
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from math import inf
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from barvinok.model.arrays import shown
from barvinok.model.options import Options, RunOptions, no_long_run
from barvinok.model.question import Question
from cones.errors import InputError, UnboundedError
from cones.integers import quotient
from cones.polyhedron import Polyhedron, with_excluded_faces_open
from ehrhart.algebra.polynomial import ONE, Polynomial, value_at

if TYPE_CHECKING:
    from barvinok.model.graded_set import GradedSet
    from barvinok.model.sets import PresburgerSet
    from barvinok.parametric.piecewise import PiecewiseQuasiPolynomial
    from barvinok.points.sequence import LatticePoints
    from ehrhart.series import EhrhartSeries
    from ehrhart.short_sum import ShortSum
    from ehrhart.weighted_series import WeightedSeries

Answer = TypeVar("Answer")

# Recording the cones takes about as long as two counts, so it pays from this many on.
MANY_DILATIONS = 3

_KEYWORDS = frozenset(Options.__annotations__)


class Supervisor(Protocol):
    """Takes over the kernel's passes, for a checkpoint, a cluster or an estimate."""

    def answer(
        self,
        kind: str,
        arguments: Sequence[Any],
        options: RunOptions,
        compute: Callable[[RunOptions], Answer],
    ) -> Answer:
        """`kind` and `arguments` name the question in a checkpoint; see barvinok/long_runs/answers.py."""

    def belongs_to(self, kind: str, arguments: Sequence[Any]) -> None:
        """Names the checkpoint after this question, and not after the first one that is answered."""


class Request:
    """Each method states its questions, and imports only what those need: start-up is most of a small job."""

    def __init__(self, keywords: Options) -> None:
        if not _KEYWORDS.issuperset(keywords):
            raise TypeError(f"unexpected keyword argument {min(keywords.keys() - _KEYWORDS)!r}")
        self.options, self.is_checked = RunOptions.of(keywords), bool(keywords.get("check"))
        self._supervisor = _supervisor(keywords, self.is_checked)
        if self._supervisor is not None and self.options.backend != "geometric":
            raise no_long_run("the algebraic backend")
        if self.options.route != "auto":
            from barvinok.routes.planner import candidates

            candidates(self.options, self._supervisor is not None)

    @property
    def is_supervised(self) -> bool:
        """Whether there is a checkpoint, a cluster or an estimate."""
        return self._supervisor is not None

    def sum(
        self, polyhedron: Polyhedron, dilation: int, interior: bool, weight: Any
    ) -> int | float | Fraction:
        """The count, or with a weight its sum."""
        if weight is None:
            found: int | float = self._answer(
                Question.about(polyhedron, "count", self.options, dilation, interior)
            )
            return found
        return self._weighted_sum(polyhedron, dilation, interior, *_read(weight, polyhedron))

    def series(
        self, polytope: Polyhedron, interior: bool, weight: Any, cone: Polyhedron | None = None
    ) -> "EhrhartSeries | WeightedSeries":
        """If the polytope is the base of a `cone`, this is that cone's Hilbert series."""
        from ehrhart.series import EhrhartSeries

        polynomial, divisor = _read(weight, polytope)
        question = Question.about(polytope, "series", self.options, 1, interior, polynomial)
        found: EhrhartSeries = self._answer(question, weight is not None)
        if cone is not None and found.dimension < 0:
            from barvinok.questions.graded_cones import is_only_apex

            if is_only_apex(cone, polytope):
                apex = value_at(polynomial, (1,) + (0,) * cone.ambient_dimension)
                found = EhrhartSeries((apex,) if apex else (), ())
        return found if weight is None else _weighted(found, divisor)

    def series_by_degree(
        self, polyhedron: Polyhedron, points: "GradedSet", interior: bool, weight: Any
    ) -> "EhrhartSeries | WeightedSeries":
        """The Hilbert series of the `points`, which are those of the polyhedron or of its interior."""
        from barvinok.questions.by_degree.series import series_by_degree

        compute = series_by_degree
        if self.is_checked:
            from barvinok.checks.by_degree import checked_series as compute
        polynomial, divisor = _read(weight, polyhedron)
        self._stands_in_for_series(polyhedron, interior, polynomial, weight is not None)
        found = self.supervised(
            "series by degree", (*points, polynomial), partial(compute, points, polynomial)
        )
        return found if weight is None else _weighted(found, divisor)

    def terms_by_degree(
        self, polyhedron: Polyhedron, points: "GradedSet", degrees: list[int], interior: bool, weight: Any
    ) -> list[Any]:
        """Coefficients of that series."""
        self._stands_in_for_series(polyhedron, interior, _read(weight, polyhedron)[0], weight is not None)
        found = [self.sum(points.of_degree(degree), 1, False, weight) for degree in degrees]
        if inf in found:
            raise UnboundedError("some degree has infinitely many points")
        return found

    def terms(self, polytope: Polyhedron, dilations: list[int], interior: bool, weight: Any) -> list[Any]:
        """Coefficients of the series. They share its checkpoint, since they stand in for it."""
        polynomial, divisor = _read(weight, polytope)
        self._stands_in_for_series(polytope, interior, polynomial, weight is not None)
        found: Sequence[int | Fraction]
        opened = with_excluded_faces_open(polytope)
        if weight is None:
            counts = partial(self._counts, opened, dilations, interior)
            found = self.supervised("counts", (polytope, dilations, interior), counts)
        else:
            found = [self._weighted_sum(opened, t, interior, polynomial, divisor) for t in dilations]
        # The one point at the dilation 0 lies on every face.
        return [term if t or not (interior or opened.strict) else 0 for t, term in zip(dilations, found)]

    def integral(self, polytope: Polyhedron, weight: Any) -> Fraction:
        self.refuse_long_run("volumes" if weight is None else "integrals")
        polynomial, divisor = _read(weight, polytope)
        return Fraction(
            self._answer(Question.about(polytope, "volume", self.options, weight=polynomial)), divisor
        )

    def generating_function(self, polyhedron: Polyhedron) -> "ShortSum":
        function: ShortSum = self._answer(Question.about(polyhedron, "generating function", self.options))
        return function

    def formula(self, polyhedron: Polyhedron, dilation: int, interior: bool) -> "PiecewiseQuasiPolynomial":
        """The count as a function of the parameters."""
        from barvinok.parametric.counting import parametric_pieces
        from barvinok.parametric.piecewise import PiecewiseQuasiPolynomial
        from barvinok.polyhedron import Polyhedron as PublicPolyhedron

        self.refuse_long_run("a count with parameters")
        compute = parametric_pieces
        if self.is_checked:
            from barvinok.checks.formulas import checked_pieces as compute
        pieces = compute(polyhedron, dilation, interior, self.options)
        # Users see the domains, so those become public polyhedra.
        public = [piece._replace(domain=PublicPolyhedron._of(piece.domain)) for piece in pieces]
        return PiecewiseQuasiPolynomial(polyhedron.parameters, public)

    def points(self, polyhedron: Polyhedron, dilation: int, interior: bool) -> "LatticePoints":
        self.refuse_long_run("the points themselves")
        if self.is_checked:
            from barvinok.checks.points import CheckedPoints

            return CheckedPoints(polyhedron, dilation, interior, self.options)
        from barvinok.points.sequence import LatticePoints

        return LatticePoints(polyhedron, dilation, interior, self.options)

    def of_set(self, points: "PresburgerSet") -> "int | float | Fraction | PiecewiseQuasiPolynomial":
        """The count of a set, or the sum of its weights. With parameters it is a formula."""
        from barvinok.sets.counting import set_sum, set_summands

        if points.parameters:
            from barvinok.parametric.piecewise import PiecewiseQuasiPolynomial

            self.refuse_long_run("a count with parameters")
            compute = set_summands
            if self.is_checked:
                from barvinok.checks.sets import checked_summands as compute
            pieces, is_count = compute(points, self.options), not any(part.weight for part in points.parts)
            return PiecewiseQuasiPolynomial._sum_of(points.parameters, pieces, is_count=is_count)
        if self._supervisor is not None:
            from barvinok.model.stored_sets import flattened

            self._supervisor.belongs_to("set", flattened(points.parts))
        if not self.is_checked:
            return set_sum(points, self._cell_sum, self.options)
        from barvinok.checks.sets import checked_sum

        return checked_sum(points, self._cell_sum, self.options)

    def set_points(self, points: "PresburgerSet") -> "LatticePoints":
        self.refuse_long_run("the points themselves")
        if points.parameters:
            raise InputError(f"this needs values for the parameters {', '.join(points.parameters)}")
        if self.is_checked:
            from barvinok.checks.sets import CheckedSetPoints

            return CheckedSetPoints(points, self.options)
        from barvinok.points.set_points import SetPoints

        return SetPoints(points, self.options)

    def _stands_in_for_series(
        self, polyhedron: Polyhedron, interior: bool, weight: Polynomial, has_weight: bool
    ) -> None:
        """Shares the checkpoint of the Ehrhart series, which the command may have tried first."""
        if self._supervisor is not None:
            series = Question.about(polyhedron, "series", self.options, 1, interior, weight)
            self._supervisor.belongs_to(*_stored_as(series, has_weight))

    def _weighted_sum(
        self, polyhedron: Polyhedron, dilation: int, interior: bool, weight: Polynomial, divisor: int
    ) -> int | Fraction:
        total = self._answer(
            Question.about(polyhedron, "count", self.options, dilation, interior, weight), True
        )
        if total == inf:
            raise UnboundedError("a weight cannot be summed over infinitely many lattice points")
        return quotient(total, divisor)

    def _cell_sum(self, polyhedron: Polyhedron, weight: Polynomial, options: RunOptions) -> Any:
        """One of the many counts that a set needs. They are checked as a whole."""
        from barvinok.questions.answer import answer

        question = Question.about(polyhedron, "count", options, weight=weight)
        if self._supervisor is None:
            return answer(question, options)
        return self._supervisor.answer(
            *_stored_as(question, weight != ONE), options, partial(answer, question)
        )

    def _counts(
        self, polytope: Polyhedron, dilations: list[int], interior: bool, options: RunOptions
    ) -> list[int]:
        is_free = options.route == options.vertices == "auto" and options.backend == "geometric"
        if (
            is_free
            and len(dilations) >= MANY_DILATIONS
            and not (polytope.strict or self.is_checked or self._supervisor)
        ):
            from barvinok.questions.prepared import PreparedCounter

            counter = PreparedCounter(polytope, options.settings)
            return [counter(t, interior=interior) for t in dilations]
        question = Question.about(polytope, "count", options, 1, interior)
        counts = [self._checked(question._replace(dilation=t), options) for t in dilations]
        if inf in counts:
            raise UnboundedError("the polyhedron is unbounded, so it has no Ehrhart series")
        return counts

    def _answer(self, question: Question, has_weight: bool = False) -> Any:
        """`has_weight` says whether the user gave one, even 1, because a checkpoint tells those questions apart."""
        if self._supervisor is None:
            return self._checked(question, self.options)
        return self.supervised(*_stored_as(question, has_weight), partial(self._checked, question))

    def _checked(self, question: Question, options: RunOptions) -> Any:
        if not self.is_checked:
            from barvinok.questions.answer import answer

            return answer(question, options)
        from barvinok.checks.questions import checked_answer

        return checked_answer(question, options)

    def supervised(
        self, kind: str, arguments: Sequence[Any], compute: Callable[[RunOptions], Answer]
    ) -> Answer:
        if self._supervisor is None:
            return compute(self.options)
        return self._supervisor.answer(kind, arguments, self.options, compute)

    def refuse_long_run(self, what: str) -> None:
        if self._supervisor is not None:
            raise no_long_run(what)


def _read(weight: Any, polyhedron: Polyhedron) -> tuple[Polynomial, int]:
    """The user's weight times a divisor that makes its coefficients integers, and that divisor."""
    if weight is None:
        return ONE, 1
    from barvinok.syntax.weights import read_weight

    return read_weight(weight, polyhedron.names)


def _weighted(scaled: "EhrhartSeries", divisor: int) -> "WeightedSeries":
    from ehrhart.weighted_series import WeightedSeries

    return WeightedSeries.of(scaled, divisor)


def _stored_as(question: Question, has_weight: bool) -> tuple[str, Sequence[Any]]:
    """The question's kind and arguments in a checkpoint."""
    options = (question.dilation, question.interior) if question.wanted == "count" else (question.interior,)
    if not has_weight:
        return question.wanted, (question.polyhedron, *options)
    kind = "weighted sum" if question.wanted == "count" else "weighted series"
    return kind, (question.polyhedron, question.weight, *options)


def _supervisor(keywords: Options, check: bool) -> Supervisor | None:
    checkpoint, executor = keywords.get("checkpoint"), keywords.get("executor")
    scheduler = keywords.get("scheduler")
    if checkpoint is None and executor is None and scheduler is None:
        return None
    from barvinok.long_runs.estimate import Sampler
    from barvinok.long_runs.run import LongRun

    if isinstance(executor, Sampler):
        return executor
    if checkpoint is not None and (not isinstance(checkpoint, str | os.PathLike) or checkpoint == ""):
        raise InputError(f"the checkpoint must be a folder's path, not {shown(checkpoint)}")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"expected a concurrent.futures executor or a Dask client, not {shown(executor)}")
    if scheduler is not None and (executor is not None or not isinstance(scheduler, str)):
        raise InputError("the scheduler must be an address such as tcp://host:8786, and takes no executor")
    return LongRun(checkpoint, executor, scheduler, is_checked=check)
