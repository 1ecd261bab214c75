"""Pictures, by matplotlib, which is imported only when one is drawn. Geometry is exact until it meets the page."""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Literal, get_args

from barvinok.model.arguments import require_dilatable, require_polyhedron
from barvinok.model.arrays import exact_integer, shown
from barvinok.polyhedron import Polyhedron, given_polyhedron
from cones.errors import BarvinokError, InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Kind = Literal["points", "cone", "ehrhart", "chambers"]

_OPTIONS = {"points": "dilation", "cone": "vertex", "ehrhart": "extent", "chambers": "extent"}
_SUFFIXES = (".png", ".svg", ".pdf")


def plot(
    polyhedron: Polyhedron,
    path: str | os.PathLike[str] | None = None,
    *,
    kind: Kind | None = None,
    dilation: int | None = None,
    vertex: int | None = None,
    extent: int | None = None,
) -> "Figure":
    """A picture of the polyhedron as a matplotlib Figure, which is also saved if a `path` is given.

    Args:
        path: A file name that ends in .png, .svg or .pdf.
        kind: What to draw. "points" is a polytope of up to three dimensions with its lattice points. "cone" is the
            signed decomposition of a vertex cone. "ehrhart" is the counts of the dilates. "chambers" is the pieces
            of a count with two parameters. The default is "chambers" if there are parameters, and else "points".
        dilation: For "points", the factor by which the polytope is scaled.
        vertex: For "cone", the number of the vertex. They are numbered from 1, in lexicographic order.
        extent: For "ehrhart", the last dilation. For "chambers", the largest absolute value of a parameter.
    """
    polyhedron = Polyhedron._of(given_polyhedron(polyhedron, may_have_parameters=True))
    kind = kind or ("chambers" if polyhedron.parameters else "points")
    if kind not in get_args(Kind):
        raise InputError(f"kind must be one of {', '.join(get_args(Kind))}, not {shown(kind)}")
    setting = None
    for name, value in (("dilation", dilation), ("vertex", vertex), ("extent", extent)):
        if value is not None:
            if name != _OPTIONS[kind]:
                raise InputError(f"a picture of the kind {kind} takes no {name}")
            setting = exact_integer(value, f"the {name}", 1)
    if kind != "chambers":
        require_polyhedron(polyhedron)
    if dilation not in (None, 1):
        require_dilatable(polyhedron)
    if path is not None and not os.fspath(path).lower().endswith(_SUFFIXES):
        raise InputError(f"the picture's file name must end in one of {', '.join(_SUFFIXES)}")
    try:
        import_module("matplotlib")
    except ImportError:
        raise BarvinokError(
            "pictures need matplotlib, which comes with the extra 'plot': pip install matplotlib"
        ) from None
    from barvinok.pictures import style

    with style.applied():
        figure: Figure = import_module(f"barvinok.pictures.{kind}").draw(polyhedron, setting)
        if path is not None:
            style.save(figure, os.fspath(path))
    return figure
