"""Gives values to the parameters of a set that need not be convex."""

from collections.abc import Mapping
from typing import Any

from barvinok.model.logic import with_values
from barvinok.model.sets import Part, PresburgerSet
from barvinok.model.step_forms import Form, replaced
from barvinok.model.substitution import parameter_values


def set_at(plain: PresburgerSet, values: Mapping[Any, Any]) -> PresburgerSet:
    """The set at these values of some or all of its parameters. A weight keeps its number of arguments."""
    given = {name: Form(value) for name, value in parameter_values(values, plain.parameters).items()}
    if not given:
        return plain

    def filled(part: Part) -> Part:
        weight = part.weight
        if weight is not None:
            weight = weight._replace(arguments=tuple(replaced(form, given) for form in weight.arguments))
        return part._replace(condition=with_values(part.condition, given), weight=weight)

    parameters = tuple(name for name in plain.parameters if name not in given)
    return PresburgerSet(parameters, tuple(map(filled, plain.parts)))
