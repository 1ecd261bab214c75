"""The parts of a set as tuples of integers and text, and back. Pickles hold this form, so it must stay readable."""

from collections.abc import Sequence
from typing import Any

from barvinok.model.logic import Comparison, Condition, Junction, Quantified
from barvinok.model.sets import Part, StepWeight
from barvinok.model.step_forms import FloorAtom, Form, combination, floor, variable


def flattened(parts: Sequence[Part]) -> tuple[Any, ...]:
    return tuple(
        (label, coordinates, _flat_condition(condition), weight and _flat_weight(weight))
        for label, coordinates, condition, weight in parts
    )


def unflattened(plain: Sequence[Any]) -> tuple[Part, ...]:
    return tuple(
        Part(label, coordinates, _condition(condition), weight and _weight(*weight))
        for label, coordinates, condition, weight in plain
    )


def _flat_weight(weight: StepWeight) -> tuple[Any, ...]:
    return tuple(map(_flat_form, weight.arguments)), tuple(weight.polynomial.items()), weight.divisor


def _weight(arguments: Any, terms: Any, divisor: int) -> StepWeight:
    return StepWeight(tuple(map(_form, arguments)), dict(terms), divisor)


def _flat_condition(condition: Condition) -> tuple[Any, ...]:
    if isinstance(condition, Comparison):
        return condition.relation, _flat_form(condition.form)
    if isinstance(condition, Junction):
        return condition.word, tuple(map(_flat_condition, condition.parts))
    return condition.word, condition.names, _flat_condition(condition.body)


def _condition(plain: Any) -> Condition:
    if plain[0] in ("and", "or"):
        return Junction(plain[0], tuple(map(_condition, plain[1])))
    if plain[0] in ("exists", "not exists"):
        return Quantified(plain[0], plain[1], _condition(plain[2]))
    return Comparison(plain[0], _form(plain[1]))


def _flat_form(form: Form) -> tuple[Any, ...]:
    """A variable is its name, and a floor is the pair of its form and its modulus."""
    return form.constant, tuple(
        ((_flat_form(atom.form), atom.modulus) if isinstance(atom, FloorAtom) else atom, slope)
        for atom, slope in form.slopes
    )


def _form(plain: Any) -> Form:
    constant, slopes = plain
    terms = (
        (slope, variable(atom) if isinstance(atom, str) else floor(_form(atom[0]), atom[1]))
        for atom, slope in slopes
    )
    return combination(terms).shifted(constant)
