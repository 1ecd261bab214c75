"""`RationalSum`, the value of a constant term."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import chain, repeat
from typing import Any

from barvinok.constant_terms.operations import Operations
from barvinok.constant_terms.text import LaurentWriter
from barvinok.model.arrays import exact_integer
from barvinok.syntax.messages import shortened
from cones.errors import InputError
from cones.integers import Number, Row
from ehrhart.algebra.combine import combined
from ehrhart.algebra.comparison import same_function
from ehrhart.algebra.expansion import Support, expansion, expansion_within, ungraded_factor
from ehrhart.algebra.laurent import MOST_MONOMIALS, Laurent, LaurentProduct, Monomials, Quotient, collected
from ehrhart.printing import Notation, Printable


class RationalSum(Operations, Printable):
    """The result of `constant_term`: a sum of rational functions of the variables that were not eliminated.

    `str()` gives text that `constant_term` reads, and `len()` gives the number of terms. Two sums in the same
    variables are equal if they are the same function. A sum that is a number equals that number.
    """

    __slots__ = ("_names", "_quotients", "_reduce", "_support", "_symbols")

    def __init__(
        self,
        names: Sequence[str],
        quotients: Iterable[Quotient],
        symbols: Mapping[str, Any] | None = None,
        support: Support | None = None,
    ) -> None:
        self._names = tuple(names)
        self._quotients = tuple(collected(quotients))
        # The planner's sum knows other ways to the reduced fraction.
        self._reduce: Callable[[int], Quotient] | None = getattr(quotients, "reduce", None)
        self._symbols = dict(symbols or {})
        self._support = support

    @property
    def names(self) -> tuple[str, ...]:
        """The variables that were not eliminated, in the order that decides how a fraction expands."""
        return self._names

    def combined(self, *, limit: int = MOST_MONOMIALS) -> "RationalSum":
        """The sum as one fraction in lowest terms. It prints its numerator in factors if that is shorter.

        Raises:
            LimitError: A step may need more than `limit` monomials.
        """
        fraction = self._fraction(exact_integer(limit, "limit", 1))
        return RationalSum(self._names, [fraction], self._symbols)

    def series(self, degree: int, *, weights: Mapping[Any, int] | None = None) -> dict[Row, Number]:
        """The monomials of the expansion whose degree is less than `degree`, as {exponents: coefficient}.

        A variable's degree is 1, unless `weights` gives it another.
        """
        given = {str(name): exact_integer(weight, "weights", 0) for name, weight in (weights or {}).items()}
        if unknown := sorted(given.keys() - set(self._names)):
            raise InputError(f"weights: {unknown[0]} is not a kept variable")
        grading = tuple(given.get(name, 1) for name in self._names)
        quotients = self._quotients
        degree = exact_integer(degree, "degree")
        if ungraded_factor(quotients, grading):
            if (
                self._support
                and (found := expansion_within(quotients, self._support, grading, degree)) is not None
            ):
                return found
            quotients = self.combined()._quotients
        if factor := ungraded_factor(quotients, grading):
            text = shortened(LaurentWriter(self._names).polynomial(factor))
            raise InputError(
                f"1/({text}) does not expand by ascending degree; give the variables other weights"
            )
        return expansion(quotients, grading, degree)

    def series_text(self, degree: int) -> str:
        """The monomials of `series(degree)` as a polynomial, by ascending degree."""
        return LaurentWriter(self._names).polynomial(tuple(self.series(degree).items()))

    def as_expr(self) -> Any:
        """The sum as a sympy expression, in the input's own symbols."""
        import sympy

        symbols = [self._symbols.get(name, sympy.Symbol(name)) for name in self._names]

        def polynomial(monomials: Monomials) -> Any:
            return sympy.Add(*(sympy.Mul(sympy.Rational(c), *map(pow, symbols, e)) for e, c in monomials))

        return sympy.Add(
            *(
                sympy.Mul(
                    *(polynomial(f.monomials()) for f in numerator.factors()),
                    *(polynomial(f) ** -k for f, k in denominator),
                )
                for numerator, denominator in self._quotients
            )
        )

    def __len__(self) -> int:
        return len(self._quotients)

    def __bool__(self) -> bool:
        return self != 0

    def __int__(self) -> int:
        number = self._number()
        if not isinstance(number, int):
            raise InputError(f"{shortened(str(self))} is not an integer")
        return number

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int | Fraction):
            return self._number() == other
        if not isinstance(other, RationalSum):
            return NotImplemented
        if self._names != other._names:
            return (number := self._number()) is not None and number == other._number()
        if not same_function(self._quotients, other._quotients, len(self._names)):
            return False
        difference = [*self._quotients, *(Quotient(-top, bottom) for top, bottom in other._quotients)]
        return not combined(collected(difference), len(self._names)).numerator

    def __hash__(self) -> int:
        number = self._number()
        return hash(self._names if number is None else number)

    def __reduce__(self) -> tuple[Any, ...]:
        parts = [[factor.monomials() for factor in top.factors()] for top, _ in self._quotients]
        plain = [(factors[0], bottom) for factors, (_, bottom) in zip(parts, self._quotients)]
        arguments = self._names, plain, self._symbols, self._support and tuple(self._support)
        others = [factors[1:] for factors in parts]
        return _restored, (*arguments, others) if any(others) else arguments

    def _written(self, notation: Notation) -> str:
        writer = LaurentWriter(self._names, notation)
        return writer.fraction(*self._quotients) if len(self) == 1 else writer.sum(self._quotients)

    def _fraction(self, most: int = MOST_MONOMIALS) -> Quotient:
        return self._reduce(most) if self._reduce else combined(self._quotients, len(self._names), most)

    def _number(self) -> Number | None:
        numerator, denominator = self._fraction()
        if not numerator:
            return 0
        if denominator or any(len(factor) > 1 for factor in numerator.factors()):
            return None
        ((exponent, coefficient),) = numerator.monomials()
        return None if any(exponent) else coefficient


def _restored(
    names: Sequence[str],
    plain: Iterable[Any],
    symbols: Mapping[str, Any],
    support: Any,
    factors: Iterable[Sequence[Monomials]] = (),
) -> RationalSum:
    """Pickles name this function, so its place and its arguments must stay. `factors` multiply the numerators."""
    quotients = []
    for (top, bottom), others in zip(plain, chain(factors, repeat(()))):
        parts = [Laurent.of(part, len(names)) for part in (top, *others)]
        quotients.append(Quotient(LaurentProduct(parts) if others else parts[0], bottom))
    return RationalSum(names, quotients, symbols, support and Support(*support))
