"""Lists of pieces in isl's syntax, in LaTeX and in sympy, either as disjoint cases or as a sum."""

from collections.abc import Sequence
from typing import Any

from barvinok.parametric.notation import FormulaWriter, isl_names
from barvinok.parametric.pieces import Piece, piece_line, piece_texts
from barvinok.parametric.witness_counts import witness_counts
from cones.integers import Row
from cones.polyhedron import Polyhedron
from ehrhart.printing import Notation

# isl adds pieces that overlap, and skips a comment. The comment is last, so the text can also be put on one line.
SUM_COMMENT = "  # the sum of all the lines that apply"


def texts_of(
    pieces: Sequence[Piece], names: Sequence[str], notation: Notation
) -> list[tuple[str, list[str]]]:
    writer = FormulaWriter(notation, names)
    return [piece_texts(piece, writer, notation) for piece in pieces]


def written(pieces: Sequence[Piece], names: Sequence[str], notation: Notation, is_sum: bool) -> str:
    texts = texts_of(pieces, names, notation)
    if not notation.latex:
        lines = [piece_line(*text) for text in texts] or ["0"]
        body = f" {lines[0]} " if len(lines) == 1 else "\n  " + ";\n  ".join(lines) + "\n"
        return f"[{', '.join(isl_names(names))}] -> {{{body}}}" + SUM_COMMENT * is_sum
    if not is_sum:
        return _latex_cases(texts)
    return " + ".join(_latex_cases([text]) if text[1] else rf"\left({text[0]}\right)" for text in texts)


def _latex_cases(texts: Sequence[tuple[str, list[str]]]) -> str:
    if not texts or not texts[0][1]:
        return texts[0][0] if texts else "0"
    cases = [f"{value} & " + r",\ ".join(conditions) for value, conditions in texts]
    return r"\begin{cases} " + r" \\ ".join([*cases, r"0 & \text{otherwise}"]) + r" \end{cases}"


def expression(pieces: Sequence[Piece], symbols: Sequence[Any], is_sum: bool) -> Any:
    """One sympy Piecewise, or a sum of one for each piece."""
    import sympy

    if is_sum:
        return sympy.Add(*(expression([piece], symbols, False) for piece in pieces), evaluate=False)
    cases = []
    for piece in pieces:
        if piece.witness is None:
            value = sympy.Mul(*(factor.as_expr(symbols) for factor in piece.factors))
            cases.append((value, _condition(piece.domain, symbols)))
            continue
        for domain, factors, _ in witness_counts(piece):
            points = sympy.Mul(*(factor.as_expr(symbols) for factor in factors))
            cases.append((sympy.oo, sympy.And(_condition(domain, symbols), points > 0)))
    return sympy.Piecewise(*cases, (0, True), evaluate=False) if cases else sympy.Integer(0)


def _condition(domain: Polyhedron, symbols: Sequence[Any]) -> Any:
    import sympy

    def linear(row: Row) -> Any:
        return sympy.Add(*(a * x for a, x in zip(row[1:], symbols)))

    return sympy.And(
        *(linear(row) >= -row[0] for row in domain.inequalities),
        *(sympy.Eq(linear(row), -row[0]) for row in domain.equations),
        *(sympy.Eq(sympy.Mod(linear(row), row[-1]), -row[0] % row[-1]) for row in domain.congruences),
    )
