"""Reads a side of a scalar product: text or sympy becomes a tree, and a tree a polynomial or an exponent."""

import re
from collections.abc import Iterable
from typing import Any

from flint import fmpq, fmpq_mpoly

from barvinok.model.arrays import exact_number
from barvinok.scalar_products.symmetric import MAX_INDEX, complete, elementary, power_sum, ring
from barvinok.syntax.formulas import parse_formula
from barvinok.syntax.messages import shortened
from barvinok.syntax.tree import Node
from cones.errors import InputError, LimitError
from ehrhart.algebra.form_arithmetic import MAX_BITS, MAX_DEGREE, MAX_PAIRS
from ehrhart.algebra.laurent import to_flint

_WANTED = "supported in a scalar product"
_SYMMETRIC = re.compile(r"([phe])_?([0-9]+)")
_PLETHYSM = re.compile(r"(?<![^\W\d])[phe]_?(?:[0-9]+|\[[0-9]+\]|\{[0-9]+\})\s*\[")
_BASES = {"p": power_sum, "h": complete, "e": elementary}


class NotPolynomial(InputError):
    """A formula is well formed, but it is no polynomial."""


def side_tree(side: Any) -> Node:
    """The tree of text, a sympy expression or a number. Its calls are exp, log and sqrt, each of one argument.

    The names are not looked at, so the tree may hold others than t, p1, h2 and e3. `e^x` is read as exp(x).
    """
    if isinstance(side, str):
        if plethysm := _PLETHYSM.search(side):
            raise InputError(
                f"{plethysm[0]}...] is a plethysm, which is not supported; for a product write *"
            )
        tree, headers = parse_formula(side, _WANTED, series=True)
        if headers:
            raise InputError(f"unexpected '{min(headers)}:'")
        return _normalized(tree)
    if hasattr(side, "free_symbols") and hasattr(side, "as_expr"):
        from barvinok.syntax.from_sympy import formula_tree

        return _normalized(formula_tree(side.as_expr(), {}, _WANTED, series=True))
    if not hasattr(side, "__float__"):
        raise InputError(f"expected text or a sympy expression, not {type(side).__name__}")
    return Node("number", number=exact_number(side, "a constant"))


def _normalized(node: Node) -> Node:
    node.parts = [_normalized(part) for part in node.parts]
    if node.kind == "power" and node.parts[0].kind == "name" and node.parts[0].name in ("e", "E"):
        return Node("call", node.parts[1:], node.line, node.last_line, name="exp")
    if node.kind == "call" and len(node.parts) != 1:
        raise InputError(f"{node.name} takes one argument", line=node.line)
    return node


def symmetric_name(name: str) -> tuple[str, int] | None:
    """("h", 2) for h2 or h_2, and likewise for p and e. None for any other name."""
    if not (match := _SYMMETRIC.fullmatch(name)):
        return None
    if len(match[2]) > 9 or int(match[2]) > MAX_INDEX:
        raise LimitError(f"the index of {shortened(name)} is past the limit of {MAX_INDEX}")
    return match[1], int(match[2])


def largest_index(trees: Iterable[Node]) -> int:
    """The least k, at least 1, such that `ring(k)` holds all the symmetric functions in the trees."""
    return max([1, *(found[1] for tree in trees for name in tree.names() if (found := symmetric_name(name)))])


def named_polynomial(name: str, k: int, line: int | None = None) -> fmpq_mpoly:
    """What a name stands for in `ring(k)`."""
    if name == "t":
        return ring(k).gen(0)
    if (found := symmetric_name(name)) is None or found == ("p", 0):
        known = "the names are t, p1, p2, ..., h1, h2, ... and e1, e2, ..."
        raise InputError(f"{shortened(name)} is unknown; {known}", line=line)
    return _BASES[found[0]](found[1], k)


def polynomial_of(node: Node, k: int) -> fmpq_mpoly:
    """The value of a tree in `ring(k)`. If it has none, this raises `NotPolynomial`."""
    if node.kind == "number":
        return ring(k).constant(to_flint(node.number))
    if node.kind == "name":
        return named_polynomial(node.name, k, node.line)
    if node.kind == "call":
        raise NotPolynomial(f"{node.name}(...) is not a polynomial", line=node.line)
    value, *others = (polynomial_of(part, k) for part in node.parts)
    if node.kind == "negation":
        return -value
    if node.kind == "divisor":
        return bounded_power(value, ring(k).constant(-1), node.line)
    if node.kind == "power":
        return bounded_power(value, others[0], node.line)
    for other in others:
        value = value + other if node.kind == "sum" else bounded_product(value, other, node.line)
    return value


def bounded_product(left: fmpq_mpoly, right: fmpq_mpoly, line: int | None) -> fmpq_mpoly:
    if len(left) * len(right) > MAX_PAIRS:
        raise LimitError(f"a product has more than the limit of {MAX_PAIRS} pairs of monomials", line=line)
    if left.total_degree() + right.total_degree() > MAX_DEGREE:
        raise LimitError(f"the degree may be at most {MAX_DEGREE}", line=line)
    return left * right


def bounded_power(base: fmpq_mpoly, exponent: fmpq_mpoly, line: int | None) -> fmpq_mpoly:
    number = constant_of(exponent)
    if not exponent.is_constant() or number.q != 1:
        raise NotPolynomial("an exponent in a polynomial must be an integer", line=line)
    if number < 0:
        if base.is_zero():
            raise InputError("division by zero", line=line)
        if not base.is_constant():
            raise NotPolynomial("a polynomial can only be divided by a number", line=line)
        base = base.context().constant(1 / constant_of(base))
    power = abs(int(number.p))
    if power * base.total_degree() > MAX_DEGREE:
        raise LimitError(f"the degree may be at most {MAX_DEGREE}", line=line)
    bits = max((coefficient.height_bits() for coefficient in base.coeffs()), default=1)
    if power * bits > MAX_BITS:
        raise LimitError(f"a power has more than the limit of {MAX_BITS} bits", line=line)
    if len(base) < 2:
        return base**power
    value = base.context().constant(1)
    for _ in range(power):
        value = bounded_product(value, base, line)
    return value


def constant_of(polynomial: fmpq_mpoly) -> fmpq:
    """The constant term."""
    return polynomial[(0,) * polynomial.context().nvars()]


def exponent_of(node: Node, k: int) -> fmpq_mpoly | None:
    """The polynomial f in `ring(k)` if the tree is exp f, and otherwise None.

    The tree may be a product, a quotient or a power of exponentials. The number 1 is exp 0.
    """
    try:
        return _logarithm(node, k)
    except NotPolynomial:
        return None


def _logarithm(node: Node, k: int) -> fmpq_mpoly:
    if node.kind == "call" and node.name == "exp":
        return polynomial_of(node.parts[0], k)
    if node.kind == "call" and node.name == "sqrt":
        return _logarithm(node.parts[0], k) / 2
    if node.kind == "divisor":
        return -_logarithm(node.parts[0], k)
    if node.kind == "power":
        return bounded_product(_logarithm(node.parts[0], k), polynomial_of(node.parts[1], k), node.line)
    if node.kind == "product":
        return sum((_logarithm(part, k) for part in node.parts), ring(k).constant(0))
    if polynomial_of(node, k).is_one():
        return ring(k).constant(0)
    raise NotPolynomial("this is no exponential", line=node.line)
