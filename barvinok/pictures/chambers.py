"""The pieces of a count with two parameters."""

from fractions import Fraction
from itertools import product
from math import ceil, floor

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from barvinok.api.polyhedra import count
from barvinok.parametric.notation import FormulaWriter
from barvinok.parametric.piecewise import Piece
from barvinok.pictures import shapes, style
from barvinok.polyhedron import Polyhedron
from cones.errors import InputError
from cones.faces import cddlib
from cones.integers import negated
from ehrhart.algebra.steps import degree_of, monomial_count
from ehrhart.printing import LATEX, TEXT

# Windows up to these many lattice points across show the counts themselves, or else dots.
NUMBERS_ACROSS, DOTS_ACROSS = 17, 70
# Characters of plain text that still fit in the legend.
MAX_FORMULA = 72


def draw(polyhedron: Polyhedron, extent: int | None) -> Figure:
    names = polyhedron.parameters
    if len(names) != 2:
        raise InputError(
            f"chambers are drawn for two parameters, not {len(names)}"
            + "; give the others values" * (len(names) > 2)
        )
    pieces = count(polyhedron).pieces
    if not pieces:
        raise InputError("there is nothing to draw: the count is 0 at all values of the parameters")
    x, y = _window(pieces, extent)
    frame = [(1 - 2 * x[0], 2, 0), (1 + 2 * x[-1], -2, 0), (1 - 2 * y[0], 0, 2), (1 + 2 * y[-1], 0, -2)]
    outlines = [cddlib.generators([*p.domain.inequalities, *frame], p.domain.equations, 2)[0] for p in pieces]
    seen = [(piece, list(map(style.place, outline))) for piece, outline in zip(pieces, outlines) if outline]
    across, has_legend = max(len(x), len(y)), len(seen) <= len(style.COLOURS)
    grid = list(product(x, y)) if across <= DOTS_ACROSS else []
    owned = [[point for point in grid if piece.contains(point)] for piece, _ in seen]
    texts = {}
    if across <= NUMBERS_ACROSS:
        texts = {point: _short(piece.value(point)) for (piece, _), own in zip(seen, owned) for point in own}
    width = max(map(len, texts.values()), default=0)
    figure = style.figure(5.4, 5.2)
    axes = figure.add_subplot()
    handles = []
    for i, ((piece, corners), own) in enumerate(zip(seen, owned)):
        colour = style.COLOURS[i % len(style.COLOURS)]
        if texts and width <= 4:
            _tiles(axes, own, texts, colour, min(10, 400 / across / max(width, 2.5)))
        else:
            shapes.polygon(axes, corners, colour, 0.22, 1.2)
            shapes.dots(axes, own or corners * (len(corners) == 1), max(1.8, min(6, 130 / across)), colour)
        if has_legend:
            handles.append(Patch(facecolor=to_rgba(colour, 0.35), edgecolor=colour, label=_formula(piece)))
    if across <= DOTS_ACROSS // 2:
        shapes.dots(axes, sorted(set(grid).difference(*owned)), 2, style.FAINT)
    axes.set(xlim=(x[0] - 0.5, x[-1] + 0.5), ylim=(y[0] - 0.5, y[-1] + 0.5))
    axes.set_box_aspect(min(1.25, max(0.6, len(y) / len(x))))
    shapes.integer_axes(axes, names)
    axes.set_title(
        f"The count has {style.counted(len(pieces), 'piece')}"
        + f", {len(seen)} in view" * (len(seen) < len(pieces))
    )
    if handles:
        legend = axes.legend(
            handles=handles, loc="center left", bbox_to_anchor=(1.02, 0.5), labelspacing=1.1, fontsize=9
        )
        # The legend widens the saved picture, and takes no room from the axes.
        legend.set_in_layout(False)
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
        legend.set_in_layout(True)
    return figure


def _window(pieces: tuple[Piece, ...], extent: int | None) -> list[range]:
    """All corners, and enough of every ray to show its piece."""
    corners, rays = [], []
    for piece in pieces:
        generators, lines = cddlib.generators(piece.domain.inequalities, piece.domain.equations, 2)
        corners += [style.place(generator) for generator in generators if generator[0]]
        rays += [style.place((1, *g[1:])) for g in (*generators, *lines, *map(negated, lines)) if not g[0]]
    window = []
    for j in range(2):
        low, high = floor(min(c[j] for c in corners)), ceil(max(c[j] for c in corners))
        steps = [int(ray[j]) for ray in rays]
        length = extent or max(12 - (high - low), (high - low) // 2 + 3, *(4 * abs(step) for step in steps))
        ends = low - length * (min(steps, default=0) < 0), high + length * (max(steps, default=0) > 0)
        if extent is not None:
            ends = max(-extent, min(ends[0], extent)), min(extent, max(ends[1], -extent))
        window.append(range(ends[0], ends[1] + 1))
    style.place((1, *(end for span in window for end in (span.start, span.stop))))
    return window


def _tiles(
    axes: Axes, points: list[tuple[int, int]], texts: dict[tuple[int, int], str], colour: str, size: float
) -> None:
    """A square for each value of the parameters, with its count."""
    for x, y in points:
        square = [(x + dx, y + dy) for dx in (-0.46, 0.46) for dy in (-0.46, 0.46)]
        shapes.polygon(axes, square, colour, 0.3, 0)
        axes.text(x, y, texts[x, y], ha="center", va="center_baseline", fontsize=size)


def _short(count: int | Fraction | float) -> str:
    return "\N{INFINITY}" if isinstance(count, float) else str(min(count, 10**9))


def _formula(piece: Piece) -> str:
    if piece.witness is not None:
        return r"$\infty$" + " or 0" * bool(piece.witness.inequalities)
    if len(FormulaWriter(TEXT, piece.domain.names).product(piece.factors)) <= MAX_FORMULA:
        return style.formula(FormulaWriter(LATEX, piece.domain.names).product(piece.factors))
    degree = sum(degree_of(factor.terms) for factor in piece.factors)
    terms = sum(monomial_count(factor.terms) for factor in piece.factors)
    return f"degree {degree}, {style.counted(terms, 'term')}"
