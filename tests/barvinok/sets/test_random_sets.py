"""Seeded random sets against brute force: counts, formulas, sums and points."""

from fractions import Fraction
from random import Random

import pytest
from nested_formulas import Formula, Maker, boxed, points_by_brute_force

import barvinok

REACH = 5


def random_set(seed, names):
    """A formula with nested quantifiers, or a projection with several unknowns, or the complement of one."""
    random = Random(seed)
    maker = Maker(random)
    if seed % 3 == 0:
        return maker.formula(names, 4)
    image = maker.image(names, random.randint(2, 3), random.randint(1, 2))
    return image if seed % 3 == 1 else Formula(f"not {image.isl}", f"not {image.python}")


@pytest.mark.parametrize("first", range(0, 300, 50))
def test_nested_quantifiers(first):
    for seed in range(first, first + 50):
        names = ["x", "y"][: 1 + seed % 2]
        formula = Maker(Random(seed)).formula(names, 5)
        expected = points_by_brute_force(formula, names, REACH)
        assert barvinok.count(boxed(formula, names, REACH)) == len(expected), formula.isl


@pytest.mark.parametrize("seed", range(30))
def test_points(seed):
    names = ["x", "y"]
    formula = random_set(seed, names)
    expected = points_by_brute_force(formula, names, REACH)
    points = barvinok.lattice_points(barvinok.IntegerSet.parse(boxed(formula, names, REACH)), check=seed < 6)
    assert (list(points), len(points), bool(points)) == (expected, len(expected), bool(expected))
    random = Random(seed)
    for point in [(random.randint(-6, 6), random.randint(-6, 6)) for _ in range(3)]:
        assert (point in points) == (point in expected)
    if expected:
        position = random.randrange(len(expected))
        assert (points[position], points.index(expected[position])) == (expected[position], position)
        assert set(points.sample(5, seed=seed)) <= set(expected)
        best = min(expected, key=lambda point: (3 * point[1] - 2 * point[0], point))
        assert points.maximize([2, -3]) == (2 * best[0] - 3 * best[1], best)


@pytest.mark.parametrize("seed", range(36))
def test_formulas_and_sums(seed):
    formula = random_set(seed, ["n", "x"])
    text = boxed(formula, ["x"], REACH, ["n"])
    count = barvinok.count(text, check=seed < 6)
    total = barvinok.count(text, weight="n*floor((x + n)/3) + (x mod 4)/2")
    for n in range(-7, 8):
        points = points_by_brute_force(formula, ["x"], REACH, n=n)
        assert count(n) == len(points)
        assert total(n) == sum(n * ((x + n) // 3) + Fraction(x % 4, 2) for (x,) in points)


@pytest.mark.parametrize("seed", range(20))
def test_a_projection_under_another_quantifier(seed):
    inner = Maker(Random(seed), 3).image(["x", "z"], 2, 1)
    formula = Formula(
        f"exists (z : 0 <= z <= 2 and not {inner.isl})", f"any(not {inner.python} for z in range(3))"
    )
    assert barvinok.count(boxed(formula, ["x"], 12)) == len(points_by_brute_force(formula, ["x"], 12))
