"""Conditions, as isl, plain text and Normaliz spell them.

    formula     = disjunction {"implies" disjunction}
    disjunction = conjunction {"or" conjunction}
    conjunction = {"not"} clause {"and" {"not"} clause}
    clause      = "(" formula ")" | "true" | "false" | quantified | sum relation sum {relation sum}
    quantified  = ("exists" | "forall") (names ":" formula | "(" names ":" formula ")")

A clause goes into the system as soon as it is read. When a connective other than "and" turns out to apply to it, it
is cut out again, so a convex set pays nothing for the rest of the grammar.

Each sum is read into a tree by the parser of arithmetic, and evaluated at once as an affine form.
"""

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from barvinok.formats import limits
from barvinok.formats.affine import AffineEvaluator, required_number
from barvinok.formats.system import Affine, Clause, Mark, System, constant, disjunction
from barvinok.syntax.linear import LinearParser
from barvinok.syntax.parser import ROUNDINGS, check_nesting
from barvinok.syntax.tree import Node
from cones.errors import InputError
from cones.integers import Number
from cones.polyhedron import Polyhedron

if TYPE_CHECKING:
    from barvinok.model.sets import PresburgerSet

RELATIONS = {"<": "<", "<=": "<=", "=<": "<=", "=": "=", "==": "=", ">=": ">=", "=>": ">=", ">": ">"}
RELATIONS |= {"!=": "!=", "<>": "!="}

_AND = ("and", "&&", "&", "/\\")
_OR = ("or", "||", "\\/")
_CONNECTIVES = (*_OR, "implies")


def described_set(
    system: System,
    names: Sequence[str],
    parameters: Sequence[str],
    as_set: bool,
    adds_coordinates: bool = True,
) -> "Polyhedron | PresburgerSet":
    """A polyhedron if the system is one, unless the caller wants it `as_set` in any case."""
    if not as_set and (polyhedron := system.convex_set(names, parameters, adds_coordinates)) is not None:
        return polyhedron
    from barvinok.formats.presburger import whole_set

    return whole_set(system, names, parameters)


class ConditionReader:
    """Reads constraints into `system`. A format overrides the hooks at the end."""

    def __init__(self, parser: LinearParser) -> None:
        self.parser = parser
        self.scanner = parser.scanner
        self.system = System()
        # What the names stand for that a quantifier or a tuple has introduced.
        self.scope: dict[str, Affine] = {}
        self._open_brackets = 0
        self._evaluator = AffineEvaluator(
            self.system, self.variable, loose_coefficients=parser.signs_are_coefficients
        )

    def formula(self) -> None:
        scanner = self.scanner
        mark, position = self.system.mark(), scanner.start
        self._conjunction()
        if scanner.token.lower() not in _CONNECTIVES:
            return
        # "a implies b implies c" holds if a fails, or b fails, or c holds.
        failures: list[Clause] = []
        options = [self.cut(mark, position)]
        while scanner.token.lower() in _CONNECTIVES:
            if scanner.take().lower() == "implies":
                failures.append(disjunction(options).negated())
                options = []
            self.parser.skip_line_breaks()
            position = scanner.start
            self._conjunction()
            options.append(self.cut(mark, position))
            limits.check_clauses(len(failures) + len(options))
        self.system.add(disjunction(failures + options))

    def _conjunction(self) -> None:
        scanner = self.scanner
        while True:
            is_negated = False
            while scanner.accept("not", "!"):
                is_negated = not is_negated
                self.parser.skip_line_breaks()
            if is_negated:
                mark, position = self.system.mark(), scanner.start
                self._clause()
                self.system.add(self.cut(mark, position).negated())
            else:
                self._clause()
            if self._open_brackets:
                self.parser.skip_line_breaks()
            if not scanner.accept(*_AND):
                return
            self.parser.skip_line_breaks()

    def _clause(self) -> None:
        scanner = self.scanner
        word = scanner.token.lower()
        if word == "(" and self.brackets_hold_a_condition():
            with self.parser.nested():
                self._open_bracket()
                self.inner_formula(is_quantified=False)
                self._close_bracket()
        # `forall` is no keyword, so it may also be a variable.
        elif word == "exists" or (word == "forall" and _starts_names(scanner.following())):
            with self.parser.nested():
                self._quantified()
        elif word in ("true", "false"):
            scanner.take()
            if word == "false":
                self.system.compare(constant(-1), ">=", {})
        else:
            self.comparisons()

    def _open_bracket(self) -> None:
        self.scanner.take()
        self._open_brackets += 1
        self.parser.skip_line_breaks()

    def _close_bracket(self) -> None:
        self.scanner.expect(")")
        self._open_brackets -= 1

    def _quantified(self) -> None:
        scanner, system, outer = self.scanner, self.system, self.scope
        self.scope = dict(outer)
        before_names, position = system.mark(), scanner.start
        word = scanner.take().lower()
        if is_bracketed := scanner.token == "(":
            self._open_bracket()
        while scanner.token != ":":
            if not self.parser.at_name():
                raise scanner.unexpected(f"a variable after '{word}'")
            name = scanner.take().replace(" ", "")
            self.scope[name] = self._definition(name) if scanner.accept("=") else system.unknown(name)
            self.note_bound(name)
            if not scanner.accept(","):
                break
        scanner.expect(":")
        self.parser.skip_line_breaks()
        before_body = system.mark()
        self.inner_formula(is_quantified=True)
        if is_bracketed:
            self._close_bracket()
        if word == "forall":
            system.add(system.cut(before_body).negated())
            system.add(self.cut(before_names, position).negated())
        self.scope = outer

    def _definition(self, name: str) -> Affine:
        """The value of `e` in `exists e = floor(x/2)`. Any other value need not be an integer, so it is an equation."""
        tree = self.tree_of(self.parser.sum)
        value = self._evaluator.evaluate(tree)
        if tree.kind == "call" and tree.name in ROUNDINGS:
            return value
        unknown = self.system.unknown(name)
        self.system.compare(unknown, "=", value)
        return unknown

    def relation(self) -> str:
        if self.scanner.token not in RELATIONS:
            raise self.scanner.unexpected("one of <=, <, =, >, >=")
        return RELATIONS[self.scanner.take()]

    def compare_all(self, lefts: list[Affine], sign: str, rights: list[Affine]) -> None:
        limits.check_shape(len(lefts) * len(rights), 0)
        for left in lefts:
            for right in rights:
                self.system.compare(left, sign, right)

    def sum(self) -> Affine:
        return self.form_of(self.parser.sum)

    def modulus(self) -> Number:
        return required_number(self.form_of(self.parser.factor), "a modulus")

    def form_of(self, rule: Callable[[], Node]) -> Affine:
        """Reads an expression by one of the parser's rules, and evaluates it."""
        return self._evaluator.evaluate(self.tree_of(rule))

    def tree_of(self, rule: Callable[[], Node]) -> Node:
        try:
            return rule()
        except InputError:
            # Of two faults the first is reported, even if only the second is one of syntax.
            for fragment in self.parser.fragments():
                self._evaluator.evaluate(fragment)
            raise

    # The hooks of a format.

    def brackets_hold_a_condition(self) -> bool:
        """Tells the bracket that opens `(x < 1 and y < 1)` from the one that opens `(x + y) < 1`."""
        depth = 0
        marks = re.compile(r"(?i)[()<=>]|\b(?:true|false|exists)\b")
        for mark in marks.finditer(self.scanner.text, self.scanner.start):
            if mark[0] not in ("(", ")"):
                return True
            depth += 1 if mark[0] == "(" else -1
            check_nesting(depth)
            if depth == 0:
                break
        return False

    def comparisons(self) -> None:
        """Reads a clause that is a chain of comparisons."""
        raise NotImplementedError

    def inner_formula(self, is_quantified: bool) -> None:
        """Reads what stands in brackets, or after a quantifier's colon."""
        self.formula()

    def cut(self, mark: Mark, position: int) -> Clause:
        """Takes out what was read since the mark, which was made at this position in the text."""
        return self.system.cut(mark)

    def note_bound(self, name: str) -> None:
        """Is called for each name that a quantifier introduces."""

    def variable(self, name: str) -> Affine:
        """The form that a name stands for."""
        return dict(self.scope[name]) if name in self.scope else self.system.variable(name)


def _starts_names(token: str) -> bool:
    return token == "(" or (token[:1].isidentifier() and token.lower() not in (*_AND, *_CONNECTIVES, "mod"))
