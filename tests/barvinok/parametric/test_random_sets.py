"""Counts with parameters against brute force, and against the plain count where a box cannot hold the points."""

from itertools import product
from math import inf
from random import Random

import pytest
from parametric_sets import brute_force, printed_value, random_set, seeds

import barvinok
from barvinok import count


def values_to_try(function, random, number):
    """Values on the pieces' walls and one step beside them, others in the pieces, and any others."""
    grid = list(product(range(-7, 8), repeat=len(function.parameters)))
    grid = random.sample(grid, min(len(grid), 150))
    inside, on_walls = [], []
    for point in grid:
        owners = [piece for piece in function.pieces if piece.contains(point)]
        assert len(owners) <= 1
        for piece in owners:
            slacks = [
                row[0] + sum(a * x for a, x in zip(row[1:], point)) for row in piece.domain.inequalities
            ]
            (on_walls if 0 in slacks else inside).append(point)
    beside = [tuple(x + random.randint(-1, 1) for x in point) for point in on_walls[:number]]
    return {*on_walls[:number], *beside, *inside[:number], *grid[:number]}


def plain(polyhedron, values, dilation=1, interior=False):
    return count(polyhedron.at(dict(zip(polyhedron.parameters, values))), dilation, interior=interior)


@pytest.mark.parametrize("seed", seeds(24, 600))
def test_boxed_sets_against_brute_force(seed):
    random = Random(seed)
    polyhedron = random_set(random)
    function = barvinok.count(polyhedron)
    tried = sorted(values_to_try(function, random, 5))
    for values in tried:
        assert function(*values) == brute_force(polyhedron, values), values
    for values in random.sample(tried, 3):
        assert printed_value(str(function), values) == function(*values), values


@pytest.mark.parametrize("seed", seeds(70, 1500))
def test_any_sets_against_the_plain_count(seed):
    random = Random(f"any {seed}")
    polyhedron = random_set(random, boxed=False)
    function = barvinok.count(polyhedron, check=True)
    for values in values_to_try(function, random, 3):
        assert function(*values) == plain(polyhedron, values), values


@pytest.mark.parametrize("seed", seeds(45, 1000))
def test_dilates_and_interiors_against_the_plain_count(seed):
    random = Random(f"dilates {seed}")
    polyhedron = random_set(random, boxed=seed % 3 == 0)
    dilation, interior = random.choice([(0, False), (0, True), (1, True), (1, True), (2, True), (3, False)])
    function = barvinok.count(polyhedron, dilation, interior=interior)
    for values in values_to_try(function, random, 4):
        assert function(*values) == plain(polyhedron, values, dilation, interior), values


@pytest.mark.parametrize("seed", seeds(15, 200))
def test_sympy_gives_the_same_function(seed):
    random = Random(f"sympy {seed}")
    function = barvinok.count(random_set(random, boxed=False))
    expression = function.as_expr()
    for values in values_to_try(function, random, 2):
        assert expression.subs(dict(zip(function.parameters, values))) == function(*values), values


def test_the_random_sets_are_of_every_kind():
    functions = [barvinok.count(random_set(Random(f"any {seed}"), boxed=False)) for seed in range(150)]
    texts = list(map(str, functions))
    for word in ("floor", " mod ", " = ", "infty", "exists", "{ 0 }", ";"):
        assert sum(word in text for text in texts) >= 2, word
    assert inf in {function(*[1] * len(function.parameters)) for function in functions}
