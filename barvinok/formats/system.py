"""Sparse constraints on named variables, as the formats with expressions collect them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import count
from math import gcd, prod
from typing import Literal, NamedTuple

from barvinok.formats import limits
from barvinok.model.polyhedra import polyhedron_of
from barvinok.syntax.numerals import BITS, check_bits, common_denominator, simplest
from cones.errors import InputError
from cones.integers import Number
from cones.lattices.matrices import rank
from cones.polyhedron import Polyhedron

# Each variable's coefficient, and under CONSTANT the constant term. No entry is 0.
Affine = dict[str, Number]
CONSTANT = ""

Relation = Literal[">=", ">", "="]


def add_to(total: Affine, form: Affine, factor: Number = 1) -> Affine:
    for key, entry in form.items():
        value = total.get(key, 0) + factor * entry
        if type(value) is not int or value.bit_length() > BITS:
            value = checked(value)
        if value:
            total[key] = value
        else:
            total.pop(key, None)
    return total


def scaled(form: Affine, factor: Number) -> Affine:
    return add_to({}, form, factor)


def constant(value: Number) -> Affine:
    return {CONSTANT: value} if value else {}


def constant_value(form: Affine) -> Number | None:
    return form.get(CONSTANT, 0) if len(form) == (CONSTANT in form) else None


def checked(value: Number) -> Number:
    """The value in its simplest type, unless it has too many digits."""
    if type(value) is int and value.bit_length() <= BITS:
        return value
    check_bits(max(value.numerator.bit_length(), value.denominator.bit_length()))
    return simplest(value)


def check_relation_count(text: str) -> None:
    """Refuses a text with too many rows before it is parsed."""
    signs = sum(map(text.count, "<=>")) - sum(map(text.count, ("<=", ">=", "==", "=<", "=>")))
    limits.check_shape(signs, 0, 1)


class Clause:
    """A condition as it was written, with rational coefficients. Clauses may share their parts.

    The kinds >=, > and = compare the form with 0, and `mod` says that it is a multiple of the modulus. The one
    part of `exists` holds for some values of the `unknowns`, which are keys.
    """

    __slots__ = ("form", "is_negated", "kind", "modulus", "parts", "unknowns")

    def __init__(
        self,
        kind: Literal[">=", ">", "=", "mod", "and", "or", "exists"],
        form: Affine | None = None,
        parts: Sequence["Clause"] = (),
        modulus: Number = 0,
        unknowns: Sequence[str] = (),
        is_negated: bool = False,
    ) -> None:
        self.kind, self.form, self.parts, self.modulus = kind, form or {}, parts, modulus
        self.unknowns, self.is_negated = unknowns, is_negated

    def negated(self) -> "Clause":
        if self.kind in (">=", ">"):
            return Clause(">" if self.kind == ">=" else ">=", scaled(self.form, -1))
        return Clause(self.kind, self.form, self.parts, self.modulus, self.unknowns, not self.is_negated)

    def joined_by(self, word: str) -> Iterator["Clause"]:
        """The clauses that "and" or "or" joins to give this one, however they are bracketed or repeated."""
        pending, seen = [self], set()
        while pending:
            clause = pending.pop()
            if clause.kind not in ("and", "or") or (clause.kind == word) == clause.is_negated:
                yield clause
            elif (mark := (id(clause.parts), clause.is_negated)) not in seen:
                seen.add(mark)
                parts = reversed(clause.parts)
                pending += map(Clause.negated, parts) if clause.is_negated else parts


def comparison(left: Affine, sign: str, right: Affine) -> Clause:
    """`left sign right`, for one of <, <=, =, !=, >= and >."""
    relation, form = _row(left, sign, right)
    return Clause(relation, form, is_negated=sign == "!=")


def _row(left: Affine, sign: str, right: Affine) -> tuple[Relation, Affine]:
    if sign[0] == "<":
        left, right = right, left
    relation: Relation = "=" if sign in ("=", "!=") else ">=" if sign[-1] == "=" else ">"
    return relation, add_to(dict(left), right, -1)


def conjunction(parts: Sequence[Clause]) -> Clause:
    return parts[0] if len(parts) == 1 else Clause("and", parts=parts)


def disjunction(parts: Sequence[Clause]) -> Clause:
    return parts[0] if len(parts) == 1 else Clause("or", parts=parts)


def conditional(test: Clause, then: Clause, otherwise: Clause) -> Clause:
    return disjunction([conjunction([test, then]), conjunction([test.negated(), otherwise])])


def exclusive_or(parts: Sequence[Clause]) -> Clause:
    """An odd number of the parts hold. By halving, n parts are written out as n^2 clauses and not as 2^n."""
    if len(parts) < 2:
        return disjunction(parts)
    second = exclusive_or(parts[len(parts) // 2 :])
    return conditional(exclusive_or(parts[: len(parts) // 2]), second.negated(), second)


class Choice(NamedTuple):
    """One of several integer forms: the greatest, the least, or else the first of two if the test holds."""

    options: list[Affine]
    sign: int  # 1 for a maximum, -1 for a minimum, and 0 for a test
    rows: int  # how many rows a bound on it becomes
    test: Clause | None = None


# How many rows, congruences, other clauses and unknowns a system has.
Mark = tuple[int, int, int, int]


class System:
    """Besides users' variables, a form may hold keys for a remainder, a choice or an unknown. All are integers.

    The rows, the congruences and the `clauses`, which are whatever is not convex, must all hold.
    """

    def __init__(self) -> None:
        self.variables: dict[str, None] = {}
        self.rows: list[tuple[Relation, Affine]] = []
        self.congruences: list[tuple[Affine, Number]] = []
        self.clauses: list[Clause] = []
        self.choices: dict[str, Choice] = {}
        # The integer form and the modulus of each remainder.
        self.remainders: dict[str, tuple[Affine, int]] = {}
        self._numbers = count()
        self._remainder_keys: dict[tuple[frozenset[tuple[str, Number]], int], str] = {}
        # The choices, and the remainders that depend on one.
        self._with_cases: set[str] = set()
        self._unknowns: list[str] = []

    def variable(self, name: str) -> Affine:
        if name not in self.variables:
            self.variables[name] = None
            self._check_shape()
        return {name: 1}

    def unknown(self, name: str) -> Affine:
        """A variable under `exists`."""
        self._unknowns.append(f"{name}|{next(self._numbers)}")
        self._check_shape()
        return {self._unknowns[-1]: 1}

    def remainder(self, form: Affine, modulus: Number) -> Affine:
        """The value in [0, modulus) that differs from the form by an integer multiple of the modulus."""
        _check_modulus(modulus)
        if (value := constant_value(form)) is not None:
            return constant(checked(value % modulus))
        scale = common_denominator([*form.values(), modulus])
        form, modulus = scaled(form, scale), checked(modulus * scale).numerator
        key = self._remainder_keys.setdefault((frozenset(form.items()), modulus), f"#{next(self._numbers)}")
        self.remainders.setdefault(key, (form, modulus))
        if not self._with_cases.isdisjoint(form):
            self._with_cases.add(key)
        self._check_shape()
        return {key: 1 if scale == 1 else Fraction(1, scale)}

    def floor(self, form: Affine) -> Affine:
        if all(entry.denominator == 1 for entry in form.values()):
            return form
        return add_to(dict(form), self.remainder(form, 1), -1)

    def ceiling(self, form: Affine) -> Affine:
        return scaled(self.floor(scaled(form, -1)), -1)

    def extremum(self, sign: int, options: list[Affine]) -> Affine:
        """The maximum (sign 1) or the minimum (sign -1)."""
        values = [value for option in options if (value := constant_value(option)) is not None]
        if len(values) == len(options):
            return constant(max(values) if sign > 0 else min(values))
        rows = sum(map(self._expanded_rows, options))
        limits.check_expansion(rows)
        return self._choice(Choice(options, sign, rows))

    def either(self, test: Clause, then: Affine, otherwise: Affine) -> Affine:
        """The first form where the test holds, and the second elsewhere."""
        return self._choice(Choice([then, otherwise], 0, 1, test))

    def _choice(self, choice: Choice) -> Affine:
        scale = common_denominator(entry for option in choice.options for entry in option.values())
        key = f"#{next(self._numbers)}"
        self.choices[key] = choice._replace(options=[scaled(option, scale) for option in choice.options])
        self._with_cases.add(key)
        return {key: 1 if scale == 1 else Fraction(1, scale)}

    def compare(self, left: Affine, sign: str, right: Affine) -> None:
        """Adds `left sign right`, for one of <, <=, =, !=, >= and >."""
        if sign == "!=":
            self.add(comparison(left, sign, right))
        else:
            self._add_row(*_row(left, sign, right))

    def _add_row(self, relation: Relation, row: Affine) -> None:
        if self.choices:
            limits.check_expansion(self._expanded_rows(row))
        pending = [row]
        # f - c max(g1, ..., gk) >= 0 with c > 0 holds exactly if every f - c gi >= 0 does.
        while pending:
            form = pending.pop()
            if self._with_cases.isdisjoint(form):
                common_denominator(form.values())
                self.rows.append((relation, form))
                self._check_shape()
                continue
            key = next(key for key in form if key in self._with_cases)
            if relation == "=" or key not in self.choices or form[key] * self.choices[key].sign >= 0:
                self._add_other(Clause(relation, form))
                continue
            rest = {other: entry for other, entry in form.items() if other != key}
            pending += [add_to(dict(rest), option, form[key]) for option in self.choices[key].options[::-1]]

    def congruence(self, form: Affine, modulus: Number) -> None:
        _check_modulus(modulus)
        common_denominator([*form.values(), modulus])
        if self._with_cases.isdisjoint(form):
            self.congruences.append((form, modulus))
            self._check_shape()
        else:
            self._add_other(Clause("mod", form, modulus=modulus))

    def add(self, whole: Clause) -> None:
        """Adds a clause. Those of its parts that are convex become rows and congruences."""
        for clause in whole.joined_by("and"):
            if clause.kind in ("and", "or") and not clause.parts:
                self._add_row(">=", constant(-1))
            elif clause.is_negated:
                self._add_other(clause)
            elif clause.kind == "mod":
                self.congruence(clause.form, clause.modulus)
            elif clause.kind == ">=" or clause.kind == ">" or clause.kind == "=":
                self._add_row(clause.kind, clause.form)
            else:
                self._add_other(clause)

    def _add_other(self, clause: Clause) -> None:
        self.clauses.append(clause)
        limits.check_clauses(len(self.clauses))

    def mark(self) -> Mark:
        return len(self.rows), len(self.congruences), len(self.clauses), len(self._unknowns)

    def cut(self, mark: Mark = (0, 0, 0, 0)) -> Clause:
        """Takes out all that was added since the mark, as one clause. It binds the unknowns made since then."""
        rows, congruences, clauses, unknowns = mark
        parts = [Clause(relation, form) for relation, form in self.rows[rows:]]
        parts += [Clause("mod", form, modulus=modulus) for form, modulus in self.congruences[congruences:]]
        body, keys = conjunction(parts + self.clauses[clauses:]), self._unknowns[unknowns:]
        del (
            self.rows[rows:],
            self.congruences[congruences:],
            self.clauses[clauses:],
            self._unknowns[unknowns:],
        )
        return Clause("exists", parts=[body], unknowns=keys) if keys else body

    def has_constraints(self) -> bool:
        return bool(self.rows or self.congruences or self.clauses)

    def convex_set(
        self, names: Sequence[str], parameters: Sequence[str], adds_coordinates: bool = True
    ) -> Polyhedron | None:
        """The system as a polyhedron. If it is none, it is left as it was.

        It `adds_coordinates`, if it may, for the remainders and unknowns that are no mere congruences.
        """
        if self.clauses:
            return None
        before = self.rows, self.congruences
        self.congruences = list(self.congruences)
        remainders = self._settle_remainders() if self.remainders else []
        unknowns = self._settle_unknowns(set(remainders)) if self._unknowns else []
        if unknowns is None or (not adds_coordinates and (unknowns or remainders)):
            self.rows, self.congruences = before
            return None
        return self.polyhedron(names, parameters, unknowns, remainders)

    def polyhedron(
        self,
        names: Sequence[str],
        parameters: Sequence[str] = (),
        unknowns: Sequence[str] = (),
        remainders: Sequence[str] = (),
    ) -> Polyhedron:
        """The rows and congruences. The coordinates are `names`, `unknowns`, `remainders` and `parameters`."""
        taken = {*names, *parameters}
        remainder_names = [fresh_name(f"mod{i + 1}", taken) for i in range(len(remainders))]
        unknown_names = [fresh_name(typed_name(key), taken) for key in unknowns]
        keys = [CONSTANT, *names, *unknowns, *remainders, *parameters]
        limits.check_shape(len(self.rows) + len(self.congruences), len(keys) - 1)
        columns = {key: i for i, key in enumerate(keys)}

        def rows(relation: Relation) -> list[list[Number]]:
            return [dense(form, columns) for kind, form in self.rows if kind == relation]

        polyhedron = polyhedron_of(
            inequalities=rows(">="),
            equations=rows("="),
            strict=rows(">"),
            congruences=[[*dense(form, columns), modulus] for form, modulus in self.congruences],
            names=[*names, *unknown_names, *remainder_names, *parameters],
            parameters=parameters,
        )
        polyhedron.remainders = tuple(remainder_names)
        return polyhedron

    def _settle_remainders(self) -> list[str]:
        """Makes congruences of the remainders that are only set equal to numbers, and defines the others."""
        wanted = set(self.remainders)
        needed = {key for form, _ in self.congruences for key in form}
        equalities: dict[str, list[Affine]] = {key: [] for key in wanted}
        rows, self.rows = self.rows, []
        for relation, form in rows:
            keys = form.keys() - {CONSTANT}
            if relation == "=" and len(keys) == 1 and keys <= wanted:
                equalities[keys.pop()].append(form)
            else:
                self.rows.append((relation, form))
                needed |= keys
        kept = []
        for key, (form, modulus) in reversed(self.remainders.items()):  # later ones use earlier ones
            if key in needed:
                kept.append(key)
                self.rows += [(">=", {key: 1}), (">=", add_to({key: -1}, constant(modulus - 1)))]
                self.rows += [("=", equality) for equality in equalities[key]]
                self.congruences.append(({**form, key: -1}, modulus))
            else:
                for value in {Fraction(-row.get(CONSTANT, 0), row[key]) for row in equalities[key]}:
                    if value.denominator == 1 and 0 <= value < modulus:
                        self.congruences.append((add_to(dict(form), constant(-value)), modulus))
                    else:
                        self.rows.append((">=", constant(-1)))
            if key in needed or equalities[key]:
                needed |= form.keys()
        return kept[::-1]

    def _settle_unknowns(self, remainders: set[str]) -> list[str] | None:
        """Makes congruences of the unknowns that one equation holds. Gives the others, if equations fix them."""
        uses = dict.fromkeys(self._unknowns, 0)
        for form in (*(form for _, form in self.rows), *(form for form, _ in self.congruences)):
            for key in form.keys() & uses.keys():
                uses[key] += 1
        rows, self.rows = self.rows, []
        for relation, form in rows:
            own = [key for key in form if uses.get(key) == 1] if relation == "=" else []
            if own:
                # f + c1 e1 + ... + ck ek = 0 has integer solutions e exactly if gcd(c1, ..., ck) divides f.
                form = scaled(form, common_denominator(form.values()))
                self.congruences.append((form, gcd(*(form.pop(key).numerator for key in own))))
                uses.update(dict.fromkeys(own, 0))
            else:
                self.rows.append((relation, form))
        kept = [key for key, number in uses.items() if number]
        if kept:
            equations = (form for kind, form in self.rows if kind == "=" and remainders.isdisjoint(form))
            if _rank(equations, kept) < len(kept):
                return None
        return kept

    def _expanded_rows(self, form: Affine) -> int:
        return prod(self.choices[key].rows for key in form if key in self.choices)

    def _check_shape(self) -> None:
        size = len(self.variables) + len(self.remainders) + len(self._unknowns)
        limits.check_shape(len(self.rows) + len(self.congruences), size)


def typed_name(key: str) -> str:
    """The name that an unknown was given."""
    return key.rpartition("|")[0]


def _check_modulus(modulus: Number) -> None:
    if modulus <= 0:
        raise InputError("a modulus must be positive")


def dense(form: Affine, columns: dict[str, int]) -> list[Number]:
    row: list[Number] = [0] * len(columns)
    for key, entry in form.items():
        row[columns[key]] = entry
    return row


def fresh_name(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def natural_order(names: Iterable[str]) -> list[str]:
    """Sorted so that x2 comes before x10."""
    return sorted(names, key=lambda name: (re.sub("[0-9]+", lambda digits: digits[0].zfill(20), name), name))


def _rank(forms: Iterable[Affine], keys: list[str]) -> int:
    integral = (scaled(form, common_denominator(form.values())) for form in forms)
    return rank([tuple(form.get(key, 0).numerator for key in keys) for form in integral])
