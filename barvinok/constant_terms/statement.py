"""What the user asks: a function, the field that it is expanded in, and the operator on each variable."""

import re
import warnings
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

from barvinok.constant_terms.function import ElliottEvaluator
from barvinok.syntax.formulas import name_list, parse_formula
from barvinok.syntax.tree import Node
from cones.errors import InputError, LimitError
from cones.integers import Number, Row, from_decimal, plus
from ehrhart.algebra.expansion import Support
from ehrhart.algebra.laurent import (
    Laurent,
    Monomials,
    Quotient,
    binomial,
    denominator_of,
    is_small,
    split_unit,
)

Variables = str | Iterable[Any] | None

_WANTED = "Elliott-rational"
_TOO_DEEP = "the expression is nested too deeply"

# Factors of one denominator. The lattice of a problem is a square matrix of about this size, and reducing
# it is already slow.
_MOST_FACTORS = 5000
# A support lists about this many exponents of a numerator, in some hundredths of a second. Past that, the
# numerator's monomials count as steps, which is as true but says less.
_MOST_STARTS = 20_000


class Column(NamedTuple):
    """The factor 1 - coefficient x^kept L^eliminated, which expands in powers of its monomial."""

    coefficient: Number
    kept: Row
    eliminated: Row


class ConstantTermProblem(NamedTuple):
    """The constant term in L of a numerator over columns, which is known to be a series in x."""

    kept: int
    eliminated: int
    numerator: Monomials
    """Its exponents are those of x, then those of L."""
    columns: tuple[Column, ...]


class Statement:
    def __init__(self, function: Any, eliminate: Variables, nonnegative: Variables, order: Variables) -> None:
        self.symbols: dict[str, Any] = {}
        tree, headers = self._read(function)
        given = {"eliminate": eliminate, "nonnegative": nonnegative, "order": order}
        zero, upper, leading = (_names(names, role, headers.get(role, ())) for role, names in given.items())
        if both := [name for name in zero if name in upper]:
            raise InputError(f"{both[0]} is under both operators, eliminate and nonnegative")
        present = set(tree.names())
        if absent := [name for name in dict.fromkeys(zero + upper + leading) if name not in present]:
            warnings.warn(f"the function does not contain {', '.join(absent)}", stacklevel=3)
        if not zero and not upper:
            warnings.warn("no variable is eliminated, so the result is the function itself", stacklevel=3)
        rest = sorted(present.difference(zero, upper), key=_natural)
        self.names = tuple(
            name for name in dict.fromkeys([*leading, *rest, *zero, *upper]) if name in present
        )
        self.eliminated = [place for place, name in enumerate(self.names) if name in zero]
        self.nonnegative = [place for place, name in enumerate(self.names) if name in upper]
        self.kept = [place for place, name in enumerate(self.names) if name not in zero + upper]
        self.evaluator = ElliottEvaluator(self.names)
        try:
            self.summands = self.evaluator.summands(tree)
        except RecursionError:
            raise LimitError(_TOO_DEEP) from None

    @cached_property
    def terms(self) -> list[Quotient]:
        """The `summands` with their numerators multiplied out. This refuses a function that is not Elliott-rational."""
        return self.evaluator.elliott_terms(self.summands)

    def _read(self, function: Any) -> tuple[Node, dict[str, tuple[str, ...]]]:
        if isinstance(function, str):
            return parse_formula(function, _WANTED)
        if isinstance(function, Number):
            return Node("number", number=function), {}
        if not hasattr(function, "as_expr"):
            raise InputError(f"expected text or a sympy expression, not {type(function).__name__}")
        from barvinok.syntax.from_sympy import formula_tree

        try:
            return formula_tree(function.as_expr(), self.symbols, _WANTED), {}
        except RecursionError:
            raise LimitError(_TOO_DEEP) from None

    def support(self) -> Support:
        """Where the result's exponents lie. This multiplies nothing out."""
        starts: set[Row] = set()
        steps: set[Row] = set()
        for unit, powers in self.summands:
            reached = {tuple(exponent[i] for i in self.kept) for exponent, _ in unit.monomials()}
            for factor, multiplicity in powers.items():
                moves = {tuple(exponent[i] for i in self.kept) for exponent, _ in factor}
                if multiplicity < 0 or not _added_repeatedly(reached, moves, multiplicity):
                    steps |= moves
            starts |= reached
        return Support(frozenset(starts), frozenset(filter(any, steps)))

    # Omega>= F = CT F / (1 - 1/t), expanded in powers of 1/t. We write u for 1/t.
    def problem(self, term: Quotient, kept: list[int]) -> tuple[ConstantTermProblem, Quotient]:
        """A term as a problem in the variables at the places `kept`, and the factor that stays outside it."""

        def split(exponent: Row) -> tuple[Row, Row]:
            gone = *(exponent[i] for i in self.eliminated), *(-exponent[i] for i in self.nonnegative)
            return tuple(exponent[i] for i in kept), gone

        if sum(multiplicity for _, multiplicity in term.denominator) > _MOST_FACTORS:
            raise LimitError(f"the denominator has more than {_MOST_FACTORS} factors")
        columns = []
        outside: Counter[Monomials] = Counter()
        for (_, (exponent, coefficient)), multiplicity in term.denominator:
            column = Column(-coefficient, *split(exponent))
            if any(column.eliminated) or not is_small(column.kept):
                columns += [column] * multiplicity
            else:
                outside[binomial(column.kept, column.coefficient)] += multiplicity
        size = len(self.eliminated) + len(self.nonnegative)
        for place in range(len(self.eliminated), size):
            columns.append(Column(1, (0,) * len(kept), tuple(int(i == place) for i in range(size))))
        numerator = tuple(sorted((sum(split(e), ()), c) for e, c in term.numerator.monomials()))
        common, numerator = _common_factor(numerator, len(kept))
        return ConstantTermProblem(len(kept), size, numerator, tuple(columns)), Quotient(
            common, denominator_of(outside)
        )


def _added_repeatedly(reached: set[Row], moves: set[Row], count: int) -> bool:
    """Adds up to `count` moves to each exponent that is reached; False if that grows too long to finish."""
    newest = reached
    for _ in range(count):
        if len(reached) * len(moves) > _MOST_STARTS:
            return False
        if not (newest := {plus(start, move) for start in newest for move in moves} - reached):
            break
        reached |= newest
    return True


def _common_factor(numerator: Monomials, kept: int) -> tuple[Laurent, Monomials]:
    """Takes a polynomial in the kept variables out, if each power of L has it times a monomial."""
    coefficients: dict[Row, list[tuple[Row, Number]]] = {}
    for exponent, coefficient in numerator:
        coefficients.setdefault(exponent[kept:], []).append((exponent[:kept], coefficient))
    parts = {gone: split_unit(tuple(monomials)) for gone, monomials in coefficients.items()}
    common, *others = {polynomial for _, _, polynomial in parts.values()}
    if others:
        return Laurent.monomial((0,) * kept), numerator
    return Laurent.of(common, kept), tuple(sorted((lead + gone, c) for gone, (lead, c, _) in parts.items()))


def _names(variables: Any, role: str, default: tuple[str, ...]) -> tuple[str, ...]:
    if variables is None:
        names = default
    elif isinstance(variables, str):
        names = name_list(variables, role)
    else:
        listed = variables if isinstance(variables, Iterable) else [variables]
        names = tuple(str(getattr(variable, "name", variable)) for variable in listed)
        if isinstance(variables, set | frozenset):
            names = tuple(sorted(names, key=_natural))
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"{role}: {repeated[0]} is named twice")
    return names


def _natural(name: str) -> tuple[list[str | int], str]:
    """A key under which x2 comes before x10."""
    return [from_decimal(part) if i % 2 else part for i, part in enumerate(re.split("([0-9]+)", name))], name
