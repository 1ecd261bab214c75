"""What is read as an Elliott-rational function, and what is refused."""

from fractions import Fraction

import pytest
import sympy

from barvinok import InputError, LimitError, constant_term
from barvinok.elliott.problems import hdd, kronecker, sdd

both_backends = pytest.mark.parametrize("backend", ["geometric", "algebraic"])
a, b, q, t, x, y = sympy.symbols("a b q t x y")


def same(result, expected):
    return sympy.cancel(result.as_expr() - expected) == 0


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2**3^2", 512),
        ("-x^2", -(x**2)),
        ("x^-2 * y^(-1) * q^{1+2}", q**3 / x**2 / y),
        ("2x y (1 - x)[1 + y]", 2 * x * y * (1 - x) * (1 + y)),
        ("1 - x(1 - y)", 1 - x * (1 - y)),
        ("x/y/q*2", 2 * x / y / q),
        ("0.25 x - -x", 5 * x / 4),
        ("1 \u2212 x\u00b2\u00b7y\u207b\u00b9", 1 - x**2 / y),
        ("1/(1 - x) - 1/(1 - y)", 1 / (1 - x) - 1 / (1 - y)),
        ("1/(1 - 1/(1 - x))", 1 - 1 / x),
        ("1/(1 - 2x + x^2)", 1 / (1 - x) ** 2),
        ("1/(1 + x y + x^2 y^2)", 1 / (1 + x * y + x**2 * y**2)),
        ("1/(1 + 2x + 2x^2)", 1 / (1 + 2 * x + 2 * x**2)),
        ("(2 - 2x - 2y)/(x - x^2 - x y)", 2 / x),
        ("(1 - x - y)/((1 - x - y)(1 - q) + 0)", 1 / (1 - q)),
        ("(1 - x - y)/(1 - x - y - q + q x + q y)", 1 / (1 - q)),
        ("0/(1 - x)", 0),
        ("2x[1] y_{2, 10} - 3[4]", 2 * sympy.Symbol("x_1") * sympy.Symbol("y_2_10") - 12),
        ("# a comment\n1/(3 -\n  x) # another\n", 1 / (3 - x)),
    ],
)
def test_text_is_read(text, expected):
    with pytest.warns(UserWarning, match="no variable is eliminated"):
        assert same(constant_term(text), expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no expression"),
        ("1/(a - a)", "division by zero"),
        ("a^(1/2)", "exponent 1/2 is not an integer"),
        ("2^a", "exponent a is not an integer"),
        ("sin(a)", r"function sin\("),
        ("1/(1 - a)(1 - x)", "ambiguous"),
        ("1e5 a", "ambiguous"),
        ("a(1)", "ambiguous"),
        ("a 2", "operator is missing"),
        ("(1 - a", r"expected '\)'"),
        ("1 - a)", r"unexpected '\)'"),
        ("a +", "ends"),
        ("a * * a", r"unexpected '\*'"),
        ("a.__class__", "unexpected '.'"),
        ("1/(\n1 - a\n+ $)", r"line 3: unexpected '\$'"),
        ("keep: x\na", "line 1: unknown header"),
        ("nonnegative: a\na", "under both operators"),
        ("order: a, a\na", "named twice"),
    ],
)
def test_bad_text_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        constant_term(text, eliminate="a")


@pytest.mark.parametrize(
    "text",
    ["(" * 500 + "a" + ")" * 500, "9^9^9^9 a", "(1 + a + x)^100000", "(1 + a)^1000000", "1/(1 - a)^1000000"],
)
def test_huge_input_meets_a_limit(text):
    with pytest.raises(LimitError):
        constant_term(text, eliminate="a", backend="geometric")


@both_backends
def test_numbers_of_any_length(backend):
    result = constant_term(f"1/(a^1{'0' * 5000} (1 - a)^2)", eliminate="a", backend=backend)
    assert str(result) == f"1{'0' * 4999}1"


def test_sympy_input_keeps_its_symbols():
    p = sympy.Symbol("p", positive=True)
    result = constant_term(1 / ((1 - p * a) * (1 - p / a)), eliminate=a)
    assert result.combined().as_expr() == 1 / (1 - p**2)
    for refused in (sympy.sqrt(a), sympy.sin(a), a / 2.0, sympy.I * a, a * sympy.Symbol("a", real=True), [a]):
        with pytest.raises(InputError):
            constant_term(refused, eliminate=[a])


def test_arguments_override_headers_and_absent_names_are_noted():
    text = "eliminate: a\n(1 + a)(2 + x)"
    assert same(constant_term(text), 2 + x)
    assert same(constant_term(text, eliminate="x"), 2 + 2 * a)
    assert same(constant_term("(x + a[1,2])(1 + 1/a[1, 2])", eliminate="a[1,2]"), 1 + x)
    with pytest.warns(UserWarning, match="does not contain b"):
        constant_term(text, eliminate="a b")


@both_backends
@pytest.mark.parametrize(
    ("text", "order", "expected"),
    [
        ("1/(1 - q/a)", None, 1),
        ("1/(1 - q/a)", "a", 0),
        ("1/(x - a)", None, 0),
        ("1/(x - a)", "a, x", 1 / x),
        ("1/((1 + x a)(1 - y/a))", None, 1 / (1 + x * y)),
        ("1/((1 - 2 x a)(3 - y/a))", None, 1 / (3 - 2 * x * y)),
        ("1/((1 - a x/y)(1 - y/a))", None, 1 / (1 - x)),
        ("1/((1 - a x/y)(1 - y/a))", "y", 0),
        ("1/(a^3 (1 - a/2)(1 + a))", None, sympy.Rational(-5, 8)),
    ],
)
def test_the_order_decides_the_expansion(backend, text, order, expected):
    assert same(constant_term(text, eliminate="a", order=order, backend=backend), expected)


@both_backends
@pytest.mark.parametrize(
    ("text", "order", "factor"),
    [
        ("1/((1 - x t)(1 - t^2))", None, r"1 - t\*\*2"),
        ("(1 + x)/(1 - 1/t)", None, "1 - 1/t"),
        ("1/(1 - t/x)", "t, x", "1 - t/x"),
        ("1/(1 - t/2)", None, "1 - t/2"),
    ],
)
def test_divergence_names_its_factor(backend, text, order, factor):
    with pytest.raises(InputError, match=rf"diverges on the factor \({factor}\)"):
        constant_term(text, nonnegative="t", order=order, backend=backend)


@both_backends
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a (1 - t^3)/(a - a t)", 3),
        ("1/(1 - t) - t^2/(1 - t)^2 + t^3/(1 - t)^2 + a", 2),
        ("a/((1 - a^2)(1 - t))", 0),
        ("1/(a^4 (1 - a t)(1 - a/t))", 3),
        ("1/(a^4 (1 - a t/2)(1 - a/t))", Fraction(7, 16)),
    ],
)
def test_what_only_seems_to_diverge(backend, text, expected):
    assert constant_term(text, eliminate="a", nonnegative="t", backend=backend) == expected


def test_builders_refuse_bad_arguments():
    for build in (
        lambda: hdd(0),
        lambda: sdd(99),
        kronecker,
        lambda: kronecker(-1),
        lambda: kronecker(3, m=5),
    ):
        with pytest.raises(InputError):
            build()
