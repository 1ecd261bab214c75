"""`TruncatedSeries`, the first terms of a series."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from barvinok.constant_terms.expansion.terms import ascending_below
from barvinok.constant_terms.result import RationalSum
from barvinok.constant_terms.text import LaurentWriter
from barvinok.model.arrays import exact_integer
from cones.errors import InputError, LimitError
from cones.integers import Number, Row
from ehrhart.algebra.laurent import MOST_MONOMIALS, Laurent, Monomials, Quotient
from ehrhart.printing import FrozenResult, Notation


class TruncatedSeries(FrozenResult):
    """All monomials of a series whose degree is less than `degree`.

    >>> TruncatedSeries(["t", "x"], {(0, 0): 1, (1, -1): 2}, 3, {"x": 0})
    1 + 2*t/x + O(t**3)

    Args:
        names: The variables.
        terms: The coefficients by their exponents. Those of too high a degree are dropped.
        degree: The least degree that is not known.
        weights: The degrees of those variables whose degree is not 1.
        symbols: The sympy symbols that `as_expr` is to use, by name.
        closed_form: The whole series, if that is known.
    """

    _fields = ("names", "_monomials", "degree", "_weights")
    names: tuple[str, ...]
    _monomials: Monomials
    degree: int
    _weights: Row
    _symbols: dict[str, Any]
    closed_form: Any
    """The `RationalSum` or `AlgebraicSeries`, if one was found on the way to the terms, and otherwise None."""

    def __init__(
        self,
        names: Sequence[str],
        terms: Mapping[Row, Number],
        degree: int,
        weights: Mapping[Any, int] | None = None,
        symbols: Mapping[str, Any] | None = None,
        closed_form: Any = None,
    ) -> None:
        grading, degree = grading_of(names, weights), exact_integer(degree, "degree")
        super().__init__(
            tuple(names), tuple(ascending_below(terms.items(), grading, degree).items()), degree, grading
        )
        vars(self).update(_symbols=dict(symbols or {}), closed_form=closed_form)

    @property
    def weights(self) -> dict[str, int]:
        """The degree of each variable."""
        return dict(zip(self.names, self._weights))

    def series(self, degree: int | None = None) -> dict[Row, Number]:
        """The monomials as {exponents: coefficient}, by ascending degree: all, or those below a lower `degree`."""
        degree = self.degree if degree is None else exact_integer(degree, "degree")
        if degree > self.degree:
            raise InputError(f"only the terms below the degree {self.degree} are known")
        return ascending_below(self._monomials, self._weights, degree)

    def series_text(self, degree: int | None = None) -> str:
        """The monomials of `series(degree)` as a polynomial."""
        return LaurentWriter(self.names).polynomial(tuple(self.series(degree).items()))

    def coefficients(self) -> list[Number]:
        """For a power series in one variable, the known coefficients from the power 0 on, with the zeros."""
        if len(self.names) != 1 or self._weights[0] < 1 or any(e < (0,) for e, _ in self._monomials):
            raise InputError("only a power series in one variable has a list of coefficients")
        if (length := -(-self.degree // self._weights[0])) > MOST_MONOMIALS:
            raise LimitError(f"the list would have more than {MOST_MONOMIALS} coefficients")
        known = dict(self._monomials)
        return [known.get((n,), 0) for n in range(length)]

    def as_expr(self) -> Any:
        """The known terms as a sympy expression, in the input's own symbols."""
        return polynomial_expression(self.names, self._monomials, self._symbols)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (
            self.names,
            dict(self._monomials),
            self.degree,
            self.weights,
            self._symbols,
            self.closed_form,
        )

    def _written(self, notation: Notation) -> str:
        graded = [(name, weight) for name, weight in zip(self.names, self._weights) if weight]
        known = LaurentWriter(self.names, notation).polynomial(self._monomials)
        if not graded and self.degree > 0:
            return known
        if graded and all(weight == 1 for _, weight in graded):
            listed = ", ".join(notation.name(name) for name, _ in graded)
            order = f"O({notation.power(listed if len(graded) == 1 else f'({listed})', self.degree)})"
        else:
            order = r"\cdots" if notation.latex else "..."
        return f"{known} + {order}" if self._monomials else order


def grading_of(names: Sequence[str], weights: Mapping[Any, int] | None) -> Row:
    """The degree of each variable, which is 1 unless the user's `weights` give another."""
    if weights is not None and not isinstance(weights, Mapping):
        raise InputError("weights must map variables to their degrees")
    given = {str(name): exact_integer(weight, "weights") for name, weight in (weights or {}).items()}
    if unknown := sorted(given.keys() - set(names)):
        raise InputError(f"weights: {unknown[0]} is not a kept variable")
    return tuple(given.get(name, 1) for name in names)


def polynomial_expression(
    names: Sequence[str], monomials: Iterable[tuple[Row, Number]], symbols: Mapping[str, Any]
) -> Any:
    return RationalSum(names, [Quotient(Laurent.of(monomials, len(names)), ())], symbols).as_expr()
