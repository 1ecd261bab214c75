"""A set of weighted steps in the plane, which may be infinite."""

from collections.abc import Callable, Iterator
from math import lcm
from typing import NamedTuple

from cones.integers import Row, dot
from ehrhart.algebra.laurent import Monomials
from ehrhart.algebra.polynomial import added_up

X, Y = 0, 1


def along(axis: int, sign: int = 1) -> Row:
    return (sign, 0) if axis == X else (0, sign)


class Steps(NamedTuple):
    """The series numerator / product of the factors. Its monomial c x^a y^b is the step (a, b) with the weight c.

    Each factor begins with the monomial 1. The other monomials of all the factors lie in one quadrant, and the
    series is in their powers.
    """

    numerator: Monomials
    factors: tuple[Monomials, ...] = ()

    def periods(self) -> Iterator[Row]:
        """The exponents that may be added to a step again and again."""
        return (exponent for factor in self.factors for exponent, _ in factor[1:])

    def reach(self, direction: Row) -> int | None:
        """The greatest scalar product of the direction with a step, or None if there is no bound."""
        if any(dot(direction, period) > 0 for period in self.periods()):
            return None
        return max((dot(direction, exponent) for exponent, _ in self.numerator), default=0)

    def endless_sign(self, axis: int) -> int:
        """1 or -1 if the steps are unbounded in that direction of the axis, and else 0."""
        return next((1 if period[axis] > 0 else -1 for period in self.periods() if period[axis]), 0)

    def extent(self, axis: int) -> tuple[int, int]:
        """The least and the greatest coordinate of an exponent of the numerator."""
        coordinates = [exponent[axis] for exponent, _ in self.numerator] or [0]
        return min(coordinates), max(coordinates)

    def moves(self, axis: int) -> bool:
        return self.extent(axis) != (0, 0) or self.endless_sign(axis) != 0

    def mapped(self, image: Callable[[Row], Row]) -> "Steps":
        """The steps under a linear map, which must not send a period to 0."""

        def moved(monomials: Monomials) -> Monomials:
            return tuple(sorted(added_up((image(e), c) for e, c in monomials).items()))

        numerator = moved(self.numerator)
        factors = (factor[:1] + moved(factor[1:]) for factor in self.factors if numerator)
        return Steps(numerator, tuple(factor for factor in factors if len(factor) > 1))

    def cleared(self) -> tuple["Steps", int]:
        """The steps times a number that makes the numerator's coefficients integers, and that number."""
        scale = lcm(*(c.denominator for _, c in self.numerator))
        return Steps(tuple((e, int(c * scale)) for e, c in self.numerator), self.factors), scale
