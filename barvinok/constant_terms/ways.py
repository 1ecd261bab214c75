"""The ways to the constant term of an expanded Elliott-rational function, each within a budget."""

from collections import Counter
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property
from time import monotonic
from typing import TYPE_CHECKING, Literal

from barvinok.constant_terms.euclid.budget import Budget, BudgetError
from barvinok.constant_terms.statement import Statement
from cones.errors import CheckError
from cones.pauses import pausing
from ehrhart.algebra.laurent import Quotient, denominator_of, is_small
from ehrhart.jobs import Settings
from ehrhart.limit.pole_test import PoleTest

if TYPE_CHECKING:
    from barvinok.constant_terms.euclid.stepwise import Stepwise

Way = Literal["geometric", "kernel", "plain", "algebraic", "stepwise"]
"""The geometric backend takes the kernel where it can, and else the plain cones."""

# A system is sparse if its eliminated variables stand in at most so many factors on average. An inequality between
# two unknowns makes 3. Magic squares of order 4 make 5, and there the stepwise way is already the slowest.
_SPARSE_FACTORS = 4.5


class Ways:
    """The variables at the places `kept` remain. A way that cannot serve raises `LimitError`."""

    def __init__(self, statement: Statement, kept: list[int], settings: Settings) -> None:
        self.size, self.settings = len(kept), settings
        self._parts = [statement.problem(term, kept) for term in statement.terms]
        self.problems = [problem for problem, _ in self._parts]
        self._steppers: dict[int, Stepwise] = {}
        self.poles_tested = False

    @cached_property
    def is_sparse(self) -> bool:
        """Whether the stepwise way applies, and has a chance."""
        columns = [column for problem in self.problems for column in problem.columns]
        entries = sum(entry != 0 for column in columns for entry in column.eliminated)
        variables = sum(problem.eliminated for problem in self.problems)
        return (
            variables > len(self.problems)
            and entries <= _SPARSE_FACTORS * variables
            and all(is_small(column.kept + column.eliminated) for column in columns)
        )

    def quotients(self, way: Way, budget: Budget, report: dict[str, object] | None) -> list[Quotient]:
        """The result as a sum. The facts about this attempt go to the `report`."""
        settings, quotients = self.settings._replace(report=report), []
        with _timed(budget.seconds) if way in ("geometric", "kernel") else nullcontext():
            for number, (_, outside) in enumerate(self._parts):
                for numerator, denominator in self._solved(number, way, budget, settings):
                    factors = Counter(dict(denominator)) + Counter(dict(outside.denominator))
                    quotients.append(Quotient(numerator * outside.numerator, denominator_of(factors)))
        return quotients

    def _solved(self, number: int, way: Way, budget: Budget, settings: Settings) -> list[Quotient]:
        problem = self.problems[number]
        poles = PoleTest(problem.kept) if settings.check_poles else None
        if way == "stepwise":
            from barvinok.constant_terms.euclid.stepwise import Stepwise

            if number not in self._steppers:
                self._steppers[number] = Stepwise(problem, settings.seed)
            quotients = self._steppers[number].finish(budget)
            settings.note(route=way)
        elif way == "algebraic":
            from barvinok.constant_terms.euclid import solver

            quotients = solver.solve(problem, budget, settings.seed, poles)
            settings.note(route=way)
        else:
            from barvinok.constant_terms.geometric import solver as geometric

            quotients = geometric.solve(problem, settings, poles, budget.spend, way)
        if poles and (cancelled := poles.cancelled()) is not None:
            if not cancelled:
                backend = "algebraic" if way == "algebraic" else "geometric"
                raise CheckError(f"the poles in s of the {backend} backend do not cancel")
            self.poles_tested = True
        return quotients


def _timed(seconds: float | None) -> AbstractContextManager[None]:
    """The kernel counts no units of work, so the clock ends its turn."""
    if seconds is None:
        return nullcontext()
    deadline = monotonic() + seconds

    def stop_if_late() -> None:
        if monotonic() >= deadline:
            raise BudgetError("the cones would take longer than their budget")

    return pausing(stop_if_late)
