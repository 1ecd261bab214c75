"""Arithmetic with formulas agrees with the same arithmetic on their values."""

from fractions import Fraction
from math import inf
from random import Random

import numpy
import pytest
from formula_samples import formula, grid, random_sum

from barvinok import InputError, LimitError, PiecewiseQuasiPolynomial, UnboundedError, count

OPERATIONS = {
    "sum": lambda f, g: f + g,
    "difference": lambda f, g: f - g,
    "product": lambda f, g: f * g,
    "numbers": lambda f, g: 3 - Fraction(2, 3) * f + (-g) * 2 - Fraction(1, 2) + (+f) / Fraction(-4) + 0 * g,
    "powers": lambda f, g: f**2 + g**3 + f**1 + g**0,
    "builtin sum": lambda f, g: sum([f, g, f, 5]),
}


@pytest.mark.parametrize("operation", OPERATIONS.values(), ids=OPERATIONS)
@pytest.mark.parametrize("seed", range(4))
def test_operations_on_formulas_with_different_parameters(operation, seed):
    random = Random(f"arithmetic {seed}")
    f, first = random_sum(random, "nm"[: 1 + seed % 2], 3, congruences=0.2)
    g, second = random_sum(random, "mn"[: 1 + seed // 2], 2, congruences=0.2)
    result = operation(f, g) if seed % 3 else operation(f.merged(), g.merged())
    assert result.parameters == ("n", "m")
    merged = result.merged()
    for n, m in random.sample(grid(2), 25):
        wanted = operation(first(*(n, m)[: len(f.parameters)]), second(*(m, n)[: len(g.parameters)]))
        assert result(n, m) == merged(n, m) == wanted
        assert sum(piece.contains((n, m)) for piece in result.pieces) <= 1


@pytest.mark.parametrize("seed", range(10))
def test_values_for_some_parameters(seed):
    random = Random(f"at {seed}")
    function, expected = random_sum(random, "nmk", 3, infinite=0.3 * (seed % 2))
    n, k = random.randint(-3, 3), random.randint(-3, 3)
    for whole in (function, function.merged()):
        rest = whole.at({"k": k}).at(n)
        assert rest.parameters == ("m",) and all(count(piece.domain) for piece in rest.pieces)
        assert all(rest(m) == rest.merged()(m) == rest.at(m=m) == expected(n, m, k) for m in range(-6, 7))
        assert str(rest).startswith("[m] -> {")


def test_results_of_disjoint_formulas_are_tidy():
    f = formula("[n, m] -> { [x] : 0 <= x <= m and 2x <= n }")
    assert f.at(m=100).cases() == [("1 + floor(n/2)", ["n >= 0", "n <= 200"]), ("101", ["n >= 201"])]
    assert str(f.at(m=-1)) == "[n] -> { 0 }"
    assert [value for value, _ in (f * f).cases()] == ["(1 + floor(n/2))^2", "(m + 1)^2"]
    assert (f**10_000)(2, 5) == 2**10_000


def test_a_formula_that_is_added_to_itself_again_and_again_stays_short():
    f = g = formula("[n] -> { [x] : 1 <= x <= n }")
    for _ in range(90):
        f, g = g, f + g
    assert g(1) == 7540113804746346429  # the 92nd Fibonacci number


def test_infinity_is_kept_where_the_result_is_certain():
    endless = formula("[n] -> { [x, y] : y >= 0 and 1 <= 3x - n <= 2 }")
    line = formula("[e1] -> { [x] : 1 <= x <= e1 }")
    for result, finite in ((endless - line, -4), (endless / 2 + 1 + line, 5), ((endless + line) ** 2, 16)):
        for each in (result, result.merged()):
            assert [each(n, 4) for n in range(3)] == [finite, inf, inf]


@pytest.mark.parametrize(
    "operation",
    [lambda f, g: -f, lambda f, g: g - f, lambda f, g: 1 - f, lambda f, g: f * 0, lambda f, g: g * f],
)
def test_infinity_is_refused_where_the_result_could_be_wrong(operation):
    with pytest.raises(UnboundedError, match="infinite at some values"):
        operation(formula("[n] -> { [x] : x >= 0 and n >= 2 }"), formula("[n] -> { [x] : 0 <= x <= n }"))


def test_a_witness_that_never_has_a_point_does_not_count_as_infinite():
    never = formula("[n, m] -> { [x, y] : n <= 3x <= m and y >= 0 }").at(n=1, m=2)
    assert never == 0
    f = formula("[n, m, k] -> { [x, y] : n <= 3x <= m and y >= k }").at(n=1, m=2)
    assert [(-f)(0), (f * (f + 1))(0)] == [0, 0]


def test_operands_that_are_refused():
    f = formula("[n] -> { [x] : 0 <= x <= n }")
    for operation in (lambda: f + 0.5, lambda: f * "2", lambda: f / f, lambda: 2**f, lambda: f - None):
        with pytest.raises(TypeError):
            operation()
    for operation in (lambda: f**-1, lambda: f ** Fraction(1, 2), lambda: f.at(m=1), lambda: f.at(n=0.5)):
        with pytest.raises(InputError):
            operation()
    with pytest.raises(LimitError):
        f ** (10**30)
    with pytest.raises(ZeroDivisionError):
        f / 0
    assert (numpy.int64(2**62) * f * numpy.int64(4) - numpy.int8(-128))(0) == 2**64 + 128


def test_constants():
    constant = PiecewiseQuasiPolynomial.constant
    assert [constant(value)() for value in (0, -7, Fraction(1, 3), inf)] == [0, -7, Fraction(1, 3), inf]
    assert str(constant(inf, ["n"])) == "[n] -> { infty }"
    assert (constant(2) * formula("[n] -> { [x] : 1 <= x <= n }") + constant(1))(5) == 11


def test_formulas_compare_and_hash_by_identity():
    f, g = (formula("[n] -> { [x] : 0 <= x <= n }") for _ in range(2))
    assert f != g and len({f, g, f}) == 2
