"""Step-polynomials: polynomials in the parameters and in floors of affine functions of them."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import groupby
from math import prod
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly

from cones.integers import Row, dot

# A key is a product of floor terms, given by their numbers in ascending order. Its value is its coefficient, which is
# a polynomial in the parameters. No coefficient is 0.
Terms = dict[Row, fmpq_mpoly]


class Floor(NamedTuple):
    """The function floor(form . (1, parameters) / modulus)."""

    form: Row
    modulus: int


def add_term(terms: Terms, key: Row, coefficient: fmpq_mpoly) -> None:
    """Adds a term in place, and drops it if its coefficient becomes 0."""
    if (known := terms.get(key)) is not None:
        coefficient = known + coefficient
    if coefficient:
        terms[key] = coefficient
    elif known is not None:
        del terms[key]


def powers(key: Row) -> list[tuple[int, int]]:
    """The different floor terms of a product, with their exponents."""
    return [(number, len(list(run))) for number, run in groupby(key)]


class StepPolynomial(NamedTuple):
    """A sum of terms, whose keys number the `floors`. Calling it gives its value at a point."""

    terms: Terms
    floors: Sequence[Floor]

    def __call__(self, point: Row) -> fmpq:
        extended, arguments = (1, *point), list(map(fmpq, point))
        floor: Callable[[int], int]
        floor = cache(lambda number: dot(self.floors[number].form, extended) // self.floors[number].modulus)
        return sum((part(*arguments) * prod(map(floor, key)) for key, part in self.terms.items()), fmpq(0))

    def as_expr(self, symbols: Sequence[Any]) -> Any:
        """The same function as a sympy expression in these symbols."""
        import sympy

        @cache
        def floor(number: int) -> Any:
            form, modulus = self.floors[number]
            return sympy.floor(sympy.Add(form[0], *(a * x for a, x in zip(form[1:], symbols))) / modulus)

        def polynomial(part: fmpq_mpoly) -> Any:
            return sympy.Add(
                *(
                    sympy.Mul(
                        sympy.Rational(int(c.p), int(c.q)), *(x ** int(n) for x, n in zip(symbols, exponents))
                    )
                    for exponents, c in part.terms()
                )
            )

        return sympy.Add(*(sympy.Mul(polynomial(part), *map(floor, key)) for key, part in self.terms.items()))


def add_terms(terms: Terms, others: Terms, sign: int = 1) -> None:
    """Adds or subtracts a function with the same floors, in place."""
    for key, coefficient in others.items():
        add_term(terms, key, coefficient if sign > 0 else -coefficient)


def product_of_terms(left: Terms, right: Terms) -> Terms:
    """The product of two functions with the same floors."""
    terms: Terms = {}
    for left_key, left_part in left.items():
        for right_key, right_part in right.items():
            add_term(terms, tuple(sorted(left_key + right_key)), left_part * right_part)
    return terms


def monomial_count(terms: Terms) -> int:
    return sum(map(len, terms.values()))


def degree_of(terms: Terms) -> int:
    """The greatest number of parameters and floors in a product."""
    return max((len(key) + int(part.total_degree()) for key, part in terms.items()), default=0)
