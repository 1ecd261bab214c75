"""The options that say how to compute. No answer depends on them."""

import os
import sys
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypedDict

from barvinok.model.announcement import Announcement
from barvinok.model.arrays import exact_integer, shown
from cones.cores import available_memory
from cones.errors import InputError
from cones.faces.outline import VertexSource
from ehrhart.jobs import Settings

Backend = Literal["geometric", "algebraic"]

MAX_THREADS = 4096


class Options(TypedDict, total=False):
    """The keyword options that the computing functions share. No answer depends on them.

    Attributes:
        threads: How many threads to use. The default is one for each core.
        memory: How many bytes a route's tables may take. The default is half of the memory that is available.
        progress: A function that is called now and then with the estimated fraction of the work that is done.
        route: A route to force, such as `"dual"` or `"plain"`. The default, `"auto"`, lets the planner choose.
        vertices: Who finds the vertices: `"cdd"`, `"walk"` or `"auto"`. Naming one selects the vertex cones.
        backend: `"geometric"` for cones, or `"algebraic"` for Xin's partial fractions. Without it, counts and series
            are geometric, and the planner chooses for a constant term.
        check: Whether to compute the answer again in an independent way. A mismatch raises `CheckError`.
        report: A dictionary that receives facts about the run, such as the `route` and the `checks` that passed.
        checkpoint: A folder in which the work is saved, and from which it is resumed.
        executor: A `concurrent.futures` executor or a Dask client that does the work. It stays open.
        scheduler: The address of a Dask scheduler whose workers do the work.
    """

    threads: int | None
    memory: int | None
    progress: Callable[[float], None] | None
    route: str
    vertices: VertexSource
    backend: Backend
    check: bool
    report: dict[str, object] | None
    checkpoint: str | os.PathLike[str] | None
    executor: Any
    scheduler: str | None


class RunOptions(NamedTuple):
    """How one run answers its questions. It says nothing of checks and checkpoints, which wrap a run."""

    settings: Settings = Settings()
    vertices: VertexSource = "auto"
    route: str = "auto"
    backend: Backend = "geometric"
    # Work that is predicted to take at most this many seconds is done without a look at the alternatives. By default
    # that is about what the look would cost.
    patience: float = 0.004
    # Whether a very small polytope is searched for its points at once, before any planning.
    tries_search_first: bool = True
    memory: int | None = None  # in bytes, if the user has set a limit
    # Is told of the work that is about to start, and of its predicted seconds.
    announce: Callable[[str, float], None] | None = None
    # Whether the user has named the backend. If not, the planner of constant terms chooses one.
    is_backend_forced: bool = False
    # In an estimate this gets the chosen route, each route's seconds, and whether the vertex cones will be sampled.
    forecast: Callable[[str, dict[str, float], bool], None] | None = None

    @classmethod
    def of(cls, options: Options) -> "RunOptions":
        """From the user's keywords. The planner knows the routes, and refuses any other name."""
        threads, report = options.get("threads"), options.get("report")
        if threads is not None:
            threads = exact_integer(threads, "the number of threads", 1)
            if threads > MAX_THREADS:
                raise InputError(f"the number of threads must be at most {MAX_THREADS}")
        if (memory := options.get("memory")) is not None:
            memory = exact_integer(memory, "the memory limit in bytes", 1)
        if report is not None and not isinstance(report, dict):
            raise InputError(f"the report must be a dict to fill, not {shown(report)}")
        vertices, backend = options.get("vertices", "auto"), options.get("backend", "geometric")
        require_choice("vertices", vertices, VERTEX_SOURCES)
        require_choice("backend", backend, BACKENDS)
        settings = Settings(threads, 0, options.get("progress"), report)
        return cls(
            settings,
            vertices,
            options.get("route", "auto"),
            backend,
            memory=memory,
            announce=Announcement(),
            is_backend_forced="backend" in options,
        )

    def portable(self) -> Options:
        """The keywords that mean the same in another process, which a callback or a report would not."""
        return {
            "threads": self.settings.threads,
            "memory": self.memory,
            "vertices": self.vertices,
            "route": self.route,
            "backend": self.backend,
        }

    def memory_limit(self) -> int:
        """The bytes that a route's tables may take. It fits a machine word. The default is measured at each call."""
        return min(self.memory or available_memory() // 2, sys.maxsize)

    def with_settings(self, **changes: Any) -> "RunOptions":
        return self._replace(settings=self.settings._replace(**changes))

    @property
    def is_long_run(self) -> bool:
        """Whether the kernel's passes go to a checkpoint, a cluster or an estimate."""
        return self.settings.distribute is not None


VERTEX_SOURCES: tuple[VertexSource, ...] = ("auto", "cdd", "walk")
BACKENDS: tuple[Backend, ...] = ("geometric", "algebraic")


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {shown(value)}")


def no_long_run(what: str) -> InputError:
    """The refusal for work that does not consist of the kernel's passes."""
    return InputError(f"checkpoints, clusters and estimates do not apply to {what}")
