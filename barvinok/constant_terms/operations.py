"""The arithmetic of a `RationalSum`: sums, products, substitution and divided differences."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Self

from barvinok.constant_terms.divided_differences import divided_difference
from barvinok.constant_terms.function import ElliottEvaluator
from barvinok.constant_terms.quotient_sums import Substitution, moved, product
from barvinok.constant_terms.statement import natural_key
from barvinok.model.arrays import exact_number, shown
from barvinok.syntax.formulas import name_list, parse_formula
from cones.errors import InputError
from cones.integers import unit_rows
from ehrhart.algebra.expansion import Support
from ehrhart.algebra.laurent import Laurent, Quotient, collected, is_small

_WANTED = "a rational function"


class _Operand(NamedTuple):
    names: tuple[str, ...]
    quotients: Sequence[Quotient]
    symbols: Mapping[str, Any]

    def among(self, names: Sequence[str]) -> list[Quotient]:
        """The same function in more variables, or in another order of them."""
        return moved(self.quotients, [names.index(name) for name in self.names], len(names))


class Operations:
    """Methods that treat a sum of quotients as a rational function."""

    __slots__ = ()

    _names: tuple[str, ...]
    _quotients: tuple[Quotient, ...]
    _symbols: dict[str, Any]
    _support: Support | None

    def divided_difference(self, x: Any, y: Any) -> Self:
        """(f - g)/(x - y), where f is this function, and g is f with the variables x and y exchanged.

        Each variable is a name or a sympy symbol, and may be new.

        >>> from barvinok import constant_term
        >>> constant_term("1/((1 - x a)(1 - t/a))", eliminate="a").divided_difference("x", "y").combined()
        t/((1 - t*x)*(1 - t*y))
        """
        first, second = variable_name(x), variable_name(y)
        if first == second:
            raise InputError(f"a divided difference needs two different variables, not {first} twice")
        names = _joined(self._names, (first, second))
        places = names.index(first), names.index(second)
        symbols = {name: symbol for name, symbol in ((first, x), (second, y)) if not isinstance(symbol, str)}
        quotients = divided_difference(self._operand().among(names), *places, len(names))
        return self._made(names, quotients, symbols)

    def substitute(self, values: Mapping[Any, Any]) -> Self:
        """The function with monomials or numbers in the place of some variables, all at once.

        The keys are names or sympy symbols. The values are text, sympy expressions or numbers, and may hold new
        variables. A pole of single terms is no obstacle if the sum does not have it.

        >>> from barvinok import constant_term
        >>> constant_term("1/((1 - x a)(1 - y/a))", eliminate="a").substitute({"x": "2 q", "y": "q^2"})
        1/(1 - 2*q**3)

        Raises:
            InputError: The denominator of the function in lowest terms becomes 0.
        """
        if not isinstance(values, Mapping):
            raise InputError(f"expected a dict from variables to their values, not {shown(values)}")
        given = {variable_name(variable): _read(value) for variable, value in values.items()}
        if unknown := [name for name in given if name not in self._names]:
            raise InputError(f"{unknown[0]} is not a variable of the function")
        staying = [name for name in self._names if name not in given]
        names = _joined(staying, (name for value in given.values() for name in value.names))
        units = dict(zip(names, unit_rows(len(names))))
        images = []
        for name in self._names:
            terms = (
                given[name].among(names) if name in given else [Quotient(Laurent.monomial(units[name]), ())]
            )
            if any(denominator or len(numerator) > 1 for numerator, denominator in terms):
                raise InputError(f"the value of {name} must be a monomial or a number")
            images.append(terms[0].numerator.monomials()[0] if terms else ((0,) * len(names), 0))
        substitution = Substitution(images, len(names))
        support = substitution.support(self._support)
        if (quotients := substitution.sum(self._quotients, is_regular=support is not None)) is None:
            raise InputError("the substitution makes the function's denominator 0")
        if support and not all(map(is_small, support.steps)):
            support = None  # the result expands otherwise in its own order
        symbols = {name: symbol for value in given.values() for name, symbol in value.symbols.items()}
        return self._made(names, quotients, symbols, support)

    def __add__(self, other: "Operations | Fraction | int | str") -> Self:
        if (operand := _operand_of(other)) is None:
            return NotImplemented
        names = _joined(self._names, operand.names)
        return self._made(names, self._operand().among(names) + operand.among(names), operand.symbols)

    def __mul__(self, other: "Operations | Fraction | int | str") -> Self:
        if (operand := _operand_of(other)) is None:
            return NotImplemented
        names = _joined(self._names, operand.names)
        return self._made(names, product(self._operand().among(names), operand.among(names)), operand.symbols)

    def __neg__(self) -> Self:
        return self * -1

    def __sub__(self, other: "Operations | Fraction | int | str") -> Self:
        return NotImplemented if _operand_of(other) is None else -(-self + other)

    def __rsub__(self, other: Fraction | int | str) -> Self:
        return (-self).__add__(other)

    __radd__ = __add__
    __rmul__ = __mul__

    def _operand(self) -> _Operand:
        return _Operand(self._names, self._quotients, self._symbols)

    def _made(
        self,
        names: Sequence[str],
        quotients: list[Quotient],
        symbols: Mapping[str, Any],
        support: Support | None = None,
    ) -> Self:
        known = {**symbols, **self._symbols}
        kind: Any = type(self)
        made: Self = kind(names, quotients, {name: known[name] for name in names if name in known}, support)
        return made


def _joined(names: Sequence[str], others: Iterable[str]) -> tuple[str, ...]:
    """Both lists of variables: alphabetically, as by default, unless `names` have been given another order."""
    joined = tuple(dict.fromkeys([*names, *others]))
    return tuple(sorted(joined, key=natural_key)) if list(names) == sorted(names, key=natural_key) else joined


def variable_name(variable: Any) -> str:
    if getattr(variable, "is_Symbol", False):
        return str(variable.name)
    if not isinstance(variable, str) or len(names := name_list(variable, "a variable")) != 1:
        raise InputError(f"expected one variable's name or a sympy symbol, not {shown(variable)}")
    return names[0]


def _operand_of(value: object) -> _Operand | None:
    return _read(value) if isinstance(value, Operations | Fraction | int | str) else None


def _read(value: Any) -> _Operand:
    symbols: dict[str, Any] = {}
    if isinstance(value, Operations):
        return value._operand()
    if isinstance(value, str):
        tree, _ = parse_formula(value, _WANTED)
    elif hasattr(value, "as_expr"):
        from barvinok.syntax.from_sympy import formula_tree

        tree = formula_tree(value.as_expr(), symbols, _WANTED)
    else:
        return _Operand(
            (), collected([Quotient(Laurent.monomial((), exact_number(value, "a value")), ())]), {}
        )
    names = _joined((), tree.names())
    return _Operand(
        names, collected(term.expanded() for term in ElliottEvaluator(names).summands(tree)), symbols
    )
