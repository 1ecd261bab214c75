"""Counts the work of a search that need not end, and reports progress on the way."""

from ehrhart.jobs import Settings

# The steps between two reports. A step is about a microsecond.
REPORT_STEPS = 50_000


class Exhausted(Exception):
    """The allowed steps are used up."""


class Effort:
    """Steps are counted and not timed, so that an input is refused on every machine or on none."""

    def __init__(self, settings: Settings) -> None:
        self.steps = 0
        self._progress = settings.progress
        self._limit = self._next_report = 0

    def allow(self, steps: int) -> None:
        self._limit = self.steps + steps

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self._progress and self.steps >= self._next_report:
            self._next_report = self.steps + REPORT_STEPS
            # Nobody knows how long the search will take. This is a half after five seconds.
            self._progress(self.steps / (self.steps + 100 * REPORT_STEPS))
        if self.steps > self._limit:
            raise Exhausted
