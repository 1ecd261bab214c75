"""Laurent polynomials and their quotients as text and as LaTeX."""

import re
from collections.abc import Iterable, Sequence

from cones.integers import Row, decimal
from ehrhart.laurent import Monomials, Number, Quotient


class Writer:
    """Writes text that both our parser and sympy read; `raised` is ^ or **."""

    times = "*"

    def __init__(self, names: Sequence[str], raised: str = "^") -> None:
        self.names = names
        self.raised = raised

    def power(self, base: str, exponent: int) -> str:
        return base if exponent == 1 else f"{base}{self.raised}{decimal(exponent)}"

    def over(self, top: str, bottom: Sequence[str]) -> str:
        return f"{top}/{bottom[0]}" if len(bottom) == 1 else f"{top}/({self.times.join(bottom)})"

    def bracket(self, text: str) -> str:
        return f"({text})"

    def dividend(self, text: str) -> str:
        return self.bracket(text)

    def monomial(self, exponent: Row, coefficient: Number, divisors: Sequence[str] = ()) -> str:
        top = [self.power(name, entry) for name, entry in zip(self.names, exponent) if entry > 0]
        bottom = [self.power(name, -entry) for name, entry in zip(self.names, exponent) if entry < 0]
        if abs(coefficient.numerator) != 1 or not top:
            top.insert(0, decimal(abs(coefficient.numerator)))
        if coefficient.denominator != 1:
            bottom.insert(0, decimal(coefficient.denominator))
        text, bottom = self.times.join(top), [*bottom, *divisors]
        return "-" * (coefficient < 0) + (self.over(text, bottom) if bottom else text)

    def polynomial(self, monomials: Monomials) -> str:
        return _signed_sum(self.monomial(*monomial) for monomial in monomials)

    def quotient(self, quotient: Quotient) -> str:
        divisors = [self.power(self.bracket(self.polynomial(f)), k) for f, k in quotient.denominator]
        monomials = quotient.numerator.monomials()
        if len(monomials) == 1:
            return self.monomial(*monomials[0], divisors)
        top = self.polynomial(monomials)
        return self.over(self.dividend(top), divisors) if divisors else top

    def sum(self, quotients: Iterable[Quotient]) -> str:
        return _signed_sum(map(self.quotient, quotients))


class LatexWriter(Writer):
    times = " "

    def __init__(self, names: Sequence[str]) -> None:
        parts = [re.fullmatch(r"(.+?)_?([0-9]*)", name, re.DOTALL) for name in names]
        stems = [(part[1].replace("_", r"\_"), part[2]) for part in parts if part]
        super().__init__([f"{stem}_{{{index}}}" if index else stem for stem, index in stems])

    def power(self, base: str, exponent: int) -> str:
        return base if exponent == 1 else f"{base}^{{{decimal(exponent)}}}"

    def over(self, top: str, bottom: Sequence[str]) -> str:
        return rf"\frac{{{top}}}{{{' '.join(bottom)}}}"

    def bracket(self, text: str) -> str:
        return rf"\left({text}\right)"

    def dividend(self, text: str) -> str:
        return text


def _signed_sum(parts: Iterable[str]) -> str:
    text = "".join(f" - {part[1:]}" if part[0] == "-" else f" + {part}" for part in parts)
    return "-" * text.startswith(" -") + text[3:] or "0"


def shortened(text: str) -> str:
    """Text that fits in a one-line message."""
    text = " ".join(text.split())
    return text if len(text) <= 80 else f"{text[:50]} ... {text[-25:]}"
