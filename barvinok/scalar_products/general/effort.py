"""Counts the work of a search that need not end, and reports progress on the way."""

from collections.abc import Callable

from ehrhart.jobs import Settings

# The steps between two reports. A step is about a microsecond.
REPORT_STEPS = 50_000


class Exhausted(Exception):
    """The allowed steps are used up."""


class Effort:
    """Steps are counted and not timed, so that an input is refused on every machine or on none."""

    def __init__(self, settings: Settings) -> None:
        self.steps = 0
        self._progress, self._least = settings.progress, 0.0
        self._limit = self._next_report = 0

    def allow(self, steps: int) -> None:
        self._limit = self.steps + steps

    # Nobody knows how long a search will take. This guess is a half after five seconds.
    def _fraction(self) -> float:
        return max(self._least, self.steps / (self.steps + 100 * REPORT_STEPS))

    def next_stage(self) -> Callable[[float], None]:
        """Reports the progress of a stage that counts no steps, and takes most of the time that is left."""
        progress, start = self._progress, self._fraction()

        def report(fraction: float) -> None:
            self._least = start + (1 - start) * 0.9 * fraction
            if progress:
                progress(self._least)

        return report

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self._progress and self.steps >= self._next_report:
            self._next_report = self.steps + REPORT_STEPS
            self._progress(self._fraction())
        if self.steps > self._limit:
            raise Exhausted
