"""Sums of weights over polyhedra with parameters, against brute force."""

from fractions import Fraction
from itertools import product
from math import inf
from random import Random

import pytest
from parametric_sets import lattice_points, random_set

from barvinok import Polyhedron, UnboundedError
from barvinok.model.options import RunOptions
from barvinok.parametric.summands import summands
from ehrhart.algebra.polynomial import ONE, added_up, joined, normalized, value_at


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, slow))]


def random_weight(random, size):
    def form():
        entries = [random.choice([0, 0, 1, -1, 2]) for _ in range(size + 1)]
        entries[random.randint(1, size)] = 1
        return normalized(tuple(entries))[1]

    products = (joined((form(), 1) for _ in range(random.randint(0, 2))) for _ in range(random.randint(1, 3)))
    return added_up((each, random.randint(-3, 3)) for each in products)


def total(pieces, values):
    return sum(piece.value(values) for piece in pieces if piece.contains(values))


@pytest.mark.parametrize("seed", seeds(30, 600))
def test_weights_against_brute_force(seed):
    random = Random(f"weights {seed}")
    polyhedron = random_set(random)
    weight, divisor = random_weight(random, polyhedron.ambient_dimension), random.choice([1, -1, 6])
    pieces = summands(polyhedron, weight, divisor, RunOptions())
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
