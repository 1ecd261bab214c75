"""Equations for sums and products of roots, and the series that are known by an equation."""

import pickle
from itertools import combinations, product
from math import comb, prod

import pytest
import sympy

from barvinok import AlgebraicSeries, CheckError, InputError, RationalSum, TruncatedSeries
from barvinok.constant_terms import equations
from barvinok.constant_terms.algebraic_series import Recipe, algebraic_or_rational
from barvinok.constant_terms.work import Work
from ehrhart.algebra.laurent import Laurent

s, t, z = sympy.symbols("s t z")
ROOTS = [1 / (1 - t), s / t, 2 / (1 - t) ** 2, sympy.Integer(3)]


def equation_of(polynomial, variables=(s, t)):
    coefficients = sympy.Poly(polynomial, z).all_coeffs()[::-1]
    return [
        Laurent.of([(e, int(c)) for e, c in sympy.Poly(part, *variables).terms()], len(variables))
        for part in coefficients
    ]


def with_roots(roots):
    return equation_of(prod(sympy.Poly(sympy.numer(sympy.cancel(z - root)), z, s, t) for root in roots))


def is_proportional(left, right):
    return len(left) == len(right) and not any(a * right[-1] + -(b * left[-1]) for a, b in zip(left, right))


@pytest.mark.parametrize("count", range(5))
def test_sums_and_products_of_known_roots(count):
    equation, chosen = with_roots(ROOTS), list(combinations(ROOTS, count))
    assert is_proportional(equations.sums_of_roots(equation, count, Work()), with_roots(map(sum, chosen)))
    assert is_proportional(
        equations.products_of_roots(equation, count, Work()), with_roots(map(prod, chosen))
    )


def test_pairs_of_known_roots():
    left, right, pairs = with_roots(ROOTS[:2]), with_roots(ROOTS[2:]), list(product(ROOTS[:2], ROOTS[2:]))
    assert is_proportional(equations.sums_of_pairs(left, right, Work()), with_roots(map(sum, pairs)))
    assert is_proportional(equations.products_of_pairs(left, right, Work()), with_roots(map(prod, pairs)))


def central_binomials(sign=1):
    """The constant term in x of sign/(1 - x - t/x)."""
    factors = ((((0, 0), sign),), 1), ((((0, 0), 1), ((0, 1), -1), ((1, -1), -1)), -1)
    return Recipe("constant term", (factors, (0,)), (1,))


def test_the_factor_that_vanishes_is_found_although_another_agrees_with_it_for_long():
    minimal = (1 - 4 * t) * z**2 - 1
    equation = equation_of(minimal * (minimal + t**20) * (z - 1) ** 2, [t])
    result = algebraic_or_rational(["t"], equation, central_binomials(), Work())
    assert isinstance(result, AlgebraicSeries)
    assert sympy.expand(sympy.sympify(result.minimal_polynomial) - minimal) == 0
    assert str(result) == (
        "z = 1 + 2*t + 6*t**2 + 20*t**3 + 70*t**4 + 252*t**5 + O(t**6), where (1 - 4*t)*z**2 - 1 = 0"
    )
    copy = pickle.loads(pickle.dumps(result))
    assert copy.series(30) == {(n,): comb(2 * n, n) for n in range(30)}
    assert copy == result != algebraic_or_rational(["t"], equation, central_binomials(-1), Work())


def test_a_linear_factor_gives_a_rational_function_and_a_false_equation_an_error():
    recipe = Recipe("constant term", ((((((0,), 1), ((1,), -2)), -1),), (0,)), (1,))
    result = algebraic_or_rational(
        ["t"], equation_of(((1 - 2 * t) * z - 1) * (z**2 - t), [t]), recipe, Work()
    )
    assert isinstance(result, RationalSum)
    assert str(result) == "1/(1 - 2*t)"
    with pytest.raises(CheckError):
        algebraic_or_rational(["t"], equation_of(z**2 - 2 - t, [t]), recipe, Work())


def test_a_truncated_series_knows_only_its_terms():
    series = TruncatedSeries(["t"], {(2,): 5, (0,): 1, (4,): 7}, 4)
    assert (str(series), series.coefficients()) == ("1 + 5*t**2 + O(t**4)", [1, 0, 5, 0])
    assert (series.series(2), series.as_expr()) == ({(0,): 1}, 1 + 5 * t**2)
    assert pickle.loads(pickle.dumps(series)) == series
    with pytest.raises(InputError, match="below the degree 4"):
        series.series(5)
