"""The polynomials that nested sums are made of, with a limit on their size."""

from collections.abc import Sequence
from functools import lru_cache
from math import comb

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

# No polynomial is made that may have more monomials. One of this size takes about ten milliseconds, which is as
# long as the vertex cones take for a simplex in a dozen dimensions.
MAX_MONOMIALS = 20_000
# The cones slow down at least with the square of a weight's degree, so that allows up to this many times as many.
MAX_ALLOWANCE = 50


class NotNestedError(Exception):
    """The sum is no nested sum, or is too much work as one."""


class Ring:
    """Polynomials with a generator for each column of a row, and a spare one for each column of a variable.

    Once a variable has been summed, its two generators are free to stand for its rounded bounds.
    """

    def __init__(self, width: int, size: int, most_monomials: int) -> None:
        self.most_monomials = most_monomials
        self.width = width
        """The length of (1, parameters)."""
        self.spare = size - width
        """The distance from a variable's own generator to its spare one."""
        self.context = fmpq_mpoly_ctx.get(("g", size + self.spare - 1), "lex")
        self.one = self.context.constant(1)
        self.columns = (self.one, *self.context.gens())

    def affine(self, form: Sequence[int]) -> fmpq_mpoly:
        total = self.one * form[0]
        for column, entry in enumerate(form):
            if entry and column:
                total += self.columns[column] if entry == 1 else self.columns[column] * entry
        return total

    def require(self, monomials: int) -> None:
        """Gives up if a polynomial may have too many monomials."""
        if monomials > self.most_monomials:
            raise NotNestedError

    def at(self, polynomial: fmpq_mpoly, column: int, value: fmpq_mpoly) -> fmpq_mpoly:
        """The polynomial with a value in place of one generator."""
        degrees = polynomial.degrees()
        if (power := int(degrees[column - 1])) <= 0:
            return polynomial
        if len(polynomial) * comb(power + len(value), power) > self.most_monomials:
            pairs = enumerate(zip(degrees, value.degrees()), 1)
            used = sum((own > 0 and j != column) or new > 0 for j, (own, new) in pairs)
            self.require(comb(int(polynomial.total_degree()) + used, used))
        return polynomial.compose(*self.columns[1:column], value, *self.columns[column + 1 :])

    # Euler and Maclaurin: if G is an integral of f, and D is the derivative, then F = sum over n of B_n D^n G / n!
    # has F(x + 1) - F(x) = f(x). So f(a) + ... + f(b) = F(b + 1) - F(a), whenever b >= a - 1.
    def indefinite_sum(self, factors: Sequence[fmpq_mpoly], column: int) -> fmpq_mpoly:
        """The polynomial F for the product f of the factors, where x is the generator in this column."""
        polynomial, generator = factors[0], column - 1
        for factor in factors[1:]:
            self.require(len(polynomial) * len(factor))
            polynomial *= factor
        self.require(len(polynomial) * int(polynomial.degrees()[generator]))
        total, order = polynomial.integral(generator), 1
        while polynomial:
            total += polynomial * fmpq.bernoulli(order)
            order += 1
            polynomial = polynomial.derivative(generator) / order
        return total


@lru_cache(64)
def ring_for(width: int, size: int, degree: int) -> Ring:
    """For rows of this size, of which (1, parameters) has this width, and for a weight of this degree."""
    return Ring(width, size, MAX_MONOMIALS * min(1 + degree**2, MAX_ALLOWANCE))
