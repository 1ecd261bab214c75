"""From a syntax tree to a sum of rational functions, and from that to Elliott-rational ones in proper form."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from math import comb, prod
from typing import NamedTuple

from flint.utils.flint_exceptions import DomainError

from barvinok.constant_terms.text import LaurentWriter
from barvinok.syntax.messages import shortened
from barvinok.syntax.tree import Node
from cones.errors import InputError, LimitError
from cones.integers import Number, decimal, times, unit_rows
from ehrhart.algebra.factoring import binomial_multiple, irreducible_factors
from ehrhart.algebra.laurent import (
    MOST_BITS,
    MOST_MONOMIALS,
    Laurent,
    Monomials,
    Quotient,
    collected,
    denominator_of,
    power,
    product_size,
    split_unit,
)

# A trial division of a polynomial of this degree takes up to a second.
_MOST_DIVIDED_DEGREE = 10**5


def times_power(left: Laurent, factor: Monomials, exponent: int, most: int = MOST_MONOMIALS) -> Laurent:
    """left * factor^exponent, unless that may have more than `most` monomials."""
    right = Laurent.of(factor, len(left.shift))
    if exponent > 1:
        size = prod(exponent * span + 1 for span in right.spans())
        if size > most and exponent < most:
            size = min(size, comb(exponent + len(factor) - 1, exponent))
        height = sum(abs(c.numerator) for _, c in factor) * max(c.denominator for _, c in factor)
        if size > most or size * exponent * height.bit_length() > 10 * MOST_BITS:
            raise LimitError("a power is too large to expand")
        right **= exponent
    if product_size(left, right) > most:
        raise LimitError(f"a product may have more than {most} monomials")
    return left * right


class NotRational(InputError):
    """The expression holds exp, log or a power whose exponent is a fraction."""


class Factored(NamedTuple):
    """A monomial, which may be 0, times powers of polynomials that begin with 1."""

    unit: Laurent
    powers: dict[Monomials, int]

    def negated(self) -> "Factored":
        return Factored(-self.unit, self.powers)

    def factors(self) -> list[tuple[Monomials, int]]:
        """The unit, if it is not 0, and the polynomials, each with its exponent."""
        return [(self.unit.monomials(), 1), *((factor, k) for factor, k in self.powers.items() if k)]

    def expanded(self) -> Quotient:
        numerator = self.unit
        for factor, exponent in self.powers.items():
            if exponent > 0:
                numerator = times_power(numerator, factor, exponent)
        return Quotient(numerator, denominator_of(Counter({f: -k for f, k in self.powers.items()})))


class ElliottEvaluator:
    """Evaluates trees in the field of iterated Laurent series that a list of names defines."""

    def __init__(self, names: Sequence[str]) -> None:
        self._writer = LaurentWriter(names)
        self._size = len(names)
        self._units = dict(zip(names, unit_rows(len(names))))
        self._written: dict[Monomials, tuple[Monomials, int | None]] = {}

    def elliott_terms(self, summands: Iterable[Factored]) -> list[Quotient]:
        """Their sum as one of Laurent polynomials over products of binomials 1 - c m, with m small."""
        return collected(self._over_binomials(term.expanded()) for term in summands)

    def is_elliott(self, summands: Iterable[Factored]) -> bool:
        """Whether each factor of a denominator divides a binomial, or cancels. No numerator is multiplied out."""
        for summand in summands:
            others: Counter[Monomials] = Counter()
            for factor, exponent in summand.powers.items():
                if exponent < 0 and len(factor) > 2:
                    try:
                        parts = irreducible_factors(factor)
                    except LimitError:
                        return False
                    others.update({part: -k * exponent for part, k in parts if not binomial_multiple(part)})
            for part, multiplicity in others.items():
                above = (k * self._multiplicity(part, f) for f, k in summand.powers.items() if k > 0)
                if sum(above) < multiplicity:
                    return False
        return True

    def exponent(self, node: Node) -> Number:
        """The value of an exponent, which must be a rational number."""
        return self._exponent(self._value(node), node.line)

    def refusal(self, factor: Monomials, before: str, after: str) -> InputError:
        """An error that names a denominator's factor as the input has it."""
        written, line = self._written.get(factor, (factor, None))
        ordered = tuple(sorted(written, key=lambda monomial: (any(monomial[0]), monomial[1] < 0)))
        return InputError(f"{before} ({shortened(self._writer.polynomial(ordered))}) {after}", line=line)

    def summands(self, node: Node) -> list[Factored]:
        """The value as a sum. Fractions that are only added and scaled stay apart: their sum may be huge."""
        if node.kind == "sum":
            return [term for part in node.parts for term in self.summands(part)]
        if node.kind == "negation":
            return [term.negated() for term in self.summands(node.parts[0])]
        if node.kind == "product" and len(node.parts) == 2 and node.parts[0].kind == "number":
            scale = self._constant(node.parts[0].number).unit
            return [Factored(term.unit * scale, term.powers) for term in self.summands(node.parts[1])]
        return [self._value(node)]

    def _constant(self, number: Number) -> Factored:
        return Factored(Laurent.monomial((0,) * self._size, number), {})

    def _value(self, node: Node) -> Factored:
        if node.kind == "number":
            return self._constant(node.number)
        if node.kind == "name":
            return Factored(Laurent.monomial(self._units[node.name]), {})
        if node.kind == "call":
            if len(node.parts) != 1:
                raise InputError(f"{node.name} takes one argument", line=node.line)
            raise NotRational(f"{node.name}(...) is not a rational function", line=node.line)
        values = [self._value(part) for part in node.parts]
        if node.kind == "sum":
            return self._sum(values, node.line)
        if node.kind == "negation":
            return values[0].negated()
        if node.kind == "divisor":
            return self._power(values[0], self._constant(-1), node.line)
        if node.kind == "power":
            return self._power(values[0], values[1], node.line)
        assert node.kind == "product"
        unit = self._constant(1).unit
        powers: Counter[Monomials] = Counter()
        for value in values:
            unit *= value.unit
            powers.update(value.powers)
        return Factored(unit, dict(powers) if unit else {})

    # The sum of the n_i / d_i is (the sum of the n_i D / d_i) / D, where D has each factor to its highest power.
    def _sum(self, values: list[Factored], line: int | None) -> Factored:
        common: Counter[Monomials] = Counter()
        for value in values:
            common |= Counter({factor: -exponent for factor, exponent in value.powers.items()})
        parts: list[tuple[tuple[int, ...], Number]] = []
        for value in values:
            raised = common.copy()
            raised.update(value.powers)
            parts += Factored(value.unit, raised).expanded().numerator.monomials()
        monomials = Laurent.of(parts, self._size).monomials()
        if not monomials:
            return self._constant(0)
        exponent, coefficient, factor = split_unit(monomials)
        powers = {factor: -multiplicity for factor, multiplicity in common.items()}
        if len(factor) > 1:
            powers[factor] = powers.get(factor, 0) + 1
            self._written.setdefault(factor, (monomials, line))
        return Factored(Laurent.monomial(exponent, coefficient), powers)

    def _exponent(self, raised: Factored, line: int | None) -> Number:
        quotient = raised.expanded()
        (place, number), *rest = quotient.numerator.monomials() or [((), 0)]
        if rest or any(place) or quotient.denominator:
            text = shortened(self._writer.sum([quotient]))
            raise InputError(f"the exponent {text} is not an integer or a fraction", line=line)
        return number

    def _multiplicity(self, part: Monomials, factor: Monomials) -> int:
        """How often an irreducible polynomial, which divides no binomial, divides another."""
        divisor, rest = (Laurent.of(monomials, self._size) for monomials in (part, factor))
        if len(factor) == 2 or max(rest.spans()) > _MOST_DIVIDED_DEGREE:
            return 0
        polynomial, count = rest.polynomial, 0
        with suppress(DomainError):
            while True:
                polynomial, count = polynomial / divisor.polynomial, count + 1
        return count

    def _power(self, base: Factored, raised: Factored, line: int | None) -> Factored:
        if (number := self._exponent(raised, line)).denominator != 1:
            raise NotRational(f"the exponent {shortened(decimal(number))} is not an integer", line=line)
        count = int(number)
        if not base.unit:
            if count < 0:
                raise InputError("division by zero", line=line)
            return self._constant(int(count == 0))
        ((exponent, coefficient),) = base.unit.monomials()
        unit = Laurent.monomial(times(count, exponent), power(coefficient, count))
        return Factored(unit, {factor: count * k for factor, k in base.powers.items()})

    # If a factor f times g is a binomial, then 1 / f = g / (f g). Any other factor must divide the numerator.
    def _over_binomials(self, quotient: Quotient) -> Quotient:
        numerator = quotient.numerator
        binomials: Counter[Monomials] = Counter()
        for factor, multiplicity in quotient.denominator:
            for part, repeats in ((factor, 1),) if len(factor) == 2 else irreducible_factors(factor):
                repeats *= multiplicity
                if found := binomial_multiple(part):
                    if len(found[1]) > 1:
                        numerator = times_power(numerator, found[1], repeats)
                    binomials[found[0]] += repeats
                    self._written.setdefault(found[0], self._written.get(factor, (factor, None)))
                    continue
                divisor = Laurent.of(part, self._size) ** repeats
                polynomial, remainder = divmod(numerator.polynomial, divisor.polynomial)
                if remainder:
                    cause = "is not a product of binomials, so the function is not Elliott-rational"
                    raise self.refusal(factor, "the denominator's factor", cause)
                numerator = Laurent(polynomial, numerator.shift) * Laurent.monomial(times(-1, divisor.shift))
        return Quotient(numerator, denominator_of(binomials))
