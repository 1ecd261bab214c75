"""Linear sympy relations and their logic, with `Mod`, `floor`, `ceiling`, `Min`, `Max`, `Abs` and `Piecewise`."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import sympy

from barvinok.formats.affine import AffineEvaluator
from barvinok.formats.conditions import described_set
from barvinok.formats.system import (
    Affine,
    Clause,
    System,
    add_to,
    comparison,
    conditional,
    conjunction,
    constant,
    constant_value,
    disjunction,
    exclusive_or,
    natural_order,
)
from barvinok.model.arrays import exact_number, shown
from barvinok.syntax.from_sympy import tree_of
from barvinok.syntax.parser import check_nesting
from barvinok.syntax.tree import Node
from cones.errors import InputError
from cones.integers import Number
from cones.polyhedron import Polyhedron

if TYPE_CHECKING:
    from barvinok.model.sets import PresburgerSet

# What a symbol's assumptions say of its sign. sympy drops `x >= 0` for a nonnegative x before we see it.
_ASSUMPTIONS = {"is_positive": ">", "is_nonnegative": ">=", "is_negative": "<", "is_nonpositive": "<="}
_CONDITIONS = (
    *(sympy.Rel, sympy.And, sympy.Or, sympy.Not, sympy.Implies, sympy.Xor, sympy.Equivalent, sympy.ITE),
    *(type(sympy.true), type(sympy.false)),
)


def read(relations: Any, variables: Any, as_set: bool = False) -> "Polyhedron | PresburgerSet":
    reader = _RelationReader()
    names = None if variables is None else [reader.name(symbol) for symbol in _listed(variables, "variables")]
    for relation in _listed(relations, "relations"):
        reader.add(relation)
    found = natural_order(reader.system.variables.keys() - set(names or ()))
    return described_set(reader.system, *((found, []) if names is None else (names, found)), as_set)


def _listed(items: Any, role: str) -> list[Any]:
    if isinstance(items, str):
        raise InputError(f"{role}: expected sympy objects; for text, use Polyhedron.parse")
    if isinstance(items, set | frozenset):
        return sorted(items, key=sympy.default_sort_key)
    return list(items) if isinstance(items, Iterable | sympy.MatrixBase) else [items]


class _RelationReader:
    def __init__(self) -> None:
        self.system = System()
        self._symbols: dict[str, Any] = {}
        self._evaluator = _SympyEvaluator(self)
        self._clauses: dict[Any, Clause] = {}
        self._depth = 0

    def name(self, symbol: Any) -> str:
        if not isinstance(symbol, sympy.Symbol | sympy.Indexed) or str(symbol)[:1] in ("", "#"):
            raise InputError(f"expected a sympy symbol, not {shown(symbol, 60)}")
        name = str(symbol)
        if name not in self._symbols:
            self._symbols[name] = symbol
            self._add_assumptions(symbol, self.system.variable(name))
        if self._symbols[name] != symbol:
            raise InputError(f"two different symbols are both called {name}")
        return name

    def _add_assumptions(self, symbol: Any, form: Affine) -> None:
        for assumption, sign in _ASSUMPTIONS.items():
            if getattr(symbol, assumption):
                self.system.compare(form, sign, {})
                break
        if symbol.is_even or symbol.is_odd:
            self.system.congruence(add_to(dict(form), constant(1 if symbol.is_odd else 0)), 2)
        if symbol.is_prime or symbol.is_composite:
            raise InputError(f"the assumptions on {symbol} are not linear: it is prime or composite")
        if symbol.is_nonzero and symbol.is_positive is None and not symbol.is_odd:
            self.system.compare(form, "!=", {})

    def add(self, relation: Any) -> None:
        if isinstance(relation, bool):
            raise InputError("a relation is a Python bool; write an equation as sympy.Eq(a, b), not a == b")
        if isinstance(relation, sympy.And):
            for part in relation.args:
                self.add(part)
        elif relation is sympy.false:
            self.system.compare({}, ">", {})
        else:
            self.system.add(self.clause(relation))

    def clause(self, relation: Any) -> Clause:
        """A condition that occurs many times is read once."""
        if not isinstance(relation, _CONDITIONS):
            raise InputError(
                f"expected an inequality, an Eq, or logic such as And and Or of those, not {shown(relation, 60)}"
            )
        if relation not in self._clauses:
            self._depth += 1
            check_nesting(self._depth)
            self._clauses[relation] = self._new_clause(relation)
            self._depth -= 1
        return self._clauses[relation]

    def _new_clause(self, relation: Any) -> Clause:
        if isinstance(relation, sympy.Rel):
            sign = "=" if relation.rel_op == "==" else relation.rel_op
            return comparison(self.form(relation.lhs), sign, self.form(relation.rhs))
        parts = [self.clause(part) for part in relation.args]
        if isinstance(relation, sympy.And) or relation is sympy.true:
            return conjunction(parts)
        if isinstance(relation, sympy.Not):
            return parts[0].negated()
        if isinstance(relation, sympy.Implies):
            return disjunction([parts[0].negated(), parts[1]])
        if isinstance(relation, sympy.Xor):
            return exclusive_or(parts)
        if isinstance(relation, sympy.Equivalent):
            return disjunction([conjunction(parts), disjunction(parts).negated()])
        return conditional(*parts) if isinstance(relation, sympy.ITE) else disjunction(parts)

    def form(self, side: Any) -> Affine:
        return self._evaluator.evaluate(
            tree_of(side, lambda term, depth: check_nesting(self._depth + depth - 1))
        )

    def piecewise(self, term: Any) -> Affine:
        *cases, (last, otherwise) = term.args
        if otherwise is not sympy.true:
            raise InputError(f"{shown(term, 60)} needs a last case whose condition is True")
        self._depth += 2  # reading a case takes twice the frames of a connective
        form = self.form(last)
        for value, test in reversed(cases):
            form = self.system.either(self.clause(test), self.form(value), form)
        self._depth -= 2
        return form


class _SympyEvaluator(AffineEvaluator):
    """Takes floats that are integers, and shows the sympy term in a refusal, as there is no line to name."""

    def __init__(self, reader: _RelationReader) -> None:
        super().__init__(reader.system, reader.system.variable)
        self._reader = reader

    def form(self, node: Node) -> Affine:
        if node.kind == "name":
            return {self._reader.name(node.source): 1}
        if isinstance(node.source, sympy.Float):
            return constant(exact_number(float(node.source), "relations"))
        if isinstance(node.source, sympy.Piecewise):
            return self._reader.piecewise(node.source)
        return super().form(node)

    def operands(self, node: Node) -> list[Affine]:
        forms = list(super().operands(node))
        if not _is_linear(node, [constant_value(form) for form in forms]):
            raise InputError(f"{shown(node.source, 60)} is not linear with rational coefficients")
        return forms


def _is_linear(node: Node, values: list[Number | None]) -> bool:
    """`values` are those of the node's parts, with None for a part that holds a variable."""
    if node.kind == "call":
        return bool(node.name)
    if node.kind == "power":  # sympy spells an unevaluated quotient with the power -1
        return bool(values[0]) and values[1] == -1
    if node.kind == "product":
        return values[-1] is not None if node.parts[-1].kind == "modulus" else values.count(None) <= 1
    return True
