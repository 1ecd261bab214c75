"""The public `TopCoefficients`."""

from fractions import Fraction
from functools import cache
from operator import index
from typing import TYPE_CHECKING, Any

from flint import fmpq

from barvinok.top.periodic import value_of
from cones.errors import InputError
from cones.integers import Row, decimal
from ehrhart.algebra.polynomial import Product, degree_of
from ehrhart.printing import TEXT, FrozenResult, Notation

if TYPE_CHECKING:
    from barvinok.top.expansion import Expansion

# For each term a product of remainders, and its factor's numerator and denominator. Pickles hold this form.
_Terms = tuple[tuple[Product, int, int], ...]


class TopCoefficients(FrozenResult):
    """The highest coefficients c_k(t) of a quasi-polynomial, which is the sum of c_k(t) t^k.

    Each is a periodic function of the integer t, and is written as a polynomial in remainders Mod(a t + b, m). At any
    t its value is entry k of `QuasiPolynomial.constituent(t)`, or 0 if that has no such entry.
    """

    _fields = ("degree", "step", "_coefficients")
    degree: int
    """The highest power: the polytope's dimension plus the weight's degree. It is -1 for an empty polytope."""
    step: int
    """The least dilation at which the affine hull meets the lattice. All coefficients are 0 unless it divides t."""
    _coefficients: tuple[_Terms, ...]

    @property
    def powers(self) -> range:
        """The powers of t whose coefficients are known, from the highest down."""
        return range(self.degree, self.degree - len(self._coefficients), -1)

    def coefficient(self, power: int, t: int) -> Fraction:
        """The value of the coefficient of t^power at any integer t."""
        function = {product: fmpq(p, q) for product, p, q in self._terms(power)}
        value = fmpq(0) if index(t) % self.step else value_of(function, index(t))
        return Fraction(int(value.p), int(value.q))

    def formula(self, power: int) -> str:
        """The coefficient of t^power, as text that sympy parses."""
        return self._formula(power, TEXT)

    def as_expr(self, variable: Any = "t", *, power: int | None = None) -> Any:
        """The sum of the known terms c_k(t) t^k as a sympy expression, or only the coefficient of one power.

        The variable is a sympy symbol, or the name of one.
        """
        import sympy

        t = sympy.Symbol(variable) if isinstance(variable, str) else variable
        if power is None:
            return sympy.Add(*(self.as_expr(t, power=k) * t**k for k in self.powers))

        # sympy's own simplification of a remainder is slow, and finds nothing in one that is in lowest terms.
        @cache
        def remainder(row: Row) -> Any:
            return sympy.Mod(row[0] * t + row[1], row[2], evaluate=not t.is_Symbol)

        terms = (
            sympy.Mul(sympy.Rational(p, q), *(remainder(row) ** exponent for row, exponent in product))
            for product, p, q in self._terms(power)
        )
        return (
            sympy.floor(t / self.step) - sympy.floor((t - 1) / self.step) if self.step > 1 else 1
        ) * sympy.Add(*terms)

    def __repr__(self) -> str:
        if (terms := sum(map(len, self._coefficients))) > 100:
            return f"<TopCoefficients of t**{self.powers[0]} to t**{self.powers[-1]}, with {terms} terms>"
        return str(self)

    @classmethod
    def _of(cls, expansion: "Expansion") -> "TopCoefficients":
        coefficients = tuple(
            tuple(
                (product, int(function[product].p), int(function[product].q))
                for product in sorted(sorted(function), key=degree_of)
            )
            for function in expansion.coefficients
        )
        return cls(expansion.degree, expansion.step, coefficients)

    def _terms(self, power: int) -> _Terms:
        if index(power) in self.powers:
            return self._coefficients[self.degree - power]
        if 0 <= power <= self.degree:
            raise InputError(f"the coefficients were computed only down to that of t**{self.powers[-1]}")
        return ()

    def _formula(self, power: int, notation: Notation) -> str:
        @cache
        def remainder(row: Row) -> str:
            form, modulus = notation.sum([(row[0], "t"), (row[1], "1")]), decimal(row[2])
            if not notation.latex:
                return f"Mod({form}, {modulus})"
            return rf"\left({form if form == 't' else f'({form})'} \bmod {modulus}\right)"

        text = notation.sum(
            (Fraction(p, q), notation.product(notation.power(remainder(row), n) for row, n in product))
            for product, p, q in self._terms(power)
        )
        if self.step == 1 or text == "0":
            return text
        step = decimal(self.step)
        if notation.latex:
            return rf"\left[{step} \mid t\right] \left({text}\right)"
        return f"(floor(t/{step}) - floor((t - 1)/{step}))*({text})"

    def _written(self, notation: Notation) -> str:
        if not self.powers:
            return "0"
        if notation.latex:
            lines = (rf"c_{{{k}}}(t) &= {self._formula(k, notation)}" for k in self.powers)
            return r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}"
        return "\n".join(f"t**{k}: {self._formula(k, notation)}" for k in self.powers)
