"""Reads the sides of a general scalar product: annihilators, or closed forms."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from barvinok.scalar_products.general.closed_forms import Summand, summands_of
from barvinok.scalar_products.general.operators import Algebra, Operator
from barvinok.scalar_products.reading import (
    NotPolynomial,
    constant_of,
    largest_index,
    polynomial_of,
    side_tree,
)
from barvinok.syntax.messages import shortened
from barvinok.syntax.tree import Node
from cones.errors import InputError, LimitError

# The largest index of a power sum. Even for exponentials, no equation is in reach beyond 8.
MAX_INDEX = 12
# The total degree of an annihilator, and the pairs of terms in one product. So many take about a second.
MAX_DEGREE = 100
MAX_PAIRS = 200_000

_DERIVATIVE = re.compile(r"[dD]_?(?:t|(?:p_?)?([0-9]+))")
_DERIVATIVE_IN_TEXT = re.compile(r"(?<![^\W\d])[dD]_?(?:t|p?_?[\[{]?[0-9]+)(?![^\W\d])")
# A line that ends with an operator goes on in the next.
_SEPARATOR = re.compile(r"[,;]|(?<![-+*/^(\s])\s*\n")
_EQUALS_ZERO = re.compile(r"=\s*0\s*$")


class Side(NamedTuple):
    """The trees of the annihilators, or the one tree of a closed form."""

    trees: list[Node]
    is_operators: bool


def is_operators(side: Any) -> bool:
    """Whether a side is given by annihilators: it is a list or a tuple, or it names a derivative."""
    if isinstance(side, str):
        return _DERIVATIVE_IN_TEXT.search(side) is not None
    symbols = getattr(side, "free_symbols", ())
    return isinstance(side, list | tuple) or any(_DERIVATIVE.fullmatch(str(symbol)) for symbol in symbols)


def read_side(side: Any) -> Side:
    if not is_operators(side):
        return Side([side_tree(side)], False)
    trees = []
    for item in side if isinstance(side, list | tuple) else [side]:
        if not isinstance(item, str):
            trees.append(_derivatives_last(item))
            continue
        text = item.strip()
        if text[:1] + text[-1:] in ("[]", "{}") and text.count(text[0]) == 1:
            text = text[1:-1]
        for part in filter(str.strip, _SEPARATOR.split(text)):
            try:
                trees.append(side_tree(_EQUALS_ZERO.sub("", part).replace("\n", " ")))
            except InputError as error:
                raise type(error)(f"annihilator {len(trees) + 1}: {error.cause}") from None
    if not trees:
        raise InputError("the list of annihilators is empty")
    return Side(trees, True)


def _derivatives_last(expression: Any) -> Node:
    """Sympy sorts the factors that commute. So if a derivative commutes, the derivatives are taken to act first."""
    symbols = getattr(expression, "free_symbols", ())
    if not any(symbol.is_commutative and _DERIVATIVE.fullmatch(str(symbol)) for symbol in symbols):
        return side_tree(expression)
    return Node("call", [side_tree(expression)], name="commutative")


def _variable_of(name: str) -> int | None:
    """0 for dt and i for di."""
    if not (match := _DERIVATIVE.fullmatch(name)):
        return None
    if match[1] and not (len(match[1]) < 9 and int(match[1]) > 0):
        raise InputError(f"{shortened(name)} is unknown; the derivatives are dt, d1, d2, ...")
    return int(match[1] or 0)


def index_of(sides: Sequence[Side]) -> int:
    """The least k such that the sides hold no power sum beyond p_k."""
    trees = [tree for side in sides for tree in side.trees]
    k = max(largest_index(trees), *(_variable_of(name) or 0 for tree in trees for name in tree.names()), 1)
    if k > MAX_INDEX:
        raise LimitError(f"with annihilators or closed forms, an index may be at most {MAX_INDEX}, not {k}")
    return k


def closed_form(side: Side, k: int) -> list[Summand]:
    return summands_of(side.trees[0], k)


def annihilators(side: Side, algebra: Algebra) -> list[Operator]:
    """Those that were given, without any that are 0."""
    operators = []
    for number, tree in enumerate(side.trees, 1):
        try:
            operators.append(_operator(tree, algebra, False))
        except InputError as error:
            kind = InputError if isinstance(error, NotPolynomial) else type(error)
            raise kind(f"annihilator {number}: {error.cause}") from None
    if not any(operators):
        raise InputError("all the annihilators of a side are 0")
    return [operator for operator in operators if operator]


def _operator(node: Node, algebra: Algebra, commutes: bool) -> Operator:
    if node.kind == "call" and node.name == "commutative":
        return _operator(node.parts[0], algebra, True)
    if all(_variable_of(name) is None for name in node.names()):
        return algebra.of_polynomial(polynomial_of(node, algebra.k))
    if node.kind == "name":
        return algebra.derivatives[_variable_of(node.name) or 0]
    if node.kind in ("call", "divisor"):
        raise InputError("a derivative cannot stand in a function or in a denominator")
    if node.kind == "power":
        exponent = polynomial_of(node.parts[1], algebra.k)
        power = constant_of(exponent)
        if not exponent.is_constant() or power.q != 1 or not 0 <= power <= MAX_DEGREE:
            raise InputError(f"the exponent of an operator must be an integer from 0 to {MAX_DEGREE}")
        parts = [_operator(node.parts[0], algebra, commutes)] * int(power.p)
    else:
        parts = [_operator(part, algebra, commutes) for part in node.parts]
    if node.kind == "negation":
        return -parts[0]
    if node.kind == "sum":
        return sum(parts, algebra.zero)
    value = algebra.one
    for part in parts:
        if len(value) * len(part) > MAX_PAIRS or algebra.degree(value) + algebra.degree(part) > MAX_DEGREE:
            raise LimitError(
                f"a product is past the limits of degree {MAX_DEGREE} and {MAX_PAIRS} pairs of terms"
            )
        value = value * part if commutes else algebra.product(value, part)
    return value
