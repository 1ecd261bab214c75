"""Reads a weight that may hold floor, ceil and mod of affine forms, as a polynomial with a variable for each."""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd
from typing import Any

from barvinok.formats import limits
from barvinok.formats.affine import AffineEvaluator
from barvinok.formats.presburger import Translator
from barvinok.formats.system import System
from barvinok.model.sets import StepWeight
from barvinok.model.step_forms import Form, variable
from barvinok.syntax.parser import ROUNDINGS
from barvinok.syntax.tree import Node
from barvinok.syntax.weights import WeightEvaluator, has_steps, refusals_of, weight_tree
from cones.errors import InputError, LimitError
from cones.integers import Number
from ehrhart.algebra.form_arithmetic import RationalPolynomial, polynomial_product


def read_step_weight(weight: Any, names: Sequence[str]) -> StepWeight:
    """A weight as text, a number or a sympy expression. Its first arguments are the `names`, in their order."""
    with refusals_of("the weight"):
        return _weight(weight_tree(weight, names if has_steps(weight, names) else None), names, names, False)


def isl_weight(tree: Node, typed: Sequence[str], names: Sequence[str]) -> StepWeight:
    """A polynomial of isl's, in which each of the `typed` names stands for the one of `names` in its place."""
    return _weight(tree, typed, names, True)


def _weight(tree: Node, typed: Sequence[str], names: Sequence[str], is_isl: bool) -> StepWeight:
    steps = _Steps(WeightEvaluator(typed), names, is_isl)
    steps.find(tree)
    limits.check_shape(0, len(steps.arguments))
    polynomial, divisor = _StepEvaluator(typed, steps).polynomial(tree)
    return StepWeight(tuple(steps.arguments), polynomial, divisor)


def _step_end(node: Node) -> int:
    """How many parts of a product its last `mod` or `//` covers, itself included."""
    return max(
        (i for i, part in enumerate(node.parts, 1) if part.kind in ("modulus", "floor divisor")), default=0
    )


class _Steps:
    """Finds the outermost floors and remainders of a tree. Each is a number, or one times an argument."""

    def __init__(self, plain: WeightEvaluator, names: Sequence[str], is_isl: bool) -> None:
        self.arguments = {variable(name): place for place, name in enumerate(names)}
        self.found: dict[Node, tuple[Number, int | None]] = {}
        self._system = System()
        self._keys = {f"x{place}": name for place, name in enumerate(names)}
        self._affine = AffineEvaluator(
            self._system, lambda name: {f"x{plain.place(name)}": 1}, loose_coefficients=is_isl
        )

    def find(self, node: Node) -> None:
        rest = node.parts
        if node.kind == "call":
            self._add(node, node)
            return
        if end := _step_end(node):
            self._add(node, Node("product", node.parts[:end], node.line, node.last_line))
            rest = node.parts[end:]
        for part in rest:
            self.find(part)

    def _add(self, node: Node, step: Node) -> None:
        try:
            value = self._affine.evaluate(step)
        except LimitError:
            raise
        except InputError as error:
            if "linear" not in error.cause:
                raise
            cause = "floor, ceil and mod take only linear terms and a number to divide by, as in y*((x + 1) mod 3)"
            raise InputError(cause, line=error.line) from None
        if self._system.choices or (step.kind == "call" and step.name not in ROUNDINGS):
            raise InputError(
                "a polynomial cannot hold min, max or abs; write a piece for each case", line=node.line
            )
        form, divisor = Translator(self._system, ()).form(value, self._keys)
        if not form.slopes:
            self.found[node] = Fraction(form.constant, divisor), None
            return
        factor = gcd(form.constant, *(slope for _, slope in form.slopes))
        form = Form(form.constant // factor, tuple((atom, slope // factor) for atom, slope in form.slopes))
        self.found[node] = Fraction(factor, divisor), self.arguments.setdefault(form, len(self.arguments))


class _StepEvaluator(WeightEvaluator):
    def __init__(self, names: Sequence[str], steps: _Steps) -> None:
        super().__init__(names, len(steps.arguments) - len(names))
        self._steps = steps.found

    def value(self, node: Node) -> RationalPolynomial:
        if node not in self._steps:
            return super().value(node)
        factor, place = self._steps[node]
        step: RationalPolynomial = (
            {() if place is None else ((self.units[place], 1),): factor} if factor else {}
        )
        if node.kind == "call":
            return step
        return polynomial_product([step, *map(self.value, node.parts[_step_end(node) :])])
