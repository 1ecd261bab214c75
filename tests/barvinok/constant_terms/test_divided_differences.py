"""The arithmetic of results against sympy, and the Hdd and Sdd recursion against brute force and the paper."""

import pickle
from collections import Counter
from fractions import Fraction
from itertools import combinations_with_replacement, product
from random import Random

import pytest
import sympy

from barvinok import InputError, LimitError, constant_term
from barvinok.elliott.problems import hdd, sdd
from barvinok.elliott.recursion import complete_hdd, complete_sdd, hdd_series, sdd_series

x, y, z, q = sympy.symbols("x y z q")


def function(text, order=None):
    return constant_term(f"{text} + a", eliminate="a", order=order)


def random_function(random):
    def monomial():
        return random.choice([1, 1, -1, 2]) * x ** random.randint(-1, 2) * y ** random.randint(0, 2) * z

    return sum(
        (monomial() + 1) / (1 - monomial()) ** random.randint(1, 2) / (1 - x * y * monomial())
        for _ in range(2)
    )


def agree(found, expected):
    point = {x: sympy.Rational(3, 7), y: 11, z: sympy.Rational(-5, 13), q: 17}
    return found.as_expr().subs(point) == expected.subs(point)


@pytest.mark.parametrize("seed", range(3, 8))
def test_operations_against_sympy(seed):
    random = Random(seed)
    f, g = random_function(random), random_function(random).subs(x, q)
    left, right = function(f, ["z", None, None][seed % 3]), function(g)
    for u, v in ((x, y), (z, x), (y, q)):
        assert agree(left.divided_difference(u, v), (f - f.subs({u: v, v: u}, simultaneous=True)) / (u - v))
    assert agree(left * right - right + 2, f * g - g + 2)
    assert agree(
        1 - Fraction(1, 2) * left * "1 - q/x" - "1/(1 - y - z)", 1 - f * (1 - q / x) / 2 - 1 / (1 - y - z)
    )
    for values in ({x: y, y: x}, {x: 3 * q / z**2, z: sympy.Rational(1, 5)}, {z: 0}, {y: 0, x: z}):
        if (expected := f.subs(values, simultaneous=True)).has(sympy.zoo):
            with pytest.raises(InputError, match="denominator 0"):
                left.substitute(values)
        else:
            assert agree(left.substitute(values), expected)


def test_identities_of_divided_differences():
    f = function("x^2 y/((1 - x z)(1 - y^2))")
    assert f.divided_difference("x", "y").divided_difference("x", "y") == 0
    one, two = ("x", "y"), ("y", "z")
    left = f.divided_difference(*one).divided_difference(*two).divided_difference(*one)
    assert left == f.divided_difference(*two).divided_difference(*one).divided_difference(*two)
    # Where the two variables meet, the difference is a derivative.
    assert function("1/(1 - x^3)").divided_difference("x", "y").substitute({"y": "x"}) == function(
        "3 x^2/(1 - x^3)^2"
    )
    huge = function(f"x^{10**20}").divided_difference("x", "y")
    assert huge.substitute({"x": 1, "y": 0}) == 1


def test_substitution_at_poles_of_single_terms():
    pairs = constant_term("1/(a^5 (1 - x a)(1 - y a))", eliminate="a")
    assert str(pairs.substitute({"x": "q", "y": "q"})) == "6*q**5"
    assert pairs.substitute({"x": 1, "y": 1}) == 6
    assert pairs.substitute({"x": 0}) == function("y^5")
    # This sum could not be combined.
    many = constant_term(f"1/(a^{10**12} (1 - x a)(1 - y a))", eliminate="a")
    assert str(many.substitute({"y": "x"})) == f"{10**12 + 1}*x**{10**12}"
    assert str(many.substitute({"x": "q/b", "y": "q/b"})) == f"{10**12 + 1}*q**{10**12}/b**{10**12}"


def test_names_symbols_and_pickles():
    assert function("x2 + x10").divided_difference("x2", "x3").names == ("x2", "x3", "x10")
    assert (function("x + y", "y") * "b").names == ("y", "x", "b")
    t = sympy.Symbol("t", positive=True)
    found = function("1/(1 - x)").substitute({x: t**2})
    assert found.as_expr() == 1 / (1 - t**2)
    assert pickle.loads(pickle.dumps(found)) == found
    assert sum([found, found]).series(3) == {(0,): 2, (2,): 2}


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda f: f.substitute({"x": "y"}), InputError, "denominator 0"),
        (lambda f: f.substitute({"x": 1, "y": 1}), InputError, "denominator 0"),
        (lambda f: f.substitute({"x": 0, "y": 0}), InputError, "denominator 0"),
        (lambda f: (f * "1/x").substitute({"x": 0}), InputError, "denominator 0"),
        (lambda f: f.substitute({"x": "1 + y"}), InputError, "must be a monomial"),
        (lambda f: f.substitute({"x": 0.5}), InputError, "not exact"),
        (lambda f: f.substitute({"w": 1}), InputError, "w is not a variable"),
        (lambda f: f.substitute("x"), InputError, "expected a dict"),
        (lambda f: f.divided_difference("x", "x"), InputError, "two different variables"),
        (lambda f: f.divided_difference("x", 1), InputError, "one variable's name"),
        (lambda f: f * 0.5, TypeError, "unsupported operand"),
        (lambda f: complete_hdd(0), InputError, "at least 1"),
        (lambda f: sdd_series(5), LimitError, "only k = 4"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call(function("(1 - x)/(x - y)"))


def by_brute_force(k, degree, *, is_sdd):
    """Multisets of the cube's vertices, weighted by the coefficient of prod(1 - a_i^2) that balances their sum."""
    vertices, series = list(product((1, -1), repeat=k)), Counter()
    weights = {0: 1, -2: -1} if is_sdd else {0: 1}
    for size in range(degree):
        for chosen in combinations_with_replacement(range(2**k), size):
            weight = 1
            for axis in range(k):
                weight *= weights.get(sum(vertices[j][axis] for j in chosen), 0)
            series[tuple(map(chosen.count, range(2**k)))] += weight
    return {exponent: c for exponent, c in series.items() if c}


@pytest.mark.parametrize("k", [1, 2, 3])
def test_complete_functions_against_brute_force(k):
    assert complete_hdd(k).series(7) == by_brute_force(k, 7, is_sdd=False)
    assert complete_sdd(k).series(7) == by_brute_force(k, 7, is_sdd=True)


def test_complete_functions_of_the_paper():
    below = "(1 - x1 x8)(1 - x2 x7)(1 - x3 x6)(1 - x4 x5)(1 - x1 x4 x6 x7)(1 - x2 x3 x5 x8)"
    assert complete_hdd(3) == function(f"(1 - x1 x2 x3 x4 x5 x6 x7 x8)/({below})")
    assert complete_sdd(2) == function("(1 - x2 x4 - x3 x4 + x4^2)/((1 - x1 x4)(1 - x2 x3))")


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_series_against_the_direct_constant_terms(k):
    assert hdd_series(k) == constant_term(hdd(k))
    assert sdd_series(k) == constant_term(sdd(k))


def test_series_of_the_paper():
    """The paper's numerator of G_4 has 74 q^6 where its symmetry needs 74 q^12."""
    top = sum(c * q ** (2 * i) for i, c in enumerate([1, 1, 21, 36, 74, 86, 74, 36, 21, 1, 1]))
    assert hdd_series(4) == function(f"({top})/((1 - q^2)^7 (1 - q^4)^4 (1 - q^6))")
    assert sdd_series(4) == function("1/((1 - q^2)(1 - q^4)^2 (1 - q^6))")


@pytest.mark.slow
@pytest.mark.parametrize(("complete", "problem"), [(complete_hdd, hdd), (complete_sdd, sdd)])
def test_complete_functions_of_the_four_cube(complete, problem):
    found = complete(4)
    assert found.substitute(dict.fromkeys(found.names, "q")) == constant_term(problem(4))
    random = Random(4)
    degrees = [random.randint(1, 3) for _ in found.names]
    graded = found.substitute({name: f"q^{degree}" for name, degree in zip(found.names, degrees)})
    expected = Counter()
    for exponent, coefficient in by_brute_force(4, 7, is_sdd=problem is sdd).items():
        expected[(sum(a * b for a, b in zip(exponent, degrees)),)] += coefficient
    assert graded.series(7) == {degree: c for degree, c in expected.items() if c and degree < (7,)}
