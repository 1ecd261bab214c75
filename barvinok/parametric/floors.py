"""The floor terms of a count. Those that differ only in sign and by an affine function are made one."""

from collections.abc import Sequence
from functools import lru_cache
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from barvinok.parametric.family import ParameterLattice
from barvinok.parametric.notation import isl_names
from cones.integers import Row, negated, unit_rows
from cones.rows import tightened_row
from ehrhart.algebra.polynomial import Polynomial
from ehrhart.algebra.steps import Floor, StepPolynomial, Terms, add_term


class Rounded(NamedTuple):
    """The function affine . (1, q) + sign * (the floor term of this number)."""

    affine: Row
    sign: int = 0
    number: int = 0


def ring_of(parameters: Sequence[str]) -> fmpq_mpoly_ctx:
    """The ring of a step-polynomial's coefficients."""
    return _ring_of(tuple(parameters))


@lru_cache(64)
def _ring_of(parameters: tuple[str, ...]) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(isl_names(parameters), "deglex")


class FloorTable:
    """Numbers the floor terms, and writes functions of q in the user's parameters."""

    def __init__(self, lattice: ParameterLattice) -> None:
        self.lattice = lattice
        self._numbers: dict[Floor, int] = {}
        self._in_q: list[Floor] = []
        self._in_p: list[Floor] = []
        self._rewritings: dict[int, list[fmpq_mpoly]] = {}
        self.ring = ring_of(lattice.names)
        self._monomials = [(0,) * len(lattice.names), *unit_rows(len(lattice.names))]

    def polynomial(self, affine: Sequence[int]) -> fmpq_mpoly:
        """An affine function of q, as a polynomial in the user's parameters."""
        numerator = self.lattice.numerator(affine)
        return self.ring.from_dict(dict(zip(self._monomials, numerator))) / self.lattice.denominator

    def value(self, weight: Polynomial) -> fmpq_mpoly:
        """A polynomial in forms on (1, q), as one in the user's parameters."""
        total = self.ring.constant(0)
        for product, coefficient in weight.items():
            total += prod((self.polynomial(form) ** k for form, k in product), start=coefficient)
        return total

    def step_polynomial(self, terms: Terms) -> StepPolynomial:
        return StepPolynomial(terms, self._in_p)

    def constant(self, value: int | fmpq) -> StepPolynomial:
        return self.step_polynomial({(): self.ring.constant(value)} if value else {})

    # ceil(x / m) = floor((x + m - 1) / m) = -floor(-x / m). Of the two, the one with smaller residues is kept.
    def ceiling(self, affine: Row, modulus: int) -> Rounded:
        """The function ceil(affine . (1, q) / modulus). Its floor term is numbered if it is new."""
        (constant, *slopes), modulus = _lowest_terms((affine[0] + modulus - 1, *affine[1:]), modulus)
        if modulus == 1:
            return Rounded((constant, *slopes))
        sign = 1
        residues = [entry % modulus for entry in slopes]
        mirrored = [-entry % modulus for entry in slopes]
        other = modulus - 1 - constant
        if (sum(mirrored), mirrored, other % modulus) <= (sum(residues), residues, constant % modulus):
            sign, constant, slopes, residues = -1, other, [-entry for entry in slopes], mirrored
        whole = tuple([entry // modulus for entry in (constant, *slopes)])
        floor = Floor((constant % modulus, *residues), modulus)
        if floor not in self._numbers:
            self._numbers[floor] = len(self._in_q)
            self._in_q.append(floor)
            scale = self.lattice.denominator
            in_p = (
                floor
                if self.lattice.is_whole
                else _lowest_terms(self.lattice.numerator(floor.form), modulus * scale)
            )
            self._in_p.append(in_p)
        return Rounded(whole if sign > 0 else negated(whole), sign, self._numbers[floor])

    def reduced(self, terms: Terms, degree: int) -> Terms:
        """Rewrites terms of at most this degree in place, so that no floor(x / m) has the power m or more."""
        small = {number for key in terms for number in key if self._in_q[number].modulus <= degree}
        for number in sorted(small):
            modulus = self._in_q[number].modulus
            for power in range(degree, modulus - 1, -1):
                for key in [key for key in terms if key.count(number) == power]:
                    coefficient, first = terms.pop(key), key.index(number)
                    for lower, factor in enumerate(self._rewriting(number)):
                        add_term(terms, key[:first] + key[first + modulus - lower :], coefficient * factor)
        return terms

    # With f = floor(x / m), the product of f - (x - j) / m over j = 0, ..., m - 1 is 0.
    def _rewriting(self, number: int) -> list[fmpq_mpoly]:
        """The coefficients of f^m in 1, f, ..., f^(m - 1)."""
        if number not in self._rewritings:
            form, modulus = self._in_q[number]
            zero, product = self.ring.constant(0), [self.ring.constant(-1)]
            for j in range(modulus):
                root = (self.polynomial(form) - j) * fmpq(1, modulus)
                product = [low - root * high for low, high in zip([zero, *product], [*product, zero])]
            self._rewritings[number] = product[:-1]
        return self._rewritings[number]


def _lowest_terms(form: Row, modulus: int) -> Floor:
    """The same floor term with the least modulus. It is the greatest integer f with form - modulus * f >= 0."""
    row = tightened_row((*form, -modulus))
    return Floor(row[:-1], -row[-1])
