"""A side as a sum of pieces. Each is a polynomial times a series, of which annihilators are known."""

from collections.abc import Iterator
from functools import cached_property
from itertools import count
from math import factorial
from operator import add, sub

from flint import fmpq, fmpq_mpoly

from barvinok.scalar_products.general.annihilators import ideal_of, obvious_annihilators
from barvinok.scalar_products.general.closed_forms import Summand
from barvinok.scalar_products.general.effort import Effort
from barvinok.scalar_products.general.ideals import Ideal
from barvinok.scalar_products.general.operators import Algebra, Operator
from barvinok.scalar_products.general.series import Series, sharpened
from barvinok.scalar_products.symmetric import Exponents, monomials, ring, squared_norm
from cones.errors import InputError


class Piece:
    def __init__(self, source: Summand | list[Operator], algebra: Algebra, effort: Effort) -> None:
        """A list of annihilators gains the derivative by each variable that it does not mention."""
        self._algebra, self._effort = algebra, effort
        self.summand = source if isinstance(source, Summand) else None
        self.factor: fmpq_mpoly = ring(algebra.k).constant(1)
        if isinstance(source, Summand):
            self.factor, self._operators = source.factor, obvious_annihilators(source, algebra)
        else:
            mentioned = algebra.mentioned(source)
            self._operators = source + [d for x, d in enumerate(algebra.derivatives) if x not in mentioned]
        self._factor_terms = monomials(self.factor)

    def holds_t(self) -> bool:
        """Whether the series, without the factor, may depend on t."""
        return not any(
            op / op.leading_coefficient() == self._algebra.derivatives[0] for op in self._operators
        )

    @cached_property
    def ideal(self) -> Ideal:
        if self.summand:
            return ideal_of(self.summand, self._algebra, self._effort)
        return consistent_ideal(self._operators, self._algebra, self._effort)

    @cached_property
    def series(self) -> Series:
        series = Series(self._operators, self._algebra, self._effort)
        if self.summand:
            return series
        operators = [rule.operator for rule in self.ideal.rules]
        operators += [op for op in self._operators if op / op.leading_coefficient() not in operators]
        # A side without t is finite only if it is constant, so more operators would not help.
        if series.is_finite or (series.is_determined and not self.holds_t()):
            return series
        return Series(operators + sharpened(operators, self._algebra), self._algebra, self._effort)

    def coefficient(self, exponents: Exponents) -> fmpq:
        total = fmpq()
        for step, value in self._factor_terms.items():
            if min(rest := tuple(map(sub, exponents, step))) >= 0:
                total += value * self.series.coefficient(rest)
        return total

    def layer(self, n: int) -> dict[Exponents, fmpq]:
        """The monomials that hold t^n, if the series is finite."""
        found: dict[Exponents, fmpq] = {}
        for step, value in self._factor_terms.items():
            for exponents, other in self.series.layer(n - step[0]).items() if step[0] <= n else ():
                key = tuple(map(add, exponents, step))
                found[key] = found.get(key, fmpq()) + value * other
        return found


def consistent_ideal(operators: list[Operator], algebra: Algebra, effort: Effort) -> Ideal:
    ideal = Ideal(algebra, effort)
    ideal.extend(operators)
    if ideal.is_everything():
        raise InputError("the annihilators of a side contradict each other: only 0 satisfies them all")
    return ideal


def paired_terms(first: Piece, second: Piece) -> Iterator[fmpq]:
    """n! times the coefficient of t^n in the product. Both series are determined, and one is finite."""
    if not second.series.is_finite or (first.series.is_finite and not first.holds_t()):
        first, second = second, first
    is_constant = not first.holds_t() and first.factor.degrees()[0] <= 0
    layers: list[dict[Exponents, fmpq]] = []
    for n in count():
        layers = [*([] if is_constant else layers), second.layer(n)]
        total = fmpq()
        for layer in layers:
            for exponents, value in layer.items():
                if other := first.coefficient((n - exponents[0], *exponents[1:])):
                    total += value * other * squared_norm(exponents)
        yield total * factorial(n)
