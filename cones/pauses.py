"""Points at which long work lets its caller do something else, and then goes on where it was.

The caller's function may also raise an exception, which ends the work as Ctrl-C would.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_during_pause: ContextVar[Callable[[], None] | None] = ContextVar("during_pause", default=None)


class Answered(Exception):
    """Ends the work that has paused, because a rival has found the answer, which is the only argument."""


@contextmanager
def pausing(function: Callable[[], None] | None) -> Iterator[None]:
    """Within this block, each `pause` of this thread calls the function."""
    token = _during_pause.set(function)
    try:
        yield
    finally:
        _during_pause.reset(token)


def pause() -> None:
    if (function := _during_pause.get()) is not None:
        # What the function starts is other work, whose pauses are not for it.
        with pausing(None):
            function()
