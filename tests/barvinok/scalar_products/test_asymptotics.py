"""Numerical asymptotics against known formulas, and the refusal of other shapes."""

from fractions import Fraction
from math import e, exp, factorial, pi, sqrt

import pytest
import sympy

from barvinok import LimitError, scalar_product


def numbers(growth):
    return [float(value) for value in growth[1:]]


@pytest.mark.parametrize("k", [2, 3, 4, 5, pytest.param(6, marks=pytest.mark.slow)])
def test_regular_graphs_follow_bender_and_canfield(k):
    # Stirling's formula turns (kn)! exp(-(k^2 - 1)/4) / ((kn/2)! 2^(kn/2) k!^n) into this shape.
    constant = sqrt(2) * exp(-(k * k - 1) / 4) / (2 * pi) ** (k / 4)
    found = scalar_product(graphs=k).asymptotics()
    expected = [constant, k / 2, k ** (k / 2) / factorial(k), 0, -k / 4]
    assert numbers(found.classes[0]) == pytest.approx(expected, rel=1e-11)
    assert [bool(growth.constant) for growth in found.classes] == ([True, False] if k % 2 else [True])


@pytest.mark.parametrize("k", [1, 2, 3, 4, 5, pytest.param(6, marks=pytest.mark.slow)])
def test_tableaux(k):
    constant = (e ** (k - 2) / (2 * pi)) ** (k / 4) / sqrt(2)
    (growth,) = scalar_product(tableaux=k).asymptotics().classes
    expected = [constant, k / 2, k ** (k / 2) / factorial(k), sqrt(k), -k / 4]
    assert numbers(growth) == pytest.approx(expected, rel=1e-10)


def test_every_digit_shown_is_right():
    (growth,) = scalar_product(tableaux=2).asymptotics().classes
    error = sympy.Rational(str(growth.constant)) - 1 / (2 * sympy.sqrt(sympy.pi))
    assert abs(error) <= sympy.Rational(1, 2) * sympy.Integer(10) ** growth.constant.as_tuple().exponent


def test_parities_may_differ_in_an_exponent():
    # On an odd number n of vertices, nearly all these graphs are a cubic graph and one of n isolated vertices.
    even, odd = scalar_product(graphs=[0, 3]).asymptotics().classes
    assert (even.gamma, odd.gamma) == (Fraction(-3, 4), Fraction(-5, 4))
    assert float(odd.constant) == pytest.approx(float(even.constant) / float(even.rho), rel=1e-11)


def test_signs_and_periods():
    # These series are (1 + 2t)^(-1/2), exp(-t^2), exp(t^3) and (1 - 2t + 2t^2)^(-1/2).
    assert str(scalar_product("exp(p1^2/2)", "exp(-t p1^2)").asymptotics()) == (
        f"a(n) ~ {1 / sqrt(pi):.15f}*factorial(n)*(-2)**n*n**(-1/2) (numerical)"
    )
    for first, second, signs in [
        ("exp(-p1^2)", "exp(t p1)", [1, 0, -1, 0]),
        ("exp(p1^3)", "exp(t p1)", [1, 0, 0]),
        ("exp(p1^2/2)", "exp((t - t^2) p1^2)", [1, 1, 1, -1, -1, -1, -1, 1]),
    ]:
        product = scalar_product(first, second)
        found = product.asymptotics()
        assert [growth.constant.compare(0) for growth in found.classes] == signs
        for n, term in list(enumerate(product.terms(904)))[900:]:
            formula = found.as_expr(residue=n)
            assert abs(formula.subs("n", n).evalf() - term) * 1000 <= abs(term)
            assert abs((sympy.sympify(found.formula(n)) - formula).subs("n", 7)) < 1e-9


def test_a_polynomial_has_only_zeros_in_the_end():
    assert str(scalar_product("h2", "exp(t h1)").asymptotics()) == "a(n) = 0 for large n (numerical)"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("exp(p1 + p1^3)", "exp(t p1)"),  # a factor exp(n^(1/3))
        ("exp(p1 - p1^2)", "exp(t p1)"),  # it oscillates without a period
        ("exp(p1^2/2)", "exp(t p1^2 - 3 t^2 p1^2)"),  # and so does this
        # These terms stay near 1 until n is about 10^12.
        pytest.param("exp(p1 + p1^2/10^25)", "exp(t p1)", marks=pytest.mark.slow),
    ],
)
def test_other_shapes_are_refused(first, second):
    with pytest.raises(LimitError, match="no other asymptotic shape"):
        scalar_product(first, second).asymptotics()
