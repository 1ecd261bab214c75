"""The counts of the dilates, on the polynomials that they take turns to follow."""

from fractions import Fraction

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from barvinok.api.polyhedra import ehrhart_series
from barvinok.pictures import shapes, style
from barvinok.polyhedron import Polyhedron
from cones.errors import LimitError
from ehrhart.printing import LATEX

Polynomial = tuple[Fraction, ...]

MAX_CURVES, MAX_EXTENT, CURVE_STEPS = 120, 20_000, 120
# Characters of LaTeX that still fit in a legend.
MAX_FORMULA = 120


def draw(polytope: Polyhedron, extent: int | None) -> Figure:
    series = ehrhart_series(polytope)
    function, period = series.quasipolynomial(), series.period
    if extent is None:
        extent = max(12, 3 * period) if period <= MAX_CURVES else 3 * MAX_CURVES
    if extent > MAX_EXTENT:
        raise LimitError(f"at most {MAX_EXTENT} dilations are drawn")
    counts = series.terms(extent + 1)
    if max(counts).bit_length() > 900:
        raise LimitError("the counts are too large to draw")
    constituents = function.constituents() if period <= MAX_CURVES else []
    has_ripple = len(constituents) > 1
    figure = style.figure(6.4, 5.4 if has_ripple else 3.9)
    grid = figure.add_gridspec(1 + has_ripple, height_ratios=[3, 2][: 1 + has_ripple])
    axes = figure.add_subplot(grid[0])
    shape = "polynomial" if period == 1 else "quasi-polynomial"
    axes.set_title(
        f"Ehrhart {shape} of degree {max(series.dimension, 0)}" + f" and period {period:,}" * (period > 1)
    )
    axes.set_ylabel("lattice points")
    _curves(axes, counts, constituents, ())
    if 1 <= len(constituents) <= len(style.COLOURS):
        formulas = [LATEX.polynomial(constituent, "t") for constituent in constituents]
        fits = max(map(len, formulas)) <= MAX_FORMULA and period <= 6
        for residue, formula in enumerate(formulas):
            parts = [f"{residue} mod {period}"] * (period > 1) + [f"${formula}$"] * fits
            axes.plot(
                [], [], "o-", color=style.COLOURS[residue], markersize=4, linewidth=1, label=":  ".join(parts)
            )
        if fits or period > 1:
            axes.legend(loc="upper left", ncols=1 + (period > 6), fontsize=10, labelspacing=0.2)
    if has_ripple:
        axes.tick_params(labelbottom=False)
        axes = figure.add_subplot(grid[1], sharex=axes)
        padded = ((*each, *[Fraction(0)] * (series.dimension + 1 - len(each))) for each in constituents)
        _curves(
            axes, counts, constituents, tuple(sum(column, Fraction(0)) / period for column in zip(*padded))
        )
        axes.set_ylabel("minus the mean\nof the constituents")
    shapes.integer_axes(axes, ["dilation t"])
    return figure


def _curves(axes: Axes, counts: list[int], constituents: list[Polynomial], base: Polynomial) -> None:
    """The counts and the constituents, less a polynomial."""
    extent, period = len(counts) - 1, len(constituents) or 1
    places = [Fraction(extent * step, CURVE_STEPS) for step in range(CURVE_STEPS + 1)]
    levels = [_value(base, t) for t in places]
    few = period <= len(style.COLOURS)
    for residue in range(period):
        colour = style.COLOURS[residue] if few else to_hex(colormaps["viridis"](0.9 * residue / period))
        if constituents:
            heights = [float(_value(constituents[residue], t) - level) for t, level in zip(places, levels)]
            axes.plot(list(map(float, places)), heights, color=colour, linewidth=1 if few else 0.5, alpha=0.6)
        spots = [
            (t, float(counts[t] - _value(base, Fraction(t)))) for t in range(residue, extent + 1, period)
        ]
        shapes.dots(axes, spots, max(2, min(6, 250 / extent)), colour)


def _value(polynomial: Polynomial, t: Fraction) -> Fraction:
    total = Fraction(0)
    for coefficient in reversed(polynomial):
        total = total * t + coefficient
    return total
