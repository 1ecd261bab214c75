"""The three factors, against the properties that define them and against the walks that they count."""

from collections import Counter
from itertools import product
from random import Random

import pytest
from walk_samples import counted_walks, random_steps, step_text

from barvinok import InputError, LimitError, constant_term, unique_factorization
from cones.integers import plus

TERMS = 5


def times(left, right):
    total = Counter()
    for (e, c), (f, d) in product(left.items(), right.items()):
        if e[0] + f[0] < TERMS:
            total[plus(e, f)] += c * d
    return {exponent: c for exponent, c in total.items() if c}


@pytest.mark.parametrize("seed", range(12))
def test_the_factors_have_their_signs_and_their_product(seed):
    random = Random(seed)
    first, second = random_steps(random, most=3), random_steps(random, most=3)
    series = {(0, 0, 0): 1} | {(n, *e): c for n, part in ((1, first), (2, second)) for e, c in part.items()}
    place = random.choice([1, 2])
    text = f"1 + t ({step_text(first)}) + t^2 ({step_text(second)})"
    factors = [factor.series() for factor in unique_factorization(text, "txy"[place], terms=TERMS)]
    assert times(times(factors[0], factors[1]), factors[2]) == series
    for sign, factor in zip((-1, 0, 1), factors):
        assert factor.pop((0, 0, 0)) == 1
        assert all(e[0] > 0 and (e[place] > 0) - (e[place] < 0) == sign for e in factor)


def test_the_plus_factor_of_the_bilateral_walks_counts_slit_walks():
    bilateral = constant_term("1/(1 - t (x + 1/x + y^2 + 1/y))", eliminate="y", terms=9, weights="t")
    found = unique_factorization(bilateral, "x", terms=9)[2].series()
    steps = {(1, 0): 1, (-1, 0): 1, (0, 2): 1, (0, -1): 1}
    for x in (1, 2, 3):
        assert [found.get((n, x), 0) for n in range(9)] == counted_walks(steps, "slit", (0, 0), (x, 0), 9)


def test_an_exponential_in_another_variable():
    minus, zero, _ = unique_factorization("exp(s (x + 2 + 1/x))", "x", terms=3, series_in="s")
    assert (str(minus), str(zero)) == ("1 + s/x + s**2/(2*x**2) + O(s**3)", "1 + 2*s + 2*s**2 + O(s**3)")


@pytest.mark.parametrize(
    ("function", "variable", "cause"),
    [
        ("2 + t x", "x", "begin with 1"),
        ("1 + x/t", "x", "begin with 1"),
        ("1/(1 - x - t)", "x", "Laurent polynomial"),
        ("1 + t", "x", "does not contain x"),
        ("1 + x", "x", "does not contain t"),
        ("1 + t x", "t", "name one variable"),
    ],
)
def test_refusals(function, variable, cause):
    with pytest.raises(InputError, match=cause):
        unique_factorization(function, variable, terms=3)


def test_too_many_monomials():
    with pytest.raises(LimitError):
        unique_factorization("1 + t (x + 1/x)", "x", terms=10**5)
