"""A cap on the work with series and with polynomials, which does not depend on the machine or its load."""

from math import prod

from barvinok.constant_terms.euclid.budget import Budget
from cones.errors import LimitError
from ehrhart.algebra.laurent import MOST_MONOMIALS, Laurent

# In a microsecond FLINT multiplies about this many pairs of monomials whose coefficients are short.
_PAIRS_A_UNIT = 60
# A dense product costs about as much as this many pairs for each monomial of its box.
_PAIRS_A_CELL = 20


class Work(Budget):
    """Raises `LimitError` with the `refusal` after so many `seconds`."""

    def __init__(self, seconds: float | None = None, refusal: str = "this is too much work") -> None:
        super().__init__(seconds)
        self._refusal = refusal

    def refusal(self) -> LimitError:
        return LimitError(self._refusal)

    def foresee(self, left: Laurent, right: Laurent, count: int) -> None:
        """Refuses at once if so many products like this one would be too much."""
        if left and right:
            self.expect(count * self._cost(left, right))

    def product(self, left: Laurent, right: Laurent) -> Laurent:
        """The product, which is paid for before it is computed."""
        if not left or not right:
            return right if left else left
        self.spend(self._cost(left, right))
        return left * right

    def _cost(self, left: Laurent, right: Laurent) -> int:
        pairs, words = len(left) * len(right), (_words(left), _words(right))
        cost = pairs * (1 + min(prod(words) // 8, 20 * sum(words)))
        if cost > 100 * _PAIRS_A_UNIT:
            box = prod(a + b + 1 for a, b in zip(left.spans(), right.spans()))
            if min(pairs // 20, box) > MOST_MONOMIALS:
                raise self.refusal()
            cost = min(cost, _PAIRS_A_CELL * box * sum(words))
        return 8 + cost // _PAIRS_A_UNIT

    def power(self, base: Laurent, exponent: int) -> Laurent:
        """For an exponent that is not negative."""
        if exponent < 2:
            return base if exponent else Laurent.monomial((0,) * len(base.shift))
        half = self.power(base, exponent // 2)
        square = self.product(half, half)
        return self.product(square, base) if exponent % 2 else square


def _words(polynomial: Laurent) -> int:
    """The length of a typical coefficient."""
    return 1 + int(polynomial.polynomial.coefficient(len(polynomial) // 2).height_bits()) // 64
