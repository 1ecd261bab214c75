"""Counts the work of a search that need not end, and reports progress on the way."""

from cones.allowance import Allowance
from ehrhart.jobs import Settings

# The steps between two reports. A step is about a microsecond.
REPORT_STEPS = 50_000


class Exhausted(Exception):
    """The allowed steps are used up."""


class Effort(Allowance):
    """Its unit is a step. Each part of a search first says how many it may take."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(0)
        self._progress, self._next_report = settings.progress, 0

    def refusal(self) -> Exhausted:
        return Exhausted()

    def spend(self, units: int) -> None:
        super().spend(units)
        if self._progress and self.spent >= self._next_report:
            self._next_report = self.spent + REPORT_STEPS
            # Nobody knows how long the search will take. This is a half after five seconds.
            self._progress(self.spent / (self.spent + 100 * REPORT_STEPS))
