"""The differential equation, the recurrence and the system, as users get them: integers that print as equations."""

from collections.abc import Iterable, Sequence
from functools import reduce
from math import prod
from typing import Any, Self

from flint import fmpz_poly

from barvinok.scalar_products.recurrence import valuation
from ehrhart.printing import FrozenResult, Notation, Printable

Coefficients = tuple[int, ...]

# A polynomial is printed in factors up to this degree and these bits. A larger one would fill a page either way.
FACTORED_DEGREE, FACTORED_BITS = 30, 128
# A representation at Python's prompt is cut short from this many coefficients on, which is some pages.
SHOWN_COEFFICIENTS = 300


def coefficients_of(polynomial: fmpz_poly) -> Coefficients:
    return tuple(map(int, polynomial.coeffs()))


def derivative_name(order: int, notation: Notation) -> str:
    if order <= 3:
        return "y" + "'" * order
    return f"y^{{({order})}}" if notation.latex else f"y^({order})"


def _term(coefficients: Coefficients, variable: str, rest: str, notation: Notation) -> tuple[int, str]:
    """A polynomial times `rest`, as an integer and a product."""
    if not (polynomial := fmpz_poly(list(coefficients))):
        return 0, rest
    if polynomial.degree() <= FACTORED_DEGREE and polynomial.height_bits() <= FACTORED_BITS:
        content, factors = polynomial.factor()
    else:
        content = polynomial.content() * (1 if coefficients[-1] > 0 else -1)
        lowest = valuation(polynomial)
        factors = [(fmpz_poly([0, 1]), lowest), (polynomial.right_shift(lowest) // content, 1)]
    listed = [(coefficients_of(factor), power) for factor, power in factors if power and not factor.is_one()]
    words = []
    for factor, power in sorted(listed, key=lambda pair: (len(pair[0]), list(map(abs, pair[0])), pair[0])):
        powers = reversed(list(enumerate(factor)))
        text = notation.sum((c, notation.power(variable, n) if n else "1") for n, c in powers if c)
        words.append(notation.power(text if factor == (0, 1) else f"({text})", power))
    return int(content), notation.product([*words, rest])


def _expression(coefficients: Coefficients, variable: Any) -> Any:
    import sympy

    return sympy.Add(*(c * variable**n for n, c in enumerate(coefficients) if c))


def _symbols(variable: Any, function: Any) -> tuple[Any, Any]:
    import sympy

    return (
        sympy.Symbol(variable) if isinstance(variable, str) else variable,
        sympy.Function(function) if isinstance(function, str) else function,
    )


class _Operator(Printable, tuple[Coefficients, ...]):
    """A tuple of polynomials, each of which is the tuple of its coefficients from the constant term up."""

    __slots__ = ()

    @classmethod
    def _of(cls, polynomials: Iterable[fmpz_poly]) -> Self:
        return cls(map(coefficients_of, polynomials))

    @property
    def order(self) -> int:
        """The highest derivative, or the largest shift."""
        return len(self) - 1

    @property
    def degree(self) -> int:
        """The highest degree of the polynomials."""
        return max(map(len, self)) - 1

    def __repr__(self) -> str:
        if sum(map(len, self)) > SHOWN_COEFFICIENTS:
            return f"<{type(self).__name__} of order {self.order} and degree {self.degree}>"
        return str(self)

    def _repr_latex_(self) -> Any:
        return None if sum(map(len, self)) > SHOWN_COEFFICIENTS else super()._repr_latex_()


class DifferentialEquation(_Operator):
    """Entry [i][j] is the coefficient of t^j before the i-th derivative of y."""

    __slots__ = ()

    def as_expr(self, variable: Any = "t", function: Any = "y") -> Any:
        """The left side as a sympy expression. The arguments are a symbol and a function of sympy, or names."""
        import sympy

        t, y = _symbols(variable, function)
        return sympy.Add(*(_expression(entry, t) * y(t).diff(t, i) for i, entry in enumerate(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored_equation, (tuple(self),)

    def _written(self, notation: Notation) -> str:
        orders = reversed(range(len(self)))
        return (
            notation.sum(_term(self[i], "t", derivative_name(i, notation), notation) for i in orders) + " = 0"
        )


class Recurrence(_Operator):
    """Entry [s][j] is the coefficient of n^j in q_s, where the sum of q_s(n) a(n - s)/(n - s)! is 0 for all n >= 0.

    A term whose index is negative counts as 0. In print, the sum is multiplied by n!, or by (n - 1)! if q_0(0) = 0.
    """

    __slots__ = ()

    def as_expr(self, variable: Any = "n", function: Any = "a") -> Any:
        """The left side as it prints, in sympy. The arguments are a symbol and a function of sympy, or names."""
        import sympy

        n, a = _symbols(variable, function)
        first, terms = self._scaled()
        return sympy.Add(
            *(
                _expression(entry, n) * sympy.ff(n - first, length, evaluate=False) * a(n - s)
                if length
                else _expression(entry, n) * a(n - s)
                for s, entry, length in terms
            )
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored_recurrence, (tuple(self),)

    def _scaled(self) -> tuple[int, list[tuple[int, Coefficients, int]]]:
        """The least n at which the printed form holds, and for each shift a polynomial and a number of factors.

        Those are the factors of a falling factorial, which starts at n minus the least n.
        """
        first = int(self[0][0] == 0)
        return first, [(s, q if s else q[first:], max(s - first, 0)) for s, q in enumerate(self) if q]

    def _written(self, notation: Notation) -> str:
        first, terms = self._scaled()
        start, written = "n - 1" if first else "n", []
        for s, entry, length in terms:
            unknown = f"a(n - {s})" if s else "a(n)"
            if length > 3:
                falling = (
                    rf"({start})^{{\underline{{{length}}}}}" if notation.latex else f"ff({start}, {length})"
                )
                unknown = notation.product([falling, unknown])
            elif length:
                falling_factors = (fmpz_poly([-first - j, 1]) for j in range(length))
                entry = coefficients_of(prod(falling_factors, start=fmpz_poly(list(entry))))
            written.append(_term(entry, "n", unknown, notation))
        condition = rf" \quad (n \ge {first})" if notation.latex else f" for n >= {first}"
        return f"{notation.sum(written)} = 0{condition}"


class DifferentialSystem(FrozenResult):
    """The equations denominator y_i' = the sum over j of numerators[i][j] y_j, where y_0 is the scalar product.

    Each polynomial is the tuple of its coefficients. The unknown y_i is the scalar product of F and m_i G, and
    `monomials[i]` holds the exponents of p1, p2, ... in m_i.
    """

    _fields = ("numerators", "denominator", "monomials")
    numerators: tuple[tuple[Coefficients, ...], ...]
    denominator: Coefficients
    monomials: tuple[tuple[int, ...], ...]

    @classmethod
    def _of(
        cls,
        numerators: Sequence[Sequence[fmpz_poly]],
        denominator: fmpz_poly,
        monomials: Sequence[Sequence[int]],
    ) -> Self:
        rows = tuple(tuple(map(coefficients_of, row)) for row in numerators)
        return cls(rows, coefficients_of(denominator), tuple(tuple(map(int, m)) for m in monomials))

    def as_expr(self, variable: Any = "t") -> Any:
        """The sympy matrix M for which y' = M y."""
        import sympy

        t = sympy.Symbol(variable) if isinstance(variable, str) else variable
        rows = [[_expression(entry, t) for entry in row] for row in self.numerators]
        return sympy.Matrix(rows) / _expression(self.denominator, t)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored_system, self._values()

    def _written(self, notation: Notation) -> str:
        names = [notation.name(f"y{i}") for i in range(len(self.numerators))]
        lines = []
        for name, row in zip(names, self.numerators):
            # Each equation is divided by what its own polynomials have in common.
            polynomials = [fmpz_poly(list(entry)) for entry in (self.denominator, *row)]
            common = reduce(fmpz_poly.gcd, polynomials)
            left, *right = (
                _term(coefficients_of(polynomial // common), "t", unknown, notation)
                for polynomial, unknown in zip(polynomials, [f"{name}'", *names])
            )
            lines.append(f"{notation.sum([left])} = {notation.sum(right)}")
        return joined_lines(lines, notation)


def joined_lines(lines: Sequence[str], notation: Notation) -> str:
    if not notation.latex or len(lines) == 1:
        return "\n".join(lines)
    return r"\begin{gathered} " + r" \\ ".join(lines) + r" \end{gathered}"


# Pickles name these three functions.
def _restored_equation(entries: tuple[Coefficients, ...]) -> DifferentialEquation:
    return DifferentialEquation(entries)


def _restored_recurrence(entries: tuple[Coefficients, ...]) -> Recurrence:
    return Recurrence(entries)


def _restored_system(*fields: object) -> DifferentialSystem:
    return DifferentialSystem(*fields)
