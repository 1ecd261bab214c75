"""Combining, expanding and printing fractions with any denominators, against sympy."""

from collections import Counter
from fractions import Fraction
from random import Random

import pytest
import sympy
from flint import fmpz_poly

from barvinok import LimitError, RationalSum, constant_term
from ehrhart.algebra.cyclotomic import cyclotomic_factors, expanded
from ehrhart.algebra.divisibility import fails_on_a_line, possible_orders
from ehrhart.algebra.expansion import Support
from ehrhart.algebra.factoring import irreducible_factors
from ehrhart.algebra.laurent import Laurent, Quotient, binomial, denominator_of, split_unit

X, Y = sympy.symbols("x y")


def laurent(expression):
    terms = sympy.Poly(expression, X, Y).terms()
    return Laurent.of(((e, Fraction(c.p, c.q)) for e, c in terms), 2)


def fraction(top, *bottom):
    numerator, factors = laurent(top), Counter()
    for factor in bottom:
        lead, scale, bracket = split_unit(laurent(factor).monomials())
        numerator *= Laurent.monomial((-lead[0], -lead[1]), 1 / Fraction(scale))
        factors[bracket] += 1
    return Quotient(numerator, denominator_of(factors))


def function(text):
    return constant_term(f"{text} + z", eliminate="z")


@pytest.mark.parametrize("seed", range(6))
def test_any_denominators(seed):
    random = Random(seed)
    pool = [1 - X - Y, 1 - X * Y, 1 + X + X**2, 1 - X**3, 2 - X + Y**2, X - Y + X * Y, (1 - X - Y) * (1 - X)]
    parts = [
        (random.choice([1, -2 * X, 1 - X]) * random.choice(pool), *random.choices(pool, k=2))
        for _ in range(3)
    ]
    total = RationalSum("xy", [fraction(*part) for part in parts])
    expected = sympy.cancel(sum(top / sympy.Mul(*bottom) for top, *bottom in parts))
    top, bottom = sympy.fraction(sympy.together(sympy.sympify(str(total.combined()))))
    assert sympy.cancel(top / bottom - expected) == 0
    assert sympy.cancel(bottom / sympy.denom(expected)).is_number
    assert total == RationalSum("xy", [fraction(*sympy.fraction(expected))])
    assert total != RationalSum("xy", [fraction(*sympy.fraction(sympy.cancel(expected + X)))])


def test_the_series_of_terms_with_a_polynomial_that_cancels():
    spurious = X - Y + Y**2
    terms = [fraction(1 + spurious, 1 - X - Y, spurious), fraction(-1, spurious, 1 - X - Y, 1 - X)]
    terms.append(fraction(X, spurious, 1 - X - Y, 1 - X))
    support = Support(frozenset({(0, 0)}), frozenset({(1, 0), (0, 1)}))
    expected = {(i, j): sympy.binomial(i + j, i) for i in range(4) for j in range(4 - i)}
    assert RationalSum("xy", terms, None, support).series(4) == RationalSum("xy", terms).series(4) == expected


def test_a_polynomial_too_long_to_factor_is_still_reduced():
    long = 1 - X - X**1500
    assert str(RationalSum("xy", [fraction(1 - Y, long)]).combined()) == "(1 - y)/(1 - x - x**1500)"
    shared = RationalSum("xy", [fraction(1 - 2 * Y, sympy.expand(long * (1 - 2 * Y)))])
    assert str(shared.combined()) == "1/(1 - x - x**1500)"


@pytest.mark.parametrize(
    ("text", "reduced"),
    [
        ("(1 - x^3000000000)/((1 - y)(1 - x^3000000000)^2)", "1/((1 - y)*(1 - x**3000000000))"),
        ("1/((1 - x^3000000000)(1 + x^3000000000))", "1/(1 - x**6000000000)"),
        ("1/(1 - x) - x/(1 - x) + x^3000000000", "1 + x**3000000000"),
        ("(1 - x^3000000000)/(1 - x) + (x^3000000000 - x^2)/(1 - x^2)*(1 + x)", "1 + x"),
        ("(1 + x^1024)/(1 - x^2048)", "1/(1 - x**1024)"),
    ],
)
def test_high_degrees(text, reduced):
    assert str(function(text).combined()) == reduced


def test_a_common_factor_of_high_degree_is_not_passed_over():
    with pytest.raises(LimitError, match="given up"):
        function("(1 + x + x^2)/(1 - x^3000000000)").combined()


def test_possible_orders():
    m = X**2 * Y**3
    polynomial = laurent(sympy.expand((1 + m) * (1 + m + m**2) * (1 - X + 7 * Y) * (1 + X**2)))
    assert possible_orders(polynomial.monomials(), (2, 3), [1, 2, 3, 4, 6, 12]) == [2, 3]


@pytest.mark.parametrize("coefficient", [1, -1, 2, 4, -4, 8, -8, -64, Fraction(1, 9), Fraction(-1, 4), 12])
def test_binomials_split_as_in_sympy(coefficient):
    for degree in range(1, 13):
        expected = sympy.factor_list(1 - sympy.Rational(coefficient) * X**degree)[1]
        assert len(irreducible_factors(binomial((degree,), coefficient))) == len(expected)


def test_products_of_cyclotomic_polynomials():
    poles = {1: 3, 2: 1, 30: 2, 210: 1, 401: 1}
    assert cyclotomic_factors(expanded(poles)) == poles
    assert cyclotomic_factors(expanded(poles) * fmpz_poly([1, 3, 1])) is None


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("(1 + x)^5/(1 - y)", "(1 + x)**5/(1 - y)"),
        ("-3 x^2 (x + 2y)^3 (1 - x^4)/(7 y (1 - y))", "-3*x**2*(2*y + x)**3*(1 - x**4)/(7*y*(1 - y))"),
        ("(1 - x)(1 + x + x^2)/(1 - y)", "(1 - x**3)/(1 - y)"),
        ("(1 + x)(1 + x^2)", "(1 + x)*(1 + x**2)"),
        ("(1 + x^3)/(1 - y)", "(1 + x**3)/(1 - y)"),
        ("(1 - x^301)(1 - x^302)(1 - x^307)", "(1 - x**301)*(1 - x**302)*(1 - x**307)"),
    ],
)
def test_a_numerator_is_factored_if_that_is_shorter(text, printed):
    result = function(text).combined()
    assert str(result) == printed and result == function(printed)


def test_factors_in_latex():
    assert function("(1 + x)^5/(1 - y)").latex() == r"\frac{(1 + x)^{5}}{(1 - y)}"


@pytest.mark.parametrize("seed", range(10))
def test_a_few_lines_never_rule_out_a_true_divisor(seed):
    random = Random(seed)
    step = (random.randint(1, 2), random.randint(-2, 2), random.randint(-2, 2))
    terms = ((tuple(random.randint(-3, 3) for _ in step), random.randint(1, 9)) for _ in range(200))
    cofactor = Laurent.of(terms, 3)
    product = cofactor * Laurent.of(binomial(step), 3)
    assert not fails_on_a_line(product, step, 8)
    assert fails_on_a_line(cofactor, step, 8)  # its coefficients are positive


@pytest.mark.parametrize(
    "factor",
    [[((0, 0), 1), ((1, -2), -1)], [((1, 0), 3), ((0, 1), Fraction(1, 2))], [((0, 0), 1), ((2, 1), 1)]],
)
def test_a_long_polynomial_times_a_binomial(factor):
    terms = [((i, j), i * j + 1) for i in range(-1, 39) for j in range(30)]
    products = [((i + a, j + b), c * d) for (i, j), c in terms for (a, b), d in factor]
    found = Laurent.of(terms, 2) * Laurent.of(factor, 2)
    assert found.monomials() == Laurent.of(products, 2).monomials()
