"""From what the user writes to the walks that are meant."""

import re
import warnings
from collections.abc import Iterable
from typing import Any

from barvinok.constant_terms.walks.problem import Axis, Walks
from barvinok.constant_terms.walks.reading import read_steps
from barvinok.constant_terms.walks.steps import X, Y
from barvinok.model.arrays import exact_integer, shown
from cones.errors import InputError
from cones.integers import from_decimal

# Whether x and y have a floor, and whether there is a slit.
_REGIONS = {
    "plane": (False, False, False),
    "half": (False, True, False),
    "slit": (False, False, True),
    "half-slit": (False, True, True),
    "quarter": (True, True, False),
}
_FREE = ("*", "any", "anywhere", "free", "")

Point = tuple[int | None, ...]


def stated_walks(function: Any, region: Any, start: Any, end: Any) -> Walks:
    steps, variables = read_steps(function)
    name, ceiling = _region(region)
    points = [
        () if point is None else _point(point, role) for point, role in ((start, "start"), (end, "end"))
    ]
    # One number is the height, or the coordinate of the only variable. Under a floor, a lone x is the height too.
    single = Y
    if variables == ("x",):
        if name != "half":
            single = X
        elif all(len(point) < 2 for point in points):
            steps = steps.mapped(lambda e: (e[Y], e[X]))
        else:
            warnings.warn(
                "these steps are horizontal, since a point has two coordinates; "
                "give each point one coordinate to make x the height",
                stacklevel=3,
            )
    (x, y), last = (_in_plane(point, single, other) for point, other in zip(points, (0, None)))
    if x is None or y is None:
        raise InputError("the start must be a point, with no free coordinate")
    has_wall, has_floor, has_slit = _REGIONS[name]
    axes = Axis(x, last[X], has_wall), Axis(y, last[Y], has_floor, ceiling)
    if not all(axis.allows(axis.start) for axis in axes):
        raise InputError("the start is outside the region")
    return Walks(steps, axes, has_slit)


def _region(region: Any) -> tuple[str, int | None]:
    """A strip is the half plane with a ceiling."""
    text = region.strip().lower() if isinstance(region, str) else ""
    if text in _REGIONS:
        return text, None
    if match := re.fullmatch(r"strip\s*:\s*([0-9]+)", text):
        return "half", from_decimal(match[1])
    if text.startswith("strip"):
        raise InputError("write strip:H for the heights 0 to H, with an integer H that is at least 0")
    raise InputError(
        f"the region must be plane, half, strip:H, slit, half-slit or quarter, not {shown(region)}"
    )


def _point(point: Any, role: str) -> Point:
    if isinstance(point, str):
        inner = re.fullmatch(r"\s*[(\[](.*)[)\]]\s*", point)
        entries: list[Any] = (inner[1] if inner else point).split(",")
    else:
        entries = list(point) if isinstance(point, Iterable) else [point]
    if len(entries) not in (1, 2):
        raise InputError(f"the {role} must have one or two coordinates, not {len(entries)}")
    return tuple(_coordinate(entry, role) for entry in entries)


def _coordinate(entry: Any, role: str) -> int | None:
    if not isinstance(entry, str):
        return None if entry is None else exact_integer(entry, f"the {role}")
    if entry.strip().lower() in _FREE:
        return None
    if not re.fullmatch(r"[+-]?[0-9]+", entry.strip()):
        free = ", or any for a free one" if role == "end" else ""
        raise InputError(f"the {role} has integer coordinates{free}, and not {shown(entry.strip())}")
    return from_decimal(entry.strip())


def _in_plane(point: Point, single: int, other: int | None) -> Point:
    if len(point) == 1:
        return (point[0], other) if single == X else (other, point[0])
    return point or (other, other)
