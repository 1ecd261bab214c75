"""Finds the factors with which the relations reduce each derivative, and so proves the system.

The factors come from primes. The reduction itself is then done exactly, over Q[t]. If only monomials of the basis are
left, then what is left is the system, however the factors were found.
"""

from collections.abc import Callable
from math import lcm
from random import Random

from flint import fmpq_mpoly, fmpq_poly, fmpz_poly

from barvinok.scalar_products.exponentials.tables import Table
from barvinok.scalar_products.modular.matrices import BlockSolver, primitive
from barvinok.scalar_products.modular.reconstruction import AtPoint, Fractions, reconstruct
from barvinok.scalar_products.modular.stages import Stages
from barvinok.scalar_products.modular.systems import System
from barvinok.scalar_products.symmetric import monomials


def proved_system(table: Table, random: Random, progress: Callable[[float], None]) -> System:
    stages, found = Stages(progress), list[System]()

    def modulo(prime: int) -> AtPoint:
        rows, targets = ([line.entries for line in lines] for lines in (table.relations, table.derivatives))
        return BlockSolver(rows, targets, table.pivots, prime).factors_at

    def is_right(factors: Fractions) -> bool:
        if system := reduced_system(table, factors, stages.between(0.8, 1)):
            found.append(system)
        return bool(found)

    reconstruct(modulo, random, is_right, stages.between(0, 0.8))
    return found[0]


def reduced_system(table: Table, factors: Fractions, progress: Callable[[float], None]) -> System | None:
    """What the factors leave of the derivatives, or None if that is not a combination of the basis."""
    ring, size = table.derivatives[0].polynomial.context(), len(table.basis)
    places = {monomial: place for place, monomial in enumerate(table.basis)}

    def in_ring(polynomial: fmpz_poly) -> fmpq_mpoly:
        return ring.from_dict({(n, *table.basis[0]): c for n, c in enumerate(polynomial.coeffs()) if c})

    entries = []
    for i, derivative in enumerate(table.derivatives):
        rest = derivative.polynomial * in_ring(factors.denominator * derivative.scale)
        for factor, line in zip(factors.numerators[i::size], table.relations):
            if factor:
                progress(i / size)
                rest -= in_ring(factor * line.scale) * line.polynomial
        row = [fmpq_poly() for _ in range(size)]
        for term, coefficient in monomials(rest).items():
            if (place := places.get(term[1:])) is None:
                return None
            row[place][term[0]] = coefficient / derivative.scale
        entries += row
    scale = lcm(*(int(entry.denom()) for entry in entries))
    *flat, denominator = primitive(
        [*((entry * scale).numer() for entry in entries), factors.denominator * scale]
    )
    return System([flat[i * size : (i + 1) * size] for i in range(size)], denominator, tuple(table.basis))
