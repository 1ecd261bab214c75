"""Turns the clauses of a system, and PolyLib's rows, into the conditions of a set that need not be convex."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from math import prod

from barvinok.formats import limits
from barvinok.formats.system import (
    CONSTANT,
    Affine,
    Choice,
    Clause,
    System,
    comparison,
    conjunction,
    typed_name,
)
from barvinok.formats.words import Matrix
from barvinok.model import logic, step_forms
from barvinok.model.arrays import all_integers
from barvinok.model.logic import Condition
from barvinok.model.sets import Part, PresburgerSet
from barvinok.model.step_forms import Form
from barvinok.syntax.numerals import common_denominator
from cones.integers import Number, Row, cleared
from cones.polyhedron import Polyhedron

# A comparison is split into the cases of its choices if it has at most so many, which is six absolute values. With
# more, each choice becomes a variable under `exists`, so that the condition grows with their sum and not product.
_MOST_CASES = 64


def whole_set(system: System, keys: Sequence[str], parameters: Sequence[str]) -> PresburgerSet:
    """The set of all that the system holds. The keys are the names of the coordinates."""
    names = {name: name for name in (*keys, *parameters)}
    condition = Translator(system, names).condition(system.cut(), names)
    return PresburgerSet(tuple(parameters), (Part("", tuple(keys), condition),))


def union_of_projections(
    blocks: Sequence[tuple[Matrix, int]],
    context: Matrix,
    names: list[str],
    counted: int,
    parameters: list[str],
) -> PresburgerSet:
    """Each block has PolyLib's rows and its number of existential variables, whose names follow the counted ones."""
    limits.check_clauses(sum(len(rows) for rows, _ in blocks))

    def of_rows(rows: Matrix, columns: list[str]) -> Iterator[Condition]:
        for flag, *entries in rows:
            row = entries if all_integers(entries) else cleared(entries)
            form = step_forms.form_of(row[-1], zip(columns, row))
            yield logic.at_least_zero(form) if flag else logic.is_zero(form)

    union = logic.any_of(
        logic.exists(
            names[counted : counted + existential],
            logic.all_of(of_rows(rows, names[: counted + existential] + parameters)),
        )
        for rows, existential in blocks
    )
    condition = logic.all_of([*of_rows(context, parameters), union])
    return PresburgerSet(tuple(parameters), (Part("", tuple(names[:counted]), condition),))


class _Scope:
    """What the keys stand for at one place: a form, or for a choice the option that holds there."""

    def __init__(self, forms: dict[str, Form], options: dict[str, Affine]) -> None:
        self.forms = forms
        self.options = options


class Translator:
    """It gives each bound variable a name of its own, which is none of the `free` ones."""

    def __init__(self, system: System, free: Iterable[str]) -> None:
        self._system = system
        self._taken = set(free)
        self._numbers = count(1)
        self._size = 0
        # How many remainders and options lie within each other in a key's value.
        self._heights: dict[str, int] = {}

    def condition(self, clause: Clause, names: Mapping[str, str]) -> Condition:
        """`names` has the name of each free key."""
        return self._condition(clause, self._scope(names), 0)

    def form(self, form: Affine, names: Mapping[str, str]) -> tuple[Form, int]:
        """A form without choices, as a step form and the positive number that divides it."""
        scale = common_denominator(form.values())
        return self._form(form, scale, self._scope(names), 0), scale

    @staticmethod
    def _scope(names: Mapping[str, str]) -> _Scope:
        return _Scope(
            {CONSTANT: Form(1)} | {key: step_forms.variable(name) for key, name in names.items()}, {}
        )

    def _condition(self, clause: Clause, scope: _Scope, depth: int) -> Condition:
        self._size += 1
        limits.check_clauses(self._size, depth)
        if clause.kind in ("and", "or"):
            word = "and" if (clause.kind == "and") != clause.is_negated else "or"
            parts = [self._condition(part, scope, depth + 1) for part in clause.joined_by(word)]
            return logic.all_of(parts) if word == "and" else logic.any_of(parts)
        if clause.kind == "exists":
            names, inner = self._bind({key: typed_name(key) for key in clause.unknowns}, scope)
            found = logic.exists(names, self._condition(clause.parts[0], inner, depth + 1))
        elif self._system.choices and (keys := self._open_choices(clause.form, scope)):
            return self._by_cases(clause, keys, scope, depth)
        else:
            found = self._comparison(clause, scope)
        return logic.negation(found) if clause.is_negated else found

    def _bind(self, wishes: dict[str, str], scope: _Scope) -> tuple[list[str], _Scope]:
        """New names for some keys, like those that are wished for, and the scope in which the keys have them."""
        names = []
        for wish in wishes.values():
            name = wish
            while name in self._taken:
                name = f"{wish}_{next(self._numbers)}"
            self._taken.add(name)
            names.append(name)
        return names, _Scope(scope.forms | dict(zip(wishes, map(step_forms.variable, names))), scope.options)

    def _comparison(self, clause: Clause, scope: _Scope) -> Condition:
        entries = [*clause.form.values(), clause.modulus]
        scale = 1 if all_integers(entries) else common_denominator(entries)
        form = self._form(clause.form, scale, scope, 0)
        if clause.kind == "mod":
            return logic.is_multiple(form, (clause.modulus * scale).numerator)
        if clause.kind == "=":
            return logic.is_zero(form)
        return logic.at_least_zero(form.shifted(-1) if clause.kind == ">" else form)

    def _form(self, form: Affine, scale: Number, scope: _Scope, depth: int) -> Form:
        """The form times a scale that clears its denominators."""
        forms = scope.forms
        for key in form:
            if key in forms:
                continue
            limits.check_clauses(0, depth)
            inner, modulus = (scope.options[key], 0) if key in scope.options else self._system.remainders[key]
            value = self._form(inner, 1, scope, depth + 1)
            self._heights[key] = 1 + max((self._heights.get(other, 0) for other in inner), default=0)
            limits.check_clauses(0, self._heights[key])
            forms[key] = step_forms.remainder(value, modulus) if modulus else value
        return step_forms.combination(
            [((entry * scale).numerator, forms[key]) for key, entry in form.items()]
        )

    def _open_choices(self, form: Affine, scope: _Scope) -> list[str]:
        """The choices on which a form's value depends, and that the scope leaves open. The first is in no other."""
        system = self._system
        found, seen, pending = [], set(), list(form)
        while pending:
            key = pending.pop()
            if key in scope.forms or key in seen:
                continue
            seen.add(key)
            if key in scope.options:
                pending += scope.options[key]
            elif key in system.choices:
                found.append(key)
                pending += [inner for option in system.choices[key].options for inner in option]
            else:
                pending += system.remainders[key][0]
        self._size += len(seen)
        return sorted(found, key=lambda key: -int(key[1:]))

    # Exactly one case of a choice holds at each point. So a negated comparison is split just like the comparison.
    def _by_cases(self, clause: Clause, keys: list[str], scope: _Scope, depth: int) -> Condition:
        choices = self._system.choices
        if prod(len(choices[key].options) for key in keys) <= _MOST_CASES:
            return logic.any_of(
                [
                    self._condition(
                        conjunction([test, clause]),
                        _Scope(dict(scope.forms), scope.options | {keys[0]: option}),
                        depth + 1,
                    )
                    for test, option in _cases(choices[keys[0]])
                ]
            )
        names, inner = self._bind(dict.fromkeys(keys, "value"), scope)
        definitions = [
            logic.any_of(
                [
                    self._condition(conjunction([test, comparison({key: 1}, "=", option)]), inner, depth + 3)
                    for test, option in _cases(choices[key])
                ]
            )
            for key in reversed(keys)
        ]
        return logic.exists(names, logic.all_of([*definitions, self._condition(clause, inner, depth + 2)]))


def _cases(choice: Choice) -> Iterator[tuple[Clause, Affine]]:
    """Each option, and when it is taken. Of equal extrema the first is."""
    if choice.test is not None:
        yield from zip((choice.test, choice.test.negated()), choice.options)
        return
    sign = ">" if choice.sign > 0 else "<"
    for i, option in enumerate(choice.options):
        others = [(sign + "=" * (j > i), other) for j, other in enumerate(choice.options) if j != i]
        yield conjunction([comparison(option, *other) for other in others]), option


def polyhedron_as_set(polyhedron: Polyhedron) -> PresburgerSet:
    """The set of a polyhedron's lattice points."""
    names, (inequalities, equations) = polyhedron.names, polyhedron.halfspaces

    def form(row: Row) -> Form:
        return step_forms.form_of(row[0], zip(names, row[1:]))

    conditions = [
        *(logic.at_least_zero(form(row)) for row in inequalities),
        *(logic.is_zero(form(row)) for row in equations),
        *(logic.at_least_zero(form(row).shifted(-1)) for row in polyhedron.strict),
        *(logic.is_multiple(form(row[:-1]), row[-1]) for row in polyhedron.congruences),
    ]
    coordinates = names[: len(names) - len(polyhedron.parameters)]
    return PresburgerSet(polyhedron.parameters, (Part("", coordinates, logic.all_of(conditions)),))
