"""Recovers a vector of rational numbers from its residues modulo several primes."""

from array import array
from collections.abc import Callable, Sequence
from operator import mul
from random import Random

from flint import fmpz

from ehrhart.kernel.primes import chinese_remainders

# A residue is taken for a fraction only if the modulus has this many bits more than its numerator and denominator
# together. A mistake is then rare, and costs only the time of the verification that finds it.
SPARE_BITS = 24
# FLINT's arithmetic is as fast for primes of this size as for any above 32 bits.
PRIME_BITS = 62
# Euclid's algorithm takes the square of the modulus's length, so it skips one prime for each so many bits.
BITS_PER_SKIP = 2500
# Combining the residues of this many entries takes at most a tenth of a second.
ENTRIES_AT_ONCE = 500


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
        # One random combination of the entries tells when there are enough primes.
        self._weights = [byte + 1 for byte in random.randbytes(length)]
        self._combination, self._modulus = 0, 1

    def add(self, prime: int, residues: Sequence[int]) -> None:
        """The residues lie between 0 and the prime, which fits a machine word."""
        self.primes.append(prime)
        self._residues.append(array("Q", residues))
        missing = sum(map(mul, self._weights, residues)) - self._combination
        self._combination += missing * pow(self._modulus, -1, prime) % prime * self._modulus
        self._modulus *= prime

    def numerators(self, watch: Callable[[], None] = lambda: None) -> list[int] | None:
        """The vector times a common denominator, or None if more primes are needed. The caller must verify it."""
        modulus = self._modulus
        if not self.primes or len(self.primes) % (1 + modulus.bit_length() // BITS_PER_SKIP):
            return None
        if (common := _denominator(self._combination, modulus)) is None:
            return None
        # Each of these is `common` modulo one prime, and 0 modulo the others.
        units = chinese_remainders(
            [[common % p * (p == q) for q in self.primes] for p in self.primes], self.primes
        )
        values, half = list[int](), modulus // 2
        for residues in zip(*self._residues):
            if len(values) % ENTRIES_AT_ONCE == 0:
                watch()
            values.append((sum(map(mul, units, residues)) + half) % modulus - half)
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
