"""Turns a sympy expression into the same tree that the parser makes of text.

Importing this file imports sympy, so do that only once a sympy object is in hand.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import sympy

from barvinok.model.arrays import shown
from barvinok.syntax.tree import Node
from cones.errors import InputError

_FUNCTIONS = {
    sympy.floor: "floor",
    sympy.ceiling: "ceil",
    sympy.Abs: "abs",
    sympy.Min: "min",
    sympy.Max: "max",
}
_SERIES_FUNCTIONS = {sympy.exp: "exp", sympy.log: "log"}
_STEPS = sympy.floor, sympy.ceiling, sympy.Mod


def tree_of(
    term: Any, inspect: Callable[[Any, int], None], depth: int = 0, functions: Mapping[Any, str] = _FUNCTIONS
) -> Node:
    """The tree of any term. What has no counterpart in text becomes a call of a function with no name.

    `inspect` is given each term and its depth before the term's arguments are read, and may refuse it.
    """
    inspect(term, depth)
    if isinstance(term, sympy.Rational):
        return Node("number", number=Fraction(term.p, term.q), source=term)
    if isinstance(term, sympy.Symbol | sympy.Indexed):
        return Node("name", name=term.name, source=term)
    if isinstance(term, sympy.Piecewise):  # its conditions are no arithmetic
        return Node("call", source=term)
    parts = [tree_of(argument, inspect, depth + 1, functions) for argument in term.args]
    if isinstance(term, sympy.Add):
        return Node("sum", parts, source=term)
    if isinstance(term, sympy.Mul):
        return Node("product", parts, source=term)
    if isinstance(term, sympy.Pow):
        return Node("power", parts, source=term)
    if isinstance(term, sympy.Mod):
        return Node("product", (parts[0], Node("modulus", parts[1:])), source=term)
    name = next((name for function, name in functions.items() if isinstance(term, function)), "")
    return Node("call", parts, name=name, source=term)


def holds_steps(expression: Any) -> bool:
    return bool(expression.has(*_STEPS))


def formula_tree(
    expression: Any, symbols: dict[str, Any], wanted: str, *, steps: bool = False, series: bool = False
) -> Node:
    """The tree of a rational function with rational coefficients.

    `symbols` gains the expression's symbols by name, so that results can use the same ones. `wanted` says what
    the expression has to be, and completes the refusal "sin(x) is not ...". With `steps`, it may hold
    floor, ceiling and Mod. With `series`, it may hold exp, log and rational powers.
    """

    def inspect(term: Any, depth: int) -> None:
        if term.is_Symbol:
            if symbols.setdefault(term.name, term) != term:
                raise InputError(f"two different symbols are named {term.name}")
        elif (steps and isinstance(term, _STEPS)) or (series and _is_series(term)):
            return
        elif term.is_Float:
            raise InputError(f"the float {shown(term)} is not exact; use a Rational")
        elif not (term.is_Rational or term.is_Add or term.is_Mul or (term.is_Pow and term.exp.is_Integer)):
            raise InputError(f"{shown(term, 80)} is not {wanted}")

    return tree_of(expression, inspect, functions=_SERIES_FUNCTIONS if series else _FUNCTIONS)


def _is_series(term: Any) -> bool:
    return bool(isinstance(term, tuple(_SERIES_FUNCTIONS)) or (term.is_Pow and term.exp.is_Rational))
