"""A count of the work in Python, and a cap on it, that do not depend on the machine or its load."""

from math import inf

from cones.allowance import Allowance
from cones.errors import LimitError
from cones.pauses import pause

# Callers count about a unit to the microsecond, as measured on knapsacks and magic squares.
UNITS_A_SECOND = 10**6
# The work pauses after so many units, which is often enough for the shortest turn of a rival.
_UNITS_A_PAUSE = 5000


class BudgetError(LimitError):
    """More work is needed than was allowed."""


class Budget(Allowance):
    def __init__(self, seconds: float | None) -> None:
        super().__init__(inf if seconds is None else seconds * UNITS_A_SECOND)
        self.seconds, self._paused = seconds, 0

    @property
    def seconds_spent(self) -> float:
        return self.spent / UNITS_A_SECOND

    def refusal(self) -> LimitError:
        return BudgetError("the computation would take longer than its budget")

    def spend(self, units: int) -> None:
        super().spend(min(units, 2**62))
        if self.spent >= self._paused + _UNITS_A_PAUSE:
            self._paused = self.spent
            pause()
