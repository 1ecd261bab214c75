"""`barvinok ct`, and its check."""

import io
import json

import pytest
import sympy

from barvinok.cli.main import main
from barvinok.constant_terms.euclid import elimination, solver
from barvinok.constant_terms.geometric import solver as geometric
from barvinok.elliott.problems import sdd
from ehrhart.algebra.laurent import Laurent, Quotient

MACMAHON = ["1/((1 - x*t**2)*(1 - y/t^3))", "--nonnegative", "t"]
KNAPSACK = ["1/(x^41 (1 - x)(1 - x^5)(1 - x^14))", "--eliminate", "x"]


@pytest.fixture
def ct(capsys):
    def run(*arguments):
        status = main(["ct", *arguments])
        return status, *capsys.readouterr()

    return run


def test_forms_of_the_answer(ct):
    assert ct(*MACMAHON) == (0, "(1 + x**2*y)/((1 - x)*(1 - x**3*y**2))\n", "")
    assert ct(*MACMAHON, "--terms", "4")[1] == "1 + x + x**2 + x**2*y + x**3\n"
    assert ct(*KNAPSACK)[1] == "18\n"
    assert ct("-a/(b-a)", "--eliminate", "a", "--eliminate", "b")[1] == "0\n"
    expected = sympy.sympify("(1 + x**2*y)/((1 - x**3*y**2)*(1 - x))")
    for flags in ([], ["--short-sum"]):
        expression = json.loads(ct(*MACMAHON, "--json", *flags)[1])["expression"]
        assert sympy.cancel(sympy.parse_expr(expression) - expected) == 0


def test_files_and_standard_input(ct, tmp_path, monkeypatch):
    path = tmp_path / "w3.txt"
    path.write_text(sdd(3).replace("\n", "\r\n"), encoding="utf-16", newline="")
    monkeypatch.setattr("sys.stdin", io.StringIO(sdd(3)))
    assert ct(f"@{path}") == ct("-") == (0, "1/(1 - q**4)\n", "")
    path.write_text("eliminate: a\n1/((1 - a)\n(1 - a - q))\n")
    status, out, error = ct(f"@{path}", "--backend", "geometric")
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert f"{path}:3: the denominator's factor (1 - a - q)" in error
    assert ct(f"@{tmp_path / 'missing'}")[0] == 2
    assert f"write @{path}" in ct(str(path))[2]


def test_a_huge_result_is_printed_as_a_short_sum(ct):
    status, out, error = ct("1/(a^10000000 (1 - a)(1 - q a))", "--eliminate", "a")
    assert (status, out) == (0, "(1 - q**10000001)/(1 - q)\n")
    assert "short sum" in error


@pytest.mark.parametrize(("backend", "other"), [("geometric", "algebraic"), ("algebraic", "geometric")])
def test_check_says_what_ran(ct, backend, other):
    status, out, error = ct(*KNAPSACK, "--check", "--backend", backend)
    assert (status, out) == (0, "18\n")
    assert f"the {other} backend" in error and "poles in s cancel" in error


@pytest.mark.parametrize("problem", [KNAPSACK, MACMAHON])
def test_check_without_the_algebraic_backend(ct, monkeypatch, problem):
    monkeypatch.setattr("barvinok.checks.constant_terms.ALGEBRAIC_BUDGET", 0)
    status, _, error = ct(*problem, "--check", "--backend", "geometric")
    assert status == 0 and "another perturbation" in error


@pytest.mark.parametrize("problem", [KNAPSACK, MACMAHON])
@pytest.mark.parametrize("module", [geometric, solver])
def test_check_catches_a_corrupt_backend(ct, monkeypatch, module, problem):
    solve = module.solve

    def off_by_one(problem, *arguments):
        return [*solve(problem, *arguments), Quotient(Laurent.monomial((0,) * problem.kept), ())]

    monkeypatch.setattr(module, "solve", off_by_one)
    status, out, error = ct(*problem, "--check")
    assert (status, out) == (3, "") and "differs" in error


def test_check_catches_poles_that_do_not_cancel(ct, monkeypatch):
    eliminate = elimination.eliminate
    monkeypatch.setattr(elimination, "eliminate", lambda *arguments: eliminate(*arguments)[1:])
    status, _, error = ct(*KNAPSACK, "--check", "--backend", "algebraic")
    assert status == 3 and "do not cancel" in error
