"""Linear differential systems of the first order, and the equation of their first unknown."""

from typing import NamedTuple

from flint import fmpz_poly

from barvinok.scalar_products.modular.matrices import common_factor, primitive
from ehrhart.jobs import Settings


class System(NamedTuple):
    """denominator * y_i' = the sum over j of numerators[i][j] * y_j."""

    numerators: list[list[fmpz_poly]]
    denominator: fmpz_poly
    # If the system is that of <F, G>, then y_i = <F, m_i G>. These are the exponents of p1, p2, ... in each m_i.
    monomials: tuple[tuple[int, ...], ...] = ()


def first_equation(system: System, settings: Settings) -> list[fmpz_poly]:
    """The equation of least order that y_0 satisfies in every solution of the system. It is proved."""
    size = len(system.numerators)
    row, scale = [fmpz_poly([int(j == 0)]) for j in range(size)], fmpz_poly([1])
    echelon: list[tuple[int, list[fmpz_poly]]] = []
    while True:
        order = len(echelon)
        work = [*row, *(scale * int(i == order) for i in range(size + 1))]
        for pivot, other in echelon:
            if work[pivot]:
                a, b = primitive([other[pivot], work[pivot]])
                work = primitive([a * x - b * y for x, y in zip(work, other)])
        if not any(work[:size]):
            return primitive(work[size : size + order + 1])
        echelon.append((min((j for j in range(size) if work[j]), key=lambda j: work[j].degree()), work))
        row = [
            (row[j].derivative() * scale - row[j] * scale.derivative()) * system.denominator
            + scale * sum((x * line[j] for x, line in zip(row, system.numerators)), fmpz_poly())
            for j in range(size)
        ]
        scale = scale * scale * system.denominator
        common = common_factor([scale, *row])
        row, scale = [x // common for x in row], scale // common
