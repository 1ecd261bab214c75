"""Recovers a vector of rational numbers from its residues modulo several primes."""

from collections.abc import Sequence
from operator import mul
from random import Random

from flint import fmpz

from ehrhart.kernel.primes import chinese_remainders

# A residue is taken for a fraction only if the modulus has this many bits more than its numerator and denominator
# together. A mistake is then rare, and costs only the time of the verification that finds it.
SPARE_BITS = 24
# The weights of the combination that tells when there are enough primes. Its numerator is this much longer.
WEIGHT_BITS = 8
# FLINT's arithmetic is as fast for primes of this size as for any above 32 bits.
PRIME_BITS = 62


def random_prime(random: Random) -> int:
    """It is uniform among the primes of 62 bits, of which there are more than 2^55."""
    while True:
        number = random.getrandbits(PRIME_BITS - 1) | 1 << PRIME_BITS - 1 | 1
        if fmpz(number).is_prime():
            return number


class Lifting:
    """Collects the residues of one vector, until they seem to determine it."""

    def __init__(self, length: int, random: Random) -> None:
        self.primes: list[int] = []
        self._residues: list[Sequence[int]] = []
        self._weights = [random.getrandbits(WEIGHT_BITS) + 1 for _ in range(length)]
        self._combination, self._modulus = 0, 1

    def add(self, prime: int, residues: Sequence[int]) -> None:
        self.primes.append(prime)
        self._residues.append(residues)
        missing = sum(map(mul, self._weights, residues)) - self._combination
        self._combination += missing * pow(self._modulus, -1, prime) % prime * self._modulus
        self._modulus *= prime

    def numerators(self) -> list[int] | None:
        """The vector times a common denominator, or None if more primes are needed. The caller must verify it."""
        modulus = self._modulus
        if (common := _denominator(self._combination, modulus)) is None:
            return None
        scaled = [
            [residue * factor % prime for residue in residues]
            for prime, residues in zip(self.primes, self._residues)
            for factor in [common % prime]
        ]
        values, half = chinese_remainders(scaled, self.primes), modulus // 2
        # A factor of the common denominator may have cancelled in the combination.
        while large := next((value for value in values if abs(value) > modulus >> SPARE_BITS), 0):
            missed = _denominator(large % modulus, modulus)
            if missed is None or missed == 1 or (common := common * missed) > modulus:
                return None
            values = [(value * missed + half) % modulus - half for value in values]
        return values


# Euclid's algorithm on (modulus, residue) gives r = s residue with |r s| about modulus / q, where q is the next
# quotient. So a short fraction r / s shows as a large quotient, however its length is shared between r and s.
def _denominator(residue: int, modulus: int) -> int | None:
    if not residue:
        return 1
    best, largest = None, modulus.bit_length() << SPARE_BITS
    previous, remainder, earlier, cofactor = modulus, residue, 0, 1
    while remainder and previous > largest:
        quotient, rest = divmod(previous, remainder)
        if quotient > largest:
            best, largest = abs(cofactor), quotient
        previous, remainder, earlier, cofactor = remainder, rest, cofactor, earlier - quotient * cofactor
    return best
