"""The linear relations among the scalar products of the derivatives and multiples of two series F and G.

A column is a standard monomial m of G's ideal, times a power a of the mark. It stands for <dt^a F, m G>. A row is a
combination of columns. If an operator annihilates F, then its adjoint times any m is a row whose value is 0.
"""

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq_poly, fmpz, fmpz_poly

from barvinok.scalar_products.general.effort import Effort
from barvinok.scalar_products.general.ideals import Ideal, NormalForms, Quotient
from barvinok.scalar_products.general.operators import (
    DT,
    MARK,
    ORDER,
    WEIGHT,
    Monomial,
    Operator,
    cost_of_reading,
)
from barvinok.scalar_products.symmetric import monomials


class Row(NamedTuple):
    """The sum of the entries times their columns, over the denominator."""

    entries: dict[Monomial, fmpz_poly]
    denominator: fmpz_poly


class Relations:
    def __init__(self, left: Ideal, right: Ideal, effort: Effort) -> None:
        self._algebra = algebra = left.algebra
        self._effort = effort
        self._right = NormalForms(algebra, right.rules, effort)
        # A rule that leads with a power of dt bounds the marks. The relations come from the other rules.
        bounding = [rule for rule in left.rules if rule.monomial[WEIGHT] == rule.monomial[DT]][:1]
        self._left = NormalForms(algebra, bounding, effort)
        self._rules = [rule for rule in left.rules if rule not in bounding]
        self._bound = bounding[0].monomial[DT] if bounding else None
        self._is_complete = left.is_complete
        self._adjoints: list[tuple[Operator, int]] = []
        self._derivatives: dict[Monomial, Row] = {}
        self._level = -1

    def next_level(self) -> Iterator[Row]:
        """The relations whose weight is about 0 at the first call, 1 at the second, and so on."""
        algebra = self._algebra
        self._level = level = self._level + 1
        for rule in self._rules:
            if self._bound is None or level + self._is_complete * rule.monomial[DT] < self._bound:
                multiple = algebra.product(algebra.derivatives[0] ** level, rule.operator, self._effort)
                self._effort.spend(60 * len(reduced := self._left.of(multiple).numerator))
                adjoint = algebra.adjoint(reduced)
                weight = max(level, int(self._right.of(adjoint).numerator.degrees()[WEIGHT]))
                self._adjoints.append((adjoint, weight))
        for adjoint, weight in self._adjoints:
            for monomial in self._right.standard(level - weight):
                yield self.row(algebra.product(adjoint, algebra.of_monomial(monomial), self._effort))

    # The derivative of <dt^a F, m G> is <dt^(a+1) F, m G> + <dt^a F, dt m G>.
    def derivative(self, column: Monomial) -> Row:
        if column not in self._derivatives:
            algebra, dt = self._algebra, self._algebra.derivatives[0]
            marked = algebra.of_monomial(column)
            above, below = self._left.of(dt ** (column[MARK] + 1))
            first = algebra.product(
                algebra.adjoint(above), marked / algebra.mark ** column[MARK], self._effort
            )
            self._derivatives[column] = self.row(first + below * marked * dt, below)
        return self._derivatives[column]

    def row(self, operator: Operator, denominator: Operator | None = None) -> Row:
        """The row whose value is <F, operator G> over the denominator."""
        form = self._right.of(operator, denominator)
        self._effort.spend(100 + cost_of_reading(form.numerator))
        return _integral(form)


def column_order(column: Monomial) -> tuple[int, ...]:
    """The largest columns are eliminated first."""
    return column[WEIGHT], column[MARK], column[ORDER], *column[DT:]


def _integral(form: Quotient) -> Row:
    entries, below = map(_by_monomial, form)
    (denominator,) = below.values()
    scale = fmpz(denominator.denom())
    for entry in entries.values():
        scale = scale.lcm(entry.denom())
    return Row(
        {key: (entry * scale).numer() for key, entry in entries.items()}, (denominator * scale).numer()
    )


def _by_monomial(operator: Operator) -> dict[Monomial, fmpq_poly]:
    entries: dict[Monomial, fmpq_poly] = {}
    for exponents, coefficient in monomials(operator).items():
        entries.setdefault(exponents[:-1], fmpq_poly())[exponents[-1]] = coefficient
    return entries
