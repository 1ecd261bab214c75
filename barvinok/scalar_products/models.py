"""The named models: labelled graphs with given degrees, and tableaux in which each entry occurs equally often."""

from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from barvinok.scalar_products.symmetric import complete, ring


class GraphModel(NamedTuple):
    """The graphs on n labelled vertices in which the degree of each vertex is one of `degrees`."""

    degrees: tuple[int, ...]
    multi: bool = False  # whether an edge or a loop may be repeated
    loops: int = 0  # what a loop adds to the degree of its vertex, or 0 if there are no loops

    # exp f is the product over the edges of 1 + x_i x_j, or of 1/(1 - x_i x_j) if they may be repeated. A loop has
    # x_i or x_i^2 in place of x_i x_j. The logarithm of each factor is the sum of c_m (x_i x_j)^m / m, and the sum
    # of (x_i x_j)^m over i < j is (p_m^2 - p_2m)/2. The power sums that S lacks do not matter, and are left out.
    def exponents(self) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """f and S such that the scalar product of exp f and exp S is the exponential generating function."""
        k = max(1, *self.degrees)
        t, *_ = p = ring(k).gens()
        f = g = ring(k).constant(0)
        for m in range(1, k + 1):
            weight = fmpq(1 if self.multi else (-1) ** (m - 1), m)
            f += weight * p[m] ** 2 / 2
            if self.loops == 1:
                f += weight * p[m]
            if 2 * m <= k:
                f += weight * p[2 * m] / (2 if self.loops == 2 else -2)
        for degree in self.degrees:
            g += complete(degree, k)
        return f, t * g


def tableaux(k: int) -> GraphModel:
    """The semistandard Young tableaux that hold each of 1, ..., n exactly k times.

    By the Robinson-Schensted-Knuth correspondence they are as many as the symmetric matrices with row sums k.
    """
    return GraphModel((k,), multi=True, loops=1)
