"""The command `walks`. The expected values are those of Xin's thesis, chapter 4."""

import json

from barvinok.cli.main import main


def printed(capsys, *arguments):
    assert main(["walks", *arguments]) == 0
    return capsys.readouterr().out


def test_terms_come_with_a_cheap_equation(capsys):
    arguments = "x + 1/x + y + 1/y", "--region", "slit", "--end", "0,-1", "--terms", "7", "--json", "--check"
    fields = json.loads(printed(capsys, *arguments))
    assert fields["terms"] == ["0", "1", "0", "4", "0", "32", "0"]
    assert (fields["minimal_polynomial"], fields["unknown"]) == ("4*t*z**2 - z + t", "z")
    assert len(fields["checks"]) == 2


def test_a_rational_function_from_a_file(capsys, tmp_path):
    (path := tmp_path / "steps").write_text("x + 1/x  # up and down\n")
    fields = json.loads(printed(capsys, f"@{path}", "--region", "strip:3", "--end", "0", "--json"))
    assert fields["expression"] == "(1 - 2*t**2)/(1 - 3*t**2 + t**4)"


def test_arguments_may_begin_with_a_minus_sign(capsys):
    assert printed(capsys, "-x + 1/y", "--start", "-1,0", "--end", "0,-1", "--terms", "4") == "-2*t**2\n"


def test_a_request_for_terms_is_one_line(capsys):
    assert main(["walks", "x y + 1/x + 1/y", "--region", "quarter"]) != 0
    (line,) = capsys.readouterr().err.splitlines()
    assert "--terms N" in line
