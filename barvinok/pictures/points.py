"""A polytope of up to three dimensions with its lattice points."""

import warnings
from itertools import product
from math import ceil, floor

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from barvinok.api.polyhedra import lattice_points
from barvinok.pictures import shapes, style
from barvinok.points.sequence import LatticePoints
from barvinok.polyhedron import Polyhedron
from cones.errors import InputError, UnboundedError
from cones.faces import cddlib
from cones.forms.lattice_form import closed_dilate
from cones.integers import Row, Rows, dot, unit_rows
from cones.rows import dilated

# More dots than this merge into a blot.
MAX_DOTS = 20_000


def draw(polyhedron: Polyhedron, dilation: int | None) -> Figure:
    polytope, found = _drawn(polyhedron, dilation or 1)
    rows, size = polytope.inequalities, polytope.ambient_dimension
    vertices, lines = cddlib.generators(rows, polytope.equations, size)
    if not vertices:
        raise InputError("there is nothing to draw: the polyhedron is empty")
    if lines or not all(vertex[0] for vertex in vertices):
        raise UnboundedError("the polyhedron is unbounded; bound it, or draw a vertex with the kind cone")
    corners = list(map(style.place, vertices))
    points = list(found) if found.size <= MAX_DOTS else []
    if found.size > MAX_DOTS:
        warnings.warn(f"over {MAX_DOTS} lattice points are too many to draw, and are left out", stacklevel=3)
    sides = [row for row in rows if any(dot(row, vertex) for vertex in vertices)]
    inside = {point for point in points if all(dot(row, (1, *point)) for row in sides)}
    figure = style.figure(5.6, 1.6 if size == 1 else 4.8)
    axes = figure.add_subplot(anchor="S")
    axes.set_title(style.counted(found.size, "lattice point"))
    if size == 3:
        _in_space(axes, polytope.names, rows, vertices, points, inside)
    else:
        _in_plane(axes, polytope.names, corners, points, inside)
    for colour, number, where in (
        (style.ORANGE, len(inside), "inside"),
        (style.BLUE, len(points) - len(inside), "on the boundary"),
    ):
        if number:
            axes.plot([], [], "o", color=colour, label=f"{number:,} {where}")
    if points:
        figure.legend(loc="outside lower center", ncols=2, handletextpad=0)
    return figure


def _drawn(polyhedron: Polyhedron, dilation: int) -> tuple[Polyhedron, LatticePoints]:
    """The outline of the dilate and its points, in the user's coordinates if they are at most three."""
    size = polyhedron.ambient_dimension - len(polyhedron.remainders)
    if not 1 <= size <= 3:
        polytope = shapes.in_own_lattice(closed_dilate(polyhedron, dilation), range(1, 4), "a polytope")
        return polytope, lattice_points(polytope)
    inequalities, equations = (dilated(rows, dilation) for rows in polyhedron.halfspaces)
    inequalities += dilated(polyhedron.strict, dilation)
    if polyhedron.remainders:
        hull = cddlib.generators(inequalities, equations, polyhedron.ambient_dimension)
        points, lines = ([row[: 1 + size] for row in rows] for rows in hull)
        inequalities, equations = cddlib.halfspaces(points, lines) if points else (((-1,) + (0,) * size,), ())
    outline = Polyhedron(inequalities=inequalities, equations=equations, names=polyhedron.names[:size])
    return outline, lattice_points(polyhedron, dilation)


def _in_plane(
    axes: Axes, names: tuple[str, ...], corners: list[tuple[float, ...]], points: list[Row], inside: set[Row]
) -> None:
    padding = (0,) * (2 - len(names))
    corners = [corner + padding for corner in corners]
    x, y = (range(floor(min(column)), ceil(max(column)) + 1) for column in zip(*corners))
    diameter = max(1.2, min(7, 150 / max(len(x), len(y))))
    shapes.polygon(axes, corners, style.BLUE, 0.13)
    if max(len(x), len(y)) <= 60:
        shapes.dots(axes, list(product(x, y)), diameter * 0.45, style.FAINT)
    shapes.dots(axes, [point + padding for point in points if point in inside], diameter, style.ORANGE)
    shapes.dots(axes, [point + padding for point in points if point not in inside], diameter, style.BLUE)
    for limit, span in ((axes.set_xlim, x), (axes.set_ylim, y)):
        margin = max(0.5, len(span) / 30)
        limit(span[0] - margin, span[-1] + margin)
    shapes.integer_axes(axes, names)
    if padding:
        axes.yaxis.set_visible(False)
        axes.spines["left"].set_visible(False)
    elif len(x) <= 4 * len(y) and len(y) <= 4 * len(x):
        axes.set_aspect("equal")


def _in_space(
    axes: Axes, names: tuple[str, ...], rows: Rows, vertices: Rows, points: list[Row], inside: set[Row]
) -> None:
    _, planes = cddlib.halfspaces(vertices, ())
    view = shapes.View.facing(planes[0][1:]) if planes else shapes.clearest_view([row[1:] for row in rows])
    shapes.solid(axes, view, rows, vertices, style.BLUE, 0.13)
    corners = list(map(style.place, vertices))
    x, y = zip(*map(view.page, corners))
    span = max(max(x) - min(x), max(y) - min(y), 1)
    if points:
        # Nearer points are larger and darker, and are drawn last.
        points = sorted(points, key=view.depth)
        far, near = view.depth(points[0]), view.depth(points[-1])
        nearness = [
            1 if planes else (view.depth(point) - far + 0.01) / (near - far + 0.01) for point in points
        ]
        diameter = max(1.5, min(8, 75 / len(points) ** 0.5))
        across, up = zip(*map(view.page, points))
        colours = [
            to_rgba(style.ORANGE if p in inside else style.BLUE, 0.4 + 0.6 * n)
            for p, n in zip(points, nearness)
        ]
        axes.scatter(
            across,
            up,
            s=[(diameter * (0.7 + 0.4 * n)) ** 2 for n in nearness],
            c=colours,
            linewidths=0,
            zorder=3,
        )
    if len(vertices) <= 12:
        middle = view.page(shapes.centre(corners))
        for vertex, *spot in zip(vertices, x, y):
            if len(text := style.point_text(vertex)) <= 24:
                right, above = spot[0] >= middle[0], spot[1] >= middle[1]
                axes.annotate(
                    text,
                    (spot[0], spot[1]),
                    (5 if right else -5, 4 if above else -4),
                    textcoords="offset points",
                    ha="left" if right else "right",
                    va="bottom" if above else "top",
                    fontsize=8,
                    zorder=5,
                    path_effects=[withStroke(linewidth=2.5, foreground="white")],
                )
    origin = min(x) - 0.24 * span, min(y) - 0.04 * span
    for name, direction in zip(names, map(view.page, unit_rows(3))):
        tip, beyond = ([o + length * span * d for o, d in zip(origin, direction)] for length in (0.1, 0.135))
        shapes.arrow(axes, origin, tip, style.INK, 0.8)
        axes.text(beyond[0], beyond[1], style.label(name), ha="center", va="center", fontsize=8)
    axes.set_xlim(min(x) - 0.36 * span, max(x) + 0.24 * span)
    axes.set_ylim(min(y) - 0.1 * span, max(max(y) + 0.07 * span, origin[1] + 0.16 * span))
    axes.set_aspect("equal")
    axes.set_axis_off()
