"""Gives rivals their turns in the pauses of a favourite, which keeps its place on the stack meanwhile.

No way to a constant term of this kind can predict its time, so a turn's length follows from the favourite's work so
far. That work is counted in the units of a `Budget` wherever possible, and then the winner does not depend on the
clock. The routes of polyhedra, which do predict, have their own race on the same pauses.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from time import monotonic
from typing import Generic, NamedTuple, TypeVar

from barvinok.constant_terms.euclid.budget import Budget, BudgetError
from cones.errors import LimitError
from cones.pauses import Answered, pausing

Result = TypeVar("Result")

# Each round comes after this many times as much work as the last. A rival that must start again then loses a third.
_ROUND_FACTOR = 3


class Rival(NamedTuple, Generic[Result]):
    run: Callable[[Budget], Result]
    turn: Callable[[float], float]
    """The seconds that it gets in a round, given the favourite's seconds so far."""


class Turns(Generic[Result]):
    """A rival that meets a limit other than its budget leaves `rivals`."""

    def __init__(self, rivals: Sequence[Rival[Result]]) -> None:
        self.rivals = list(rivals)

    def round(self, seconds: float) -> Result | None:
        """The answer, if a rival finds it in the turn that is due when the favourite has worked so long."""
        for rival in list(self.rivals):
            try:
                with suppress(BudgetError):
                    if turn := rival.turn(seconds):
                        return rival.run(Budget(turn))
            except LimitError:
                self.rivals.remove(rival)
        return None

    def beside(
        self,
        favourite: Callable[[Budget], Result],
        first_round: float,
        *,
        is_timed: bool = False,
        watch: Callable[[float], Result | None] = lambda _: None,
    ) -> Result:
        """The answer by whoever is first. A favourite that `is_timed` has its work measured by the clock.

        `watch` is told of that work in every pause, and may give the answer too.
        """
        budget, began, due = Budget(None), monotonic(), first_round

        def challenge() -> None:
            nonlocal began, due
            seconds = monotonic() - began if is_timed else budget.seconds_spent
            found = watch(seconds)
            if found is None and seconds >= due:
                found, due = self.round(seconds), _ROUND_FACTOR * seconds
            if found is not None:
                raise Answered(found)
            began = monotonic() - seconds

        try:
            with pausing(challenge):
                return favourite(budget)
        except Answered as answered:
            answer: Result = answered.args[0]
            return answer
