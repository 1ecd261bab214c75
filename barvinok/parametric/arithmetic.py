"""Products of sums of pieces, and their pieces in other parameters."""

from collections.abc import Iterator, Mapping, Sequence

from flint import fmpq

from barvinok.parametric.floors import ring_of
from barvinok.parametric.merging.collecting import DOMAIN_WORK
from barvinok.parametric.merging.cutting import Cutout, weak_rows
from barvinok.parametric.merging.work import Work
from barvinok.parametric.pieces import Piece, intersection
from barvinok.parametric.rewriting import Rewriter, pulled_back, whole_lattice
from cones.errors import LimitError
from cones.forms.lattice_form import closed_dilate
from cones.integers import Number, Rows, unit_rows
from cones.polyhedron import Polyhedron
from ehrhart.algebra.steps import StepPolynomial


def constant_factor(value: Number, names: Sequence[str]) -> StepPolynomial:
    part = ring_of(names).constant(fmpq(value.numerator, value.denominator))
    return StepPolynomial({(): part} if value else {}, ())


def scaled(pieces: Sequence[Piece], number: Number, names: tuple[str, ...]) -> list[Piece]:
    """The finite pieces times a number, and the others as they are."""
    rewriter, scalar, result = Rewriter(whole_lattice(names)), constant_factor(number, names), []
    for piece in pieces:
        if piece.witness is not None:
            result.append(piece)
        elif (factors := rewriter.tidy((scalar, *piece.factors))) is not None:
            result.append(Piece(piece.domain, factors))
    return result


def products(left: Sequence[Piece], right: Sequence[Piece]) -> Iterator[Piece]:
    """The product of two sums of finite pieces. Its pieces are disjoint if those of each sum are."""
    walls = [weak_rows(other.domain) for other in right]
    for one in left:
        work = Work(DOMAIN_WORK)
        try:
            cell = Cutout.of(weak_rows(one.domain), 1 + len(one.domain.names), work)
        except LimitError:
            cell = None
        work.lift()
        for other, rows in zip(right, walls):
            if cell is None or all(cell.side(row) >= 0 for row in rows):
                yield Piece(intersection(one.domain, other.domain), one.factors + other.factors)


def in_parameters(
    pieces: Sequence[Piece], old: tuple[str, ...], new: tuple[str, ...], values: Mapping[str, int]
) -> Sequence[Piece]:
    """The pieces as functions of the new parameters. Each old one is among those, or else has one of the `values`."""
    if old == new:
        return pieces
    rewriter = Rewriter(whole_lattice(new), chart := _chart(old, new, values, 0))
    moved = []
    for domain, factors, witness in pieces:
        if witness is not None:
            count, stem = witness.ambient_dimension - len(old), "e"
            while any(name.startswith(stem) for name in new):
                stem += "e"
            names = (*(f"{stem}{i + 1}" for i in range(count)), *new)
            witness = _pulled_back(closed_dilate(witness, 1), names, _chart(old, new, values, count))
            witness.parameters = new
        moved.append(Piece(_pulled_back(domain, new, chart), tuple(map(rewriter, factors)), witness))
    return moved


def _chart(old: Sequence[str], new: Sequence[str], values: Mapping[str, int], unknowns: int) -> Rows:
    """The matrix that takes (1, unknowns, new parameters) to (1, unknowns, old parameters)."""
    first, *units = unit_rows(1 + unknowns)
    return (
        (*first, *(values.get(name, 0) for name in old)),
        *(unit + (0,) * len(old) for unit in units),
        *((0,) * (1 + unknowns) + tuple(int(name == other) for other in old) for name in new),
    )


def _pulled_back(polyhedron: Polyhedron, names: tuple[str, ...], chart: Rows) -> Polyhedron:
    return Polyhedron(
        names,
        tuple(pulled_back(row, chart) for row in polyhedron.inequalities),
        tuple(pulled_back(row, chart) for row in polyhedron.equations),
        congruences=tuple((*pulled_back(row, chart), row[-1]) for row in polyhedron.congruences),
    )
