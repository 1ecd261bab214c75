"""`barvinok ct --roots` and `--all-roots`."""

import argparse
import json

import pytest

from barvinok import InputError
from barvinok.cli import roots
from barvinok.cli.options import add_run_arguments, integer

DEDEKIND = "(x+1)(x^37+1)/((x-1)(x^37-1))"


@pytest.fixture(params=["alone", "ct"])
def command(request, run, capsys):
    """Gives the output and the messages, from a parser that has only what the module needs or from `barvinok ct`."""
    if request.param == "ct":
        return lambda line: run(f"ct {line}")[1:]
    parser = argparse.ArgumentParser(exit_on_error=False)
    parser.add_argument("function")
    for flag in ("--eliminate", "--nonnegative", "--order"):
        parser.add_argument(flag, action="append")
    parser.add_argument("--short-sum", action="store_true")
    parser.add_argument("--terms", type=integer)
    add_run_arguments(parser)
    parser.set_defaults(backend=None)
    roots.add_arguments(parser)

    def alone(line):
        try:
            options = parser.parse_args(line.split())
            assert roots.is_wanted(options)
            roots.run(options, options.function)
        except (InputError, argparse.ArgumentError) as error:
            return "", f"barvinok: {error}\n"
        return tuple(capsys.readouterr())

    return alone


# The Dedekind sum is -4 n s(37, 101) by Euclid's algorithm. The others are geometric series.
@pytest.mark.parametrize(
    ("line", "printed"),
    [
        (f"{DEDEKIND} --roots x=101", "-36"),
        (f"{DEDEKIND} --roots x=101 --backend algebraic", "-36"),
        ("1/(1-x) --roots x=10", "9/2"),
        ("1/(1-2x) --all-roots x=5", "-5/31"),
        ("1/(1-2x) --roots x=5", "26/31"),
        ("1/(1-t*x) --all-roots x=4", "4/(1 - t**4)"),
        ("1/(1-t*x) --all-roots x=4 --short-sum", "4/(1 - t**4)"),
        ("1/(1-t*x) --roots x=3 --terms 4", "2 - t - t**2 + 2*t**3"),
        ("1/(s-t*x) --all-roots x=2 --order t", "2/(s*(1 - t**2/s**2))"),
    ],
)
def test_answers(command, line, printed):
    assert command(line) == (f"{printed}\n", "")


def test_json_and_check(command):
    out, err = command(f"{DEDEKIND} --roots x=101 --json --check")
    fields = json.loads(out)
    assert (fields["expression"], fields["variables"]) == ("-36", [])
    assert err == f"checked: {fields['checks'][0]}\n"
    fields = json.loads(command("1/(1-t*x) --all-roots x=2 --json --terms 3")[0])
    assert (fields["expression"], fields["series"], fields["variables"]) == (
        "2/(1 - t**2)",
        "2 + 2*t**2",
        ["t"],
    )


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--all-roots x=5", "has a pole at one of the summed roots, where x = 1"),
        ("--roots x", "expected a variable and a modulus"),
        ("--roots x=2.5", "expected an integer"),
        ("--roots x=-3", "the modulus must be at least 1"),
        ("--roots 2=3", "is not a variable's name"),
        ("--roots x=3 --all-roots x=3", "once"),
        ("--roots x=3 --roots y=3", "once"),
        ("--roots x=3 --eliminate x", "--roots does not go with --eliminate"),
        ("--all-roots x=3 --nonnegative y", "--all-roots does not go with --nonnegative"),
        ("--roots x=3 --terms 2", "--terms needs a variable besides x"),
        ("--roots x=3 --estimate", "do not apply to sums over roots of unity"),
    ],
)
def test_refusals(command, flags, cause):
    out, err = command(f"1/(1-x) {flags}")
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err
