"""The ways that work on a function in factors, and predict their time: large products, and residues."""

from collections.abc import Callable
from functools import cached_property
from math import comb, inf, prod
from typing import NamedTuple

from barvinok.constant_terms.function import Factored
from barvinok.constant_terms.statement import Statement
from barvinok.model.options import RunOptions
from ehrhart.algebra.laurent import Quotient

# What the other ways take before their first pause: for each monomial of the expanded numerator, and for the cube of
# the number of factors below, which goes to lattices and linear programs. Measured on Dyson's products and diamonds.
_SECONDS_A_MONOMIAL = 3e-5
_SECONDS_A_CUBE = 1e-6
# A number may be worth days. But a polynomial that takes an hour, such as (1 + x)^100000, fills gigabytes.
_MOST_SECONDS_WITH_VARIABLES = 3600.0
# Counts are cut off here, far above any limit, so that they fit a float.
_HUGE = 10**30


class Offer(NamedTuple):
    seconds: float
    name: str
    quotients: Callable[[Statement, RunOptions], list[Quotient]]


class Offers:
    def __init__(self, statement: Statement) -> None:
        self._statement = statement

    @cached_property
    def open(self) -> list[Offer]:
        """Those that apply, with the quickest first. Asking costs some hundredths of a second, for the imports."""
        from barvinok.constant_terms import products, residues

        offers = (
            Offer(products.seconds(self._statement), "products", products.quotients),
            Offer(residues.seconds(self._statement), "residues", residues.quotients),
        )
        most = _MOST_SECONDS_WITH_VARIABLES if self._statement.kept else inf
        return sorted(offer for offer in offers if offer.seconds < most)

    @cached_property
    def seconds_to_expand(self) -> float:
        """About the time in which the other ways get started. This multiplies nothing out."""
        gone = self._statement.eliminated + self._statement.nonnegative
        total = 0.0
        for summand in self._statement.summands:
            columns = len(self._statement.nonnegative) + sum(
                -k for factor, k in summand.powers.items() if k < 0 and any(factor[-1][0][i] for i in gone)
            )
            total += _SECONDS_A_MONOMIAL * _monomials(summand) + _SECONDS_A_CUBE * min(columns**3, _HUGE)
        return total


def _monomials(summand: Factored) -> int:
    """A bound on the length of the expanded numerator."""
    above = [(factor, min(k, _HUGE)) for factor, k in summand.powers.items() if k > 0]
    spans = ([k * (max(row) - min(row)) for row in zip(*(e for e, _ in factor))] for factor, k in above)
    box = prod(1 + sum(entries) for entries in zip(*spans))
    choices = prod(min(comb(k + len(factor) - 1, min(k, len(factor) - 1, 100)), _HUGE) for factor, k in above)
    return min(box, choices, _HUGE)
