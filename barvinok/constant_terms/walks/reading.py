"""Reads a step polynomial, and decides how its denominators expand."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from barvinok.constant_terms.function import ElliottEvaluator, Factored
from barvinok.constant_terms.text import LaurentWriter
from barvinok.constant_terms.walks.steps import Steps
from barvinok.syntax.formulas import parse_formula
from barvinok.syntax.messages import shortened
from barvinok.syntax.tree import Node
from cones.errors import InputError, LimitError
from cones.integers import Number, Row
from ehrhart.algebra.combine import combined
from ehrhart.algebra.factoring import irreducible_factors
from ehrhart.algebra.laurent import Quotient, collected

_WANTED = "a rational function"
# The signs of the quadrants, with rising powers first.
_QUADRANTS: tuple[Row, ...] = tuple(product((1, -1), repeat=2))


def read_steps(function: Any) -> tuple[Steps, tuple[str, ...]]:
    """The steps, and the variables that occur. A single variable other than x counts as y."""
    try:
        tree = _tree(function)
        present = tuple(sorted(set(tree.names())))
        if len(present) > 1 and present != ("x", "y"):
            listed = shortened(", ".join(present))
            raise InputError(f"write the steps in x and y, or in one variable, and not in {listed}")
        names = ("x", present[-1] if present and present != ("x",) else "y")
        return _Reader(names).steps(tree), present
    except RecursionError:
        raise LimitError("the expression is nested too deeply") from None


def _tree(function: Any) -> Node:
    if isinstance(function, Number):
        return Node("number", number=function)
    if isinstance(function, str):
        tree, headers = parse_formula(function, _WANTED)
        if headers:
            raise InputError(f"the header {min(headers)} does not apply to steps")
        return tree
    if not hasattr(function, "as_expr"):
        raise InputError(f"expected the steps as text or a sympy expression, not {type(function).__name__}")
    from barvinok.syntax.from_sympy import formula_tree

    return formula_tree(function.as_expr(), {}, _WANTED)


class _Reader:
    """1/(1 - y) and -1/y/(1 - 1/y) are one function, but two sets of steps. So the tree decides, not its value."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._evaluator = ElliottEvaluator(names)

    def steps(self, tree: Node) -> Steps:
        denominators = list(self._denominators(tree, False))
        allowed = [self._quadrants(denominator) for denominator in denominators]
        signs = next((q for q in _QUADRANTS if all(q in quadrants for quadrants in allowed)), None)
        if signs is None:
            raise InputError(
                "the denominators must all be polynomials in x or in 1/x, and in y or in 1/y, "
                "each with a constant term"
            )
        numerator, factors = self._fraction(_reflected(tree, self._signs(signs)))
        # Only a negative constant term leaves a doubt: y^2/(y - 1) is often meant as y + 1 + 1/y + ...
        for denominator in denominators if factors else ():
            written = self._value(_reflected(denominator, self._signs(signs))).expanded().numerator
            (exponent, coefficient), *_ = monomials = written.monomials()
            if coefficient < 0 and not any(exponent):
                text = LaurentWriter(self._names).polynomial(_reflection(Steps(monomials), signs).numerator)
                warnings.warn(
                    f"1/({shortened(text)}) is expanded about its constant term, which is negative; "
                    "write 1/(1 - m) for the steps 1 + m + m^2 + ...",
                    stacklevel=5,
                )
        parts = [
            part for f, k in factors for part, repeats in irreducible_factors(f) for _ in range(k * repeats)
        ]
        return _reflection(Steps(numerator.monomials(), tuple(parts)), signs)

    def _signs(self, signs: Row) -> dict[str, int]:
        return dict(zip(self._names, signs))

    def _value(self, node: Node) -> Factored:
        return self._evaluator.summands(Node("product", (node,)))[0]

    def _fraction(self, node: Node) -> Quotient:
        return combined(collected(term.expanded() for term in self._evaluator.summands(node)), 2)

    def _denominators(self, node: Node, is_inverted: bool) -> Iterator[Node]:
        """The sums that are divided by, but for those that cancel in a quotient like (1 - x^3)/(1 - x)."""
        if node.kind == "power":
            is_negative = self._evaluator.exponent(node.parts[1]) < 0
            yield from self._denominators(node.parts[0], is_inverted != is_negative)
        elif node.kind == "sum":
            if is_inverted:
                yield node
            for part in node.parts:
                yield from self._denominators(part, False)
        else:
            inner = is_inverted != (node.kind == "divisor")
            found = [sum_ for part in node.parts for sum_ in self._denominators(part, inner)]
            if found and node.kind == "product" and not is_inverted and self._cancels(node, found):
                return
            yield from found

    def _cancels(self, node: Node, denominators: list[Node]) -> bool:
        has_quadrant = set(_QUADRANTS).intersection(*map(self._quadrants, denominators))
        return (len(denominators) == 1 or bool(has_quadrant)) and not self._fraction(node).denominator

    def _quadrants(self, denominator: Node) -> list[Row]:
        """Those in which it is a power series with a constant term. Failing that, its lowest monomial leads."""
        leaders = {}
        for signs in _QUADRANTS:
            unit, powers = self._value(_reflected(denominator, self._signs(signs)))
            if not unit:
                raise InputError("division by zero", line=denominator.line)
            if all(min(exponent) >= 0 for factor in powers for exponent, _ in factor):
                leaders[signs] = _reflection(Steps(unit.monomials()), signs).numerator[0][0]
        leader = (0, 0) if (0, 0) in leaders.values() else leaders.get(_QUADRANTS[0])
        return [signs for signs, own in leaders.items() if own == leader]


def _reflected(node: Node, signs: dict[str, int]) -> Node:
    if node.kind == "name":
        return node if signs[node.name] > 0 else Node("divisor", (node,), node.line)
    parts = [_reflected(part, signs) for part in node.parts]
    return Node(node.kind, parts, node.line, node.last_line, node.number, node.name)


def _reflection(steps: Steps, signs: Row) -> Steps:
    return steps.mapped(lambda e: (signs[0] * e[0], signs[1] * e[1]))
