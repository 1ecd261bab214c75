"""Nested sums against the vertex cones and against closed forms, on sets with floors, tiles and strides."""

from collections import Counter
from itertools import product
from math import comb
from random import Random

import pytest
from parametric_sets import random_nest, random_weight, seeds, total

from barvinok import Polyhedron, count
from barvinok.model.options import RunOptions
from barvinok.parametric.bounds import lattice_point
from barvinok.parametric.regions import region_of
from barvinok.parametric.summands import summands
from cones.integers import dot
from cones.rows import tightened
from ehrhart.algebra.polynomial import ONE

BY_CONES = RunOptions(route="dual")


def some_values(polyhedron, random, number):
    return [tuple(random.randint(-3, 14) for _ in polyhedron.parameters) for _ in range(number)]


def cones_of(polyhedron):
    report = {}
    count(polyhedron, report=report)
    return report["cones"]


@pytest.mark.parametrize("seed", seeds(60, 1500))
def test_counts_against_the_cones(seed):
    random = Random(f"nests {seed}")
    polyhedron = random_nest(random)
    expected, disjoint = count(polyhedron, route="dual"), count(polyhedron)
    pieces = summands(polyhedron, ONE, 1, RunOptions())
    for values in some_values(polyhedron, random, 15):
        assert total(pieces, values) == disjoint(*values) == expected(*values), values
        assert sum(piece.contains(values) for piece in disjoint.pieces) <= 1


@pytest.mark.parametrize("seed", seeds(20, 500))
def test_weights_against_the_cones(seed):
    random = Random(f"weighted nests {seed}")
    polyhedron = random_nest(random, most_variables=3)
    weight = random_weight(random, polyhedron.ambient_dimension)
    found, expected = (summands(polyhedron, weight, -2, options) for options in (RunOptions(), BY_CONES))
    for values in some_values(polyhedron, random, 10):
        assert total(found, values) == total(expected, values), values


def test_the_random_nests_take_both_ways():
    ways = Counter(bool(cones_of(random_nest(Random(f"nests {seed}")))) for seed in range(30))
    assert ways[False] >= 10 and ways[True] >= 3


@pytest.mark.parametrize(
    ("text", "closed_form"),
    [
        ("[i, j, k] : 0 <= k < j <= i < n", lambda n, m: comb(n + 1, 3)),
        ("[s, i] : 0 <= i < n and 0 <= i - 32s < 32 and 0 <= 32s < n", lambda n, m: n),
        ("[x, e] : 0 <= 4x - 20e - n <= 2 and 0 <= e < m", lambda n, m: m * (n % 4 != 1)),
        ("[x, y, z] : 0 <= x < 256 and 0 <= x + 256y < n and 0 <= x + 256z < 512", lambda n, m: 2 * n),
    ],
)
def test_loop_nests_need_no_cone(text, closed_form):
    polyhedron = Polyhedron.parse(f"[n, m] -> {{ {text} }}")
    function = count(polyhedron)
    assert cones_of(polyhedron) == 0
    for values in product((0, 1, 2, 7, 33, 10**20 + 1), (0, 5)):
        assert function(*values) == closed_form(*values)


def test_a_sum_whose_polynomial_would_be_huge_goes_to_the_cones():
    names = [f"x{i}" for i in range(14)]
    text = f"[n, m] -> {{ [{', '.join(names)}] : {', '.join(names)} >= 0 and {' + '.join(names)} <= n + m }}"
    assert count(Polyhedron.parse(text))(30, 70) == comb(114, 14)


def test_floors_in_a_weight():
    floors = "0 <= i + j - 3a < 3 and 0 <= j - 2b < 2"
    polyhedron = Polyhedron.parse(f"[n] -> {{ [i, j, a, b] : 0 <= j <= i < n and {floors} }}")
    pieces = summands(polyhedron, {(((0, 0, 0, 0, 1, 0), 1), ((0, 0, 0, 1, 0, 0), 1)): 1}, 1, RunOptions())
    for n in range(-1, 15):
        assert total(pieces, (n,)) == sum((i + j) // 3 * (j // 2) for i in range(n) for j in range(i + 1))


@pytest.mark.parametrize("seed", seeds(40, 1000))
def test_regions_against_brute_force(seed):
    random = Random(f"regions {seed}")
    size = random.randint(1, 3)
    rows = [(random.randint(-2, 6), *(random.randint(-3, 3) for _ in range(size))) for _ in range(3)]
    rows = tightened(rows + [(3, *(s * (i == j) for j in range(size))) for i in range(size) for s in (1, -1)])
    grid = [(1, *point) for point in product(range(-4, 5), repeat=size)]
    inside = [point for point in grid if all(dot(row, point) >= 0 for row in rows)]
    assert lattice_point(rows, size + 1) in (*(inside or ["empty"]), "unknown")
    if (region := region_of(rows, size + 1)) is None:
        assert not inside
    else:
        weak = [point for point in grid if all(dot(row, point) >= 0 for row in region.inequalities)]
        assert inside and inside == [p for p in weak if not any(dot(row, p) for row in region.equations)]
