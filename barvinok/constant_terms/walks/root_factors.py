"""The unique factorization of a rational function of t and v, in terms of roots (Xin's thesis, Theorem 1-5.14)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from flint import fmpq

from barvinok.constant_terms.equations import Equation, in_powers_of, scaled
from barvinok.constant_terms.walks.tower import Element, Polynomial, Tower, divided
from cones.errors import LimitError
from ehrhart.algebra.laurent import Laurent, Monomials, to_flint

# FLINT factors a polynomial of this degree in two variables within a second. No equation in reach has a higher one.
MOST_SPAN = 200

Powers = list[tuple[Polynomial, fmpq]]
"""A product of powers of polynomials in v. An exponent is an integer or half of one."""


class Split(NamedTuple):
    """The three factors of one polynomial, and its first and last coefficients. `minus` is in 1/v."""

    minus: Polynomial
    zero: Element
    plus: Polynomial
    first: Element
    last: Element


def irreducible_parts(polynomial: Laurent) -> Iterator[tuple[Laurent, int]]:
    """The factors that are not monomials, with their multiplicities."""
    if polynomial.spans()[1] > MOST_SPAN:
        raise LimitError(f"the equation needs a polynomial of a degree above {MOST_SPAN}")
    parts = polynomial.polynomial.factor()[1]
    return ((Laurent(part, (0, 0)), int(multiplicity)) for part, multiplicity in parts if len(part) > 1)


# A root is small if it tends to 0 with t. Those that tend to other numbers are large if the function is a series
# in v, and small if it is one in 1/v.
def normalized(polynomial: Laurent, sign: int) -> tuple[Equation, int]:
    """The coefficients in v, scaled so that the initial term is a power of v, and the number of small roots."""
    lowest, coefficients = in_powers_of(polynomial, 1)
    at_zero = [(e[1] - lowest, c) for e, c in polynomial.monomials() if e[0] == 0]
    count, initial = min(at_zero) if sign > 0 else max(at_zero)
    return [scaled(c, 1 / to_flint(initial)) for c in coefficients], count


class Factors(NamedTuple):
    """Those of `minus` are polynomials in 1/v, and those of `zero` are constants."""

    minus: Powers
    zero: Powers
    plus: Powers


class Roots:
    """Sorts the roots of polynomials in t and v into small and large. The `sign` is -1 for series in 1/v."""

    def __init__(self, tower: Tower, sign: int) -> None:
        self.tower, self._sign = tower, sign
        self._known: dict[Monomials, Split] = {}

    def split(self, part: Laurent) -> Split:
        """Of one of the `irreducible_parts`. It gets the same roots each time."""
        if (key := part.monomials()) not in self._known:
            self._known[key] = self._split(part)
        return self._known[key]

    # G/v^d = (the product of the 1 - r/v over the d small roots) (lead * large(0)) (large(v)/large(0)).
    def _split(self, part: Laurent) -> Split:
        tower, (equation, count) = self.tower, normalized(part, self._sign)
        coefficients = list(map(tower.element, equation))
        degree, first, lead = len(equation) - 1, coefficients[0], coefficients[-1]
        roots, rest = tower.roots([c * lead**-1 for c in coefficients], min(count, degree - count), lead)
        chosen = [tower.one]
        for root in roots:
            chosen = product(chosen, [root.scaled(-1), tower.one])
        small, large = (chosen, rest) if len(roots) == count else (rest, chosen)
        zero = lead * large[0]
        zero.known_inverse = small[0] * first**-1
        return Split(small[::-1], zero, [c * lead * zero**-1 for c in large], first, lead)

    def factors(self, powers: Iterable[tuple[Laurent, fmpq]]) -> Factors:
        """Of a product of powers of polynomials, which is 1 where t is 0."""
        splits = [(self.split(part), k * e) for whole, e in powers for part, k in irreducible_parts(whole)]
        return Factors(
            [(split.minus, e) for split, e in splits],
            [([split.zero], e) for split, e in splits],
            [(split.plus, e) for split, e in splits],
        )

    def inside(self, part: Laurent, side: int) -> list[Element]:
        """Each small root, or for the side -1 the inverse of each large one."""
        split = self.split(part)
        factor, scale = (split.minus, split.last) if side > 0 else (split.plus, split.first)
        return self.tower.roots(factor[::-1], len(factor) - 1, scale)[0]


def inverted(powers: Powers) -> Powers:
    return [(polynomial, -exponent) for polynomial, exponent in powers]


def product(left: Sequence[Element], right: Sequence[Element], length: int | None = None) -> Polynomial:
    """The first coefficients, or all."""
    whole = len(left) + len(right) - 1
    return [coefficient_of(left, right, n) for n in range(whole if length is None else min(whole, length))]


def coefficient_of(left: Sequence[Element], right: Sequence[Element], index: int) -> Element:
    """In the product."""
    places = range(max(0, index - len(right) + 1), min(index + 1, len(left)))
    return sum((left[n] * right[index - n] for n in places), left[0].tower.zero)


def taylor(polynomial: Polynomial, point: Element, length: int) -> Polynomial:
    """The first coefficients of p(point + v)."""
    if not point:
        return polynomial[:length]
    found: Polynomial = []
    while polynomial and len(found) < length:
        polynomial, remainder = divided(polynomial, point)
        found.append(remainder)
    return found


# For q = p^e with p_0 = 1, p q' = e p' q gives n q_n = the sum of ((e + 1) k - n) p_k q_(n - k).
def expanded(tower: Tower, powers: Powers, point: Element, length: int) -> Polynomial:
    """The first coefficients of a product of powers at point + v. A square root is the one that begins with 1."""
    tower.work.spend(20 * length)
    series, scale, square = [tower.one], tower.one, tower.one
    for polynomial, exponent in powers:
        first, *rest = taylor(polynomial, point, length)
        scale *= first ** int(exponent.floor())
        square *= first if exponent.q == 2 else tower.one
        ratios, power = [c * first**-1 for c in rest], [tower.one]
        for n in range(1, length if rest else 1):
            weighted = [c.scaled(((exponent + 1) * k - n) / n) for k, c in enumerate(ratios[:n], 1)]
            power.append(coefficient_of(weighted, power, n - 1))
        series = product(series, power, length)
    scale *= tower.square_root(square)
    return [scale * c for c in series]


def value_at_one(tower: Tower, powers: Powers) -> Element:
    return expanded(tower, powers, tower.one, 1)[0]
