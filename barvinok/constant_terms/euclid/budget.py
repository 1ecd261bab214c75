"""A count of the work in Python, and a cap on it, that do not depend on the machine or its load."""

from math import inf

from cones.errors import LimitError
from cones.pauses import pause

# Callers count about a unit to the microsecond, as measured on knapsacks and magic squares.
UNITS_A_SECOND = 10**6
# The work pauses after so many units, which is often enough for the shortest turn of a rival.
_UNITS_A_PAUSE = 5000


class BudgetError(LimitError):
    """More work is needed than was allowed."""


class Budget:
    def __init__(self, seconds: float | None) -> None:
        self.seconds = seconds
        self._most = inf if seconds is None else seconds * UNITS_A_SECOND
        self._spent = self._paused = 0

    @property
    def seconds_spent(self) -> float:
        return self._spent / UNITS_A_SECOND

    def spend(self, units: int) -> None:
        """Pays for work that is about to be done."""
        spent = self._spent + min(units, 2**62)
        if spent > self._most:
            raise BudgetError("the computation would take longer than its budget")
        self._spent = spent
        if spent >= self._paused + _UNITS_A_PAUSE:
            self._paused = spent
            pause()
