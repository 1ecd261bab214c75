"""The highest coefficients against the whole quasi-polynomial, LattE's values and closed forms."""

from fractions import Fraction
from itertools import combinations
from math import comb, factorial, gcd, prod
from random import Random

import pytest
import sympy
from random_polytopes import awkward, by_vertices, corner_simplex, disguised, product, tame

import barvinok
from barvinok import InputError, LimitError, Polyhedron, UnboundedError, families, top_coefficients
from barvinok.top import supports
from barvinok.top.budget import Budget


def assert_agrees(polytope, counts=None, vertices="auto", **keywords):
    whole = barvinok.ehrhart_series(polytope, **keywords).quasipolynomial()
    for count in counts or range(1, whole.degree + 3):
        top = top_coefficients(polytope, count, vertices=vertices, **keywords)
        assert top.degree >= whole.degree if "weight" in keywords else top.degree == whole.degree
        assert list(top.powers) == list(range(top.degree, -1, -1))[:count]
        for t in (*range(-2, 7), 10**20 + 3):
            expected = whole.constituent(t) + (0,) * top.degree
            assert [top.coefficient(k, t) for k in top.powers] == [expected[k] for k in top.powers]


def values(top, t):
    return [top.coefficient(power, t) for power in top.powers]


@pytest.mark.parametrize(
    "seed", [*range(40), *(pytest.param(n, marks=pytest.mark.slow) for n in range(40, 400))]
)
def test_flat_half_open_and_degenerate_polytopes(seed):
    polytope = awkward(f"top {seed}")
    if seed % 5 == 0:
        polytope = by_vertices(polytope, seed)
    elif seed % 5 == 1:
        polytope = disguised(polytope, seed, 40, more_coordinates=1)
    assert_agrees(polytope, vertices=("auto", "walk")[seed % 2], interior=seed % 3 == 0)


@pytest.mark.parametrize("vertices", ["cdd", "walk"])
@pytest.mark.parametrize("seed", range(4))
def test_some_open_facets_at_a_vertex_of_many(seed, vertices):
    rows = Random(seed).sample([[1, 2 * a, b, 3 * c] for a in (1, -1) for b in (1, -1) for c in (1, -1)], 8)
    assert_agrees(Polyhedron(inequalities=rows[3:], strict=rows[:3]), [4], vertices)


@pytest.mark.parametrize("seed", range(12))
def test_weights(seed):
    polytope = awkward(f"top weight {seed}")
    first, last = polytope.names[0], polytope.names[-1]
    weight = (f"{first}*{last}/3 + {first} - 2", f"({first} - 2*{last} + 1)^3", "5/2", "0")[seed % 4]
    assert_agrees(polytope, [1, 3, 9], weight=weight, interior=seed % 3 == 0)


def test_the_degree_of_a_weight_does_not_depend_on_its_spelling():
    square = Polyhedron.parse("0 <= x <= 1, 0 <= y <= 1")
    top = top_coefficients(square, 1, weight="(x + y)^2 - x^2 - y^2 - 2*x*y + x")
    assert str(top) == "t**3: 1/2"


@pytest.mark.parametrize("seed", range(24))
def test_knapsacks_with_shared_factors(seed):
    random = Random(seed)
    size, kind = random.randint(1, 5), ("equations", "inequalities", "strict")[seed % 3]
    rows = {kind: [[random.randint(1, 3), *(-random.choice((2, 3, 4, 6, 8, 9, 12)) for _ in range(size))]]}
    if seed % 4 == 0:
        rows.setdefault("strict", []).append([0, 1] + [0] * (size - 1))
    assert_agrees(Polyhedron(nonnegative=True, **rows), interior=seed % 5 == 0)


@pytest.mark.parametrize("seed", range(6))
def test_products(seed):
    both = product(tame(seed, 2, period=6), families.knapsack(1, [2, 4] if seed % 2 else [2, 3]))
    rows = both.inequalities
    polytope = Polyhedron(inequalities=rows, equations=both.equations, strict=rows[: seed % 3])
    assert_agrees(polytope, interior=seed == 3)


def test_a_large_cube_is_split():
    assert values(top_coefficients(families.cube(40), 3), 5) == [comb(40, k) for k in range(3)]


# From LattE 1.7.6, `top-ehrhart-knapsack --all-k`.
LATTE = [
    (
        [123457, 654321, 199982, 299973, 499955],
        10**12 + 39,
        "1/58146263224437065793831998640 222211/3634141451527316612114499915 "
        "-1745284461423947/2422760967684877741409666610",
    ),
    (
        [12223, 12224, 36674, 61119, 85569],
        89643481,
        "1/687786064090722416489472 207809/343893032045361208244736 9737695445/114631010681787069414912 "
        "1794617264886397/343893032045361208244736",
    ),
    (
        [600018, 500210, 600135, 600330, 900330, 600420],
        10**20 + 1,
        "1/7014452342036939477547185532168000000 800327/701445234203693947754718553216800000 "
        "1376712155041/701445234203693947754718553216800000 "
        "-795565046594031043/350722617101846973877359276608400000",
    ),
]


@pytest.mark.parametrize(("weights", "t", "text"), LATTE)
def test_lattes_values_for_a_knapsack_in_any_coordinates(weights, t, text):
    expected, knapsack = list(map(Fraction, text.split())), families.knapsack(1, weights)
    for polytope in (knapsack, disguised(knapsack, 0, 8)):
        assert values(top_coefficients(polytope, len(expected)), t) == expected


def test_twenty_large_weights():
    weights = Random(0).sample(range(10**5, 10**6), 20)
    assert all(gcd(*most) == 1 for most in combinations(weights, 18))
    for polytope, parts in (
        (families.knapsack(1, weights), weights),
        (corner_simplex(weights), [*weights, 1]),
    ):
        # These are the first terms of the polynomial part of Sylvester's denumerant.
        total, squares, degree = sum(parts), sum(a * a for a in parts), len(parts) - 1
        tops = [1, Fraction(total, 2), Fraction(3 * total**2 - squares, 24)]
        expected = [Fraction(top, prod(parts) * factorial(degree - n)) for n, top in enumerate(tops)]
        assert values(top_coefficients(polytope, 3), 12345) == expected


def test_all_coefficients_give_the_count_where_the_series_is_too_large():
    triangle = Polyhedron.parse("100003x + 7y >= -5, 200003y - 11x >= -3, 300007x + 400009y < 17")
    top, t = top_coefficients(triangle, 3), 10**15 + 1
    assert sum(top.coefficient(k, t) * t**k for k in range(3)) == barvinok.count(triangle, t)


@pytest.mark.parametrize("seed", range(6))
def test_subgroups_find_the_supports_that_a_test_of_every_set_finds(seed, monkeypatch):
    random, size = Random(seed), 14
    normals = [[int(i == j) for j in range(size)] for i in range(size)]
    for column, modulus in ((0, 60), (1, 12))[: 1 + seed % 2]:
        for row in normals[2:]:
            row[column] = random.choice((0, 0, 0, 6, 12, 20, 30))
        normals[column][column] = modulus
    index = normals[0][0] * normals[1][1]
    finder = supports.ConeSupports(tuple(zip(*normals)), 4, Budget(5))
    by_sets = finder(tuple(range(size)), index)
    monkeypatch.setattr(supports, "_FEW_SETS", 0)
    monkeypatch.setattr(finder, "_is_support", None)
    assert sorted(finder(tuple(range(size)), index)) == sorted(by_sets)


def test_a_cone_by_degree():
    quadrant = Polyhedron.parse("x, y >= 0")
    top = top_coefficients(quadrant, 2, grading=[2, 3])
    assert [top.coefficient(1, t) * t + top.coefficient(0, t) for t in range(7)] == [1, 0, 1, 1, 1, 1, 2]
    with pytest.raises(InputError, match="need a cone"):
        top_coefficients(Polyhedron.parse("x, y >= 1"), 1, grading=[2, 3])


def test_the_text_and_sympy_have_the_same_values():
    top, t = (
        top_coefficients(Polyhedron.parse("x, y > 0, z >= 0, 4x + 202y + 606z = 3"), 3),
        sympy.Symbol("t"),
    )
    assert top.step == 2
    for power in top.powers:
        parsed, converted = sympy.sympify(top.formula(power)), top.as_expr(power=power)
        for n in (-4, 3, 1000):
            assert parsed.subs(t, n) == converted.subs(t, n) == top.coefficient(power, n)
    assert top.as_expr().subs(t, 1000) == barvinok.count(
        Polyhedron.parse("x, y > 0, z >= 0, 4x + 202y + 606z = 3000")
    )


def test_a_period_that_collapses_leaves_no_remainder():
    triangle = Polyhedron(vertices=[[0, 0], [1, Fraction(3, 4)], [4, 0]])
    assert str(top_coefficients(triangle, 10**30)) == "t**2: 3/2\nt**1: 5/2\nt**0: 1"


def test_a_coefficient_that_was_not_computed_is_not_called_zero():
    top = top_coefficients(families.cube(3), 2)
    assert top.coefficient(4, 1) == 0
    with pytest.raises(InputError, match=r"only down to that of t\*\*2"):
        top.coefficient(1, 1)


def test_refusals():
    with pytest.raises(InputError, match="number of coefficients"):
        top_coefficients(families.cube(2), 0)
    for text in ("x, y >= 0", "0 <= x <= 1, y >= 0, z >= 0, y >= z", "x, y >= 0, x - y = 1"):
        with pytest.raises(UnboundedError):
            top_coefficients(Polyhedron.parse(text), 1)
    with pytest.raises(LimitError, match="more than 5000000 terms"):
        top_coefficients(families.knapsack(1, range(100001, 100021)), 20)
    with pytest.raises(LimitError, match="2000000 simplicial vertex cones"):
        top_coefficients(families.birkhoff(7), 2)
