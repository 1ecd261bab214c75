"""What the method needs to know of a full-dimensional polytope that is dilated by s."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from flint import fmpq

from cones.integers import Row, Rows


class Quotient(NamedTuple):
    """`factor` times the coefficient of x^power in exp(x (height s + shift)) / prod_j (1 - exp(x slopes_j))."""

    factor: fmpq
    power: int
    height: int
    shift: int
    slopes: Row


class Corner(NamedTuple):
    """A simplicial cone. Its quotients add up to what its trivial character adds to the count or the weight's sum."""

    rows: Row  # their numbers, ascending; each has one slope in each quotient
    quotients: Sequence[Quotient]
    supports: Sequence[Row]


class Coset(NamedTuple):
    """The vectors basis . y + s drift + offset, for all integer columns y. The basis is square and invertible."""

    basis: Rows
    drift: Row
    offset: Row


class Slacks(Protocol):
    """The slacks of a polytope's rows. That of a strict row is taken less 1, so all are natural numbers."""

    def corners(self, attempt: int) -> Iterator[Corner]:
        """The polytope's corners. If a slope is 0, the next attempt gives other slopes."""

    def coset(self, rows: Row) -> Coset:
        """The values that the slacks of these rows take on the whole lattice."""
