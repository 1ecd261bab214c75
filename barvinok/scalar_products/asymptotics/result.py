"""The asymptotic formulas that users get."""

from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpz

from barvinok.scalar_products.equations import joined_lines
from ehrhart.printing import TEXT, FrozenResult, Notation

# An exponent that is no fraction is kept with the first number of digits, and printed with the second.
EXPONENT_DIGITS, PRINTED_DIGITS = 60, 20
# A number is taken for a fraction whose two parts have at most this many digits if it agrees to nearly all of its own.
FRACTION_DIGITS = 18


class Growth(NamedTuple):
    """On one residue class, a(n) ~ constant n!^alpha rho^n exp(beta sqrt(n)) n^gamma.

    The constant has only its stable digits. If it is 0, the terms of the class are 0 from some n on.
    """

    residue: int
    constant: Decimal
    alpha: Fraction | Decimal
    rho: Fraction | Decimal
    beta: Fraction | Decimal
    gamma: Fraction | Decimal

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored_growth, _plain(self)


class Asymptotics(FrozenResult):
    """How the terms grow, as found numerically. `classes[r]` is the formula for the n that are r modulo `period`."""

    _fields = ("period", "classes")
    period: int
    classes: tuple[Growth, ...]

    def formula(self, residue: int = 0) -> str:
        """The formula for the n that are congruent to `residue`, as text that sympy parses."""
        return _formula(self.classes[residue % self.period], TEXT)

    def as_expr(self, variable: Any = "n", residue: int = 0) -> Any:
        """That formula as a sympy expression. The variable is a sympy symbol, or the name of one."""
        import sympy

        def value(number: Fraction | Decimal) -> Any:
            if (surd := _as_surd(number)) is None:
                return sympy.Float(str(number), EXPONENT_DIGITS)
            return sympy.Rational(surd[0]) * sympy.sqrt(surd[1])

        n = sympy.Symbol(variable) if isinstance(variable, str) else variable
        _, constant, *exponents = growth = self.classes[residue % self.period]
        alpha, rho, beta, gamma = map(value, exponents)
        shape = sympy.factorial(n) ** alpha * rho**n * sympy.exp(beta * sympy.sqrt(n)) * n**gamma
        return sympy.Float(str(constant), len(growth.constant.as_tuple().digits)) * shape

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored_asymptotics, (self.period, self.classes)

    def _written(self, notation: Notation) -> str:
        lines = []
        for growth in self.classes:
            sign = "=" if not growth.constant else r"\sim" if notation.latex else "~"
            where = "" if growth.constant else "large "
            if self.period == 2:
                where += ("even n", "odd n")[growth.residue]
            elif self.period > 2:
                where += f"n = {growth.residue} mod {self.period}"
            elif where:
                where += "n"
            label = f"for {where} (numerical)" if where else "(numerical)"
            label = rf"\quad \text{{{label}}}" if notation.latex else label
            lines.append(f"a(n) {sign} {_formula(growth, notation)} {label}")
        return joined_lines(lines, notation)


def small_fraction(value: Fraction) -> Fraction | None:
    """The fraction with short parts that a number of `EXPONENT_DIGITS` digits stands for, if there is one."""
    near = value.limit_denominator(10**FRACTION_DIGITS)
    is_near = abs(near - value) * 10 ** (EXPONENT_DIGITS - 3) <= abs(value)
    return near if is_near and abs(near.numerator) <= 10**FRACTION_DIGITS else None


def _as_surd(number: Fraction | Decimal) -> tuple[Fraction, int] | None:
    """A fraction and a squarefree integer, if the number is the one times the square root of the other."""
    if isinstance(number, Fraction):
        return number, 1
    if (square := small_fraction(Fraction(number) ** 2)) is None:
        return None
    factor, radicand = Fraction(1 if number > 0 else -1, square.denominator), 1
    for prime, power in fmpz(square.numerator * square.denominator).factor():
        factor, radicand = factor * int(prime) ** (power // 2), radicand * int(prime) ** (power % 2)
    return factor, radicand


def _number(number: Fraction | Decimal, notation: Notation, times: str = "1") -> str:
    if (surd := _as_surd(number)) is None:
        assert isinstance(number, Decimal)
        return notation.product(
            [_decimal(Context(prec=PRINTED_DIGITS).create_decimal(number), notation), times]
        )
    root = "1" if surd[1] == 1 else rf"\sqrt{{{surd[1]}}}" if notation.latex else f"sqrt({surd[1]})"
    product, (top, bottom) = notation.product([root, times]), surd[0].as_integer_ratio()
    if notation.latex or bottom == 1:
        return notation.sum([(surd[0], product)])
    return f"{notation.sum([(top, product)])}/{bottom}"


def _decimal(number: Decimal, notation: Notation) -> str:
    digits, _, exponent = f"{number:g}".partition("e")
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent and notation.latex else f"{number:g}"


def _formula(growth: Growth, notation: Notation) -> str:
    def bracketed(text: str) -> str:
        return text if text.isalnum() else rf"\left({text}\right)" if notation.latex else f"({text})"

    def power(base: str, exponent: str) -> str:
        if exponent in ("0", "1") or base == "1":
            return "1" if exponent == "0" else base
        return f"{base}^{{{exponent}}}" if notation.latex else f"{base}**{bracketed(exponent)}"

    stretch = _number(growth.beta, notation, r"\sqrt{n}" if notation.latex else "sqrt(n)")
    factors = [
        power("n!" if notation.latex else "factorial(n)", _number(growth.alpha, notation)),
        power(bracketed(_number(growth.rho, notation)), "n"),
        "1" if not growth.beta else f"e^{{{stretch}}}" if notation.latex else f"exp({stretch})",
        power("n", _number(growth.gamma, notation)),
    ]
    shown = [_decimal(growth.constant, notation), *(factor for factor in factors if factor != "1")]
    return (r" \cdot " if notation.latex else "*").join(shown)


def _plain(growth: Growth) -> tuple[object, ...]:
    """A fraction becomes a pair of integers, and a decimal number its text."""
    return tuple(
        x.as_integer_ratio() if isinstance(x, Fraction) else str(x) if isinstance(x, Decimal) else x
        for x in growth
    )


# Pickles name these two functions.
def _restored_growth(residue: int, constant: str, *exponents: tuple[int, int] | str) -> Growth:
    alpha, rho, beta, gamma = (Decimal(x) if isinstance(x, str) else Fraction(*x) for x in exponents)
    return Growth(residue, Decimal(constant), alpha, rho, beta, gamma)


def _restored_asymptotics(period: int, classes: tuple[Growth, ...]) -> Asymptotics:
    return Asymptotics(period, classes)
