"""Orders on monomials. Each defines a field of series, in which 1/(1 - m) expands in powers of m if m is small."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cones.integers import Row, Rows, dot, unit_rows
from ehrhart.algebra.laurent import Monomials, is_small

# A series would need exponents of about this many bits to have no grading with a smaller ratio.
_MOST_RATIO_BITS = 2**14


class MonomialOrder(NamedTuple):
    """A monomial is small if the first of the `forms` that does not vanish on its exponent is positive there."""

    forms: Rows

    @classmethod
    def plain(cls, size: int) -> "MonomialOrder":
        """That of iterated Laurent series."""
        return cls(unit_rows(size))

    @classmethod
    def of_basis(cls, monomials: Sequence[Row]) -> "MonomialOrder":
        """The plain order in new variables, which are these monomials."""
        from cones.lattices.matrices import dual_basis

        return cls(dual_basis(monomials))

    def key(self, exponent: Row) -> Row:
        """A series begins with the monomial of the least key."""
        return tuple(dot(form, exponent) for form in self.forms)

    def is_small(self, exponent: Row) -> bool:
        return is_small(self.key(exponent))

    def ascending(self, polynomial: Monomials) -> Monomials:
        """With its initial term first."""
        return tuple(sorted(polynomial, key=lambda monomial: self.key(monomial[0])))

    def restricted(self, places: Sequence[int]) -> "MonomialOrder":
        """The order on the monomials in some of the variables."""
        forms = (tuple(form[i] for i in places) for form in self.forms)
        return MonomialOrder(tuple(filter(any, forms)))

    def weights(self, ratio: int) -> Row:
        """A degree that agrees with the order on any given monomials, once the ratio is large enough."""
        return tuple(sum(c * ratio**n for n, c in enumerate(reversed(column))) for column in zip(*self.forms))

    def gradings(self) -> Iterator[Row]:
        """Degrees by which a series may expand, the simplest first. Each series has one from some point on."""
        size = len(self.forms[0]) if self.forms else 0
        for count in (size, *range(1, size)):
            yield (1,) * count + (0,) * (size - count)
        ratio = 2
        while ratio.bit_length() <= _MOST_RATIO_BITS:
            yield self.weights(ratio)
            ratio *= max(2, ratio // 16)
