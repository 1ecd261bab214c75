"""One piece of a count with parameters: a set of their values, and the formula that holds there."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf, prod
from typing import Any, NamedTuple

from flint import fmpq

from barvinok.model.options import RunOptions
from barvinok.model.question import Question
from barvinok.model.substitution import substituted
from barvinok.parametric.notation import FormulaWriter
from barvinok.parametric.plain_steps import Flattener, PlainSteps, Restorer
from barvinok.questions.count import count
from cones.integers import Row, dot
from cones.polyhedron import Polyhedron
from ehrhart.algebra.steps import StepPolynomial
from ehrhart.printing import TEXT, Notation

PlainPiece = tuple[Polyhedron, tuple[PlainSteps, ...], Polyhedron | None]


class Piece(NamedTuple):
    """On the lattice points of `domain`, the value is the product of the `factors`.

    A piece of an unbounded polyhedron has a `witness` instead, which is a polytope with the same parameters. The
    count is infinite where the witness has a lattice point, and 0 elsewhere.
    """

    domain: Polyhedron
    factors: tuple[StepPolynomial, ...] = ()
    witness: Polyhedron | None = None

    def contains(self, point: Row) -> bool:
        """Whether the domain holds these values of the parameters."""
        extended, domain = (1, *point), self.domain
        return (
            all(dot(row, extended) >= 0 for row in domain.inequalities)
            and not any(dot(row, extended) for row in domain.equations)
            and not any(dot(row, extended) % row[-1] for row in domain.congruences)
        )

    def value(self, point: Row) -> int | Fraction | float:
        """The value at a point of the domain."""
        if self.witness is not None:
            polytope = substituted(self.witness, dict(zip(self.domain.names, point)))
            return inf if count(Question.about(polytope, "count", RunOptions()), RunOptions()) else 0
        total = prod((factor(point) for factor in self.factors), start=fmpq(1))
        return int(total.p) if total.q == 1 else Fraction(int(total.p), int(total.q))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored_piece, tuple(flattened([self]))

    def __repr__(self) -> str:
        return f"<Piece {piece_line(*piece_texts(self, FormulaWriter(TEXT, self.domain.names), TEXT))}>"


def everywhere(names: Sequence[str]) -> Polyhedron:
    """The witness of a piece that is infinite on its whole domain."""
    witness = Polyhedron(tuple(names))
    witness.parameters = witness.names
    return witness


def intersection(left: Polyhedron, right: Polyhedron) -> Polyhedron:
    """Of two domains."""
    return Polyhedron(
        left.names,
        tuple(dict.fromkeys(left.inequalities + right.inequalities)),
        tuple(dict.fromkeys(left.equations + right.equations)),
        congruences=tuple(dict.fromkeys(left.congruences + right.congruences)),
    )


def flattened(pieces: Sequence[Piece]) -> list[PlainPiece]:
    """The pieces as pickles hold them."""
    flatten = Flattener()
    return [(domain, tuple(map(flatten, factors)), witness) for domain, factors, witness in pieces]


def unflattened(parameters: Sequence[str], plain: Sequence[PlainPiece]) -> list[Piece]:
    restore = Restorer(parameters)
    return [Piece(domain, tuple(map(restore, factors)), witness) for domain, factors, witness in plain]


def _restored_piece(plain: PlainPiece) -> Piece:
    """Pickles name this function, so its place and its arguments must stay."""
    return unflattened(plain[0].names, [plain])[0]


def piece_line(value: str, conditions: list[str]) -> str:
    return f"{value} : {' and '.join(conditions)}" if conditions else value


def piece_texts(piece: Piece, writer: FormulaWriter, notation: Notation) -> tuple[str, list[str]]:
    """A piece's value and conditions."""
    conditions = writer.conditions(piece.domain)
    if (witness := piece.witness) is None:
        return writer.product(piece.factors), conditions
    if unknowns := witness.ambient_dimension - len(witness.parameters):
        inner = FormulaWriter(notation, witness.names)
        names, rows = ", ".join(inner.names[:unknowns]), inner.conditions(witness)
        conditions.append(
            rf"\exists\, {names} \in \mathbb{{Z}} : " + r",\ ".join(rows)
            if notation.latex
            else f"exists ({names} : {' and '.join(rows)})"
        )
    return r"\infty" if notation.latex else "infty", conditions
