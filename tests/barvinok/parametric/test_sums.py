"""Sums of pieces that overlap: their values, their merged form, and how they print and pickle.

The expected values come from evaluating the raw data of each summand in plain Python.
"""

import json
import pickle
from fractions import Fraction
from itertools import pairwise
from math import inf
from random import Random

import pytest
from formula_samples import formula, grid, random_sum
from result_samples import overlapping_formulas

from barvinok import LimitError, PiecewiseQuasiPolynomial, Polyhedron, count

KINDS = {
    "plain": {"congruences": 0, "equations": 0},
    "flat": {"congruences": 0.3, "equations": 0.5},
    "periodic": {"congruences": 1.2},
    "infinite": {"infinite": 0.3},
}


def check_merge(kind, seed):
    random = Random(f"{kind} {seed}")
    names = "nmk"[: 1 + seed % 3]
    function, expected = random_sum(random, names, random.randint(2, 8 - len(names)), **KINDS[kind])
    merged = function.merged()
    for point in random.sample(grid(len(names)), 40):
        values = [piece.value(point) for piece in function.summands if piece.contains(point)]
        assert function(*point) == merged(*point) == sum(values) == expected(*point)
        assert sum(piece.contains(point) for piece in function.pieces) <= 1
    assert all(type(piece.domain) is Polyhedron for piece in function.pieces + function.summands)
    assert all(count(piece.domain) for piece in function.pieces[::7])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_merging_keeps_the_values_and_gives_disjoint_pieces(kind, seed):
    check_merge(kind, seed)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_merging_many_more_sums(kind):
    for seed in range(6, 200):
        check_merge(kind, seed)


def test_hundreds_of_intervals():
    ends = [sorted(Random(k).sample(range(-400, 400), 2)) for k in range(200)]
    one = formula("[n, a, b] -> { [x] : a <= n <= b and x = 0 }")
    total = sum(one.at(a=a, b=b) for a, b in ends).merged()
    values = [sum(a <= n <= b for a, b in ends) for n in range(-401, 401)]
    assert [total(n) for n in range(-401, 401, 3)] == values[::3]
    # There is at most one piece for each run of equal values.
    assert len(total.pieces) <= sum(a != b for a, b in pairwise(values))


def test_a_value_is_an_int_where_it_can_be():
    half = formula("[n] -> { [x] : 1 <= x <= n }") / 2
    assert [(value, type(value)) for value in (half(3), half(4))] == [(Fraction(3, 2), Fraction), (2, int)]
    assert half.pieces[0].value((3,)) == Fraction(3, 2)
    with pytest.raises(ArithmeticError, match="not an integer"):
        PiecewiseQuasiPolynomial._sum_of("n", half.pieces, is_count=True)(3)
    with pytest.raises(ArithmeticError, match="not an integer"):
        PiecewiseQuasiPolynomial("n", half.pieces)(3)


def test_summands_with_the_same_domain_are_added_and_like_floors_are_one():
    even, odd = (formula(f"[n] -> {{ [x] : 0 <= 2x + {k} <= n and n >= 1 }}") for k in (0, 1))
    assert (even + odd).cases(merge=False) == [("n + 1", ["n >= 1"])]
    assert (even + odd - odd - even).summands == ()


@pytest.mark.parametrize(
    ("parts", "merged"),
    [
        (["n >= 0 and n <= 4", "n >= 5 and n <= 9", "n >= 10"], "1 : n >= 0"),
        (["n > m", "n = m", "n < m"], "1"),
        (["n mod 2 = 0 and n <= 4", "n mod 2 = 0 and n >= 6"], "1 : n mod 2 = 0"),
        (["n >= 0 and m >= n", "m >= 0 and n > m"], "1 : n >= 0 and m >= 0"),
    ],
)
def test_neighbours_with_the_same_formula_are_joined(parts, merged):
    total = sum(formula(f"[n, m] -> {{ [x] : x = 0 and {part} }}") for part in parts)
    assert str(total) == f"[n, m] -> {{ {merged} }}"


def test_a_wall_joins_a_neighbour_whose_formula_is_right_on_it():
    def upto(bound, where):
        return formula(f"[n, m] -> {{ [x] : 1 <= x <= {bound} and {where} }}")

    least = upto("n", "n < m") + upto("m", "m < n") + upto("n", "n = m")
    assert sorted(value for value, _ in least.cases()) == ["m", "n"]
    assert all(least.merged()(n, m) == max(0, min(n, m)) for n, m in grid(2))


def test_a_formula_that_is_zero_by_hermites_identity_is_dropped():
    thirds = sum(formula(f"[n] -> {{ [x] : 0 <= 3x + {k} <= n }}") for k in range(3))
    assert (thirds - formula("[n] -> { [x] : 0 <= x <= n }")).pieces == ()


def test_a_sliver_without_lattice_points_is_no_piece():
    wedge = formula("[n, m] -> { [x] : x = 0 and 3n >= 2m + 1 and n >= 0 }")
    tip = formula("[n, m] -> { [x] : x = 0 and 5n + m <= 4 and 7m >= n - 3 }")
    assert (wedge * tip).pieces == ()
    assert [value for value, _ in (wedge + tip).cases()].count("2") == 0


def test_each_of_many_remainders_gets_its_own_pieces():
    multiples = sum(formula(f"[n] -> {{ [x] : x >= 0 and n = {31 * k} + 14x }}") for k in range(14))
    gaps = (formula("[n] -> { [x] : x = 0 and n >= 0 }") - multiples).merged()
    assert len(gaps.pieces) == 13 and "floor" not in str(gaps)
    # Sylvester: there are (a - 1)(b - 1)/2 gaps.
    assert sum(gaps(n) for n in range(-5, 500)) == 13 * 30 // 2


def test_even_and_odd_summands_stay_apart_when_their_congruences_become_floors():
    classes = [(4, 0), (6, 2), (4, 1), (6, 3)]
    total = sum(formula(f"[n] -> {{ [x] : x = 0 and n mod {m} = {r} }}") for m, r in classes).merged()
    assert [conditions for _, conditions in total.cases()] == [["n mod 2 = 0"], ["n mod 2 = 1"]]
    assert all(total(n) == sum(n % m == r for m, r in classes) for n in range(-12, 12))


def test_a_witness_is_kept_where_nothing_overlaps_it():
    witnessed = formula("[n, m] -> { [x, y] : n <= 1000003x <= m and y >= 0 }")
    apart = (witnessed + formula("[n, m] -> { [x] : m < x < n }")).merged()
    assert [apart(1, 1000003), apart(1, 1000002), apart(5, 1)] == [inf, 0, 3]
    overlapped = witnessed + 1
    assert [overlapped(1, 1000003), overlapped(1, 1000002)] == [inf, 1] and overlapped.prints_as_sum
    with pytest.raises(LimitError, match="without merging"):
        overlapped.merged()


def test_the_complement_of_a_congruence_is_split_by_primes():
    total = (formula("[n] -> { [x] : x >= 0 and n mod 4096 = 5 }") + 3).merged()
    assert len(total.pieces) == 13
    assert [total(n) for n in (5, 6, 7, 2053, 4101, -4091)] == [inf, 3, 3, 3, inf, inf]


def test_a_box_in_many_parameters_is_not_taken_apart():
    names = [f"n{j}" for j in range(24)]
    rows = " and ".join(f"0 <= {name} <= 9" for name in names)
    box = (
        PiecewiseQuasiPolynomial.constant(2, names)
        .pieces[0]
        ._replace(domain=Polyhedron.parse(f"{{ [{', '.join(names)}] : {rows} }}"))
    )
    total = PiecewiseQuasiPolynomial._sum_of(names, [box, box])
    assert [(value, len(conditions)) for value, conditions in total.cases()] == [("4", 48)]


def test_a_long_sum_says_that_it_is_one_whatever_was_asked_before():
    total = overlapping_formulas()
    text = str(total)
    assert total.prints_as_sum and text.endswith("}  # the sum of all the lines that apply")
    assert text.count(";") + 1 == len(total.summands) == 19 == total.latex().count(r"\begin{cases}")
    other = overlapping_formulas()
    assert len(other.pieces) > 19 and str(other) == text
    forced = PiecewiseQuasiPolynomial._sum_of(total.parameters, total.summands, merge=True)
    assert str(forced) == str(total.merged()) and "#" not in str(forced)
    assert forced.latex().count(r"\begin{cases}") == 1


@pytest.mark.parametrize("seed", range(6))
def test_isl_and_sympy_read_a_sum_as_the_same_function(seed, monkeypatch):
    islpy, sympy = pytest.importorskip("islpy"), pytest.importorskip("sympy")
    monkeypatch.setattr("barvinok.parametric.merging.merge.CHEAP_WORK", 0)
    random = Random(f"read {seed}")
    function, expected = random_sum(random, "nm", 5, infinite=0.3 * (seed % 2))
    assert function.prints_as_sum
    parsed, symbols = islpy.PwQPolynomial(" ".join(str(function).split())), sympy.symbols("n m")
    expression = function.as_expr()
    for values in random.sample(grid(2), 8):
        point = islpy.Point.zero(parsed.get_domain_space())
        for place, value in enumerate(values):
            point = point.set_coordinate_val(islpy.dim_type.param, place, value)
        assert str(parsed.eval(point)).replace("infty", "inf") == str(expected(*values))
        assert str(expression.xreplace(dict(zip(symbols, map(sympy.Integer, values))))).replace(
            "oo", "inf"
        ) == str(expected(*values))


@pytest.mark.parametrize("merge", [False, True])
def test_a_sum_comes_back_from_a_pickle_as_it_was(merge):
    function, expected = random_sum(Random(3), "nm", 7, infinite=0.2, merge=merge)
    loaded = pickle.loads(pickle.dumps(function))
    assert (str(loaded), loaded.cases(merge=False)) == (str(function), function.cases(merge=False))
    assert all(loaded(*point) == expected(*point) for point in grid(2, 3))


def test_the_functions_that_pickles_name_keep_their_arguments():
    from barvinok.parametric.piecewise import _restored, _restored_sum

    # n/2 + floor(n/3), where n >= 0.
    steps = {(): (((1,), 1, 2),), (0,): (((0,), 1, 1),)}, (((0, 1), 3),)
    piece = Polyhedron(inequalities=[[0, 1]], names="n"), (steps,), None
    assert _restored(("n",), [piece])(6) == 5
    for form, times in (("disjoint", 1), ("sum", 2), ("merge", 2)):
        assert _restored_sum(("n",), [piece] * times, form, False)(7) == times * Fraction(11, 2)


@pytest.mark.parametrize("flags", [(), ("--merge",)])
def test_the_json_has_pieces_only_if_they_are_disjoint(flags, monkeypatch, tmp_path, capsys):
    from barvinok.cli.main import main

    total = overlapping_formulas()
    monkeypatch.setattr("barvinok.count", lambda *_, **__: total)
    (file := tmp_path / "set.isl").write_text("[n, m] -> { [x] : 0 <= x <= n }")
    main(["count", str(file), "--json", *flags])
    fields = json.loads(capsys.readouterr().out)
    key, absent = ("pieces", "summands") if flags else ("summands", "pieces")
    assert [(line["value"], line["conditions"]) for line in fields[key]] == total.cases(merge=bool(flags))
    assert absent not in fields and fields["isl"] == str(total.merged() if flags else total)
