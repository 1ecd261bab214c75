"""Operators as text, which can be read again, and as LaTeX."""

from collections.abc import Sequence

from flint import fmpq

from barvinok.scalar_products.general.operators import Algebra, Operator
from barvinok.scalar_products.symmetric import Exponents


def operator_text(operator: Operator, algebra: Algebra) -> str:
    indices = range(1, algebra.k + 1)
    names = ["t", *(f"p{i}" for i in indices), "dt", *(f"d{i}" for i in indices)]
    terms = algebra.terms(operator)
    return signed_sum([(c, powers_text(names, powers + orders, False)) for powers, orders, c in terms], False)


def powers_text(names: Sequence[str], exponents: Exponents, latex: bool) -> list[str]:
    raised = "{}^{{{}}}" if latex else "{}^{}"
    return [
        name if power == 1 else raised.format(name, power) for name, power in zip(names, exponents) if power
    ]


def signed_sum(terms: Sequence[tuple[fmpq, list[str]]], latex: bool) -> str:
    """Each term is a number and its other factors."""
    text = ""
    for coefficient, factors in terms:
        shown = factors if factors and abs(coefficient) == 1 else [str(abs(coefficient)), *factors]
        sign = (" - " if coefficient < 0 else " + ") if text else "-" * (coefficient < 0)
        text += sign + (" " if latex else "*").join(shown)
    return text
