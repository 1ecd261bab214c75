"""Counts the work of a search that need not end, and reports progress on the way."""

from collections.abc import Callable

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
        self._progress, self._next_report, self._least = settings.progress, 0, 0.0

    def refusal(self) -> Exhausted:
        return Exhausted()

    # Nobody knows how long a search will take. This guess is a half after five seconds.
    def _fraction(self) -> float:
        return max(self._least, self.spent / (self.spent + 100 * REPORT_STEPS))

    def next_stage(self) -> Callable[[float], None]:
        """Reports the progress of a stage that counts no steps, and takes most of the time that is left."""
        progress, start = self._progress, self._fraction()

        def report(fraction: float) -> None:
            self._least = start + (1 - start) * 0.9 * fraction
            if progress:
                progress(self._least)

        return report

    def spend(self, units: int) -> None:
        super().spend(units)
        if self._progress and self.spent >= self._next_report:
            self._next_report = self.spent + REPORT_STEPS
            self._progress(self._fraction())
