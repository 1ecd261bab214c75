"""Random conditions in each notation, against Python's own evaluation of them, and against islpy."""

from itertools import product
from random import Random

import pytest
from format_points import points
from random_conditions import OPERATORS, as_sympy, infix, prefix, random_condition, value
from set_brute_force import part_points

from barvinok import IntegerSet
from barvinok.formats import parse, presburger
from barvinok.model.sets import PresburgerSet

REACH = 3
BOX = list(product(range(-REACH, REACH + 1), repeat=2))


def text_of(tree, notation, rng):
    if notation == "smtlib":
        box = "(<= (- 3) x 3) (<= (- 3) y 3)"
        return f"(declare-const x Int) (declare-const y Int) (assert (and {box} {prefix(tree)}))"
    if notation == "plain":
        return f"-3 <= x <= 3; -3 <= y <= 3; {infix(tree, rng)}"
    return f"{{ [x, y] : -3 <= x, y <= 3 and ({infix(tree, rng)}) }}"


def solutions(tree):
    return [(x, y) for x, y in BOX if value(tree, {"x": x, "y": y})]


def isl_points(text):
    islpy = pytest.importorskip("islpy")
    found = set()
    islpy.Set(text).foreach_point(
        lambda point: found.add(
            tuple(point.get_coordinate_val(islpy.dim_type.set, i).to_python() for i in (0, 1))
        )
    )
    return sorted(found)


@pytest.fixture
def split_into_cases(monkeypatch):
    """Then no variable is added, whose values might lie beyond the reach."""
    monkeypatch.setattr(presburger, "_MOST_CASES", 10**9)


@pytest.mark.usefixtures("split_into_cases")
@pytest.mark.filterwarnings("ignore:.*outside its quantifier")
@pytest.mark.parametrize("notation", ["plain", "isl", "smtlib"])
def test_text(notation):
    rng = Random(notation)
    for _ in range(60):
        tree = random_condition(rng, OPERATORS[notation], rng.randint(0, 3))
        text = text_of(tree, notation, rng)
        found = parse(text)
        if isinstance(found, PresburgerSet):
            assert part_points(found.parts[0], REACH) == solutions(tree), text
            again = IntegerSet.parse(str(IntegerSet._of(found)))
            assert part_points(again.parts[0], REACH) == solutions(tree), text
        else:
            assert sorted(point[:2] for point in points(found)) == solutions(tree), text


@pytest.mark.usefixtures("split_into_cases")
def test_sympy():
    rng = Random(1)
    for _ in range(30):
        tree = random_condition(rng, OPERATORS["sympy"], 2)
        found = IntegerSet.from_relations(as_sympy(tree), [as_sympy("x"), as_sympy("y")])
        assert part_points(found.parts[0], REACH) == solutions(tree), tree


def test_islpy_reads_the_same_points_from_the_text():
    rng = Random(2)
    for _ in range(40):
        text = text_of(random_condition(rng, OPERATORS["isl itself"], 2), "isl", rng)
        if "y :" not in text and max(text.count("a :"), text.count("b :")) < 2:  # isl hides no names
            assert part_points(IntegerSet.parse(text).parts[0], REACH) == isl_points(text), text


@pytest.mark.parametrize("most_cases", [0, 64])
def test_islpy_reads_what_is_written(most_cases, monkeypatch):
    monkeypatch.setattr(presburger, "_MOST_CASES", most_cases)
    rng = Random(most_cases)
    for _ in range(30):
        tree = random_condition(rng, OPERATORS["smtlib"], 1)
        assert isl_points(str(IntegerSet.parse(text_of(tree, "smtlib", rng)))) == solutions(tree), tree
