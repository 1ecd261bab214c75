"""Arithmetic with a root of an irreducible polynomial, whose coefficients are Laurent polynomials."""

from functools import cached_property
from math import comb

from barvinok.constant_terms.equations import (
    Equation,
    constant,
    from_power_sums,
    power_sums,
    scaled,
    series_product,
    total,
)
from barvinok.constant_terms.work import Work
from ehrhart.algebra.laurent import Laurent

Element = list[Laurent]
"""The coefficients of 1, y, ..., y^(degree - 1)."""


class RootRing:
    """The polynomials in y = lead * x, where x is a root and `lead` is the polynomial's last coefficient.

    The equation of y is monic, so nothing is ever divided.
    """

    def __init__(self, polynomial: Equation, work: Work) -> None:
        self.degree, self.lead, self._work = len(polynomial) - 1, polynomial[-1], work
        self._size = len(self.lead.shift)
        self.monic = [*self.lifted(polynomial[:-1]), constant(1, self._size)]
        self.one = self.reduced(self.monic[-1:])

    def lifted(self, polynomial: Equation) -> Equation:
        """lead^n f(x) as a polynomial in y, for f with n + 1 coefficients."""
        weight, descending = self.lead, polynomial[-1:]
        for coefficient in reversed(polynomial[:-1]):
            descending.append(self._work.product(coefficient, weight))
            weight = self._work.product(weight, self.lead)
        return descending[::-1]

    def reduced(self, polynomial: Equation) -> Element:
        rest = polynomial + [constant(0, self._size)] * (self.degree - len(polynomial))
        lower = [(n - self.degree, -c) for n, c in enumerate(self.monic[:-1]) if c]
        while len(rest) > self.degree:
            if top := rest.pop():
                for place, coefficient in lower:
                    rest[place] += self._work.product(top, coefficient)
        return rest

    def taylor(self, polynomial: Equation, length: int) -> list[Element]:
        """The first coefficients of f(y + e), as a polynomial in e."""
        if not self.monic[0]:
            return [[c] for c in polynomial[:length]]
        self._work.spend(3 * len(polynomial) * min(length, len(polynomial)))
        return [
            self.reduced([scaled(c, comb(n, i)) for n, c in enumerate(polynomial[i:], i)])
            for i in range(min(length, len(polynomial)))
        ]

    def sum(self, elements: list[Element]) -> Element:
        return [total((element[n] for element in elements), self._size) for n in range(self.degree)]

    def product(self, left: Element, right: Element) -> Element:
        if self.degree == 1:
            return [self._work.product(left[0], right[0])]
        return self.reduced(series_product(left, right, 2 * self.degree, self._work))

    def power(self, base: Element, exponent: int) -> Element:
        if exponent < 2:
            return base if exponent else self.one
        half = self.power(base, exponent // 2)
        square = self.product(half, half)
        return self.product(square, base) if exponent % 2 else square

    def characteristic(self, element: Element) -> Equation:
        """The monic equation whose roots are the element's values at all the roots y."""
        return self._characteristic(self._powers(element))

    # If the sum of the c_k f^k is 0, then f times the sum of the c_k f^(k - 1) over k > 0 is -c_0.
    def inverse(self, element: Element) -> tuple[Element, Laurent]:
        """An element, and the polynomial by which that must be divided."""
        if not any(element[1:]):
            return self.one, element[0]
        powers = self._powers(element)
        norm, *higher = self._characteristic(powers)
        return self.sum([[self._work.product(c, part) for part in p] for c, p in zip(higher, powers)]), -norm

    def _powers(self, element: Element) -> list[Element]:
        powers = [self.one, element]
        while len(powers) <= self.degree:
            powers.append(self.product(powers[-1], element))
        return powers

    def _characteristic(self, powers: list[Element]) -> Equation:
        traces = [total(map(self._work.product, power, self._traces), self._size) for power in powers]
        return from_power_sums(traces, self._work)

    @cached_property
    def _traces(self) -> list[Laurent]:
        return power_sums(self.monic, self.degree, self._work)
