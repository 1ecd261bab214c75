"""Functions that are not Elliott-rational: examples from Xin's thesis, orders on monomials, and the command."""

import json
import pickle
from fractions import Fraction
from math import comb, factorial, inf
from random import Random

import pytest
import sympy

from barvinok import AlgebraicSeries, CheckError, InputError, LimitError, constant_term, partial_fractions
from barvinok.cli.main import main
from barvinok.constant_terms import residues
from barvinok.constant_terms.expansion.layers import Arithmetic
from barvinok.constant_terms.residues import elimination, poles
from barvinok.constant_terms.residues.one_variable import Coefficient
from barvinok.constant_terms.result import RationalSum
from barvinok.constant_terms.statement import Statement
from barvinok.model.options import RunOptions

SAALSCHUETZ = "a*b*c*(1+a)*(1+c)^2/((b-w)*(a+a*c-w)*(1+a-(1+b)*x)*(1+c-y)*(c+(1+b)*z))"
POLYOMINOES = (
    "a*b*c*(1+a)*(1+b)*x^2*y^2/((1-x*(1+b)*(1+c))*(c-y*(1+a)*(1+c))*(a-x*(1+a)*(1+b))*(b-y*(1+a)*(1+b)))"
)
SQUARE_LATTICE = "(1 - t (x + y + 1/x + 1/y))"


def is_same(left, right):
    return sympy.cancel(sympy.sympify(left) - sympy.sympify(right)) == 0


@pytest.mark.parametrize(
    ("function", "eliminate", "order", "answer"),
    [
        ("1/((1-t/x-t^2/x^2)(1-x-x^2))", "x", "t", "(1-t)/(1-2*t-2*t^2+t^3)"),
        ("a/((a-(1+a)x)(1-(1+a)x))", "a", "x", "1/(1-2*x)"),
        ("2a x/((2a-(1+a)^2 x)(1-(1+a)x))", "a", "x", "x/(1-2*x)"),
        ("a(1+a)^11/(a^2+a-1)", "a", "1/a", "89"),
        (SAALSCHUETZ, "a,b,c", "w,z,y,x,c,b,a", "(1-z)*(1-z-z*w)/((1-x-z+x*z+x*z*w)*(1-y-z-z*w))"),
        ("x(2x+t+3x^2 t)/(x^2+x t+x^3 t)", "x", "t", "2"),
        ("3F^3 G/((F^2-(F+G)t)(F-G)(G-F^2))", "F,G", "t,G/F,F^2/G", "3/(1-2*t)"),
        # Summands that are not rational cancel.
        ("1/(1-t(x+1/x)) - 1/(1-t(x^2+1/x^2)) + t", "x", "t", "t"),
        # The constant term of a logarithmic derivative is the initial exponent, here 0, in each of two variables.
        ("(1 + t(x-1/x)y/(1-t(x+1/x)y))(1 + t(y-1/y)/(1-t(y+1/y)))", "x,y", "t", "1"),
    ],
)
def test_rational_results(function, eliminate, order, answer):
    assert is_same(constant_term(function, eliminate=eliminate, order=order).as_expr(), answer)


@pytest.mark.parametrize(
    ("function", "eliminate", "polynomial"),
    [
        ("1/(1-x-t/x)", "x", "(1-4*t)*z^2-1"),
        ("1/(1-t(x^2+1/x))", "x", "(4-27*t^3)*z^3-3*z-1"),
        (f"1/{SQUARE_LATTICE}", "y", "((x-t*(x^2+1))^2-4*t^2*x^2)*z^2-x^2"),
        (POLYOMINOES, "a,b,c", "((1-x-y)^2-4*x*y)^2*z^2-x*y*(1-x-y)*((1-x-y)^2-4*x*y)*z+x^3*y^3"),
        # Both variables meet a mixed factor, but no step lowers the sum of their exponents.
        ("1/(1-t(x/y+y/x+x))", "x,y", "(1-4*t^2)*z^2-1"),
        ("1/(1-z(x+1/x))", "x", "(1-4*z^2)*z0^2-1"),
    ],
)
def test_minimal_polynomials(function, eliminate, polynomial):
    result = constant_term(function, eliminate=eliminate)
    assert is_same(result.minimal_polynomial, polynomial)
    assert is_same(result.minimal_polynomial_expr(), polynomial)


@pytest.mark.parametrize("function", ["1/(1-t(x^2+x+1/x^2))", "1/((1-t(x+1/x))^2 (1-t(x+1+1/x))(1-t/x))"])
def test_an_equation_of_several_roots_is_irreducible_and_vanishes(function):
    t, z = sympy.symbols("t z")
    result = constant_term(function, eliminate="x")
    polynomial = sympy.Poly(result.minimal_polynomial, z, t)
    assert [k for _, k in polynomial.factor_list()[1]] == [1]
    ring, t = sympy.ring("t", sympy.ZZ)
    series = ring(result.series(30))
    value = sum(c * series**i * t**j for (i, j), c in polynomial.terms())
    assert min(value.monoms()) >= (30,)


def test_distant_coefficients():
    assert constant_term("1/(x^100000 (1-x-x^2))", eliminate="x") == int(sympy.fibonacci(100001))
    result = constant_term("1/(x^200 (1-x-t x^2))", eliminate="x")
    assert result.series(200) == {(k,): comb(200 - k, k) for k in range(101)}


@pytest.mark.parametrize("seed", range(20))
def test_halving_agrees_with_the_recurrence(seed):
    random = Random(seed)
    numbers = [1, -1, 2, Fraction(1, 3), Fraction(-5, 2)]
    powers = [
        (
            tuple(((e,), random.choice(numbers)) for e in (0, 1, random.randint(2, 5))),
            random.randint(-4, most),
        )
        for most in (-1, 3, 3)
    ]
    coefficient = Coefficient([((((-60,), 1),), 1), *powers], 1)
    assert coefficient._by_halving() == coefficient._by_recurrence() != 0


def test_the_offer_to_the_planner():
    statement = Statement("(1+x)^599/(x^299 (2+x)^300)", "x", None, None)
    expected = sum(
        Fraction(comb(599, 299 - k) * comb(299 + k, k) * (-1) ** k, 2 ** (300 + k)) for k in range(300)
    )
    assert RationalSum([], residues.quotients(statement, RunOptions())) == expected
    assert residues.seconds(statement) < inf
    for function, eliminate, nonnegative in [("1/(1 - x y)", "x,y", None), ("1/(1 - x)", None, "x")]:
        assert residues.seconds(Statement(function, eliminate, nonnegative, None)) == inf
    text = "(1 + q x)^3/((1 - q x^2)^4 (1 - r/x)^3)"
    found = RationalSum("qr", residues.quotients(Statement(text, None, "x", None), RunOptions()))
    assert found == constant_term(text, nonnegative="x", backend="algebraic")


def test_terms_with_roots_exp_and_log():
    catalan = constant_term("(1+a)^(-1/2)/((1-4(1+a)x/a)(1+4y/a))", eliminate="a", terms=6, check=True)
    assert catalan.series() == {
        (m, n): factorial(2 * m) * factorial(2 * n) // (factorial(m) * factorial(n) * factorial(m + n))
        for m in range(6)
        for n in range(6 - m)
    }
    jacobian = "-x^3 E (3x y-2t)/((x^3 y E - t x - t y)(x-y)(x^3 E - 1))".replace("E", "exp(t/(x y))")
    assert constant_term(jacobian, eliminate="x,y", order="t,y,x", terms=5).coefficients() == [
        3,
        6,
        12,
        24,
        48,
    ]
    t, u = sympy.symbols("t u", positive=True)
    tennis = constant_term(-sympy.log(1 - t * (1 + u) ** 3 / u), eliminate=[u], terms=7, check=True)
    assert tennis.as_expr() == sum(sympy.Rational(comb(3 * n, n), n) * t**n for n in range(1, 7))


@pytest.mark.parametrize(
    "function",
    [
        "x/(exp(x) - 1)",
        "(1 - sqrt(1 - 4*x))/(2*x)",
        "(8*x^3 + x^4)^(2/3)/log(1 - x)^2",
        "exp(exp(x) - 1)^5/x",
    ],
)
@pytest.mark.filterwarnings("ignore:no variable")
def test_series_in_one_variable_agree_with_sympy(function):
    x = sympy.Symbol("x", positive=True)
    expression = sympy.sympify(function, {"x": x})
    found = constant_term(function, terms=4, check=True).as_expr().subs(sympy.Symbol("x"), x)
    assert sympy.expand(found - expression.series(x, 0, 4).removeO()) == 0


def test_powers_of_a_laurent_polynomial():
    result = constant_term(f"1/{SQUARE_LATTICE}", eliminate="x,y", terms=41)
    assert result.coefficients() == [0 if n % 2 else comb(n, n // 2) ** 2 for n in range(41)]
    assert result.closed_form is None
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("backend", [{}, {"backend": "geometric"}, {"backend": "algebraic"}])
def test_orders_on_monomials_for_products_of_binomials(backend):
    # In descending powers this is the sum of the a^(2 - i - 2j).
    assert constant_term("a^5/((1-a)(1-a^2))", eliminate="a", order="1/a", **backend) == 2
    assert constant_term("a^5/((1-a)(1-a^2))", nonnegative="a", order="1/a", **backend) == 4
    result = constant_term(
        "order: t, G/F, F^2/G\n1/((1 - t/F)(1 - G/F)(1 - F^2/G))", eliminate="F,G", **backend
    )
    assert str(result.combined()) == "1/(1 - t)"


def test_a_kept_variable_whose_inverse_is_small():
    q, x = sympy.symbols("q x")
    function = 1 / ((1 - q * x) * (1 - q / x))
    with pytest.warns(UserWarning, match="does not keep the order"):
        assert is_same(constant_term(function, eliminate=x, order=[1 / q]).as_expr(), 1 / (q**2 - 1))
    assert constant_term(function, eliminate=x, order=1 / q, terms=5).series() == {(-2,): 1, (-4,): 1}


def test_partial_fractions_of_the_thesis_kind():
    x = sympy.Symbol("x")
    function = (x**9 + 2) / (x**2 * (1 + x) ** 2 * (1 - x - x**2) ** 2 * (3 + x**3))
    terms = sympy.Add.make_args(partial_fractions(function).as_expr())
    assert set(map(sympy.factor, terms)) == set(map(sympy.factor, sympy.Add.make_args(sympy.apart(function))))
    with pytest.raises(InputError, match="name one variable"):
        partial_fractions("1/(x - y)")


@pytest.mark.parametrize(
    ("function", "keywords", "cause"),
    [
        (f"1/{SQUARE_LATTICE}", {"eliminate": "x,y"}, "--terms"),
        (f"1/{SQUARE_LATTICE}", {"terms": 3}, "--in"),
        ("exp(x)", {}, "--terms"),
        ("1/(1 - x - t)", {"backend": "geometric"}, r"\(1 - x - t\) is not a product of binomials"),
        ("1/(1 - x - t)", {"backend": "algebraic", "order": "1/x"}, r"\(1 - t - x\) is not a product"),
        ("1/(1 - x - t)", {"checkpoint": "unused"}, "checkpoints"),
        ("1/(1 - x - t)", {"eliminate": None, "nonnegative": "x"}, r"converge on the factor \(1 - x - t\)"),
        ("exp(x)", {"eliminate": None, "nonnegative": "x", "terms": 1}, "converge"),
        ("1/(1 - x - t)", {"weights": "t"}, "only with terms"),
        ("1/(1 - x - t)", {"terms": 2, "weights": "x"}, "not a kept variable"),
        ("1/(1 - x)", {"order": "x, 1/x"}, "independent"),
        ("1/(1 - x)", {"order": "2*x"}, "not a product of powers"),
        ("sqrt(2 + x)", {"terms": 1}, "initial term 2 has no power 1/2"),
        ("sqrt(x)", {"terms": 1}, "initial term x has no power 1/2"),
        ("exp(1/x)", {"terms": 1}, "small argument"),
        ("log(2 + x)", {"terms": 1}, "begins with 2"),
        ("exp(x, x)", {"terms": 1}, "one argument"),
        ("1/log(x/x)^2", {"terms": 1}, "division by zero"),
    ],
)
def test_refusals(function, keywords, cause):
    with pytest.raises(InputError, match=cause):
        constant_term(function, **{"eliminate": "x" if "y" not in function else "y", **keywords})


@pytest.mark.parametrize(
    ("function", "keywords"),
    [("1/(x^(10^12) (1-x-x^2))", {}), ("1/(1-t(x^5+x+1/x^5))", {}), ("1/(1-x-t/x)", {"terms": 10**9})],
)
def test_limits(function, keywords):
    with pytest.raises(LimitError):
        constant_term(function, eliminate="x", **keywords)


def test_the_check_catches_a_wrong_residue(monkeypatch):
    right = poles.Residue.at_all_roots
    monkeypatch.setattr(
        poles.Residue, "at_all_roots", lambda own: right(own._replace(element=[-own.element[-1]]))
    )
    with pytest.raises(CheckError):
        constant_term("1/((1-t/x)(1-x-x^2))", eliminate="x", check=True)


def test_the_check_catches_an_equation_that_fails_late(monkeypatch):
    right = elimination.Elimination._vanishing

    def spoiled(*arguments):
        first, *rest = right(*arguments)
        return [first + rest[-1] * rest[-1].monomial((7, 0)), *rest]

    monkeypatch.setattr(elimination.Elimination, "_vanishing", spoiled)
    assert isinstance(constant_term("1/(1-x-t/x)", eliminate="x"), AlgebraicSeries)
    with pytest.raises(CheckError):
        constant_term("1/(1-x-t/x)", eliminate="x", check=True)


def test_the_check_catches_a_wrong_expansion(monkeypatch):
    monkeypatch.setattr(Arithmetic, "exp", lambda own, small, *rest: own.power(small, -1, *rest))
    with pytest.raises(CheckError):
        constant_term("exp(t x + t/x)", eliminate="x", terms=4, check=True)


def test_the_command_s_json(capsys):
    def fields(*arguments):
        assert main(["ct", "1/(1-x-t/x)", "--eliminate", "x", "--json", *arguments]) == 0
        return json.loads(capsys.readouterr().out)

    found = fields()
    assert (found["minimal_polynomial"], found["unknown"]) == ("(1 - 4*t)*z**2 - 1", "z")
    found = fields("--terms", "4", "--in", "t")
    assert (found["terms"], found["series"]) == (["1", "2", "6", "20"], "1 + 2*t + 6*t**2 + 20*t**3")
    assert found["minimal_polynomial"] == "(1 - 4*t)*z**2 - 1"
    assert main(["ct", "1/(1-x-t/x)", "--eliminate", "x", "--in", "t"]) == 2
