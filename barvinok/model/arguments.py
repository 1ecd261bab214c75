"""Refuses arguments that a question cannot take."""

from collections.abc import Mapping
from typing import Any

from barvinok.model.arrays import exact_integer
from cones.errors import InputError
from cones.polyhedron import Polyhedron


def not_convex(advice: str) -> InputError:
    return InputError(f"this needs one convex set, and not a union, a projection, a map or a sum; {advice}")


def require_polyhedron(
    value: object, at: Mapping[Any, int] | None = None, *, may_have_parameters: bool = False
) -> Polyhedron:
    """The polyhedron, with the values `at` put in for its parameters."""
    if not isinstance(value, Polyhedron):
        from barvinok.model.sets import PresburgerSet

        if isinstance(value, PresburgerSet):
            raise not_convex("only count and points (lattice_points) take such a set")
        raise InputError(f"expected a Polyhedron, not {type(value).__name__}; barvinok.read opens a file")
    if at is not None:
        from barvinok.model.substitution import substituted

        value = substituted(value, at)
    if value.parameters and not may_have_parameters:
        raise InputError(f"this needs values for the parameters {', '.join(value.parameters)}")
    return value


def require_dilatable(polyhedron: Polyhedron) -> Polyhedron:
    if polyhedron.remainders:
        raise InputError(
            "this set uses mod or floor other than in a congruence, so it has no dilates and no interior"
        )
    return polyhedron


def valid_dilation(polyhedron: Polyhedron, dilation: Any, interior: bool) -> int:
    """The dilation as an `int`, if the polyhedron has that dilate and, where it is asked for, an interior."""
    number = exact_integer(dilation, "the dilation", 0)
    if number != 1 or interior:
        require_dilatable(polyhedron)
    return number
