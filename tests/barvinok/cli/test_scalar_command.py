"""`barvinok scalar`."""

import subprocess
import sys

import pytest
from flint import fmpz_poly

CYCLES = "scalar exp(p1^2/2-p2/2-p2^2/4) exp(t*h2)"


def test_the_equation_and_its_initial_values(run):
    assert run(CYCLES) == (0, "2*(t - 1)*y' + t**2*y = 0\ny(0) = 1\n", "")
    assert run(f"{CYCLES} --latex").out == "2 (t - 1) y' + t^{2} y = 0\ny(0) = 1\n"
    assert run("scalar exp(p1) t^2*exp(t*h1)/3").out == "t*y' - (t + 2)*y = 0\ny''(0) = 2/3\n"


def test_each_flag_selects_its_output(run):
    assert run("scalar --graphs 1 --recurrence").out == "a(n) - (n - 1)*a(n - 2) = 0 for n >= 1\na(0) = 1\n"
    assert run("scalar --graphs 1 --system --terms 7").out == "y0' = t*y0\n1 0 1 0 3 0 15\n"
    assert run("scalar --graphs 1 --asymptotics").out.count("(numerical)") == 2
    assert run("scalar --graphs 0,1 --terms 6").out == run("scalar --tableaux 1 --terms 6").out
    assert run("scalar --graphs 3 --multi --loops 2 --terms 5").out == "1 0 2 0 47\n"
    assert run("scalar exp(e2-p2^2/4) --hammond 2").out == run("scalar --graphs 2 --hammond").out != ""


def test_json_has_the_equation_beside_every_other_part(run):
    fields = run(f"{CYCLES} --json --terms 6 --recurrence --system --asymptotics --hammond").json
    assert fields["ode"] == [["0", "0", "1"], ["-2", "2"]]
    assert (fields["order"], fields["degree"], fields["initial_values"]) == (1, 2, {"0": "1"})
    assert fields["terms"] == ["1", "0", "0", "1", "3", "12"]
    assert fields["recurrence"] == [["0", "2"], ["2", "-2"], [], ["-1"]]
    assert fields["system"]["denominator"] == ["-2", "2"]
    assert fields["hammond"]["variables"] == ["t1", "t2"]
    assert fields["asymptotics"]["classes"][0]["gamma"] == "-1/2"
    assert run("scalar exp(p1/2) exp(t*p1) --json --terms 3").json["terms"] == ["1", "1/2", "1/4"]


def test_json_has_the_first_terms_where_the_equation_is_out_of_reach(run):
    outcome = run("scalar --graphs 9 --terms 11 --json")
    # The only 9-regular graph on at most 10 vertices, besides the empty one, is the complete graph.
    assert outcome.json["terms"] == ["1", *["0"] * 9, "1"]
    assert "ode" not in outcome.json and outcome.err.startswith("note: the equation is left out: ")


def test_a_side_may_come_from_a_file(run):
    assert run("scalar @- exp(t*h2) --terms 5", "d1 - p1\n2 d2 + p2 + 1\n").out == "1 0 0 1 3\n"


def test_unknown_initial_values_leave_the_equation(run):
    status, out, err = run("scalar t*dt-1,d1 exp(t*h1)")
    assert (status, out) == (0, "t*y' - y = 0\n")
    assert err.startswith("note: the initial values are left out")
    assert run("scalar t*dt-1,d1 exp(t*h1) --initial 0,3 --terms 3").out == "0 3 0\n"


@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "exp(p1)",
        "exp(t h2) exp(p1)",
        "exp(p1) --hammond",
        "--graphs 1,x",
        "--graphs 3 --terms -1",
        "--graphs 3 --route dual",
        "--graphs 3 --estimate",
        "--graphs 12",
        "t*dt-1,d1 exp(t*h1) --terms 3",
    ],
)
def test_bad_input_gets_one_line(run, arguments):
    status, out, err = run(f"scalar {arguments}")
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_a_check_reports_or_exits_with_3(run, monkeypatch):
    monkeypatch.setattr("barvinok.checks.scalar_products.MOST_TERMS", 5)
    assert run("scalar --graphs 2 --check").err == (
        "checked: direct expansion for n < 5; counts of lattice points for n < 5\n"
    )
    monkeypatch.setattr("barvinok.scalar_products.exponentials.equation", lambda *_: [fmpz_poly([1])] * 2)
    assert run("scalar --graphs 2 --check")[:2] == (3, "")


def test_exponentials_import_little():
    script = (
        f"import sys; from barvinok.cli.main import main; main({CYCLES.split()} + ['--terms', '50']); "
        "print([name for name in ('sympy', 'barvinok.scalar_products.general') if name in sys.modules])"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert done.stdout.endswith("\n[]\n")
