"""Conditions of Presburger arithmetic: comparisons of step forms, joined by and, or and exists, and their negations.

The functions here make them, and keep them in negation normal form: a negation stands only directly above an
equation or a quantifier.
"""

from collections.abc import Iterable, Mapping
from math import gcd
from typing import Literal, NamedTuple

from barvinok.model.step_forms import Form, remainder, replaced, variables_of

Relation = Literal[">=", "=", "!="]


class Comparison(NamedTuple):
    """It says `form relation 0`. The form has a variable, and its coefficients are coprime."""

    relation: Relation
    form: Form


class Junction(NamedTuple):
    word: Literal["and", "or"]
    parts: tuple["Condition", ...]


class Quantified(NamedTuple):
    """It says that there are, or that there are no, integer values of the variables for which the body holds.

    The `names` must differ from those of all variables that are free, or are bound further out.
    """

    word: Literal["exists", "not exists"]
    names: tuple[str, ...]
    body: "Condition"


Condition = Comparison | Junction | Quantified

TRUE = Junction("and", ())
FALSE = Junction("or", ())


def at_least_zero(form: Form) -> Condition:
    if not form.slopes:
        return TRUE if form.constant >= 0 else FALSE
    return Comparison(">=", _divided(form, gcd(*[slope for _, slope in form.slopes])))


def is_zero(form: Form) -> Condition:
    if not form.slopes:
        return FALSE if form.constant else TRUE
    divisor = gcd(*[slope for _, slope in form.slopes])
    if form.constant % divisor:
        return FALSE
    return Comparison("=", _divided(form, divisor if form.slopes[0][1] > 0 else -divisor))


def compared(relation: Relation, form: Form) -> Condition:
    if relation == ">=":
        return at_least_zero(form)
    return is_zero(form) if relation == "=" else negation(is_zero(form))


def is_multiple(form: Form, modulus: int) -> Condition:
    """The constant stays outside the floor, so that all residues of one form share their floor."""
    return is_zero(remainder(Form(0, form.slopes), modulus).shifted(-(-form.constant % modulus)))


def _divided(form: Form, divisor: int) -> Form:
    if divisor == 1:
        return form
    return Form(form.constant // divisor, tuple([(atom, slope // divisor) for atom, slope in form.slopes]))


def all_of(conditions: Iterable[Condition]) -> Condition:
    return _joined("and", conditions, FALSE)


def any_of(conditions: Iterable[Condition]) -> Condition:
    return _joined("or", conditions, TRUE)


def _joined(word: Literal["and", "or"], conditions: Iterable[Condition], decisive: Junction) -> Condition:
    parts: list[Condition] = []
    for condition in conditions:
        if condition == decisive:
            return decisive
        parts += (
            condition.parts if isinstance(condition, Junction) and condition.word == word else [condition]
        )
    return parts[0] if len(parts) == 1 else Junction(word, tuple(parts))


def negation(condition: Condition) -> Condition:
    if isinstance(condition, Comparison):
        if condition.relation == ">=":
            return Comparison(">=", condition.form.times(-1).shifted(-1))
        return Comparison("!=" if condition.relation == "=" else "=", condition.form)
    if isinstance(condition, Junction):
        return Junction("or" if condition.word == "and" else "and", tuple(map(negation, condition.parts)))
    return condition._replace(word="not exists" if condition.word == "exists" else "exists")


def exists(names: Iterable[str], body: Condition) -> Condition:
    bound = tuple(names)
    return Quantified("exists", bound, body) if bound and body not in (TRUE, FALSE) else body


def free_variables(condition: Condition) -> frozenset[str]:
    if isinstance(condition, Comparison):
        return variables_of(condition.form)
    if isinstance(condition, Junction):
        return frozenset[str]().union(*map(free_variables, condition.parts))
    return free_variables(condition.body).difference(condition.names)


def with_values(condition: Condition, values: Mapping[str, Form]) -> Condition:
    """The condition with forms in the place of some free variables. The forms hold no variable that it binds."""
    if isinstance(condition, Comparison):
        return compared(condition.relation, replaced(condition.form, values))
    if isinstance(condition, Junction):
        join = all_of if condition.word == "and" else any_of
        return join(with_values(part, values) for part in condition.parts)
    found = exists(condition.names, with_values(condition.body, values))
    return found if condition.word == "exists" else negation(found)
