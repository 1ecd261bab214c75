"""A formula in integer arithmetic, as both languages need it."""

import re
from collections import Counter
from collections.abc import Sequence
from math import gcd, lcm
from typing import NamedTuple

from barvinok.model.arrays import shown
from barvinok.parametric.pieces import Piece
from barvinok.parametric.witness_counts import witness_counts
from cones.errors import InputError
from cones.polyhedron import Polyhedron
from ehrhart.algebra.steps import Floor, StepPolynomial, powers

# An atom is the number of a parameter, or a floor. A monomial is a coefficient, and atoms with their exponents.
Atom = int | Floor
Monomial = tuple[int, tuple[tuple[Atom, int], ...]]
IntegerPolynomial = tuple[Monomial, ...]


class Branch(NamedTuple):
    """On the domain, the value is the scale times the product of powers of polynomials, over the divisor."""

    domain: Polyhedron
    scale: int
    factors: tuple[tuple[IntegerPolynomial, int], ...]
    divisor: int

    @property
    def floors(self) -> list[Floor]:
        atoms = (atom for factor, _ in self.factors for _, product in factor for atom, _ in product)
        return list(dict.fromkeys(atom for atom in atoms if isinstance(atom, Floor)))


class Program(NamedTuple):
    """The value is infinite if one of the `tests` applies and is not 0. Otherwise the `branches` give it.

    In a sum, all branches that apply are added, and they have the same divisor. Otherwise at most one applies.
    """

    parameters: tuple[str, ...]
    tests: list[Branch]
    branches: list[Branch]
    is_sum: bool
    is_integer: bool

    @property
    def always_returns(self) -> bool:
        """Whether one of the disjoint branches applies everywhere, or the value is plainly infinite everywhere."""
        certain = (*(test for test in self.tests if not test.factors), *self.branches)
        return any(not (d.inequalities or d.equations or d.congruences) for d, *_ in certain)


def program_of(
    parameters: tuple[str, ...], pieces: Sequence[Piece], is_sum: bool, is_integer: bool
) -> Program:
    tests = [_branch(part) for piece in pieces if piece.witness is not None for part in witness_counts(piece)]
    branches = [_branch(piece) for piece in pieces if piece.witness is None]
    if is_sum:
        common = lcm(*(branch.divisor for branch in branches))
        branches = [
            each._replace(scale=each.scale * common // each.divisor, divisor=common) for each in branches
        ]
    tests = [test._replace(scale=1, divisor=1) for test in tests if test.scale]
    return Program(parameters, tests, branches, is_sum, is_integer or all(b.divisor == 1 for b in branches))


def require_function_name(name: object, reserved: Sequence[str], pattern: str) -> None:
    if not isinstance(name, str) or not re.fullmatch(pattern, name) or name in reserved:
        raise InputError(f"{shown(name)} cannot be the name of a function")


def _branch(piece: Piece) -> Branch:
    scale, divisor, factors = 1, 1, Counter[IntegerPolynomial]()
    repeats = Counter(map(id, piece.factors))
    for factor in {id(factor): factor for factor in piece.factors}.values():
        polynomial, denominator = _cleared(factor)
        exponent = repeats[id(factor)]
        divisor *= denominator**exponent
        if any(product for _, product in polynomial):
            factors[polynomial] += exponent
        else:
            scale *= sum(coefficient for coefficient, _ in polynomial) ** exponent
    common = gcd(scale, divisor)
    return Branch(piece.domain, scale // common, tuple(factors.items()), divisor // common)


def _cleared(function: StepPolynomial) -> tuple[IntegerPolynomial, int]:
    """The function as a polynomial with integer coefficients over a denominator."""
    denominator = lcm(*(int(c.q) for part in function.terms.values() for c in part.coeffs()))
    monomials: list[Monomial] = []
    for key in sorted(sorted(function.terms), key=len):
        floors = [(function.floors[number], exponent) for number, exponent in powers(key)]
        for exponents, c in function.terms[key].terms():
            parameters = [(j, int(exponent)) for j, exponent in enumerate(exponents) if exponent]
            monomials.append((int((c * denominator).p), (*parameters, *floors)))
    return tuple(monomials), denominator
