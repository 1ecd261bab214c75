"""Sets through the public functions and the command."""

import json
import math
import pickle
from collections import Counter
from fractions import Fraction
from itertools import permutations, product

import pytest
import sympy

import barvinok
from barvinok.cli.main import main
from barvinok.sets import counting, splitting

CROSS = "[n] -> { [x, y] : -n <= x, y <= n and (x = 0 or y = 0) }"
GAPS = "{ [x] : x >= 0 and not exists a, b : a, b >= 0 and x = 3a + 7b }"
SPACES = "{ S[i, j] : 0 <= j < i < 3; T[i] : 0 <= i < 2 }"


@pytest.fixture
def run(tmp_path, capsys):
    def output(command, text, *flags, status=0):
        (path := tmp_path / "set.isl").write_text(text)
        assert main([command, str(path), *flags]) == status
        captured = capsys.readouterr()
        return captured.err if status else captured.out

    return output


def all_different(size, values):
    names = [f"x{i}" for i in range(size)]
    pairs = [f"{a} != {b}" for i, a in enumerate(names) for b in names[:i]]
    return (
        f"[n] -> {{ [{', '.join(names)}] : 1 <= {', '.join(names)} <= {values} and {' and '.join(pairs)} }}"
    )


def test_all_different():
    report = {}
    formula = barvinok.count(all_different(5, "n"), report=report)
    assert [formula(n) for n in range(9)] == [math.perm(n, 5) for n in range(9)]
    # There is a cell for each partition of the five variables.
    assert (report["route"], report["cells"]) == ("cells", 52)
    points = barvinok.lattice_points(barvinok.IntegerSet.parse(all_different(4, 4)).at({"n": 0}))
    assert list(points) == list(permutations(range(1, 5)))


@pytest.mark.parametrize(
    ("condition", "count"),
    [
        ("x != 0", math.inf),
        ("x >= 0 and not (x >= 5)", 5),
        ("x >= 0 and forall y : (y < 0 or y > x or y != 7)", 7),
        ("x != 3 and not exists a, b : a, b >= 0 and (x = 3a + 5b or -x = 3a + 5b)", 8),
        ("exists a : x = 2a and x mod 2 != 0", 0),
    ],
)
def test_finite_or_not(condition, count):
    assert barvinok.count(f"{{ [x] : {condition} }}") == count


def test_infinite_formulas_and_weights():
    formula = barvinok.count("[n] -> { [x] : x != n and x >= 0 and (x <= 5 or n >= 10) }")
    assert [formula(n) for n in (-1, 3, 9, 10)] == [6, 5, 6, math.inf]
    for text in ("{ [x] : x != 0 }", "[n] -> { [x] : x != n }"):
        with pytest.raises(barvinok.UnboundedError):
            barvinok.count(text, weight="x")


@pytest.mark.parametrize(("dilation", "interior"), [(0, False), (1, False), (3, False), (3, True)])
def test_a_weight_with_floors_and_parameters_on_a_dilate(dilation, interior):
    triangle, gap = barvinok.Polyhedron.parse("[n] -> { [x, y] : x, y >= 0 and x + 2y <= n }"), int(interior)
    weight = "floor((x + n)/3)*y + n + 1/2"
    formula = barvinok.count(triangle, dilation, interior=interior, weight=weight)
    for n in range(1, 6):
        points = [(x, y) for x, y in product(range(gap, 16), repeat=2) if x + 2 * y <= dilation * n - gap]
        expected = sum((x + n) // 3 * y + n + Fraction(1, 2) for x, y in points)
        at_value = barvinok.count(triangle, dilation, interior=interior, weight=weight, at={"n": n})
        assert formula(n) == at_value == expected


def test_a_weight_multiplies_a_polynomial_on_a_set():
    formula = barvinok.count("[n] -> { [i] -> floor(i/2) : 0 <= i <= n; [i] -> n : i = -3 }", weight="i + 1")
    assert formula(9) == sum(i // 2 * (i + 1) for i in range(10)) - 18


def test_other_objects():
    x, y = sympy.symbols("x y")
    assert barvinok.count((x >= 0) & (y >= 0) & (x + y <= 3) & sympy.Ne(x, y)) == 8
    islpy = pytest.importorskip("islpy")
    assert barvinok.count(islpy.Set(CROSS))(3) == 13
    assert barvinok.count(islpy.UnionSet(SPACES)) == 5
    assert barvinok.count(islpy.Map("{ [i] -> [j] : 0 <= j < i }"), at={"i": 7}) == 7


@pytest.mark.parametrize("keywords", [{"dilation": 2}, {"interior": True}])
def test_dilates_need_a_convex_set(keywords):
    for function in (barvinok.count, barvinok.lattice_points):
        with pytest.raises(barvinok.InputError, match="one convex set"):
            function(GAPS, **keywords)


def test_too_many_cases_are_refused(monkeypatch):
    monkeypatch.setattr(splitting, "MAX_BRANCHES", 20)
    with pytest.raises(barvinok.LimitError, match="more than 20 cases"):
        barvinok.count(all_different(5, "n"))


@pytest.mark.parametrize("options", [{"route": "dual"}, {"backend": "algebraic"}, {"check": True}])
def test_options_change_no_answer(options):
    assert barvinok.count(CROSS, at={"n": 40}, **options) == 161


@pytest.mark.parametrize("at", [None, {"n": 4}])
def test_a_check_notices_a_lost_cell(monkeypatch, at):
    calls, signed = [], counting.Decomposition.signed

    def faulty(self):
        calls.append(self)
        return signed(self)[len(calls) == 1 :]

    monkeypatch.setattr(counting.Decomposition, "signed", faulty)
    with pytest.raises(barvinok.CheckError):
        barvinok.count(CROSS, at=at, check=True)


def test_checkpoint(tmp_path):
    for _ in range(2):
        assert barvinok.count(GAPS, weight="x", checkpoint=tmp_path) == 1 + 2 + 4 + 5 + 8 + 11
    with pytest.raises(barvinok.InputError, match=r"another|different"):
        barvinok.count(GAPS, checkpoint=tmp_path)


def test_estimate():
    assert barvinok.estimate(barvinok.count, GAPS).seconds >= 0


def test_positions_in_a_vast_set():
    points = barvinok.lattice_points("{ [x, y] : 0 <= x, y < 1000000000 and x != y }")
    position = 123456789 * (10**9 - 1) + 123456788
    assert points[position : position + 2] == [(123456789, 123456788), (123456789, 123456790)]
    assert points.index((123456789, 123456790)) == position + 1
    assert pickle.loads(pickle.dumps(points))[-1] == (10**9 - 1, 10**9 - 2)


def test_a_long_stretch_that_cancels_is_skipped():
    inner = "exists a, b : a, b >= 0 and x = 1000003a + 1000033b - 1000000000000000"
    points = barvinok.lattice_points(f"{{ [x] : 0 <= x <= 1000000000000 and (x = 5 or not {inner}) }}")
    assert list(points) == [(5,)]


@pytest.mark.parametrize("text", ["{ [x, y] : 0 <= x, y <= 2 and x != y }", GAPS, SPACES])
def test_samples_are_uniform(text):
    points = barvinok.lattice_points(text)
    drawn = Counter(points.sample(120 * len(points), seed=1))
    assert drawn.keys() == set(points)
    # With at most 5 degrees of freedom, chi-square exceeds 21 once in a thousand times.
    assert sum((number - 120) ** 2 / 120 for number in drawn.values()) < 21
    assert points.sample(9, seed=2) == points.sample(9, seed=2)


def test_an_infinite_set_has_members_and_optima():
    points = barvinok.lattice_points("{ [x] : x >= 0 and x != 0 and x != 1 }")
    assert (bool(points), (1,) in points, (2,) in points, points.minimize("x")) == (
        True,
        False,
        True,
        (2, (2,)),
    )
    with pytest.raises(barvinok.UnboundedError):
        list(points)


def test_points_in_several_spaces(run):
    assert run("points", SPACES).split("\n") == ["S 1 0", "S 2 0", "S 2 1", "T 0", "T 1", ""]
    assert (run("points", SPACES, "--rank", "T,1"), run("points", SPACES, "--unrank", "2")) == (
        "4\n",
        "S 2 1\n",
    )
    assert json.loads(run("points", SPACES, "--json"))["points"][3] == ["T", "0"]
    assert "one space" in run("points", SPACES, "--maximize", "1", status=2)


def test_values_reach_the_weight(run):
    assert run("count", "[n] -> { [i] : 0 <= i < n }", "--at", "n=4", "--weight", "n*i") == "24\n"
    assert run("count", CROSS, "--at", "n=2", "--weight", "n + x^2") == "28\n"


@pytest.mark.parametrize("command", ["ehrhart", "volume", "genfun", "symmetries"])
def test_other_commands_need_one_convex_set(run, command):
    assert "one convex set" in run(command, GAPS, status=2)
