"""Matrices of polynomials in t: their values at points, their pivots, and their common factors."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from flint import fmpz_poly, nmod_mat

# A row of a sparse matrix: for each column that is not zero, the coefficients by power of t.
SparseRow = Mapping[int, Mapping[int, int]]

# For smaller blocks, the calls would cost more than the arithmetic that they save.
SMALLEST_BLOCK = 12


class ModularMatrix:
    """Some columns of a sparse matrix over Z[t], modulo a prime. Its values are transposed: a row becomes a column."""

    def __init__(self, rows: Sequence[SparseRow], columns: Sequence[int], prime: int) -> None:
        places = {column: place for place, column in enumerate(columns)}
        self._prime = prime
        self._by_power = {0: nmod_mat(len(columns), len(rows), prime)}
        for number, row in enumerate(rows):
            for column in row.keys() & places.keys():
                for power, coefficient in row[column].items():
                    if power not in self._by_power:
                        self._by_power[power] = nmod_mat(len(columns), len(rows), prime)
                    self._by_power[power][places[column], number] = coefficient % prime

    def transposed_at(self, point: int) -> nmod_mat:
        total = self._by_power[0]
        for power, matrix in self._by_power.items():
            if power:
                total = total + matrix * pow(point, power, self._prime)
        return total


class BlockSolver:
    """Writes some rows as combinations of others, in as many columns, at points modulo a prime.

    If the later rows are zero in the earlier columns, then the matrix is block triangular, and that is used.
    """

    def __init__(
        self, rows: Sequence[SparseRow], targets: Sequence[SparseRow], columns: Sequence[int], prime: int
    ) -> None:
        places = {column: place for place, column in enumerate(columns)}
        cuts, first = [len(rows)], len(rows)
        for number in reversed(range(len(rows))):
            first = min(first, *(places.get(column, first) for column in rows[number]), len(rows))
            if number == 0 or (first >= number and cuts[-1] - number >= SMALLEST_BLOCK):
                cuts.append(number)
        blocks = [slice(start, stop) for start, stop in pairwise(reversed(cuts))]
        # For each block of columns: the targets, the earlier blocks of rows, and the block on the diagonal.
        self._blocks = [
            [
                ModularMatrix(part, columns[block], prime)
                for part in (targets, *(rows[earlier] for earlier in blocks[: number + 1]))
            ]
            for number, block in enumerate(blocks)
        ]

    def factors_at(self, point: int) -> list[int] | None:
        """By row and target. None if the rows are dependent at this point."""
        solved: list[nmod_mat] = []
        for targets, *earlier, diagonal in self._blocks:
            rest = targets.transposed_at(point)
            for rows, factors in zip(earlier, solved):
                rest -= rows.transposed_at(point) * factors
            try:
                solved.append(diagonal.transposed_at(point).solve(rest))
            except ZeroDivisionError:
                return None
        return [int(entry) for factors in solved for entry in factors.entries()]


def echelon_form(matrix: nmod_mat) -> tuple[nmod_mat, list[int]]:
    """The reduced echelon form, and its pivots: the columns that do not depend on those before them."""
    echelon, rank = matrix.rref()
    pivots: list[int] = []
    for column in range(matrix.ncols()):
        if len(pivots) < rank and echelon[len(pivots), column]:
            pivots.append(column)
    return echelon, pivots


def common_factor(polynomials: Iterable[fmpz_poly]) -> fmpz_poly:
    """The greatest common divisor in Z[t], or 1 if all are zero."""
    common = fmpz_poly()
    for polynomial in sorted(polynomials, key=fmpz_poly.degree):
        if (common := common.gcd(polynomial)).is_one():
            break
    return fmpz_poly([1]) if common.is_zero() else common


def primitive(polynomials: Sequence[fmpz_poly]) -> list[fmpz_poly]:
    """Without their common factor, and with a positive leading coefficient in the last, if that is not zero."""
    common = common_factor(polynomials)
    if polynomials[-1].leading_coefficient() < 0:
        common = -common
    return list(polynomials) if common.is_one() else [polynomial // common for polynomial in polynomials]
