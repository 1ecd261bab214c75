"""The result of a count with parameters."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import inf
from numbers import Rational
from typing import Any, Literal

from barvinok.model.arrays import exact_integer, exact_number
from barvinok.model.substitution import parameter_values
from barvinok.parametric import display
from barvinok.parametric.pieces import Piece, PlainPiece, everywhere, flattened, unflattened
from barvinok.parametric.unbounded import has_points
from barvinok.polyhedron import Polyhedron
from cones.errors import InputError, LimitError, UnboundedError
from cones.integers import Number, quotient
from ehrhart.printing import TEXT, Notation, Printable

# Pickles of release 1 look for `Piece` here.
__all__ = ["Piece", "PiecewiseQuasiPolynomial"]

# What a formula was made from: disjoint pieces, a sum that is merged for printing, or a sum that may be printed as it
# is. Pickles hold these words.
_Form = Literal["disjoint", "merge", "sum"]

# A power holds its factors that many times.
MAX_EXPONENT = 10_000


class PiecewiseQuasiPolynomial(Printable):
    """The number of lattice points, or the sum of a weight over them, as a function of the `parameters`.

    It is one formula on each of its disjoint `pieces`, and 0 outside them. It is also the sum of its `summands`, which
    may overlap. It prints in isl's syntax. Formulas can be added, subtracted, multiplied and raised to powers.

    >>> import barvinok
    >>> halves = barvinok.count(barvinok.Polyhedron.parse("[n] -> { [x] : 0 <= 2x <= n }"))
    >>> halves
    [n] -> { 1 + floor(n/2) : n >= 0 }
    >>> halves(7), halves(n=-7), (halves**2 - halves)(7)
    (4, 0, 12)
    """

    __slots__ = ("_form", "_given", "_is_integer", "_pieces", "_prints_as_sum", "_summands", "parameters")

    def __init__(self, parameters: Sequence[str], pieces: Sequence[Piece], is_count: bool = True) -> None:
        self.parameters, self._given = tuple(parameters), tuple(pieces)
        self._form: _Form = "disjoint"
        # Whether all values must be integers. One that is not then shows a fault.
        self._is_integer = is_count
        self._summands: tuple[Piece, ...] | None = None
        self._pieces: tuple[Piece, ...] | None = None
        self._prints_as_sum: bool | None = None

    @classmethod
    def _sum_of(
        cls, parameters: Sequence[str], pieces: Sequence[Piece], merge: bool = False, is_count: bool = False
    ) -> "PiecewiseQuasiPolynomial":
        """The sum of pieces that may overlap.

        With `merge`, it is merged before it is printed. With `is_count`, a value that is no integer is an error.
        """
        return _formula(parameters, pieces, "merge" if merge else "sum", is_count)

    @classmethod
    def constant(cls, value: Any, parameters: Sequence[str] = ()) -> "PiecewiseQuasiPolynomial":
        """The formula that has this value everywhere. The value is an integer, a `Fraction` or `math.inf`."""
        from barvinok.parametric.arithmetic import constant_factor

        space = Polyhedron(names=parameters)
        if isinstance(value, float) and value == inf:
            return cls(space.names, [Piece(space, witness=everywhere(space.names))])
        number = exact_number(value, "the value")
        pieces = [Piece(space, (constant_factor(number, space.names),))] if number else []
        return cls(space.names, pieces, number.denominator == 1)

    @property
    def summands(self) -> tuple[Piece, ...]:
        """Pieces that may overlap, and whose sum is the function. Unlike `pieces`, they are always quick to get."""
        if self._summands is None:
            if self._form == "disjoint":
                self._summands = _public(self._given)
            else:
                from barvinok.parametric.merging.collecting import collected

                self._summands = _public(collected(self.parameters, self._given))
        return self._summands

    @property
    def pieces(self) -> tuple[Piece, ...]:
        """Disjoint pieces, outside which the function is 0. A sum is merged when they are first asked for."""
        if self._pieces is None:
            if self._form == "disjoint":
                self._pieces = self.summands
            else:
                from barvinok.parametric.merging.merge import disjoint_pieces

                self._pieces = _public(disjoint_pieces(self.parameters, self.summands))
        return self._pieces

    @property
    def prints_as_sum(self) -> bool:
        """Whether the `summands` are printed, because the disjoint `pieces` would take long or be much longer."""
        if self._form != "sum":
            return False
        if self._prints_as_sum is None:
            from barvinok.parametric.merging.merge import pieces_if_cheap

            found = pieces_if_cheap(self.parameters, self.summands)
            if found is not None and self._pieces is None:
                self._pieces = _public(found)
            self._prints_as_sum = found is None
        return self._prints_as_sum

    def merged(self) -> "PiecewiseQuasiPolynomial":
        """The same function, which prints as disjoint pieces."""
        return PiecewiseQuasiPolynomial(self.parameters, self.pieces, self._is_integer)

    def __call__(self, /, *values: Any, **named: Any) -> int | Fraction | float:
        """The value for parameters that are given in order, by keyword, or as one mapping."""
        given = self._values(values, named)
        if missing := [name for name in self.parameters if name not in given]:
            raise InputError(f"this needs values for the parameters {', '.join(missing)}")
        point, total = tuple(given[name] for name in self.parameters), Fraction(0)
        for piece in self._given:
            if piece.contains(point):
                if isinstance(value := piece.value(point), float):
                    return value
                total += value
                if self._form == "disjoint":
                    break
        if self._is_integer and total.denominator != 1:
            raise ArithmeticError("a quasi-polynomial's value is not an integer")
        return quotient(total, 1)

    def at(self, /, *values: Any, **named: Any) -> Any:
        """The formula in the other parameters, when some have these values. If all have one, it is a number."""
        from barvinok.parametric.arithmetic import in_parameters

        given = self._values(values, named)
        if not (rest := tuple(name for name in self.parameters if name not in given)):
            return self(given)
        pieces = in_parameters(self._given, self.parameters, rest, given)
        return _tidied(rest, pieces, self._form, self._is_integer)

    def cases(self, *, merge: bool = True) -> list[tuple[str, list[str]]]:
        """For each piece, its formula and its conditions in isl's syntax. Without `merge`, for each summand."""
        return display.texts_of(self.pieces if merge else self.summands, self.parameters, TEXT)

    def as_expr(self, *symbols: Any) -> Any:
        """A sympy Piecewise in these symbols, by default plain ones with the parameters' names.

        If the formula `prints_as_sum`, it is a sum of one Piecewise for each summand.
        """
        import sympy

        if symbols and len(symbols) != len(self.parameters):
            raise InputError(f"{len(symbols)} symbols, but the parameters are {', '.join(self.parameters)}")
        chosen = [sympy.Symbol(x) if isinstance(x, str) else x for x in symbols or self.parameters]
        return display.expression(self._lines(), chosen, self.prints_as_sum)

    def as_python(self, name: str = "count") -> str:
        """The source of a Python function of this name that gives the same values, and does not need barvinok."""
        from barvinok.parametric.code.program import program_of
        from barvinok.parametric.code.python import python_source

        return python_source(
            program_of(self.parameters, self._lines(), self.prints_as_sum, self._is_integer), name
        )

    def as_c(self, name: str = "count") -> str:
        """The source of a C99 function of this name. It returns 0 and stores the value, or reports why it cannot."""
        from barvinok.parametric.code.c import c_source
        from barvinok.parametric.code.program import program_of

        return c_source(
            program_of(self.parameters, self._lines(), self.prints_as_sum, self._is_integer), name
        )

    def __add__(self, other: Any) -> "PiecewiseQuasiPolynomial":
        if isinstance(other, Rational):
            return self + self.constant(other, self.parameters) if other else self
        if not isinstance(other, PiecewiseQuasiPolynomial):
            return NotImplemented
        # Collecting is put off, so that a long `sum` is quick. But a formula that is added to itself would double.
        is_repeated = not set(map(id, other._given)).isdisjoint(map(id, self._given))
        names, left, right = self._side_by_side(other, collect=is_repeated)
        return _formula(names, (*left, *right), "sum", self._is_integer and other._is_integer)

    __radd__ = __add__

    def __neg__(self) -> "PiecewiseQuasiPolynomial":
        self._require_finite("be negated or subtracted")
        return self._times(-1)

    def __pos__(self) -> "PiecewiseQuasiPolynomial":
        return self

    def __sub__(self, other: Any) -> "PiecewiseQuasiPolynomial":
        if isinstance(other, Rational):
            return self + -exact_number(other, "the number")
        return self + -other if isinstance(other, PiecewiseQuasiPolynomial) else NotImplemented

    def __rsub__(self, other: Any) -> "PiecewiseQuasiPolynomial":
        return -self + other if isinstance(other, Rational) else NotImplemented

    def __mul__(self, other: Any) -> "PiecewiseQuasiPolynomial":
        from barvinok.parametric.arithmetic import products

        if not isinstance(other, Rational | PiecewiseQuasiPolynomial):
            return NotImplemented
        if isinstance(other, Rational):
            if (number := exact_number(other, "the factor")) <= 0:
                self._require_finite("be multiplied by a number that is not positive")
            return self._times(number)
        for each in (self, other):
            each._require_finite("be multiplied by another formula")
        names, *sides = self._side_by_side(other, collect=True)
        pieces = products(*([piece for piece in side if piece.witness is None] for side in sides))
        form: _Form = "disjoint" if self._form == other._form == "disjoint" else "sum"
        return _tidied(names, list(pieces), form, self._is_integer and other._is_integer)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "PiecewiseQuasiPolynomial":
        if not isinstance(other, Rational):
            return NotImplemented
        return self * (1 / Fraction(exact_number(other, "the divisor")))

    def __pow__(self, exponent: Any) -> "PiecewiseQuasiPolynomial":
        if not isinstance(exponent, Rational):
            return NotImplemented
        if (power := exact_integer(exponent, "the exponent", 0)) > MAX_EXPONENT:
            raise LimitError(f"the exponent of a formula can be at most {MAX_EXPONENT}")
        if power < 2:
            return self if power else self.constant(1, self.parameters)
        # A higher power of a sum would have a summand for each set of summands that overlap. Merging gives fewer.
        if power == 2 and self.prints_as_sum and all(piece.witness is None for piece in self.summands):
            return self * self
        pieces = [piece._replace(factors=piece.factors * power) for piece in self.pieces]
        return _tidied(self.parameters, pieces, "disjoint", self._is_integer)

    def __reduce__(self) -> tuple[Any, ...]:
        if self._form == "disjoint" and self._is_integer:
            return _restored, (self.parameters, flattened(self._given))
        return _restored_sum, (self.parameters, flattened(self._given), self._form, self._is_integer)

    def __setstate__(self, state: tuple[None, Mapping[str, Any]]) -> None:
        """Pickles of release 1 hold the attributes `parameters` and `pieces`."""
        PiecewiseQuasiPolynomial.__init__(self, **state[1])

    def _values(self, values: Sequence[Any], named: Mapping[str, Any]) -> dict[str, int]:
        if len(values) == 1 and isinstance(values[0], Mapping):
            first = parameter_values(values[0], self.parameters)
        elif len(values) > len(self.parameters):
            raise InputError(f"{len(values)} values, but the parameters are {', '.join(self.parameters)}")
        else:
            first = parameter_values(dict(zip(self.parameters, values)), self.parameters)
        if twice := first.keys() & named.keys():
            raise InputError(f"two values for the parameter {min(twice)}")
        return first | parameter_values(named, self.parameters)

    def _lines(self) -> tuple[Piece, ...]:
        """The pieces that are printed."""
        return self.summands if self.prints_as_sum else self.pieces

    def _written(self, notation: Notation) -> str:
        return display.written(self._lines(), self.parameters, notation, self.prints_as_sum)

    def _side_by_side(
        self, other: "PiecewiseQuasiPolynomial", collect: bool
    ) -> tuple[tuple[str, ...], Sequence[Piece], Sequence[Piece]]:
        """The parameters of both formulas, and the summands of each as functions of all those."""
        from barvinok.parametric.arithmetic import in_parameters

        names = tuple(dict.fromkeys(self.parameters + other.parameters))
        left, right = (
            in_parameters(f.summands if collect else f._given, f.parameters, names, {}) for f in (self, other)
        )
        return names, left, right

    def _times(self, number: Number) -> "PiecewiseQuasiPolynomial":
        """Pieces with a witness stay as they are."""
        from barvinok.parametric.arithmetic import scaled

        pieces = scaled(self.summands, number, self.parameters)
        return _formula(self.parameters, pieces, self._form, self._is_integer and number.denominator == 1)

    def _require_finite(self, action: str) -> None:
        if any(piece.witness is not None and has_points(piece) for piece in self.summands):
            raise UnboundedError(f"the formula is infinite at some values, so it cannot {action}")


def _formula(
    parameters: Sequence[str], pieces: Sequence[Piece], form: _Form, is_integer: bool
) -> PiecewiseQuasiPolynomial:
    formula = PiecewiseQuasiPolynomial(parameters, pieces, is_integer)
    formula._form = form
    return formula


def _tidied(
    names: tuple[str, ...], pieces: Sequence[Piece], form: _Form, is_integer: bool
) -> PiecewiseQuasiPolynomial:
    """A formula from pieces whose domains may be empty or have redundant rows. A sum tidies itself when it must."""
    from barvinok.parametric.merging.collecting import collected, occupied

    return _formula(
        names, occupied(collected(names, pieces)) if form == "disjoint" else pieces, form, is_integer
    )


def _public(pieces: Iterable[Piece]) -> tuple[Piece, ...]:
    """Users see the domains, so those become public polyhedra."""
    return tuple(
        piece if isinstance(piece.domain, Polyhedron) else piece._replace(domain=Polyhedron._of(piece.domain))
        for piece in pieces
    )


def _restored(parameters: Sequence[str], plain: Sequence[PlainPiece]) -> PiecewiseQuasiPolynomial:
    """Pickles name this function, so its place and its arguments must stay."""
    return PiecewiseQuasiPolynomial(parameters, unflattened(parameters, plain))


def _restored_sum(
    parameters: Sequence[str], plain: Sequence[PlainPiece], form: _Form, is_integer: bool
) -> PiecewiseQuasiPolynomial:
    """Pickles name this function, so its place and its arguments must stay."""
    return _formula(parameters, unflattened(parameters, plain), form, is_integer)
