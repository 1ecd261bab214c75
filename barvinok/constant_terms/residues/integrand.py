"""The constant term in one variable x, as the sum of the residues of F/x at 0 and at the small roots.

A root r is small if r/x is. If a factor's initial term stands j powers of x above its lowest power, it has j small
roots. A factor is mixed if it has both small and large ones. Putting 1/x for x keeps the constant term and swaps
the two kinds, so either side may be summed.
"""

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

from barvinok.constant_terms.equations import Equation, constant, in_powers_of
from barvinok.constant_terms.orders import MonomialOrder
from barvinok.constant_terms.residues.poles import Divisors, Residue, residue
from barvinok.constant_terms.work import Work
from cones.errors import LimitError
from ehrhart.algebra.laurent import Laurent, Monomials

# Polynomials in x are lists of coefficients. One of this length takes about a second to make.
_MOST_DEGREE = 10**5


class _Factor(NamedTuple):
    monomials: Monomials
    multiplicity: int
    lowest: int
    degree: int
    small_roots: int

    def mirrored(self) -> "_Factor":
        return self._replace(lowest=-self.lowest - self.degree, small_roots=self.degree - self.small_roots)


class Integrand:
    """A numerator over irreducible factors that begin with 1, seen as a function of the variable at a `place`.

    If the denominator holds only powers of x^g, the rest of the numerator does not matter, and x^g is called x.
    """

    def __init__(
        self, numerator: Laurent, factors: Sequence[tuple[Monomials, int]], place: int, order: MonomialOrder
    ) -> None:
        self.place, self._numerator, self._size = place, numerator, len(numerator.shift)
        self._step = gcd(*(exponent[place] for factor, _ in factors for exponent, _ in factor))
        self.outside: Divisors = []
        """The factors without x."""
        own = []
        for factor, multiplicity in factors:
            powers = [exponent[place] // (self._step or 1) for exponent, _ in order.ascending(factor)]
            if any(powers):
                lowest = min(powers)
                own.append(_Factor(factor, multiplicity, lowest, max(powers) - lowest, powers[0] - lowest))
            else:
                self.outside.append((Laurent.of(factor, self._size), multiplicity))
        self.mixed = [(f.degree, f.small_roots) for f in own if 0 < f.small_roots < f.degree]
        """The degree and the number of small roots of each mixed factor."""
        highest = int(numerator.polynomial.degrees()[place]) + numerator.shift[place]
        lowest, mirrored = highest - numerator.spans()[place], [f.mirrored() for f in own]
        costs = _cost(own, lowest // (self._step or 1)), _cost(mirrored, -highest // (self._step or 1))
        self.cost = min(costs) if own else 0
        self._factors, self._is_mirrored = (own, False) if costs[0] <= costs[1] else (mirrored, True)

    def free_part(self) -> Laurent | None:
        """The numerator's monomials without x, if the denominator has no x."""
        return None if self._factors else self._deflated(self._numerator)

    def residues(self, work: Work) -> list[tuple[Residue, int]]:
        """For each factor with small roots, the residue at one and their number. The `outside` is left out."""
        if not (deflated := self._deflated(self._numerator)):
            return []
        lowest, numerator = self._coefficients(deflated, work)
        powers = [
            (
                self._coefficients(self._deflated(Laurent.of(f.monomials, self._size)), work)[1],
                -f.multiplicity,
            )
            for f in self._factors
        ]
        counts = [f.small_roots for f in self._factors]
        if exponent := lowest - 1 - sum(f.multiplicity * f.lowest for f in self._factors):
            powers.append(([constant(0, self._size), constant(1, self._size)], exponent))
            counts.append(int(exponent < 0))
        return [
            (residue(numerator, pole, -k, powers[:i] + powers[i + 1 :], work), count)
            for i, ((pole, k), count) in enumerate(zip(powers, counts))
            if count
        ]

    def _deflated(self, polynomial: Laurent) -> Laurent:
        place, step = self.place, self._step
        if step == 1:
            return polynomial
        monomials = (
            ((*e[:place], step and e[place] // step, *e[place + 1 :]), c)
            for e, c in polynomial.monomials()
            if not (e[place] % step if step else e[place])
        )
        return Laurent.of(monomials, self._size)

    def _coefficients(self, polynomial: Laurent, work: Work) -> tuple[int, Equation]:
        if (degree := polynomial.spans()[self.place]) > _MOST_DEGREE:
            raise LimitError(f"a polynomial's degree in an eliminated variable is above {_MOST_DEGREE}")
        work.spend(10 * degree + len(polynomial) // 2)
        lowest, coefficients = in_powers_of(polynomial, self.place)
        return (-lowest - degree, coefficients[::-1]) if self._is_mirrored else (lowest, coefficients)


# Inverting modulo a polynomial of degree d takes d^3 products. The pole at 0 needs no inverse, and brings in no
# denominator that must cancel later, so an order there counts an eighth.
def _cost(factors: Sequence[_Factor], lowest: int) -> int:
    """A measure of the work on one side, given the lowest power of x in the numerator."""
    at_zero = 1 - lowest + sum(f.multiplicity * f.lowest for f in factors)
    return max(0, at_zero) + 8 * sum(f.degree**3 * f.multiplicity for f in factors if f.small_roots)
