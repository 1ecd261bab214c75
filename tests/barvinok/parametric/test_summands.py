"""Sums of weights over polyhedra with parameters, against brute force."""

from fractions import Fraction
from itertools import product
from math import inf
from random import Random

import pytest
from parametric_sets import lattice_points, random_set, random_weight, seeds, total

from barvinok import Polyhedron, UnboundedError
from barvinok.model.options import RunOptions
from barvinok.parametric.summands import summands
from ehrhart.algebra.polynomial import ONE, value_at


@pytest.mark.parametrize("seed", seeds(20, 600))
@pytest.mark.parametrize("route", ["auto", "dual"])
def test_weights_against_brute_force(seed, route):
    random = Random(f"weights {seed}")
    polyhedron = random_set(random)
    weight, divisor = random_weight(random, polyhedron.ambient_dimension), random.choice([1, -1, 6])
    pieces = summands(polyhedron, weight, divisor, RunOptions(route=route))
    grid = list(product(range(-5, 6), repeat=len(polyhedron.parameters)))
    random.shuffle(grid)
    inside = [values for values in grid[:100] if any(piece.contains(values) for piece in pieces)]
    for values in {*grid[:3], *inside[:4]}:
        expected = sum(value_at(weight, point) for point in lattice_points(polyhedron, values))
        assert total(pieces, values) == Fraction(expected, divisor), values


def test_an_unbounded_polyhedron_has_a_count_but_no_sum():
    ray = Polyhedron.parse("[n] -> { [x, y] : 0 <= x <= n and y >= x }")
    assert [total(summands(ray, ONE, 1, RunOptions()), (n,)) for n in (-1, 0)] == [0, inf]
    for weight, divisor in (({(((0, 1, 0, 0), 1),): 1}, 1), (ONE, -1)):
        with pytest.raises(UnboundedError):
            summands(ray, weight, divisor, RunOptions())


def test_an_unbounded_polyhedron_without_lattice_points_has_the_sum_0():
    rows = "27 <= 11x + 13y <= 45 and -10 <= 7x - 9y <= 4 and z >= n"
    assert summands(Polyhedron.parse(f"[n] -> {{ [x, y, z] : {rows} }}"), ONE, -1, RunOptions()) == []


def test_no_parameters():
    triangle = Polyhedron.parse("{ [x, y] : x, y >= 0 and 3x + 5y <= 300 }")
    expected = sum(x * y for x, y in product(range(101), repeat=2) if 3 * x + 5 * y <= 300)
    assert total(summands(triangle, {(((0, 0, 1), 1), ((0, 1, 0), 1)): 1}, -1, RunOptions()), ()) == -expected
