"""Weights with floor, ceil and mod, against Python's own arithmetic."""

from fractions import Fraction
from itertools import product

import pytest
from set_brute_force import weight_at

from barvinok import InputError, Polyhedron, ehrhart_series, volume
from barvinok.formats.step_weights import read_step_weight
from barvinok.syntax.weights import has_steps, read_weight


def assert_values(weight, function, names=("x", "n")):
    found = read_step_weight(weight, names)
    for point in product(range(-5, 6), repeat=2):
        assert weight_at(found, dict(zip(names, point))) == function(*point)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("floor((x + 2n)/7)^2", lambda x, n: ((x + 2 * n) // 7) ** 2),
        ("n - x mod 3", lambda x, n: n - x % 3),
        ("-2x % 3 * n", lambda x, n: -2 * x % 3 * n),
        ("n - x // -2 // 3", lambda x, n: n - x // -2 // 3),
        ("2ceil(x/3) n floor(n/2)/5", lambda x, n: Fraction(2 * -(-x // 3) * n * (n // 2), 5)),
        ("floor(floor(x/2)/3 + (n mod 4)/2)", lambda x, n: (2 * (x // 2) + 3 * (n % 4)) // 6),
        ("(x/2) mod 1 + 7 mod 4 + floor(x) + (2x mod 2)", lambda x, n: Fraction(x % 2, 2) + 3 + x),
        ("\u230ax1/2\u230b \u2308x2/2\u2309", lambda x, n: x // 2 * -(-n // 2)),
        ("x^(5 mod 3)", lambda x, n: x * x),
    ],
)
def test_text(text, function):
    assert has_steps(text)
    assert_values(text, function)


def test_sympy():
    from sympy import Mod, ceiling, floor, symbols

    x, n = symbols("x n")
    weight = n * Mod(x + 1, 3) ** 2 - floor(x / 2) * ceiling(n / 3)
    assert has_steps(weight) and not has_steps(x * n)
    assert_values(weight, lambda x, n: n * ((x + 1) % 3) ** 2 + x // 2 * (-n // 3))


def test_plain_weights_keep_their_meaning():
    assert not any(map(has_steps, (3, Fraction(1, 2), "mod1 * floor", "x # 5% more")))
    assert_values("x^2/2 - n", lambda x, n: Fraction(x * x, 2) - n)
    assert_values("2 mod floor", lambda first, second: 2 * first * second, ("mod", "floor"))
    assert read_weight("2 mod", ["mod"]) == ({(((0, 1), 1),): 2}, 1)
    with pytest.warns(match="only group"):
        assert_values("[x/2]", lambda x, n: Fraction(x, 2))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x n mod 3", "only linear"),
        ("floor(x/n)", "only linear"),
        ("x mod 0", "positive"),
        ("x mod 2n", "ambiguous"),
        ("floor(y/2)", "y is not a coordinate"),
        ("floor(max(x, n))", "max"),
        ("1/floor(x/2)", "divided by a number"),
    ],
)
def test_refusal(text, cause):
    with pytest.raises(InputError, match=f"^the weight.*{cause}"):
        read_step_weight(text, ("x", "n"))


@pytest.mark.parametrize("function", [ehrhart_series, volume])
def test_only_counts_take_steps(function):
    with pytest.raises(InputError, match="only a count"):
        function(Polyhedron.parse("0 <= x <= 3"), weight="floor(x/2)")
