"""Sublattices of Z^n, between generators and congruences."""

from collections.abc import Sequence

from flint import fmpq_mat, fmpz_mat

from cones.integers import Row, Rows, dot, primitive, unit_rows


def kernel(rows: Sequence[Sequence[int]], size: int) -> Rows:
    """A basis of the rational space on which all the rows vanish."""
    if not rows or not size:
        return unit_rows(size)
    basis, nullity = _matrix(rows).nullspace()
    return tuple(map(primitive, _rows(basis.transpose())[:nullity]))


def lattice_constraints(generators: Sequence[Sequence[int]], offset: Row) -> tuple[Rows, Rows]:
    """Equations (b, a) and congruences (b, a, m) of offset + the integer combinations of the generators."""
    size = len(offset)
    equations = tuple((-dot(form, offset), *form) for form in kernel(generators, size))
    basis = [row for row in _rows(_matrix(generators).hnf()) if any(row)] if size else []
    if not basis:
        return equations, ()
    # A point z B of the span has z = x_P B_P^-1, for the pivot columns P of B, and z must be integral.
    pivots = [next(j for j, entry in enumerate(row) if entry) for row in basis]
    inverse, denominator = fmpq_mat([[row[j] for j in pivots] for row in basis]).inv().numer_denom()
    modulus, congruences = int(denominator), []
    for column in _rows(inverse.transpose()):
        form = [0] * size
        for j, entry in zip(pivots, column):
            form[j] = entry % modulus
        if any(form):
            congruences.append(primitive((-dot(form, offset) % modulus, *form, modulus)))
    return equations, tuple(congruences)


def complement_equations(forms: Sequence[Row], congruences: Rows, size: int) -> Rows:
    """Equations (0, a) that keep one point of each class, in the lattice of the congruences (0, c, m), modulo
    the points at which all the forms vanish."""
    # The rows below generate the vectors (c.x + m k, forms.x, x). In their Hermite form, those whose first
    # block is 0 are a basis of the lattice, and those whose second block is 0 too are a basis of the kernel.
    first, second = len(congruences), len(congruences) + len(forms)
    columns = [row[1:-1] for row in congruences] + list(forms)
    rows = [(*(column[i] for column in columns), *unit) for i, unit in enumerate(unit_rows(size))]
    rows += [
        (*(row[-1] * e for e in unit), *[0] * (len(forms) + size))
        for row, unit in zip(congruences, unit_rows(first))
    ]
    complement = [
        row[second:] for row in _rows(_matrix(rows).hnf()) if not any(row[:first]) and any(row[:second])
    ]
    return tuple((0, *form) for form in kernel(complement, size))


def integral_solution(rows: Sequence[Row], sides: Sequence[int], size: int) -> Row | None:
    """An integer vector x with rows.x = sides, if there is one."""
    if not rows:
        return (0,) * size
    # The solutions of rows.x = t sides are the kernel of E, the Hermite form of (-sides, rows) without its
    # zero rows. In the Hermite form of (E^T, I), the first row that is 0 under E^T has the least t > 0.
    system = [
        row for row in _rows(_matrix([(-side, *row) for row, side in zip(rows, sides)]).hnf()) if any(row)
    ]
    stacked = [(*(row[j] for row in system), *unit) for j, unit in enumerate(unit_rows(size + 1))]
    solutions = (row[len(system) :] for row in _rows(_matrix(stacked).hnf()) if not any(row[: len(system)]))
    first = next(solutions, (0,))
    return first[1:] if first[0] == 1 else None


def _matrix(rows: Sequence[Sequence[int]]) -> fmpz_mat:
    return fmpz_mat([list(row) for row in rows])


def _rows(matrix: fmpz_mat) -> list[Row]:
    return [tuple(map(int, row)) for row in matrix.tolist()]
