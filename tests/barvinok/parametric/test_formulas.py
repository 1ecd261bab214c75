"""Formulas with known values, and the ways to call and print them."""

from functools import cache
from itertools import product
from math import comb, inf
from random import Random

import pytest
import sympy
from parametric_sets import brute_force, printed_value

from barvinok import CheckError, InputError, LimitError, Polyhedron, count, vector_partition_function
from barvinok.checks import formulas
from barvinok.parametric import brion, homogeneous


def formula(text, *arguments, **options):
    return count(Polyhedron.parse(text), *arguments, **options)


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("[n] -> { [x] : 0 <= 2x <= n }", "[n] -> { 1 + floor(n/2) : n >= 0 }"),
        ("[n, m] -> { [x, y] : 0 <= x < n and 0 <= y < m }", "[n, m] -> { n*m : n >= 1 and m >= 1 }"),
        ("[n] -> { [x, y] : 0 <= x, y <= n }", "[n] -> { (n + 1)^2 : n >= 0 }"),
        ("[n] -> { [x] : 3x = n + 1 }", "[n] -> { 1 : n mod 3 = 2 }"),
        ("[n, m] -> { [x] : 0 <= x <= n and m = 2n }", "[n, m] -> { n + 1 : m = 2*n and n >= 0 }"),
        ("[n, m] -> { [x] : n <= x <= m }", "[n, m] -> { -n + m + 1 : m >= n }"),
        ("[n] -> { [x] : 0 <= x <= n and n = 4 }", "[n] -> { 5 : n = 4 }"),
        ("[n] -> { [x] : 0 <= x <= 5 }", "[n] -> { 6 }"),
        ("[n] -> { [x] : n < 2x < n + 1 }", "[n] -> { 0 }"),
        ("[n] -> { : n <= 5 }", "[n] -> { 1 : n <= 5 }"),
        ("[n] -> { [x] }", "[n] -> { infty }"),
        ("[n] -> { [x, y] : 0 <= x <= n and y >= x }", "[n] -> { infty : n >= 0 }"),
    ],
)
def test_small_formulas(text, printed):
    assert str(formula(text)) == printed


def test_the_size_does_not_grow_with_the_period():
    a, b = 10**9 + 7, 10**9 + 9
    function = vector_partition_function([[a, b]])
    assert len(str(function)) < 200
    # Popoviciu's formula.
    for n in (0, a * b - a - b, a * b, 10**30, 10**30 + 12345):
        assert function(n) == (n - a * (n * pow(a, -1, b) % b) - b * (n * pow(b, -1, a) % a)) // (a * b) + 1


@pytest.mark.parametrize(
    "matrix",
    [
        [[1, 5, 10, 25]],
        [[6, 10, 15]],
        [[1, 1, 1, 1, 1], [0, 1, 2, 3, 4]],
        [[2, 0, 2, 4], [0, 2, 2, 6]],
        [[1, 2, 3], [2, 4, 6]],
        [[1, 0, 0, 1, 0, 1], [0, 1, 0, 1, 1, 1], [0, 0, 1, 0, 1, 1]],
        [[1, 0, 0, 1, 1, 0, 1], [0, 1, 0, 1, 0, 1, 1], [0, 0, 1, 0, 1, 1, 1]],
    ],
)
def test_vector_partitions_against_their_recurrence(matrix):
    columns = list(zip(*matrix))

    @cache
    def ways(target, used):
        if min(target) < 0 or used == len(columns):
            return int(not any(target))
        return ways(target, used + 1) + ways(tuple(t - c for t, c in zip(target, columns[used])), used)

    function = vector_partition_function(matrix, check=True)
    for target in product(range(-1, {1: 130, 2: 17, 3: 6}[len(matrix)]), repeat=len(matrix)):
        assert function(*target) == ways(target, 0), target


def test_a_partition_function_with_opposite_columns_is_infinite():
    function = vector_partition_function([[2, -2]], names=["x"])
    assert [function(x=x) for x in (-2, 1, 4)] == [inf, 0, inf]


def test_semi_magic_squares_follow_macmahon():
    rows = "a + b + c = n and d + e + f = n and g + h + i = n and a + d + g = n and b + e + h = n"
    function = formula(
        f"[n] -> {{ [a, b, c, d, e, f, g, h, i] : a, b, c, d, e, f, g, h, i >= 0 and {rows} }}"
    )
    for n in (0, 1, 2, 10**20):
        assert function(n) == comb(n + 2, 4) + comb(n + 3, 4) + comb(n + 4, 4)


@pytest.mark.parametrize("products", [0, 10**6], ids=["series", "cones"])
@pytest.mark.parametrize("seed", range(10))
def test_both_ways_to_count_dilates(monkeypatch, products, seed):
    monkeypatch.setattr(homogeneous, "FEW_PRODUCTS", products)
    monkeypatch.setattr(homogeneous, "PRODUCTS_PER_PAIR", 0)
    random, sign = Random(seed), (-1) ** seed
    rows = [[0, 1, 0, 0], [0, 0, 1, 0], [0, -random.randint(2, 6), -random.randint(2, 6), sign]]
    rows.append([0, random.randint(-4, 4), random.randint(-4, 4), sign])
    congruences = [[0, 0, 0, 1, 2]] * (seed % 3 == 0)
    polyhedron = Polyhedron(inequalities=rows, congruences=congruences, parameters="n")
    function = count(polyhedron)
    for n in range(-3, 25):
        assert function(sign * n) == brute_force(polyhedron, (sign * n,), range(13))


def test_degenerate_vertices():
    sides = " and ".join(f"{a}x + {b}y + {c}z <= n" for a, b, c in product((1, -1), repeat=3))
    polyhedron = Polyhedron.parse(f"[n, m] -> {{ [x, y, z] : {sides} and 2z <= m }}")
    function = count(polyhedron)
    for values in product((-1, 0, 1, 3), range(-7, 8)):
        assert function(*values) == brute_force(polyhedron, values, range(-3, 4))


def test_remainders_of_parameters_and_variables():
    function = formula("[n] -> { [i] : 0 <= i < n and (i + n) mod 5 <= 1 and i >= floor(n/3) }")
    for n in range(-2, 40):
        assert function(n) == sum((i + n) % 5 <= 1 for i in range(max(n // 3, 0), n))


@pytest.mark.parametrize("slope", [2, 3, 5])
def test_an_unbounded_strip_is_infinite_only_where_it_has_a_point(slope):
    polyhedron = Polyhedron.parse(
        f"[n, e1] -> {{ [x, y, z] : n <= {slope}x - {slope}z <= e1 and 2y >= n and 2y <= e1 and z >= 0 }}"
    )
    function = count(polyhedron)
    expression = function.as_expr()
    for n, m in product(range(-4, 5), range(-2, 4)):
        expected = inf if any(v % slope == 0 for v in range(n, m + 1)) and (n < m or m % 2 == 0) else 0
        assert function(n, m) == printed_value(str(function), (n, m)) == expected
        assert expression.subs({"n": n, "e1": m}) == expected
    assert r"\exists" in function.latex()


def test_the_interior_is_relative_at_each_value():
    function = formula("[n, m] -> { [x, y] : 0 <= x <= n and 0 <= y <= m }", interior=True)
    assert [function(*values) for values in ((4, 3), (4, 0), (0, 0), (4, 1), (-1, 3))] == [6, 3, 1, 0, 0]


def test_a_hull_with_parameters():
    pyramid = Polyhedron(vertices=[[0, 0], [6, 0], [0, 3]], names="xn", parameters="n")
    assert [count(pyramid)(n) for n in range(-1, 5)] == [0, 7, 5, 3, 1, 0]
    assert count(pyramid.at({"n": 1})) == 5


def test_some_parameters_can_be_left():
    box = Polyhedron.parse("[n, m] -> { [x, y] : 0 <= x < n and 0 <= y < m }")
    assert str(count(box.at({sympy.Symbol("n"): 3}))) == "[m] -> { 3*m : m >= 1 }"


def test_ways_to_call():
    function = formula("[n, self] -> { [x] : n <= x <= self }")
    assert (
        function(2, 5) == function(2, self=5) == function(self=5, n=2) == function({"n": 2, "self": 5}) == 4
    )
    assert function(0, 10**5000) == 10**5000 + 1
    for values, named, cause in [
        ((1,), {}, "needs values for the parameters self"),
        ((1, 2, 3), {}, "3 values"),
        ((1, 2), {"n": 1}, "two values"),
        ((1, 2), {"k": 1}, "'k' is not a parameter"),
        ((1, 2.5), {}, "not exact"),
    ]:
        with pytest.raises(InputError, match=cause):
            function(*values, **named)


def test_long_numbers_are_printed():
    function = count(Polyhedron(inequalities=[[0, 1, 0], [10**5000, -3, 1]], parameters="n"))
    assert "0" * 5000 in str(function)
    assert "0" * 5000 in function.latex()


def test_names_that_isl_would_not_read():
    names = ["mod", "a[1]", "a_1_", "\N{GREEK SMALL LETTER LAMDA}"]
    function = count(Polyhedron(inequalities=[[0, 1, 0, 0, 0, 0], [0, -1, 1, 1, 1, 1]], parameters=names))
    assert str(function).startswith("[mod_, a_1__, a_1_, _] -> ")
    assert function(dict.fromkeys(names, 1)) == printed_value(str(function), (1, 1, 1, 1)) == 5


def test_latex_and_sympy():
    function = formula("[n] -> { [x] : 0 <= 2x <= n }")
    assert function.latex() == (
        r"\begin{cases} 1 + \left\lfloor\frac{n}{2}\right\rfloor & n \ge 0 \\ 0 & \text{otherwise} \end{cases}"
    )
    k = sympy.Symbol("k", integer=True)
    assert function.as_expr(k) == sympy.Piecewise((sympy.floor(k / 2) + 1, k >= 0), (0, True))


def test_the_check_notices_a_wrong_or_a_missing_piece(monkeypatch):
    polyhedron = Polyhedron.parse("[n, m] -> { [x] : 0 <= x <= n and x <= m }")
    first, second = count(polyhedron).pieces
    for pieces in ([first, second._replace(factors=first.factors)], [first, second, second], []):
        monkeypatch.setattr(formulas, "parametric_pieces", lambda *_, pieces=pieces: pieces)
        with pytest.raises(CheckError, match="differs from that by the plain count at n = "):
            count(polyhedron, check=True)


def test_refusals(monkeypatch):
    with pytest.raises(InputError, match="no dilates"):
        formula("[n] -> { [x] : 0 <= x <= n and x mod 3 <= 1 }", 2)
    with pytest.raises(InputError, match="algebraic backend needs values"):
        formula("[n] -> { [x] : 0 <= x <= n }", backend="algebraic")
    with pytest.raises(InputError, match="same length"):
        vector_partition_function([[1, 2], [1]])
    with pytest.raises(InputError, match="1 different names"):
        vector_partition_function([[1, 2]], names="ab")
    monkeypatch.setattr(brion, "MAX_PRODUCTS", 20)
    with pytest.raises(LimitError, match="give the parameters values"):
        vector_partition_function([[101, 233, 317, 419], [1, 1, 1, 1]])
