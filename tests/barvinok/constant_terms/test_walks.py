"""Walks against the thesis, closed formulas, and a plain table of the points that they reach."""

import pickle
from collections import Counter
from fractions import Fraction
from itertools import islice, product
from math import comb, inf
from random import Random

import pytest
from walk_samples import REGIONS, counted_walks, random_points, random_steps, step_text

from barvinok import AlgebraicSeries, CheckError, InputError, LimitError, RationalSum, constant_term, walks
from barvinok.api import walks as api
from barvinok.checks import walks as checks
from barvinok.constant_terms.walks.counts import Counting
from barvinok.constant_terms.walks.factorized import ByFactorization
from barvinok.constant_terms.walks.problem import simplified
from barvinok.constant_terms.walks.statement import stated_walks
from barvinok.constant_terms.walks.stepwise import StepByStep

SIMPLE = "x + 1/x + y + 1/y"
KING = dict.fromkeys(set(product((-1, 0, 1), repeat=2)) - {(0, 0)}, 1)
DIAGONAL = dict.fromkeys(product((-1, 1), repeat=2), 1)
PRIME = 2**61 - 1


@pytest.fixture
def only_counts(monkeypatch):
    monkeypatch.setattr(api, "_SECONDS_BESIDE_TERMS", 0)


def counts(steps, terms, **keywords):
    return walks(steps, terms=terms, **keywords).coefficients()


def expansion(function, terms):
    series = function.series(terms)
    return [series.get((n,), 0) for n in range(terms)]


def catalan(n):
    return comb(2 * n, n) // (n + 1)


@pytest.mark.parametrize(
    ("steps", "region", "end", "text"),
    [
        ("x + 1/x", "half", None, "(t - 2*t**2)*z**2 + (1 - 2*t)*z - 1"),
        ("y^2 + 1/y", "half", 0, "t**3*z**3 - z + 1"),
        ("x^2 + 1/x", "plane", 0, "(4 - 27*t**3)*z**3 - 3*z - 1"),
        (SIMPLE, "slit", (0, 1), "4*t*z**2 - z + t"),
        ("1/(y (1 - y))", "half", 0, "t*z**2 - z + 1"),
    ],
)
def test_the_equations_of_the_thesis(steps, region, end, text):
    assert walks(steps, region=region, end=end, check=True).minimal_polynomial == text


def test_the_strip_of_the_thesis():
    assert str(walks("y + 1/y", region="strip:3", end=0)) == "(1 - 2*t**2)/(1 - 3*t**2 + t**4)"


def test_the_counts_of_the_thesis(only_counts):
    long_step = [0, 1, 0, 1, 9, 2, 90, 68, 630, 1778, 4212, 26502, 44550, 294135, 725868]
    assert counts("x + 1/x + y^2 + 1/y", 15, region="slit", end=(1, 0)) == long_step
    assert [counts(SIMPLE, 21, region="slit", end=(i, i))[20] for i in (-3, 3)] == [3082282632, 6892545672]
    assert counts("1/(x y (1 - x)(1 - y))", 7, region="slit", end="1,0") == [
        0,
        1,
        10,
        110,
        1302,
        16212,
        209352,
    ]
    assert counts("1/(x y (1 - x)(1 - y))", 5, end=(0, 0)) == [1, 1, 9, 100, 1225]


def test_many_terms_against_closed_formulas(only_counts):
    assert counts(SIMPLE, 201, end=(0, 0))[200] == comb(200, 100) ** 2
    assert counts(SIMPLE, 121, region="quarter", end=(0, 0))[120] == catalan(60) * catalan(61)
    assert counts(SIMPLE, 100, region="slit", end=(0, 1))[99] == 4**49 * catalan(49)
    assert counts(SIMPLE, 100, region="half-slit", end=(1, 0))[99] == comb(99, 50) ** 2 // 99
    assert counts("x y + 1/x + 1/y", 91, region="quarter", end=(0, 0))[90] == 4**30 * comb(90, 30) // (
        31 * 61
    )
    assert counts("y + 1/y", 1001, region="half")[1000] == comb(1000, 500)


@pytest.mark.parametrize("region", REGIONS)
def test_every_method_agrees_with_a_table(region):
    random = Random(region)
    for _ in range(30):
        steps = random_steps(random, random.choice([0, 1, 1, 2, 3]), random.choice([0, 1, 1, 2]), 8)
        (start, end), terms = random_points(random, region), random.randint(1, 8)
        expected = counted_walks(steps, region, start, end, terms)
        problem = simplified(stated_walks(step_text(steps), region, start, end))
        if problem is None:
            assert not any(expected)
            continue
        counting = Counting(problem, terms)
        assert counting.counts() == expected
        scaled = [count * counting.scale**n for n, count in enumerate(expected)]
        assert list(StepByStep(counting.walks, terms - 1).counts()) == scaled
        assert list(islice(checks._point_by_point(counting.walks, terms - 1), terms)) == scaled
        assert list(islice(checks._backwards(counting.walks, terms - 1, PRIME), terms)) == [
            count % PRIME for count in scaled
        ]
        if (factorized := ByFactorization(counting.walks, terms - 1)).seconds < inf:
            assert list(factorized.counts()) == scaled


def listed(numerator, periods, radius):
    """The steps of numerator/(1 - periods), as far as the radius."""
    steps, newest = Counter(numerator), numerator
    while newest:
        earlier, newest = newest, Counter()
        for ((a, b), weight), ((c, d), factor) in product(earlier.items(), periods.items()):
            if max(abs(a + c), abs(b + d)) <= radius:
                newest[a + c, b + d] += weight * factor
        steps.update(newest)
    return steps


@pytest.mark.parametrize("region", REGIONS)
def test_infinitely_many_steps_agree_with_a_table(region, only_counts):
    random = Random(region)
    for _ in range(5):
        east, north = random.choice([1, -1]), random.choice([1, -1])
        chosen = random.sample([(east, 0), (2 * east, 0), (0, north), (east, north)], random.randint(1, 2))
        periods = {period: random.choice([1, 1, 2, -1, Fraction(1, 2)]) for period in chosen}
        numerator, (start, _) = random_steps(random, 1, 1, 3), random_points(random, region, 1)
        text, end = f"({step_text(numerator)})/(1 - ({step_text(periods)}))", (random.randint(0, 1), 0)
        expected = counted_walks(listed(numerator, periods, 6), region, start, end, 4, radius=6)
        assert counts(text, 7, region=region, start=start, end=end, check=True)[:4] == expected


@pytest.mark.parametrize(
    ("text", "periods", "region", "end"),
    [
        ("(y + x)/(1 - 1/y)", {(0, -1): 1}, "quarter", (None, None)),
        ("(y + x)/(1 - x/y)", {(1, -1): 1}, "quarter", (None, None)),
        ("(y + x)/(1 - y/2)", {(0, 1): Fraction(1, 2)}, "strip:2", (None, None)),
        ("(y + x)/(1 - y/x)", {(-1, 1): 1}, "slit", (None, 3)),
    ],
)
def test_the_region_or_one_coordinate_bounds_the_steps(text, periods, region, end, only_counts):
    expected = counted_walks(listed({(0, 1): 1, (1, 0): 1}, periods, 12), region, (0, 0), end, 4)
    assert counts(text, 4, region=region, end=end, check=True) == expected


@pytest.mark.parametrize("region", ["plane", "half", "strip:2", "slit"])
def test_generating_functions_agree_with_a_table(region):
    random, algebraic = Random(region), 0
    for _ in range(14):
        steps = random_steps(random, 1, 1 if region == "slit" else 2, 4) | {(0, 1): 1, (0, -1): 1}
        start, end = random_points(random, region)
        if region == "slit":
            start, end = (start[0], 0), (end[0], 0 if end[0] is not None else None)
        elif region == "strip:2":
            steps = {(a, b): weight for (a, b), weight in steps.items() if not a} | {(1, 0): 1, (-1, 0): 2}
        else:
            end = None, end[1]
        function = walks(step_text(steps), region=region, start=start, end=end)
        assert expansion(function, 11) == counted_walks(steps, region, start, end, 11)
        algebraic += isinstance(function, AlgebraicSeries)
    assert algebraic


@pytest.mark.parametrize(
    ("steps", "start", "end"),
    [
        (KING, (0, 0), (0, 1)),
        (KING, (0, 0), (None, -1)),
        (DIAGONAL, (0, 0), (-1, 1)),
        (DIAGONAL, (2, 0), (1, None)),
        ({(1, 0): 1, (-1, 0): 1, (0, 1): 2}, (-1, 0), (0, 2)),
        ({(1, 0): 1, (-1, 0): 1, (0, 2): 1, (0, -2): 1}, (1, 0), (-1, -2)),
        ({(1, 1): 1, (-1, 0): 1, (0, -1): 1}, (0, 0), (1, 1)),
    ],
)
def test_slit_equations_off_the_axis(steps, start, end):
    function = walks(step_text(steps), region="slit", start=start, end=end)
    assert expansion(function, 14) == counted_walks(steps, "slit", start, end, 14)


@pytest.mark.parametrize("period", [(1, 0), (-1, 0)])
@pytest.mark.parametrize("region", ["slit", "strip:1"])
def test_equations_for_infinitely_many_steps(period, region):
    steps = listed({(-period[0], 0): 1}, {period: 1}, 9) + Counter({(0, 1): 1, (0, -1): 1})
    function = walks(f"y + 1/y + x^({-period[0]})/(1 - x^({period[0]}))", region=region, end=(1, 1))
    assert expansion(function, 7) == counted_walks(steps, region, (0, 0), (1, 1), 7, radius=9)


def test_bounded_lengths_give_a_polynomial():
    assert str(walks("x y + x/y", region="half", end=(10, 0), check=True)) == f"{catalan(5)}*t**10"


def test_a_result_equals_its_constant_term_and_pickles():
    bridges = walks("y^2 + 1/y", end=0)
    assert (
        pickle.loads(pickle.dumps(bridges))
        == bridges
        == constant_term("1/(1 - t (x^2 + 1/x))", eliminate="x")
    )
    assert walks("y^2 + 1/y", end=0, terms=4).closed_form == bridges
    assert isinstance(walks(SIMPLE), RationalSum)


def test_sympy_steps():
    import sympy

    x, y = sympy.symbols("x y")
    assert counts(x + y + 1 / (x * y), 4, region="quarter", end=(0, 0)) == [1, 0, 0, 2]
    assert counts(y / (1 - 1 / y), 4, region="half") == [1, 2, 5, 14]


def test_which_coordinate_is_meant(only_counts):
    for steps in ("x + 1/x", "y + 1/y", "u + 1/u", "x y + x/y"):
        assert counts(steps, 5, region="half", end=0) == [1, 0, 1, 0, 2]
    assert counts("y + 1/y", 5, region="half", end="(0, 0)") == [1, 0, 1, 0, 2]
    assert counts("x + 1/x", 4, region="slit", end=1) == [0, 1, 0, 1]
    assert counts(SIMPLE, 3, end="any,0") == counts(SIMPLE, 3, end=(0, None)) == [1, 2, 6]
    with pytest.warns(UserWarning, match="these steps are horizontal"):
        assert counts("x + 1/x", 5, region="half", end=(0, 0)) == [1, 0, 2, 0, 6]


def test_a_denominator_expands_as_it_is_written(only_counts):
    assert counts("1/(1 - 1/y)", 3, end=-2) == counts("1/(1 - y)", 3, end=2) == [0, 1, 3]
    assert counts("1/(y - y^2)", 3, end=0) == [1, 1, 3]
    assert counts("(1 - x^3)/(1 - x) + (1 - x^-3)/(1 - 1/x)", 2) == [1, 6]
    with pytest.warns(UserWarning, match="constant term, which is negative"):
        assert counts("1/(y - 1)", 3, end=1) == [0, -1, 2]


def test_long_steps_and_distant_points(only_counts):
    steps, far = {(10**12, 0): 1, (1, 0): 1, (-1, 0): 1, (0, 1): 1, (0, -(10**6)): 1}, 10**30
    for region, start in (("slit", (0, 0)), ("quarter", (far, 2)), ("half", (0, far))):
        expected = counted_walks(steps, region, start, (None, None), 7)
        assert counts(step_text(steps), 7, region=region, start=start, check=True) == expected
    assert counts("1/(1 - y)", 3, end=10**4) == [0, 1, 10**4 + 1]


@pytest.mark.parametrize(
    ("steps", "keywords", "cause"),
    [
        ("t (x + y)", {}, "in x and y, or in one variable"),
        ("1/(1 - x)", {"terms": 3}, "infinitely many steps"),
        ("y/(1 - x - y)", {"region": "strip:2", "terms": 3}, "infinitely many steps"),
        ("y (1/(1 - x) + 1/(1 - 1/x))", {"end": (0, 0)}, "each with a constant term"),
        ("1/(x - y)", {"end": (0, 0)}, "each with a constant term"),
        ("1/(x - x)", {}, "division by zero"),
        (SIMPLE, {"region": "cone"}, "the region must be"),
        (SIMPLE, {"region": "strip:-1"}, "heights 0 to H"),
        (SIMPLE, {"region": "strip:2", "start": 3}, "outside the region"),
        (SIMPLE, {"start": "any,0"}, "must be a point"),
        (SIMPLE, {"end": "1,2,3"}, "one or two coordinates"),
        (SIMPLE, {"end": "1.5"}, "integer coordinates"),
        (SIMPLE, {"backend": "algebraic"}, "no route and no backend"),
        (SIMPLE, {"region": "quarter"}, "--terms N"),
        (SIMPLE, {"region": "half-slit", "end": (1, 0)}, "--terms N"),
        (SIMPLE, {"end": (0, 0)}, "--terms N"),
        ("x + 1/x + y^2 + 1/y", {"region": "slit"}, "vertical steps of at most 1"),
    ],
)
def test_refusals(steps, keywords, cause):
    with pytest.raises(InputError, match=cause):
        walks(steps, **keywords)


@pytest.mark.parametrize(
    ("steps", "keywords"),
    [
        (SIMPLE, {"region": "slit", "terms": 10**5}),
        (SIMPLE, {"terms": 10**12}),
        (SIMPLE, {"end": 10**20}),
        ("y + 1/y", {"region": "strip:100000"}),
        ("y^9 + y + 1/y^8", {"region": "half", "end": 1}),
        ("y^1000 + y + 1/y", {"region": "half"}),
    ],
)
def test_limits(steps, keywords):
    with pytest.raises(LimitError):
        walks(steps, **keywords)


@pytest.mark.parametrize(
    ("steps", "region", "terms"),
    [(SIMPLE, "slit", 9), ("x y + 1/x + 1/y", "quarter", 9), (SIMPLE, "plane", 120)],
)
def test_the_check_notices_a_wrong_count(steps, region, terms, only_counts, monkeypatch):
    right = Counting.counts
    monkeypatch.setattr(Counting, "counts", lambda *arguments: [*right(*arguments)[:-1], 7])
    with pytest.raises(CheckError):
        walks(steps, region=region, end=(1, 1), terms=terms, check=True)


def test_the_check_notices_a_wrong_function(monkeypatch):
    wrong = walks("y + 1/y", region="strip:9", end=0)
    monkeypatch.setattr(api, "_generating_function", lambda *_: wrong)
    with pytest.raises(CheckError):
        walks("y + 1/y", region="half", end=0, check=True)
