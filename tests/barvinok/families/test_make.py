"""`barvinok make`, and the examples in data/."""

import re
from pathlib import Path

import pytest

from barvinok.cli.main import main
from barvinok.elliott import problems

DATA = Path(__file__).parents[3] / "data"
EXAMPLES = re.findall(
    r"^\| `(\S+)` \|.*?\| (\d+|infinite) \|", (DATA / "README.md").read_text(), re.MULTILINE
)


@pytest.mark.parametrize(
    ("arguments", "count"),
    [
        ("magic 4 12", 225351),  # Xin, "A Euclid style algorithm for MacMahon's partition analysis"
        ("knapsack 41 1 5 14", 18),
        ("birkhoff 4", 24),
        ("symmetric 4 4", 641),  # Chyzak, Mishna and Salvy, Table 3
        ("table 2,2 1,1,2", 4),
        ("cube 3 9", 1000),
        ("cross 4", 9),
        ("cross 3 2 --format cdd", 25),
        (f"knapsack {10**30} 1 1", 10**30 + 1),
    ],
)
def test_what_is_made_can_be_counted(arguments, count, capsys, tmp_path):
    assert main(["make", *arguments.split()]) == 0
    (tmp_path / "made").write_text(capsys.readouterr().out)
    assert main(["count", str(tmp_path / "made")]) == 0
    assert capsys.readouterr().out == f"{count}\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("magic", "make magic ORDER [SUM]"),
        ("magic 3 3 3", "make magic ORDER [SUM]"),
        ("knapsack 41", "TOTAL WEIGHT ..."),
        ("kronecker", "make kronecker R ..."),
        ("dyson", "make dyson A ..."),
        ("dyson 1 -2", "an exponent must be at least 0"),
        ("dyson" + " 1" * 101, "at most 100 variables"),
        ("morris 3 1 1", "make morris R K1 K2 K3"),
        ("morris 0 1 1 1", "variables must be at least 1"),
        ("morris 2 1 1 -1", "k3 must be at least 0"),
        ("hdd 3 --format cdd", "is an expression"),
        ("table 1,2 1 2", "R1,R2,... C1,C2,..."),
        ("table 1,,2 3", "expected an integer"),
        ("cube 2.5", "expected an integer"),
        ("birkhoff -1", "at least 1"),
        ("sphere 3", "invalid choice"),
    ],
)
def test_bad_arguments_get_one_line(arguments, cause, capsys):
    assert main(["make", *arguments.split()]) == 2
    output = capsys.readouterr()
    assert not output.out
    assert cause in output.err
    assert output.err.count("\n") == 1


@pytest.mark.parametrize(("family", "numbers"), [("hdd", [3]), ("sdd", [2]), ("kronecker", [3, 2, 2, 1])])
def test_expressions_are_written_for_ct(family, numbers, capsys):
    assert main(["make", family, *map(str, numbers)]) == 0
    assert capsys.readouterr().out == getattr(problems, family)(*numbers) + "\n"


def test_every_example_is_listed():
    assert {name for name, _ in EXAMPLES} == {path.name for path in DATA.iterdir()} - {"README.md", "results"}


@pytest.mark.parametrize(("name", "count"), EXAMPLES)
def test_examples_have_their_listed_counts(name, count, capsys):
    assert main(["count", str(DATA / name)]) == 0
    assert capsys.readouterr().out == f"{count}\n"
