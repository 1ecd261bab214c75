"""Makes one set, with its weights and the values of its parameters, of the arguments of a count."""

from collections.abc import Iterator, Mapping
from typing import Any

from barvinok.formats.objects import polyhedron_or_set
from barvinok.formats.presburger import polyhedron_as_set
from barvinok.model.arguments import valid_dilation
from barvinok.model.arrays import exact_integer
from barvinok.model.logic import all_of, is_zero
from barvinok.model.set_substitution import set_at
from barvinok.model.sets import Part, PresburgerSet, StepWeight
from barvinok.model.step_forms import variable
from barvinok.model.substitution import parameter_values
from barvinok.parametric.dilates import weak_constraints
from cones.errors import InputError
from cones.integers import unit_rows
from cones.polyhedron import Polyhedron
from ehrhart.algebra.polynomial import added_up, joined, substituted


def counted_set(
    value: object, dilation: Any, interior: bool, weight: Any, at: Mapping[Any, int] | None
) -> Polyhedron | PresburgerSet:
    """The set to count. A polyhedron that needs nothing of what sets need comes back as it is, without the values."""
    given = polyhedron_or_set(value)
    if isinstance(given, Polyhedron):
        if weight is None:
            return given
        values = parameter_values({} if at is None else at, given.parameters)
        coordinates = given.names[: given.ambient_dimension - len(given.parameters)]
        if len(values) == len(given.parameters) and _is_polynomial_in(weight, coordinates):
            return given
        steps = _read(weight, given.names)
        parts = _parts_of(given, valid_dilation(given, dilation, interior), interior)
        points = PresburgerSet(given.parameters, tuple(part._replace(weight=steps) for part in parts))
    elif exact_integer(dilation, "the dilation", 0) != 1 or interior:
        raise InputError(
            f"{'an interior' if interior else 'a dilate'} needs one convex set, and this is not one"
        )
    elif weight is None:
        points = given
    else:
        parts = (_weighted(part, _read(weight, part.coordinates + given.parameters)) for part in given.parts)
        points = PresburgerSet(given.parameters, tuple(parts))
    return points if at is None else set_at(points, at)


def _parts_of(polyhedron: Polyhedron, dilation: int, interior: bool) -> Iterator[Part]:
    """Disjoint parts that make up a dilate of the polyhedron, or its interior."""
    coordinates = polyhedron.names[: polyhedron.ambient_dimension - len(polyhedron.parameters)]
    for _, variables, inequalities, equations, congruences in weak_constraints(
        polyhedron, dilation, interior
    ):
        names = polyhedron.parameters + coordinates[:variables]
        (part,) = polyhedron_as_set(Polyhedron(names, inequalities, equations, (), congruences)).parts
        # The dilate by 0 has no variables of its own: it is the origin.
        origin = (is_zero(variable(name)) for name in coordinates[variables:])
        yield Part("", coordinates, all_of([part.condition, *origin]))


def _read(weight: Any, names: tuple[str, ...]) -> StepWeight:
    from barvinok.formats.step_weights import read_step_weight

    return read_step_weight(weight, names)


def _is_polynomial_in(weight: Any, names: tuple[str, ...]) -> bool:
    from barvinok.syntax.weights import read_weight

    try:
        read_weight(weight, names)
    except InputError:
        return False
    return True


def _weighted(part: Part, weight: StepWeight) -> Part:
    """The weight multiplies the one that the part has already."""
    return part._replace(weight=weight if part.weight is None else _product(part.weight, weight))


def _product(left: StepWeight, right: StepWeight) -> StepWeight:
    arguments, size = left.arguments + right.arguments, 1 + len(left.arguments)
    units = unit_rows(1 + len(arguments))
    first = substituted(left.polynomial, tuple(unit[:size] for unit in units))
    second = substituted(right.polynomial, tuple(unit[:1] + unit[size:] for unit in units))
    terms = ((joined(p + q), a * b) for p, a in first.items() for q, b in second.items())
    return StepWeight(arguments, added_up(terms), left.divisor * right.divisor)
