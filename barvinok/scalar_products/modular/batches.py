"""Exact arithmetic modulo a prime of 24 bits, at thousands of points at once.

A residue is an integer of size at most about prime / 2, held in a double. A sum of 128 products of residues is below
2^53, so nothing is ever rounded. The last axis of an array runs over the points. NumPy releases the GIL in all this.
"""

from collections.abc import Callable, Sequence
from math import isqrt

import numpy as np
from flint import fmpz_poly
from numpy.typing import NDArray

Residues = NDArray[np.float64]

# A pivot would too often vanish at some point modulo a smaller prime.
PRIMES = range(1 << 20, (1 << 24) - (1 << 16))
# Long integers are cut into pieces of this many bits.
LIMB_BITS = 16
# For a matrix product with more multiplications, OpenBLAS starts threads of its own, which would compete with ours.
ONE_THREAD_PRODUCTS = 1 << 18


def reduced(values: Residues, prime: int) -> Residues:
    quotients = values * (1 / prime)
    np.rint(quotients, out=quotients)
    quotients *= -prime
    quotients += values
    return quotients


def powers(base: int, count: int, prime: int) -> Residues:
    """1, base, base^2, ..."""
    found = np.ones(1)
    while len(found) < count:
        found = np.concatenate([found, reduced(found * pow(base, len(found), prime), prime)])
    return found[:count]


def raised(values: Residues, exponent: int, prime: int) -> Residues:
    result = np.ones_like(values)
    for bit in f"{exponent:b}":
        result = reduced(result * result, prime)
        if bit == "1":
            result = reduced(result * values, prime)
    return result


# 1/a = b / (a b) and 1/b = a / (a b), so one inversion and three products for each value are enough.
def inverses(values: Residues, prime: int) -> Residues:
    """Raises `ZeroDivisionError` if a value is zero."""
    level = np.ones(1 << (values.size - 1).bit_length(), np.int64)
    level[: values.size] = values.ravel()
    halves = []
    while len(level) > 1:
        halves.append(level.reshape(2, -1))
        level = halves[-1][0] * halves[-1][1] % prime
    if not level[0]:
        raise ZeroDivisionError
    level[0] = pow(int(level[0]), -1, prime)
    for pair in reversed(halves):
        level = (pair[::-1] * level % prime).ravel()
    return reduced(level[: values.size].reshape(values.shape).astype(np.float64), prime)


class Coefficients:
    """Some polynomials over the integers, in a form that is quickly reduced modulo any prime."""

    def __init__(self, polynomials: Sequence[fmpz_poly]) -> None:
        self.length = max(1, *(polynomial.length() for polynomial in polynomials))
        limbs = max(polynomial.height_bits() for polynomial in polynomials) // LIMB_BITS + 1
        integers = [int(polynomial[n]) for polynomial in polynomials for n in range(self.length)]
        packed = b"".join(integer.to_bytes(2 * limbs, "little", signed=True) for integer in integers)
        self._limbs = (
            np.frombuffer(packed, "<u2").reshape(len(polynomials), self.length, limbs).astype(np.int64)
        )
        self._limbs[..., -1] -= self._limbs[..., -1] >> LIMB_BITS - 1 << LIMB_BITS

    def modulo(self, prime: int) -> Residues:
        """By polynomial and power of t."""
        places = powers(1 << LIMB_BITS, self._limbs.shape[-1], prime).astype(np.int64)
        return reduced((self._limbs @ places % prime).astype(np.float64), prime)


def grid(least: int) -> tuple[int, int]:
    """Two sides whose product is at least this. As multiples of 6, they make primes that are 1 modulo it common."""
    height = 6 * max(1, -(-isqrt(least) // 6))
    return height, 6 * -(-least // (6 * height))


class Points:
    """The points shift * root^i, for a root of unity whose order is the product of the two sides of a grid."""

    def __init__(self, sides: tuple[int, int], prime: int, root: int, shift: int) -> None:
        self.prime, self.count, self._sides = prime, sides[0] * sides[1], sides
        self._shifts = powers(shift, self.count, prime)
        self._unshifts = reduced(
            powers(pow(shift, -1, prime), self.count, prime) * pow(self.count, -1, prime), prime
        )
        roots, (height, width) = powers(root, self.count, prime), sides
        down, across = np.arange(height), np.arange(width)
        self._first = roots[np.outer(down, down) * width % self.count]
        self._twists = roots[np.outer(down, across)]
        self._second = roots[np.outer(across, across) * height % self.count]

    def values(self, coefficients: Residues) -> Residues:
        """Of polynomials that have no more coefficients than there are points."""
        return self._transformed(reduced(coefficients * self._shifts[: coefficients.shape[1]], self.prime))

    def interpolated(self, values: Residues) -> Residues:
        # The inverse transform is the transform, read backwards.
        backwards = np.roll(self._transformed(values)[:, ::-1], 1, axis=1)
        return reduced(backwards * self._unshifts, self.prime)

    # The discrete Fourier transform in two matrix products. With i = i1 + height i2 and j = width j1 + j2,
    # root^(i j) = root^(width i1 j1) root^(i1 j2) root^(height i2 j2).
    def _transformed(self, rows: Residues) -> Residues:
        (number, length), width = rows.shape, self._sides[1]
        filled = -(-length // width)
        padded = np.zeros((number, filled * width))
        padded[:, :length] = rows
        partial = reduced(
            _product(self._first[:, :filled], padded.reshape(number, filled, width)), self.prime
        )
        partial *= self._twists
        whole = _product(self._second, reduced(partial, self.prime).transpose(0, 2, 1))
        return reduced(whole, self.prime).reshape(number, self.count)


def _product(left: Residues, rights: Residues) -> Residues:
    """Of one matrix with each of several, a few rows at a time."""
    number, inner, width = rights.shape
    whole, step = np.empty((number, len(left), width)), ONE_THREAD_PRODUCTS // (inner * width)
    for start in range(0, len(left), step):
        np.matmul(left[start : start + step], rights, out=whole[:, start : start + step])
    return whole


def signed_minors(matrix: Residues, prime: int, watch: Callable[[], None]) -> Residues:
    """For n + 1 rows of n entries at each point, the factors that Cramer's rule gives for their dependency.

    The last factor is the determinant of the first n rows. The matrix is overwritten by Crout's LU decomposition,
    which raises `ZeroDivisionError` if a leading principal minor vanishes at some point.
    """
    size = matrix.shape[1]
    factors = np.ones_like(matrix[:, 0])
    for k in range(size):
        watch()
        matrix[k, k:] = reduced(matrix[k, k:] - np.einsum("ip,ijp->jp", matrix[k, :k], matrix[:k, k:]), prime)
        below = matrix[k + 1 :, k] - np.einsum("jip,ip->jp", matrix[k + 1 :, :k], matrix[:k, k])
        matrix[k + 1 :, k] = reduced(reduced(below, prime) * inverses(matrix[k, k], prime), prime)
        factors[size] = reduced(factors[size] * matrix[k, k], prime)
    for k in reversed(range(size)):
        factors[k] = reduced(-np.einsum("ip,ip->p", factors[k + 1 :], matrix[k + 1 :, k]), prime)
    return factors
