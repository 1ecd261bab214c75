"""A measure of the work of merging that is the same on every machine."""

from collections.abc import Sequence
from functools import reduce
from math import inf

from cones.allowance import Allowance
from cones.errors import LimitError
from ehrhart.algebra.steps import StepPolynomial, Terms, monomial_count, product_of_terms


class Work(Allowance):
    """Its unit is one product of a row with a point, which takes about a microsecond."""

    def refusal(self) -> LimitError:
        return LimitError("merging takes more work than was allowed")

    def lift(self) -> None:
        """Allows any amount of work from now on."""
        self.allow(inf)

    def expanded(self, factors: Sequence[StepPolynomial]) -> Terms:
        """The product of one or more functions with the same floors. It may be a factor's own terms."""
        return reduce(self._product, (factor.terms for factor in factors))

    def _product(self, left: Terms, right: Terms) -> Terms:
        self.spend(3 * len(left) * len(right) + monomial_count(left) * monomial_count(right) // 8)
        return product_of_terms(left, right)
