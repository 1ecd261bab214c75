"""The equation of a sum of combinations of the unknowns of several differential systems."""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpz_poly

from barvinok.scalar_products.modular.matrices import primitive
from barvinok.scalar_products.modular.reconstruction import Fractions
from barvinok.scalar_products.modular.systems import System, first_equation
from ehrhart.jobs import Settings


class Solution(NamedTuple):
    """A series, as the sum of the unknowns of a system times the fractions in `combination`."""

    system: System
    combination: Fractions
    is_proved: bool


def system_of(lines: Sequence[Fractions]) -> System:
    """The system in which line i gives the derivative of unknown i."""
    return System(*_over_one_denominator(lines))


def _over_one_denominator(lines: Sequence[Fractions]) -> tuple[list[list[fmpz_poly]], fmpz_poly]:
    reduced = [primitive([*line.numerators, line.denominator]) for line in lines]
    common = fmpz_poly([1])
    for *_, denominator in reduced:
        common *= denominator // common.gcd(denominator)
    return [[entry * (common // line[-1]) for entry in line[:-1]] for line in reduced], common


def equation_of_sum(solutions: Sequence[Solution], settings: Settings) -> list[fmpz_poly]:
    """This step is exact. A sum that is seen to vanish has the equation y = 0."""
    parts, below = _over_one_denominator([solution.combination for solution in solutions])
    row = [entry for part in parts for entry in part]
    if not any(row):
        return [fmpz_poly([1])]
    zeros, lines = [fmpz_poly()] * len(row), list[Fractions]()
    for (matrix, denominator, *_), *_ in solutions:
        before, after = zeros[: len(lines)], zeros[len(lines) + len(matrix) :]
        lines += [Fractions([*before, *line, *after], denominator) for line in matrix]
    return first_equation(_starting_with(system_of(lines), row, below), settings)


# The new unknown z = sum of row_j y_j / below replaces y_m = (below z - sum over j != m of row_j y_j) / row_m.
def _starting_with(system: System, row: list[fmpz_poly], below: fmpz_poly) -> System:
    matrix, denominator = system.numerators, system.denominator
    m = min((j for j, entry in enumerate(row) if entry), key=lambda j: row[j].degree())
    others = [j for j in range(len(row)) if j != m]
    derivative = [
        (entry.derivative() * below - entry * below.derivative()) * denominator
        + below * sum((factor * line[j] for factor, line in zip(row, matrix)), fmpz_poly())
        for j, entry in enumerate(row)
    ]
    lines = [(derivative, below * below * denominator), *((matrix[j], denominator) for j in others)]
    return system_of(
        [
            Fractions(
                [line[m] * below, *(line[j] * row[m] - line[m] * row[j] for j in others)], scale * row[m]
            )
            for line, scale in lines
        ]
    )
