"""Exact arithmetic with several algebraic functions of t at once, and an equation for any expression in them.

Each new root has a monic equation over the earlier ones, which need not be irreducible. So an identity that holds
here holds for every choice of the roots, and in particular for the series that are meant.
"""

from collections.abc import Sequence
from math import factorial, prod
from typing import Any

from flint import fmpq

from barvinok.constant_terms.equations import MOST_DEGREE, Equation, from_power_sums, with_roots_divided
from barvinok.constant_terms.work import Work
from cones.errors import LimitError
from ehrhart.algebra.laurent import Laurent, ring

# The choices of the roots, in order. Four out of eight have 1680, which is about as far as the work allows.
MOST_CHOICES = 2000
# In a microsecond FLINT multiplies about this many pairs of monomials in a dozen variables, for each word.
_PAIRS_A_UNIT = 100


class Element:
    """A polynomial in the roots and t, reduced by their equations, over a polynomial in t."""

    __slots__ = ("denominator", "known_inverse", "numerator", "tower")

    def __init__(self, tower: "Tower", numerator: Any, denominator: Any) -> None:
        if not denominator.is_one():
            common = numerator.gcd(denominator) * denominator.leading_coefficient()
            numerator, denominator = numerator / common, denominator / common
        self.tower, self.numerator, self.denominator = tower, numerator, denominator
        self.known_inverse: Element | None = None

    def __bool__(self) -> bool:
        return bool(self.numerator)

    def is_one(self) -> bool:
        return bool(self.numerator == self.denominator)

    def scaled(self, factor: int | fmpq) -> "Element":
        return Element(self.tower, self.numerator * factor, self.denominator)

    def __add__(self, other: "Element") -> "Element":
        if not self or not other:
            return self or other
        common, product = self.denominator.gcd(other.denominator), self.tower.product
        own, theirs = self.denominator / common, other.denominator / common
        numerator = product(self.numerator, theirs) + product(other.numerator, own)
        return Element(self.tower, numerator, own * other.denominator)

    def __sub__(self, other: "Element") -> "Element":
        return self + other.scaled(-1)

    def __mul__(self, other: "Element") -> "Element":
        if self.is_one() or other.is_one():
            return other if self.is_one() else self
        numerator = self.tower.reduced(self.tower.product(self.numerator, other.numerator))
        return Element(self.tower, numerator, self.tower.product(self.denominator, other.denominator))

    def __pow__(self, exponent: int) -> "Element":
        if exponent < 0:
            self.known_inverse = self.known_inverse or self.tower.inverse(self)
            return self.known_inverse**-exponent
        power = self.tower.one
        for bit in bin(exponent)[2:]:
            power = power * power * self if bit == "1" else power * power
        return power


Polynomial = list[Element]
"""The coefficients of the powers of a further variable, from the 0th up."""


class Tower:
    def __init__(self, work: Work, most_roots: int = MOST_CHOICES.bit_length()) -> None:
        # Later roots are greater in the order of the monomials, so a remainder lowers the last root's degree first.
        self.work, self._ring = work, ring(most_roots + 1)
        self._equations: list[tuple[int, Any]] = []
        """The place of each root among the variables, and its equation."""
        self._degrees: list[int] = []
        self._repeats = 1
        self._used = self._paid = 0
        self._square_roots: list[tuple[Element, Element]] = []
        self._unit = self._ring.constant(1)
        self.zero, self.one = (Element(self, self._ring.constant(n), self._unit) for n in (0, 1))

    def element(self, polynomial: Laurent) -> Element:
        """Of a Laurent polynomial in its first variable, t."""
        t, zeros = self._ring.gens()[-1], (0,) * (self._ring.nvars() - 1)
        value = self._ring.from_dict({(*zeros, e[0]): c for e, c in polynomial.polynomial.terms()})
        return Element(self, value * t ** max(polynomial.shift[0], 0), t ** max(-polynomial.shift[0], 0))

    def product(self, left: Any, right: Any) -> Any:
        self._pay(left, right)
        return left * right

    def reduced(self, polynomial: Any) -> Any:
        for (place, equation), degree in zip(reversed(self._equations), reversed(self._degrees)):
            if polynomial.degrees()[place] >= degree:
                self._pay(polynomial, equation)
                polynomial %= equation
        return polynomial

    def _pay(self, left: Any, right: Any) -> None:
        words = [1 + int(p.coefficient(len(p) // 2).height_bits()) // 64 if p else 1 for p in (left, right)]
        self._used += 10 + (len(left) + 4) * (len(right) + 4) * sum(words) // _PAIRS_A_UNIT
        self._pay_up_to(self._used)

    def _pay_up_to(self, units: int) -> None:
        if units > self._paid:
            self.work.spend(units - self._paid)
            self._paid = units

    def roots(self, monic: Polynomial, count: int, scale: Element) -> tuple[list[Element], Polynomial]:
        """So many of a polynomial's roots, and its other factor. Results must be symmetric in those roots.

        The `scale` is a polynomial in t whose products with the roots are likely to need no denominators.
        """
        if count > MOST_CHOICES.bit_length():
            raise _too_high()
        self._repeats *= factorial(count)
        roots = []
        for _ in range(count):
            roots.append(self._root(monic, scale))
            monic = divided(monic, roots[-1])[0]
        if prod(self._degrees) > MOST_DEGREE * self._repeats:
            raise _too_high()
        return roots, monic

    def square_root(self, square: Element) -> Element:
        """It stands for the same root whenever it is asked for."""
        if square.is_one():
            return square
        for known, root in self._square_roots:
            if not known - square:
                return root
        (root,), _ = self.roots([square.scaled(-1), self.zero, self.one], 1, self.one)
        self._square_roots.append((square, root))
        return root

    def _root(self, monic: Polynomial, scale: Element) -> Element:
        degree = len(monic) - 1
        if degree == 1:
            return monic[0].scaled(-1)
        if prod(self._degrees) * degree > MOST_CHOICES:
            raise _too_high()
        place = self._ring.nvars() - 2 - len(self._degrees)
        for n, coefficient in reversed(list(enumerate(monic))):
            scale *= Element(self, (coefficient * scale ** (degree - n)).denominator, self._unit)
        coefficients = [c * scale ** (degree - n) for n, c in enumerate(monic)]
        variable = self._ring.gen(place)
        self._equations.append((place, sum(c.numerator * variable**n for n, c in enumerate(coefficients))))
        self._degrees.append(degree)
        return Element(self, variable * scale.denominator, scale.numerator)

    # Euler: the sum of f(r) over the n roots of m is the coefficient of r^(n - 1) in f m' modulo m. With these traces,
    # Faddeev and LeVerrier's recurrence gives an element b for which f b does not hold the last root.
    def inverse(self, element: Element) -> Element:
        used = [n for n, (place, _) in enumerate(self._equations) if element.numerator.degrees()[place] > 0]
        if not used:
            if not element:
                raise LimitError("the equation cannot be found, because two of its roots coincide")
            return Element(self, element.denominator, element.numerator)
        (place, equation), degree = self._equations[used[-1]], self._degrees[used[-1]]
        derivative, highest = equation.derivative(place), self._ring.gen(place) ** (degree - 1)
        whole, cofactor = Element(self, element.numerator, self._unit), self.one
        for n in range(1, degree):
            power = (whole * cofactor).numerator
            trace = self.reduced(self.product(power, derivative)) // highest
            cofactor = Element(self, power - trace / n, self._unit)
        return cofactor * self.inverse(whole * cofactor) * Element(self, element.denominator, self._unit)

    def equation(self, element: Element) -> Equation:
        """A polynomial that vanishes on the element for all choices of the roots, from the traces of its powers."""
        weighted, highest = self._unit, self._unit
        for (place, equation), degree in zip(self._equations, self._degrees):
            weighted = self.reduced(self.product(weighted, equation.derivative(place)))
            highest = highest * self._ring.gen(place) ** (degree - 1)
        sums = [self._in_t(weighted // highest / self._repeats)]
        degree = prod(self._degrees) // self._repeats
        for n in range(1, degree + 1):
            before, weighted = self._used, self.reduced(self.product(weighted, element.numerator))
            # The powers' degrees in t grow in proportion. Paying ahead for that refuses too much work early.
            self._pay_up_to(self._used + (self._used - before) * (degree**2 - n**2) // (2 * n + 2))
            sums.append(self._in_t(weighted // highest / self._repeats))
        return with_roots_divided(
            from_power_sums(sums, self.work), self._in_t(element.denominator), self.work
        )

    def _in_t(self, polynomial: Any) -> Laurent:
        return Laurent(ring(1).from_dict({exponent[-1:]: c for exponent, c in polynomial.terms()}), (0,))


def _too_high() -> LimitError:
    return LimitError(
        f"the equation would have a degree above {MOST_DEGREE}, or need more than {MOST_CHOICES} choices of roots"
    )


def divided(polynomial: Sequence[Element], root: Element) -> tuple[Polynomial, Element]:
    """The quotient by v - root, and the remainder."""
    partial = [polynomial[-1]]
    for coefficient in reversed(polynomial[:-1]):
        partial.append(partial[-1] * root + coefficient)
    return partial[-2::-1], partial[-1]
