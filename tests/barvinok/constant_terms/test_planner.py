"""The choice among the ways to a constant term, the stepwise way, and the text of a reduced fraction."""

import json
import pickle
from itertools import product
from math import comb, factorial
from random import Random

import pytest
import sympy

from barvinok import CheckError, LimitError, RationalSum, constant_term
from barvinok.cli.main import main
from barvinok.constant_terms import planner
from barvinok.constant_terms.euclid import stepwise
from barvinok.constant_terms.euclid.budget import Budget, BudgetError
from barvinok.constant_terms.evaluation import Evaluation
from barvinok.constant_terms.statement import Statement
from barvinok.constant_terms.turns import Rival, Turns
from barvinok.elliott.problems import hdd, sdd
from barvinok.model.options import RunOptions
from benchmarks.constant_terms import diamonds, lecture_hall


@pytest.fixture
def ct(capsys):
    def run(*arguments):
        assert main(["ct", "--json", *arguments]) == 0
        out, error = capsys.readouterr()
        return json.loads(out), error

    return run


def diamond_formula(count):
    """Theorem 2.1 of Andrews, Paule and Riese, "MacMahon's partition analysis VIII"."""
    x = ["*".join(f"x{j}" for j in range(1, i + 1)) for i in range(3 * count + 2)]
    above = "".join(f"(1 - {x[3 * i - 2]}*{x[3 * i]})" for i in range(1, count + 1))
    below = "".join(f"(1 - {monomial})" for monomial in x[1:])
    below += "".join(f"(1 - {x[3 * i]}/x{3 * i - 1})" for i in range(1, count + 1))
    return constant_term(f"(1 + z){above}/({below})", eliminate="z", backend="algebraic")


@pytest.mark.parametrize("count", [1, 3, 5, 9])
def test_diamonds_give_their_product_formula(ct, count):
    fields, error = ct(diamonds(count))
    assert (fields["expression"], error) == (str(diamond_formula(count)), "")
    assert fields["expression"].count("(1 - ") == 5 * count + 1


def test_a_product_too_long_to_expand_still_prints_pickles_and_expands():
    result = constant_term(diamonds(23))
    again = pickle.loads(pickle.dumps(result))
    assert str(again) == str(result) and str(again).count("(1 - ") == 5 * 23 + 1
    # The order ideals with at most two cells, and x1 twice.
    assert result.series_text(3) == "1 + x1 + x1*x3 + x1*x2 + x1**2"


def test_lecture_halls_give_the_odd_parts(ct):
    fields, _ = ct(lecture_hall(10, "q"))
    odd = "*".join(f"(1 - q**{k})" for k in range(3, 20, 2))
    assert fields["expression"] == f"1/((1 - q)*{odd})"


@pytest.mark.parametrize("problem", [hdd(4), sdd(4)])
def test_the_kernel_is_first_on_dense_systems(ct, monkeypatch, problem):
    monkeypatch.setattr("barvinok.constant_terms.turns.monotonic", lambda: 0.0)
    monkeypatch.setattr(planner.Offers, "open", None)
    assert ct(problem)[0]["route"] == "kernel"


def test_large_products_and_powers_are_not_expanded(ct):
    dyson = "".join(f"(1 - {a}/{b})^40" for a, b in product("abc", repeat=2) if a != b)
    fields, error = ct(dyson, "--eliminate", "a,b,c", "--check")
    assert (fields["expression"], fields["route"]) == (str(factorial(120) // factorial(40) ** 3), "products")
    assert error.startswith("checked: ")
    fields, error = ct("1/(x^150 (1 - x)^200)", "--eliminate", "x", "--check")
    assert fields["expression"] == str(comb(349, 150)) and fields["route"] in ("products", "residues")
    assert error.startswith("checked: ")


def test_a_power_is_refused_only_if_its_result_is_huge():
    assert constant_term("(1 + a)^1000000", eliminate="a") == 1
    with pytest.raises(LimitError):
        constant_term("(1 + a + x)^100000", eliminate="a")


def test_a_sum_that_cannot_be_added_up_is_found_again(monkeypatch):
    monkeypatch.setattr(planner, "_QUIET_SECONDS", 100.0)
    report = {}
    result = constant_term(lecture_hall(6, "xy"), report=report)
    assert report["route"] == "algebraic" and len(result) > 1
    forced = constant_term(lecture_hall(6, "xy"), backend="algebraic")
    with pytest.raises(LimitError):
        forced.combined(limit=3)
    assert str(result.combined(limit=3)) == str(forced.combined())
    assert report["route"] == "stepwise"


def test_a_check_catches_a_corrupt_stepwise_way(monkeypatch):
    report = {}
    constant_term(diamonds(5), check=True, report=report)
    assert report["route"] == "stepwise" and "backend" in report["checks"][0]
    finish = stepwise.Stepwise.finish
    monkeypatch.setattr(stepwise.Stepwise, "finish", lambda *arguments: 2 * finish(*arguments))
    monkeypatch.setattr("barvinok.checks.constant_terms.ALGEBRAIC_BUDGET", 2.0)
    with pytest.raises(CheckError):
        constant_term(diamonds(5), check=True)


def random_system(seed):
    random = Random(seed)
    gone = "abcd"[: random.randint(1, 4)]

    def monomial(least):
        names = random.sample(gone, random.randint(1, min(2, len(gone))))
        powers = "".join(f"*{name}^({random.choice([-2, -1, -1, 1, 1, 2, 3])})" for name in names)
        return f"{random.choice('xy')}^{random.randint(least, 2)}{powers}"

    below = "".join(
        f"(1 {random.choice(['-'] * 9 + ['+', '- 2*'])} {monomial(1)})" for _ in range(len(gone) + 2)
    )
    above = " + ".join(
        [*(monomial(0) for _ in range(random.randint(0, 2))), "*".join(f"{v}^0" for v in gone)]
    )
    cut = random.randint(0, len(gone))
    return f"eliminate: {' '.join(gone[:cut])}\nnonnegative: {' '.join(gone[cut:])}\n({above})/({below})"


@pytest.mark.parametrize("seed", range(20))
def test_the_stepwise_way_agrees_with_the_cones(seed):
    statement = Statement(random_system(seed), None, None, None)
    options = RunOptions().with_settings(seed=seed % 2)
    found = RationalSum(statement.kept_names, Evaluation(statement, options, "stepwise").quotients())
    expected = constant_term(random_system(seed), backend="geometric")
    assert found == expected and found.series(6) == expected.series(6)
    assert sympy.sympify(str(found)).subs({"x": 3, "y": 5}) == expected.combined().as_expr().subs(
        {"x": 3, "y": 5}
    )


def test_the_stepwise_way_keeps_its_finished_steps():
    statement = Statement(diamonds(4), None, None, None)
    stepper = stepwise.Stepwise(statement.problem(*statement.terms, statement.kept)[0])
    with pytest.raises(BudgetError):
        stepper.finish(Budget(0.01))
    for _ in range(16):
        try:
            found = stepper.finish(Budget(0.01))
        except BudgetError:
            continue
    assert RationalSum(statement.kept_names, found) == diamond_formula(4)


def test_turns_follow_the_work_and_drop_a_rival_at_its_limit():
    def way(name, milliseconds):
        def run(budget):
            for _ in range(milliseconds):
                budget.spend(1000)
            return name

        return run

    def refusing(budget):
        raise LimitError("no")

    turns = Turns([Rival(refusing, abs), Rival(way("rival", 100), abs)])
    assert turns.beside(way("favourite", 90), 0.01) == "favourite"
    assert len(turns.rivals) == 1
    assert turns.beside(way("favourite", 1000), 0.01) == "rival"


@pytest.mark.parametrize(
    "text",
    [
        "1/(1 - t**2000000016)",
        "1/(1 + t**2000000016)",
        "(2 + t)/(1 - t**2000000016)",
        "(1 + t**2000000016)/(1 - t)",
        "(1 + t)/(1 - 3*t**2000000016)",
        "(s + t)/((1 - s)*(1 - s**4000000*t**6000000))",
    ],
)
def test_no_note_follows_a_reduced_fraction(ct, text):
    fields, error = ct(f"(1 + a)*{text}", "--eliminate", "a")
    assert (sympy.sympify(fields["expression"]), error) == (sympy.sympify(text), "")


def test_the_note_says_what_is_known(ct):
    _, error = ct("1/(a^10000000 (1 - a)(1 - q a))", "--eliminate", "a")
    assert "10000001 monomials is too large for one reduced fraction" in error
    _, error = ct("1/(a^10000000 (1 - a)(1 - q a)(1 - q^2 a))", "--eliminate", "a")
    assert "was given up" in error and "too large" not in error
