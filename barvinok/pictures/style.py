"""The look that the pictures share."""

from contextlib import AbstractContextManager
from fractions import Fraction
from io import BytesIO
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from cones.errors import LimitError
from cones.integers import Row, decimal

INK, FAINT = "#22303c", "#c5ccd3"
BLUE, ORANGE = "#1f6fb2", "#d9622b"
# Hues that stay apart for readers with the common kinds of colour blindness come first.
COLOURS = (
    BLUE,
    ORANGE,
    "#1a9878",
    "#b25a9c",
    "#d9a400",
    "#52aede",
    "#7a5c3e",
    "#6a5acd",
    "#7f9a2e",
    "#c23b4e",
    "#5f7482",
    "#e08fa8",
)

DOTS_PER_INCH = 130
# Floats of this size still place a lattice point to a thousandth of a step.
MAX_COORDINATE = 10**12

_SETTINGS: Any = {
    "font.size": 10,
    "axes.titlesize": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "text.usetex": False,
    "svg.hashsalt": "barvinok",
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), INK),
}


class Picture(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        image = BytesIO()
        self.savefig(image, format="png", dpi=DOTS_PER_INCH, bbox_inches="tight")
        return image.getvalue()


def applied() -> AbstractContextManager[None]:
    return matplotlib.rc_context(_SETTINGS)


def figure(width: float, height: float) -> Figure:
    return Picture(figsize=(width, height), layout="constrained", facecolor="white")


def save(picture: Figure, path: str) -> None:
    # Without a date, the same picture is the same file.
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(path[-3:].lower())
    picture.savefig(path, format=path[-3:].lower(), dpi=DOTS_PER_INCH, bbox_inches="tight", metadata=undated)


def place(generator: Row) -> tuple[float, ...]:
    """The point v/q of a generator (q, v), in floats."""
    if max(map(abs, generator[1:]), default=0) > MAX_COORDINATE * generator[0]:
        raise LimitError("the coordinates are too large to draw")
    return tuple(entry / generator[0] for entry in generator[1:])


def point_text(generator: Row) -> str:
    return f"({', '.join(decimal(Fraction(entry, generator[0])) for entry in generator[1:])})".replace(
        "-", "\N{MINUS SIGN}"
    )


def label(name: str) -> str:
    """A user's name, which must not be read as mathematics."""
    return name.replace("$", r"\$")


def formula(latex: str) -> str:
    return "$" + latex.replace(r"\frac", r"\dfrac") + "$"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
