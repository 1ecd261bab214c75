"""Reads a closed form: a sum of products of rational powers of polynomials and of exponentials of polynomials."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from barvinok.scalar_products.reading import (
    NotPolynomial,
    bounded_power,
    bounded_product,
    constant_of,
    polynomial_of,
)
from barvinok.scalar_products.symmetric import ring
from barvinok.syntax.messages import shortened
from barvinok.syntax.tree import Node
from cones.errors import InputError, LimitError

# The summands of a side. Each pair of summands of the two sides has a system of its own.
MAX_SUMMANDS = 16

_OTHERWISE = "if the side is D-finite, give its annihilators"
Powers = list[tuple[fmpq_mpoly, fmpq]]


class Summand(NamedTuple):
    """factor * exp(exponent) * the product of base^power. All but the factor have the constant term 1 together.

    The bases are irreducible, distinct and have the constant term 1. No power is a natural number.
    """

    factor: fmpq_mpoly
    exponent: fmpq_mpoly
    powers: Powers

    def is_polynomial(self) -> bool:
        return not self.powers and self.exponent.is_zero()


def summands_of(node: Node, k: int) -> list[Summand]:
    """The value of a tree, with polynomials in `ring(k)`. The quotient of two summands is never rational."""
    with suppress(NotPolynomial):
        return _collected([Summand(polynomial_of(node, k), ring(k).constant(0), [])], node)
    if node.kind == "call" and node.name == "log":
        raise InputError(f"a closed form may not hold log; {_OTHERWISE}", line=node.line)
    value, *others = (summands_of(part, k) for part in node.parts)
    if node.kind == "negation":
        return [summand._replace(factor=-summand.factor) for summand in value]
    if node.kind == "sum":
        return _collected((summand for part in (value, *others) for summand in part), node)
    if node.kind == "product":
        for other in others:
            value = _times(value, other, node)
        return value
    if node.kind == "power":
        return _raised(value, _polynomial(others[0], k, node), node)
    if node.kind == "divisor" or node.name == "sqrt":
        return _raised(value, ring(k).constant(fmpq(-1) if node.kind == "divisor" else fmpq(1, 2)), node)
    if constant_of(exponent := _polynomial(value, k, node)):
        raise InputError("the argument of exp must not have a constant term", line=node.line)
    return [Summand(ring(k).constant(1), exponent, [])]


def _polynomial(value: list[Summand], k: int, node: Node) -> fmpq_mpoly:
    if not all(summand.is_polynomial() for summand in value):
        raise InputError(f"an exponent must be a polynomial; {_OTHERWISE}", line=node.line)
    return value[0].factor if value else ring(k).constant(0)


def _times(first: list[Summand], second: list[Summand], node: Node) -> list[Summand]:
    products = (
        Summand(bounded_product(a.factor, b.factor, node.line), a.exponent + b.exponent, a.powers + b.powers)
        for a in first
        for b in second
    )
    return _collected(products, node)


def _raised(value: list[Summand], exponent: fmpq_mpoly, node: Node) -> list[Summand]:
    power, context = constant_of(exponent), exponent.context()
    if len(value) == 1 and value[0].factor.is_one() and not value[0].powers:
        return [value[0]._replace(exponent=bounded_product(value[0].exponent, exponent, node.line))]
    if not exponent.is_constant():
        raise InputError("only an exponential may have an exponent that is no number", line=node.line)
    if not value:
        if power <= 0:
            raise InputError("division by zero", line=node.line)
        return []
    is_natural = power.q == 1 and power >= 0
    if len(value) > 1:
        if not is_natural:
            cause = f"a sum that is no product of powers can only be raised to a natural number; {_OTHERWISE}"
            raise InputError(cause, line=node.line)
        result = [Summand(context.constant(1), context.constant(0), [])]
        for _ in range(int(power.p)):
            result = _times(result, value, node)
        return result
    factor, logarithm, powers = value[0]
    if not is_natural:
        if not constant_of(factor):
            cause = f"({shortened(str(factor))})^({power}) is no power series, since the base has no constant term"
            raise InputError(cause, line=node.line)
        powers = powers + [(base / constant_of(base), fmpq(times)) for base, times in factor.factor()[1]]
        factor = context.constant(_root(constant_of(factor), int(power.q), node))
    factor = bounded_power(factor, context.constant(power.p), node.line)
    return _collected([Summand(factor, logarithm * power, [(base, a * power) for base, a in powers])], node)


def _root(number: fmpq, degree: int, node: Node) -> fmpq:
    if degree == 1 or number == 1:
        return number
    if number > 0 and degree <= number.height_bits():
        root = fmpq(number.p.root(degree), number.q.root(degree))
        if root**degree == number:
            return root
    cause = f"({shortened(str(number))})^(1/{degree}) is not rational; scale the base so that its constant term is 1"
    raise InputError(cause, line=node.line)


def _collected(summands: Iterable[Summand], node: Node) -> list[Summand]:
    collected: list[Summand] = []
    for summand in summands:
        for i, other in enumerate(collected):
            if total := _sum(summand, other, node):
                collected[i] = total
                break
        else:
            collected.append(summand)
        if len(collected) > MAX_SUMMANDS:
            raise LimitError(
                f"a side may have at most {MAX_SUMMANDS} summands of different kinds", line=node.line
            )
    return [_simplified(summand, node) for summand in collected if summand.factor]


def _merged(powers: Powers) -> Powers:
    bases = {str(base): base for base, _ in powers}.values()
    return [(base, sum((power for other, power in powers if other == base), fmpq())) for base in bases]


def _natural_power(base: fmpq_mpoly, power: fmpq, factor: fmpq_mpoly, node: Node) -> fmpq_mpoly:
    return bounded_product(factor, bounded_power(base, base.context().constant(power), node.line), node.line)


def _sum(first: Summand, second: Summand, node: Node) -> Summand | None:
    """The sum as one summand, if the quotient is rational."""
    ratio = _merged(first.powers + [(base, -power) for base, power in second.powers])
    if first.exponent != second.exponent or any(power.q != 1 for _, power in ratio):
        return None
    above, below = first.factor, second.factor
    for base, power in ratio:
        if power > 0:
            above = _natural_power(base, power, above, node)
        else:
            below = _natural_power(base, -power, below, node)
    return Summand(above + below, first.exponent, second.powers + [pair for pair in ratio if pair[1] < 0])


def _simplified(summand: Summand, node: Node) -> Summand:
    factor, powers = summand.factor, []
    for base, power in _merged(summand.powers):
        while (factor % base).is_zero():
            factor, power = factor / base, power + 1
        if power.q == 1 and power >= 0:
            factor = _natural_power(base, power, factor, node)
        else:
            powers.append((base, power))
    return Summand(factor, summand.exponent, powers)
