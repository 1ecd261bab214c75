"""The result of a count with parameters."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import inf
from typing import Any

from barvinok.model.options import RunOptions
from barvinok.model.substitution import parameter_values
from barvinok.parametric.counting import parametric_pieces
from barvinok.parametric.notation import FormulaWriter
from barvinok.parametric.pieces import Piece, PlainPiece, flattened, piece_line, piece_texts, unflattened
from cones.errors import InputError
from cones.integers import Row
from ehrhart.printing import TEXT, Notation, Printable

# Pickles of release 1 look for `Piece` here.
__all__ = ["Piece", "PiecewiseQuasiPolynomial"]


class PiecewiseQuasiPolynomial(Printable):
    """The number of lattice points as a function of the `parameters`: one formula on each of the `pieces`.

    The pieces are disjoint, and the function is 0 outside them. It prints in isl's syntax.

    >>> import barvinok
    >>> halves = barvinok.count(barvinok.Polyhedron.parse("[n] -> { [x] : 0 <= 2x <= n }"))
    >>> halves
    [n] -> { 1 + floor(n/2) : n >= 0 }
    >>> halves(7), halves(n=-7)
    (4, 0)
    """

    __slots__ = ("_is_count", "_prints_merged", "parameters", "pieces")

    def __init__(self, parameters: Sequence[str], pieces: Sequence[Piece]) -> None:
        self.parameters, self.pieces = tuple(parameters), tuple(pieces)
        self._is_count = self._prints_merged = True

    @classmethod
    def _sum_of(
        cls, parameters: Sequence[str], pieces: Sequence[Piece], merge: bool = False, is_count: bool = False
    ) -> "PiecewiseQuasiPolynomial":
        """The sum of pieces that may overlap.

        With `merge`, it is merged before it is printed. With `is_count`, a value that is no integer is an error.
        """
        function = cls(parameters, pieces)
        function._is_count, function._prints_merged = is_count, merge
        return function

    def __call__(self, /, *values: Any, **named: Any) -> int | Fraction | float:
        """The count at values that are given in order, by keyword, or as one mapping."""
        if len(values) == 1 and isinstance(values[0], Mapping):
            first = parameter_values(values[0], self.parameters)
        elif len(values) > len(self.parameters):
            raise InputError(f"{len(values)} values, but the parameters are {', '.join(self.parameters)}")
        else:
            first = parameter_values(dict(zip(self.parameters, values)), self.parameters)
        if twice := first.keys() & named.keys():
            raise InputError(f"two values for the parameter {min(twice)}")
        given = first | parameter_values(named, self.parameters)
        if missing := [name for name in self.parameters if name not in given]:
            raise InputError(f"this needs values for the parameters {', '.join(missing)}")
        point = tuple(given[name] for name in self.parameters)
        found = [piece.value(point) for piece in self.pieces if piece.contains(point)]
        if inf in found:
            return inf
        total = sum(map(Fraction, found), Fraction(0))
        if total.denominator == 1:
            return total.numerator
        if self._is_count:
            raise ArithmeticError("a quasi-polynomial's value is not an integer")
        return total

    def cases(self) -> list[tuple[str, list[str]]]:
        """For each piece, its formula and its conditions as text in isl's syntax."""
        return self._piece_texts(TEXT)

    def as_expr(self, *symbols: Any) -> Any:
        """A sympy Piecewise in these symbols, by default plain ones with the parameters' names."""
        import sympy

        if symbols and len(symbols) != len(self.parameters):
            raise InputError(f"{len(symbols)} symbols, but the parameters are {', '.join(self.parameters)}")
        chosen = [sympy.Symbol(x) if isinstance(x, str) else x for x in symbols or self.parameters]
        cases = [case for piece in self.pieces for case in _cases(piece, chosen)]
        return sympy.Piecewise(*cases, (0, True), evaluate=False) if cases else sympy.Integer(0)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.parameters, flattened(self.pieces))

    def _piece_texts(self, notation: Notation) -> list[tuple[str, list[str]]]:
        writer = FormulaWriter(notation, self.parameters)
        return [piece_texts(piece, writer, notation) for piece in self.pieces]

    def _written(self, notation: Notation) -> str:
        texts = self._piece_texts(notation)
        if not notation.latex:
            lines = [piece_line(*text) for text in texts] or ["0"]
            body = f" {lines[0]} " if len(lines) == 1 else "\n  " + ";\n  ".join(lines) + "\n"
            return f"[{', '.join(FormulaWriter(TEXT, self.parameters).names)}] -> {{{body}}}"
        if not texts or not texts[0][1]:
            return texts[0][0] if texts else "0"
        cases = [f"{value} & " + r",\ ".join(conditions) for value, conditions in texts]
        return r"\begin{cases} " + r" \\ ".join([*cases, r"0 & \text{otherwise}"]) + r" \end{cases}"


def _restored(parameters: Sequence[str], plain: Sequence[PlainPiece]) -> PiecewiseQuasiPolynomial:
    """Pickles name this function, so its place and its arguments must stay."""
    return PiecewiseQuasiPolynomial(parameters, unflattened(parameters, plain))


def _cases(piece: Piece, symbols: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
    import sympy

    def linear(row: Row) -> Any:
        return sympy.Add(*(a * x for a, x in zip(row[1:], symbols)))

    domain = piece.domain
    condition = sympy.And(
        *(linear(row) >= -row[0] for row in domain.inequalities),
        *(sympy.Eq(linear(row), -row[0]) for row in domain.equations),
        *(sympy.Eq(sympy.Mod(linear(row), row[-1]), -row[0] % row[-1]) for row in domain.congruences),
    )
    if piece.witness is None:
        yield sympy.Mul(*(factor.as_expr(symbols) for factor in piece.factors)), condition
        return
    for part in parametric_pieces(piece.witness, 1, False, RunOptions()):
        for points, where in _cases(part, symbols):
            yield sympy.oo, sympy.And(condition, where, points > 0)
