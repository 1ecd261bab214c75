"""From two exponents to the differential system and the equation of their scalar product."""

from random import Random

from flint import fmpq_mpoly, fmpq_poly, fmpz_poly

from barvinok.model.options import RunOptions
from barvinok.scalar_products.exponentials.relations import Relations
from barvinok.scalar_products.exponentials.shrinking import shrunk
from barvinok.scalar_products.exponentials.tables import MAX_MONOMIALS, Table, closed_table, columns_of
from barvinok.scalar_products.modular.matrices import ModularMatrix, primitive
from barvinok.scalar_products.modular.reconstruction import AtPoint, Fractions, reconstruct
from barvinok.scalar_products.modular.systems import System, first_equation
from cones.errors import LimitError


def system(f: fmpq_mpoly, s: fmpq_mpoly, options: RunOptions) -> System:
    """A system whose first unknown is <exp f, exp s>. It is proved."""
    random = Random(options.settings.seed)
    left, right = shrunk(f, s)
    relations = Relations(left, right, range(1, f.context().nvars()))
    weight = relations.likely_weight()
    while True:
        if (monomials := columns_of(relations, weight)) is None:
            raise LimitError(
                f"the scalar product needs relations among more than {MAX_MONOMIALS} monomials, the limit"
            )
        if table := closed_table(relations, weight, monomials, random, lambda: None):
            break
        weight += 1 + weight // 8
    options.settings.note(verification="proved")
    return _solved(table, relations, random)


def equation(f: fmpq_mpoly, s: fmpq_mpoly, options: RunOptions) -> list[fmpz_poly]:
    """The multipliers of y, y', y'', ... in an equation of y = <exp f, exp s>. It is proved."""
    return first_equation(system(f, s, options), options.settings)


def _solved(table: Table, relations: Relations, random: Random) -> System:
    ring, size = relations.ring, len(table.basis)
    places = {monomial: place for place, monomial in enumerate(table.basis)}
    found: list[System] = []

    def modulo(prime: int) -> AtPoint:
        square, sides = (
            ModularMatrix([line.entries for line in lines], table.pivots, prime)
            for lines in (table.relations, table.derivatives)
        )

        def at_point(point: int) -> list[int] | None:
            try:
                return list(map(int, square.transposed_at(point).solve(sides.transposed_at(point)).entries()))
            except ZeroDivisionError:
                return None

        return at_point

    def lifted(polynomial: fmpz_poly) -> fmpq_mpoly:
        return ring.from_dict({(n, *table.basis[0]): c for n, c in enumerate(polynomial.coeffs()) if c})

    def is_right(factors: Fractions) -> bool:
        entries = []
        for i, derivative in enumerate(table.derivatives):
            rest = derivative.polynomial * (lifted(factors.denominator) * derivative.scale)
            for factor, line in zip(factors.numerators[i::size], table.relations):
                if factor:
                    rest -= lifted(factor * line.scale) * line.polynomial
            row = [fmpq_poly() for _ in range(size)]
            for term, coefficient in rest.terms():
                if (place := places.get(tuple(map(int, term[1:])))) is None:
                    return False
                row[place][int(term[0])] = coefficient / derivative.scale
            entries += row
        scale = 1
        for entry in entries:
            scale = entry.denom().lcm(scale)
        *flat, denominator = primitive(
            [*((entry * scale).numer() for entry in entries), factors.denominator * scale]
        )
        found.append(
            System([flat[i * size : (i + 1) * size] for i in range(size)], denominator, tuple(table.basis))
        )
        return True

    if table.relations:
        reconstruct(modulo, random, is_right)
    else:
        is_right(Fractions([], fmpz_poly([1])))
    return found[0]
