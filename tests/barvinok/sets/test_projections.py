"""Each way to project, against tables of sums and closed forms."""

import math
import sys
from itertools import combinations_with_replacement, product
from random import Random

import pytest
from nested_formulas import Formula, Maker, boxed, points_by_brute_force

import barvinok
from barvinok.sets import isl_divs, last_witness, quantifiers


def semigroup(generators):
    names = [f"a{i}" for i in range(len(generators))]
    total = " + ".join(f"{g}{name}" for g, name in zip(generators, names))
    return f"exists ({', '.join(names)} : {', '.join(names)} >= 0 and x = {total})"


def gaps(generators):
    members = {0}
    for x in range(limit := min(generators) * max(generators)):
        if any(x - g in members for g in generators):
            members.add(x)
    return [x for x in range(limit) if x not in members]


@pytest.mark.parametrize(
    "generators",
    [(6, 9, 20), (14, 19, 31), (101, 137, 211), (17, 23, 29, 37), (41, 47, 53, 59, 61, 67, 71, 73)],
)
def test_gaps_of_a_semigroup(generators):
    text, expected = f"{{ [x] : x >= 0 and not {semigroup(generators)} }}", gaps(generators)
    assert barvinok.count(text) == len(expected)
    assert barvinok.count(text, weight="x") == sum(expected)
    points = barvinok.lattice_points(text)
    assert list(points) == [(x,) for x in expected]
    assert points.maximize("x")[0] == expected[-1]


def test_sylvesters_formulas_for_two_large_generators():
    a, b = 1000003, 1234567
    points = barvinok.lattice_points(f"{{ [x] : x >= 0 and not {semigroup((a, b))} }}")
    assert (points.size, points[-1]) == ((a - 1) * (b - 1) // 2, (a * b - a - b,))


def test_three_large_generators_need_no_table():
    # For an arithmetic progression a, a + 1, a + 2 with even a, the rows of gaps have a - 1, a - 3, ... elements.
    a = 1_000_000
    assert barvinok.count(f"{{ [x] : x >= 0 and not {semigroup((a, a + 1, a + 2))} }}") == a * a // 4


def test_generators_with_a_common_factor_leave_infinitely_many_gaps():
    assert barvinok.count(f"{{ [x] : x >= 0 and not {semigroup((6, 10, 14))} }}") == math.inf


@pytest.mark.parametrize("generators", [(6, 9, 20), (14, 19, 31)])
def test_gaps_from_a_parameter_on(generators):
    formula = barvinok.count(f"[n] -> {{ [x] : x >= n >= 0 and not {semigroup(generators)} }}")
    assert [formula(n) for n in range(130)] == [sum(x >= n for x in gaps(generators)) for n in range(130)]


def test_subset_sums():
    weights = Random(0).sample(range(100, 400), 24)
    sums = {0}
    for weight in weights:
        sums |= {total + weight for total in sums}
    names = ", ".join(f"b{i}" for i in range(24))
    total = " + ".join(f"{weight}b{i}" for i, weight in enumerate(weights))
    text = f"{{ [x] : exists {names} : 0 <= {names} <= 1 and x = {total} }}"
    assert barvinok.count(text) == len(sums)


def test_sums_in_two_coordinates_with_a_fixed_number_of_summands():
    vectors = [(3, -1), (-2, 4), (5, 5), (0, 7), (1, 2), (4, -3), (6, 1)]
    expected = {
        tuple(sum(k * v[i] for k, v in zip(factors, vectors)) for i in (0, 1))
        for factors in product(range(3), repeat=7)
        if sum(factors) == 4
    }
    names = [f"k{i}" for i in range(7)]
    x, y = (" + ".join(f"{v[i]}*{name}" for v, name in zip(vectors, names)) for i in (0, 1))
    listed = ", ".join(names)
    text = f"{{ [x, y] : exists {listed} : 0 <= {listed} <= 2 and {' + '.join(names)} = 4 and x = {x} and y = {y} }}"
    assert list(barvinok.lattice_points(text)) == sorted(expected)


def test_witnesses_without_a_bound():
    text = "{ [x] : 0 <= x <= 20 and exists a, b, c : 3a - 5b >= x + 2c and 2a - 7b >= 3c and 2 <= 7c - 2x <= 3 }"
    assert barvinok.count(text) == sum(any(2 <= 7 * c - 2 * x <= 3 for c in range(9)) for x in range(21))


@pytest.fixture
def without_own_methods(monkeypatch):
    monkeypatch.setattr(last_witness, "MAX_WORK", 0)
    monkeypatch.setattr(quantifiers, "sums_of_multiples", lambda *_: None)


@pytest.mark.usefixtures("without_own_methods")
def test_isl_takes_what_is_too_much_work():
    pytest.importorskip("islpy")
    assert barvinok.count(f"{{ [x] : x >= 0 and not {semigroup((6, 9, 20))} }}") == len(gaps((6, 9, 20)))


@pytest.mark.usefixtures("without_own_methods")
def test_isl_stops_at_its_limit(monkeypatch):
    pytest.importorskip("islpy")
    monkeypatch.setattr(isl_divs, "MAX_OPERATIONS", 100)
    with pytest.raises(barvinok.LimitError, match="isl did not finish"):
        barvinok.count(f"{{ [x] : x <= 99 and {semigroup((14, 19, 31))} }}")


@pytest.mark.usefixtures("without_own_methods")
def test_the_extra_is_named_where_isl_is_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "islpy", None)
    with pytest.raises(barvinok.InputError, match=r"^[^\n]*the extra 'sets'[^\n]*$"):
        barvinok.count(f"{{ [x] : x <= 99 and {semigroup((14, 19, 31))} }}")


@pytest.mark.parametrize("seed", range(10))
def test_isl_lists_witnesses_too(monkeypatch, seed):
    pytest.importorskip("islpy")
    monkeypatch.setattr(quantifiers, "FEW_CASES", -1)
    monkeypatch.setattr(quantifiers, "sums_of_multiples", lambda *_: None)
    inner = Maker(Random(seed), 5).image(["x", "z"], 2, 1)
    formula = Formula(f"forall (z : z < 0 or z > 1 or {inner.isl})", f"all({inner.python} for z in (0, 1))")
    assert barvinok.count(boxed(formula, ["x"], 12)) == len(points_by_brute_force(formula, ["x"], 12))


def test_many_unknowns_that_bound_each_other_are_listed():
    weights = (101, 37, 211, 59, 13, 307, 83)
    sums = {sum(map(int.__mul__, weights, chain)) for chain in combinations_with_replacement(range(4), 7)}
    total = " + ".join(f"{weight}{name}" for weight, name in zip(weights, "abcdefg"))
    text = f"{{ [x, y] : exists a, b, c, d, e, f, g : 0 <= {' <= '.join('abcdefg')} <= 3 and x = {total} and y = 3 }}"
    assert list(barvinok.lattice_points(text)) == [(x, 3) for x in sorted(sums)]


def test_runs_of_a_semigroup():
    missing = set(gaps((31, 47, 59)))
    inner = semigroup((31, 47, 59)).replace("x =", "x + y =")
    formula = barvinok.count(f"[n] -> {{ [x] : 0 <= x <= n and forall y : (0 <= y <= 20 implies {inner}) }}")
    for n in (300, 450, 1000):
        assert formula(n) == sum(missing.isdisjoint(range(x, x + 21)) for x in range(n + 1))


@pytest.mark.usefixtures("without_own_methods")
def test_a_thin_slab_is_taken_layer_by_layer(monkeypatch):
    monkeypatch.setitem(sys.modules, "islpy", None)
    text = "{ [x] : 0 <= x <= 99 and exists a, b : a, b >= 0 and 0 <= 11a + 17b - x <= 2 }"
    missing = set(gaps((11, 17)))
    assert barvinok.count(text) == sum(not missing.issuperset(range(x, x + 3)) for x in range(100))
