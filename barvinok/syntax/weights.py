"""Reads a weight from text, a number or a sympy expression. Affine parts stay whole, as forms."""

import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from math import lcm
from typing import Any

from barvinok.model.arrays import exact_number
from barvinok.syntax.formulas import parse_formula
from barvinok.syntax.messages import shortened
from barvinok.syntax.tree import Node
from cones.errors import InputError, LimitError
from cones.integers import unit_rows
from ehrhart.algebra.form_arithmetic import (
    RationalPolynomial,
    polynomial_power,
    polynomial_product,
    polynomial_sum,
    times_term,
)
from ehrhart.algebra.polynomial import Polynomial, highest_degree

_WANTED = "a polynomial"
_STEP = r"(?i)%|//|[\u230a\u2308]|(?<![^\W\d])(?:floord?|ceil(?:ing|d)?)\s*+\("
_MOD = r"(?i)(?<![^\W\d])mod(?!\w)"
# Square brackets around a quotient, which isl reads as its floor.
_BRACKETED_QUOTIENT = r"\[[^][]*/ *+[0-9]++ *+\]"


def has_steps(weight: Any, names: Collection[str] = ()) -> bool:
    """Whether a weight holds floor, ceil or mod. The word `mod` does not count if it is one of the `names`."""
    if isinstance(weight, str):
        text = re.sub("#.*", "", weight) if "#" in weight else weight
        return bool(re.search(_STEP, text)) or any(word not in names for word in re.findall(_MOD, text))
    if not _is_sympy(weight):
        return False
    from barvinok.syntax.from_sympy import holds_steps

    return holds_steps(weight.as_expr())


def read_weight(weight: Any, names: Sequence[str], role: str = "the weight") -> tuple[Polynomial, int]:
    """A polynomial with integer coefficients and sorted terms, and the number that divides it to give the weight."""
    with refusals_of(role):
        if has_steps(weight, names):
            raise InputError(
                "with floor, ceil or mod it is not a polynomial; only a count takes such a weight"
            )
        return WeightEvaluator(names).polynomial(weight_tree(weight))


@contextmanager
def refusals_of(role: str) -> Iterator[None]:
    """Puts the role, such as "the weight", and the line before the cause of each refusal."""
    try:
        yield
    except InputError as error:
        place = "" if error.line is None else f", line {error.line}"
        raise type(error)(f"{role}{place}: {error.cause}") from None
    except RecursionError:
        raise LimitError(f"{role} is nested too deeply") from None


def _is_sympy(weight: Any) -> bool:
    return hasattr(weight, "free_symbols") and hasattr(weight, "as_expr")


def weight_tree(weight: Any, step_names: Collection[str] | None = None) -> Node:
    """If `step_names`, the names of the variables, are given, the weight may hold floor, ceil and mod."""
    if isinstance(weight, str):
        tree, headers = parse_formula(weight, _WANTED, step_names)
        if headers:
            raise InputError(f"unexpected '{min(headers)}:'")
        if "[" in weight and (quotient := re.search(_BRACKETED_QUOTIENT, re.sub("#.*", "", weight))):
            note = (
                f"the square brackets of {shortened(quotient[0])} only group; to round down, write floor(...)"
            )
            warnings.warn(note, stacklevel=2)
        return tree
    if _is_sympy(weight):
        from barvinok.syntax.from_sympy import formula_tree

        return formula_tree(weight.as_expr(), {}, _WANTED, steps=step_names is not None)
    if not hasattr(weight, "__float__"):
        raise InputError(f"expected text, a number or a sympy expression, not {type(weight).__name__}")
    return Node("number", number=exact_number(weight, "a constant"))


class WeightEvaluator:
    """Evaluates trees as polynomials in affine forms of the named coordinates, and of `more` that have no names."""

    def __init__(self, names: Sequence[str], more: int = 0) -> None:
        self._names = names
        self.units = unit_rows(len(names) + more + 1)[1:]
        # x1, ..., xn reach coordinates whose own names cannot be typed, unless that could be misread.
        numbered = not any(re.fullmatch(r"x[0-9]+", name) for name in names)
        self._places: dict[str, int] = {}
        for place, name in enumerate(names):
            self._places[name] = place
            if numbered:
                self._places[f"x{place + 1}"] = place

    def polynomial(self, tree: Node) -> tuple[Polynomial, int]:
        terms = self.value(tree)
        divisor = lcm(*(coefficient.denominator for coefficient in terms.values()))
        # The order of the terms fixes that of the kernel's channels, on which a checkpoint depends.
        return {product: int(terms[product] * divisor) for product in sorted(terms)}, divisor

    def place(self, name: str, line: int | None = None) -> int:
        """The number of the coordinate that a name stands for, from 0."""
        if name not in self._places:
            known = shortened(", ".join(self._names)) or "none"
            raise InputError(f"{shortened(name)} is not a coordinate ({known})", line=line)
        return self._places[name]

    def value(self, node: Node) -> RationalPolynomial:
        if node.kind == "number":
            return {(): node.number} if node.number else {}
        if node.kind == "name":
            return {((self.units[self.place(node.name, node.line)], 1),): 1}
        values = [self.value(part) for part in node.parts]
        if node.kind == "negation":
            return times_term(values[0], (), -1)
        if node.kind == "sum":
            return polynomial_sum(values)
        if node.kind == "product":
            return polynomial_product(values)
        if node.kind == "divisor":
            return _power(values[0], {(): -1}, node.line)
        assert node.kind == "power"
        return _power(values[0], values[1], node.line)


def _power(base: RationalPolynomial, exponent: RationalPolynomial, line: int | None) -> RationalPolynomial:
    number = exponent.get((), 0)
    if highest_degree(exponent) or number.denominator != 1:
        raise InputError("an exponent must be an integer", line=line)
    if number < 0 and (highest_degree(base) or not base):
        raise InputError("a polynomial can only be divided by a number other than 0", line=line)
    return polynomial_power(base, int(number), line)
