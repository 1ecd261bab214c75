"""Reports the progress of a computation that has several stages."""

from collections.abc import Callable


class Stages:
    """Each stage reports its own fraction. The fraction of the whole never falls, even if a stage starts again."""

    def __init__(self, progress: Callable[[float], None] | None) -> None:
        self._progress, self._done = progress, 0.0

    def between(self, start: float, end: float) -> Callable[[float], None]:
        def report(fraction: float) -> None:
            self._done = max(self._done, start + (end - start) * fraction)
            if self._progress:
                self._progress(self._done)

        return report
