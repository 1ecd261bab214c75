"""The options that say how to compute. No answer depends on them."""

from collections.abc import Callable
from random import Random
from typing import Literal, NamedTuple, TypedDict, get_args

from barvinok.arrays import exact_integer
from barvinok.polyhedron import Polyhedron
from cones.errors import InputError
from cones.lattice_form import LatticeForm
from cones.outline import VertexSource
from ehrhart.jobs import Settings, Side

Route = Literal["auto", "dual", "primal", "triangulate", "enumerate", "blocks"]
Backend = Literal["geometric", "algebraic"]

MAX_THREADS = 4096


class Options(TypedDict, total=False):
    """The keyword options of every computing function."""

    threads: int | None
    progress: Callable[[float], None] | None
    vertices: VertexSource
    route: Route
    backend: Backend
    check: bool


class Method(NamedTuple):
    settings: Settings = Settings()
    vertices: VertexSource = "auto"
    route: Route = "auto"
    backend: Backend = "geometric"
    check: bool = False
    # The vertex cones are used without a look at other routes if they are predicted to take at most this many
    # seconds. By default that is about what the look would cost.
    patience: float = 0.004

    @classmethod
    def of(cls, options: Options) -> "Method":
        if unknown := options.keys() - Options.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        threads = options.get("threads")
        if (
            threads is not None
            and (threads := exact_integer(threads, "the number of threads", 1)) > MAX_THREADS
        ):
            raise InputError(f"the number of threads must be at most {MAX_THREADS}")
        for name, choices in (("vertices", VertexSource), ("route", Route), ("backend", Backend)):
            if name in options and options.get(name) not in get_args(choices):
                raise InputError(
                    f"{name} must be one of {', '.join(get_args(choices))}, not {options.get(name)!r:.40}"
                )
        route = options.get("route", "auto")
        side: Side = "dual" if route == "dual" else "primal" if route == "primal" else "either"
        settings = Settings(threads, progress=options.get("progress"), side=side)
        backend, check = options.get("backend", "geometric"), bool(options.get("check"))
        return cls(settings, options.get("vertices", "auto"), route, backend, check)

    @property
    def needs_cones(self) -> bool:
        """Whether the options only make sense for the vertex cones."""
        asked = self.vertices != "auto" or self.settings.distribute is not None
        return self.route in ("dual", "primal") or (asked and self.route in ("auto", "blocks"))

    def allows(self, route: Route) -> bool:
        return self.route == route or (self.route in ("auto", "blocks") and not self.needs_cones)

    def perturbed(self, form: LatticeForm) -> LatticeForm:
        """With a seed, the rows in another order, and so with another perturbation."""
        if not self.settings.seed:
            return form
        return form._replace(rows=tuple(Random(self.settings.seed).sample(form.rows, len(form.rows))))


def require_polyhedron(value: object) -> Polyhedron:
    if not isinstance(value, Polyhedron):
        raise InputError(f"expected a Polyhedron, not {type(value).__name__}; barvinok.read opens a file")
    if value.parameters:
        raise InputError(f"this needs values for the parameters {', '.join(value.parameters)}")
    return value


def require_dilatable(polyhedron: Polyhedron) -> None:
    if polyhedron.remainders:
        raise InputError(
            "this set uses mod or floor other than in a congruence, so it has no dilates and no interior"
        )
