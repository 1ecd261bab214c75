"""What the user asks: a function, the field that it is expanded in, and the operator on each variable."""

import re
import warnings
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple

from barvinok.constant_terms.function import ElliottEvaluator, Factored, NotRational
from barvinok.constant_terms.orders import MonomialOrder
from barvinok.syntax.formulas import is_compound, monomial_list, name_list, parse_formula
from barvinok.syntax.messages import shortened
from barvinok.syntax.tree import Node
from cones.errors import InputError, LimitError
from cones.integers import Number, Row, from_decimal, plus, unit_rows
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

_WANTED = "rational, nor one of exp, log and sqrt"
TOO_DEEP = "the expression is nested too deeply"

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
    """The backends, and all else that reads `terms`, know only the plain `order`: that of the `names`."""

    def __init__(
        self,
        function: Any,
        eliminate: Variables,
        nonnegative: Variables,
        order: Variables,
        *,
        is_operand: bool = False,
    ) -> None:
        """With `is_operand` the function is wanted for itself, and it is no mistake that nothing is eliminated."""
        self.symbols: dict[str, Any] = {}
        self.tree, headers = self._read(function)
        given = {"eliminate": eliminate, "nonnegative": nonnegative, "order": order}
        zero, upper, leading = (
            variable_list(names, role, headers.get(role, ())) for role, names in given.items()
        )
        if both := [name for name in zero if name in upper]:
            raise InputError(f"{both[0]} is under both operators, eliminate and nonnegative")
        present = set(self.tree.names())
        basis = [_monomial(item, present) for item in leading]
        ordered = [name for monomial in basis for name in monomial]
        if absent := [name for name in dict.fromkeys([*zero, *upper, *ordered]) if name not in present]:
            warnings.warn(f"the function does not contain {', '.join(absent)}", stacklevel=3)
        if not (zero or upper or is_operand):
            warnings.warn("no variable is eliminated, so the result is the function itself", stacklevel=3)
        rest = sorted(present.difference(zero, upper), key=natural_key)
        self.names = tuple(
            name for name in dict.fromkeys([*ordered, *rest, *zero, *upper]) if name in present
        )
        self.order, self.order_text = MonomialOrder.plain(len(self.names)), ", ".join(self.names)
        if any(list(monomial.values()) != [1] for monomial in basis):
            self.names, self.order = _field(basis, self.names)
            self.order_text = ", ".join([*leading, *(name for name in self.names if name not in ordered)])
        self.eliminated = [place for place, name in enumerate(self.names) if name in zero]
        self.nonnegative = [place for place, name in enumerate(self.names) if name in upper]
        self.kept = [place for place, name in enumerate(self.names) if name not in zero + upper]
        self.evaluator = ElliottEvaluator(self.names)
        self.irrational: NotRational | None = None
        """Why the function is not rational, if it is not."""
        try:
            self._summands = self.evaluator.summands(self.tree)
        except NotRational as error:
            self.irrational = error
        except RecursionError:
            raise LimitError(TOO_DEEP) from None

    @property
    def summands(self) -> list[Factored]:
        """The function as a sum. This refuses a function that is not rational."""
        if self.irrational:
            cause = f"{self.irrational.cause}, so this is not Elliott-rational"
            raise InputError(cause, line=self.irrational.line)
        return self._summands

    @property
    def kept_names(self) -> list[str]:
        return [self.names[i] for i in self.kept]

    @property
    def is_rational(self) -> bool:
        return self.irrational is None

    @property
    def is_elliott(self) -> bool:
        return self.is_rational and self.evaluator.is_elliott(self.summands)

    @property
    def has_plain_order(self) -> bool:
        return self.order == MonomialOrder.plain(len(self.names))

    def with_first_variable(self, summands: list[Factored]) -> "Statement":
        """The constant term of these summands in all variables that are not kept, in the plain order.

        They hold a new first variable, which is kept if any other is.
        """
        other = copy(self)
        vars(other).pop("terms", None)
        other.names = (next(name for n in count() if (name := f"s{n}") not in self.names), *self.names)
        other.kept = [0, *(i + 1 for i in self.kept)] if self.kept else []
        other.eliminated = [i for i in range(len(other.names)) if i not in other.kept]
        other.nonnegative, other.order = [], MonomialOrder.plain(len(other.names))
        other.evaluator, other._summands = ElliottEvaluator(other.names), summands
        return other

    @cached_property
    def terms(self) -> list[Quotient]:
        """The `summands` with their numerators multiplied out. This refuses a function that is not Elliott-rational."""
        return self.evaluator.elliott_terms(self.summands)

    def _read(self, function: Any) -> tuple[Node, dict[str, tuple[str, ...]]]:
        if isinstance(function, str):
            return parse_formula(function, _WANTED, series=True)
        if isinstance(function, Number):
            return Node("number", number=function), {}
        if not hasattr(function, "as_expr"):
            raise InputError(f"expected text or a sympy expression, not {type(function).__name__}")
        from barvinok.syntax.from_sympy import formula_tree

        try:
            return formula_tree(function.as_expr(), self.symbols, _WANTED, series=True), {}
        except RecursionError:
            raise LimitError(TOO_DEEP) from None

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


def _added_repeatedly(reached: set[Row], moves: set[Row], times: int) -> bool:
    """Adds up to so many moves to each exponent that is reached; False if that grows too long to finish."""
    newest = reached
    for _ in range(times):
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


def variable_list(variables: Any, role: str, default: tuple[str, ...] = ()) -> tuple[str, ...]:
    if variables is None:
        names = default
    elif isinstance(variables, str):
        names = (monomial_list if role == "order" else name_list)(variables, role)
    else:
        listed = variables if isinstance(variables, Iterable) else [variables]
        names = tuple(str(getattr(variable, "name", variable)) for variable in listed)
        if isinstance(variables, set | frozenset):
            names = tuple(sorted(names, key=natural_key))
    if repeated := [name for name, times in Counter(names).items() if times > 1]:
        raise InputError(f"{role}: {repeated[0]} is named twice")
    return names


def _monomial(item: str, present: Collection[str]) -> dict[str, int]:
    """The exponents of an item of the order, by name."""
    if item in present or not is_compound(item):
        return {item: 1}
    try:
        tree, _ = parse_formula(item, "a monomial")
        names = list(dict.fromkeys(tree.names()))
        (unit, powers), *others = ElliottEvaluator(names).summands(tree)
    except InputError as error:
        raise InputError(f"order: {error.cause}") from None
    if others or any(powers.values()) or unit.polynomial != 1 or not any(unit.shift):
        raise InputError(f"order: {shortened(item)!r} is not a product of powers of variables")
    return {name: exponent for name, exponent in zip(names, unit.shift) if exponent}


def _field(basis: Sequence[dict[str, int]], names: Sequence[str]) -> tuple[tuple[str, ...], MonomialOrder]:
    """The order that begins with these monomials, and the names, with those first that weigh most in it."""
    from cones.lattices.matrices import independent_rows, pivot_column

    everything = list(dict.fromkeys([*names, *(name for monomial in basis for name in monomial)]))
    rows = [
        *(tuple(monomial.get(name, 0) for name in everything) for monomial in basis),
        *unit_rows(len(everything)),
    ]
    chosen = independent_rows(rows)
    if chosen[: len(basis)] != list(range(len(basis))):
        raise InputError("order: the monomials must be independent, but a product of their powers is 1")
    order = MonomialOrder.of_basis([rows[i] for i in chosen])
    places = sorted(range(len(names)), key=lambda i: pivot_column([form[i] for form in order.forms]))
    return tuple(names[i] for i in places), order.restricted(places)


def natural_key(name: str) -> tuple[list[str | int], str]:
    """A key under which x2 comes before x10."""
    return [from_decimal(part) if i % 2 else part for i, part in enumerate(re.split("([0-9]+)", name))], name
