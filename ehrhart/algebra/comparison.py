"""Compares short sums that may be too large to combine."""

from collections.abc import Sequence
from contextlib import suppress
from math import prod
from random import Random

from flint import fmpz

from ehrhart.algebra.laurent import Monomials, Quotient


def same_function(left: Sequence[Quotient], right: Sequence[Quotient], size: int) -> bool:
    """Whether two sums agree at a random point modulo a random prime of 128 bits.

    False is certain. True is wrong with a chance of about the degree over the prime.
    """
    generator = Random(1)
    while True:
        prime = generator.getrandbits(127) | 1 << 127 | 1
        if fmpz(prime).is_probable_prime():
            point = _Point([generator.randrange(2, prime) for _ in range(size)], prime)
            with suppress(ValueError):  # a denominator is 0 there
                return point.sum(left) == point.sum(right)


class _Point:
    def __init__(self, coordinates: list[int], prime: int) -> None:
        self._coordinates, self._prime = coordinates, prime

    def sum(self, quotients: Sequence[Quotient]) -> int:
        values = (
            prod(self._value(part.monomials()) for part in numerator.factors())
            * prod(pow(self._value(f), -k, self._prime) for f, k in factors)
            for numerator, factors in quotients
        )
        return sum(values) % self._prime

    def _value(self, monomials: Monomials) -> int:
        total = 0
        for exponent, coefficient in monomials:
            powers = zip((coefficient.denominator, *self._coordinates), (-1, *exponent))
            total += coefficient.numerator * prod(pow(base, k, self._prime) for base, k in powers if k)
        return total % self._prime
