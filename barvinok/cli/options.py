"""The arguments that several commands share."""

import argparse
import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, cast

import barvinok
from barvinok.cli.text import file_text, from_decimal

if TYPE_CHECKING:
    AnySet = barvinok.Polyhedron | barvinok.IntegerSet

Reader = Callable[[barvinok.Entry, argparse.Namespace], "AnySet"]


def integer(text: str) -> int:
    """An argument of any length."""
    if not re.fullmatch(r"[+-]?[0-9]+", text.strip()):
        raise argparse.ArgumentTypeError(f"expected an integer, not {text!r:.40}")
    return from_decimal(text.strip())


def size_in_bytes(text: str) -> int:
    """An argument such as 500M or 1.5G. Each unit is 1024 times the one before."""
    match = re.fullmatch(r"([0-9]{1,30})(?:\.([0-9]{1,30}))? ?(?:([KMGT])I?)?B?", text.strip().upper())
    if match:
        whole, decimals, unit = match.groups("")
        if size := int(whole + decimals) * 1024 ** ("", *"KMGT").index(unit) // 10 ** len(decimals):
            return int(size)
    raise argparse.ArgumentTypeError(f"expected a positive size such as 500M or 2G, not {text!r:.40}")


def add_file_arguments(parser: argparse.ArgumentParser, *, many: bool = False) -> None:
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        help="a polyhedron or other set in any format that is read, or - for standard input",
    )
    if many:
        purpose = "more files; each polyhedron, also of a PALP list, then gets one line"
        add("more_files", metavar="FILE", nargs="*", default=[], help=purpose)
    add(
        "--format", choices=barvinok.choices("format"), help="the file's format, if its content does not tell"
    )
    add(
        "--all-integer",
        action="store_true",
        help="count an LP or MPS file's continuous variables as integers",
    )
    add("--at", metavar="n=5,m=7", help="give values to some or all of the parameters")


def read_file(options: argparse.Namespace) -> "AnySet":
    polyhedron = barvinok.read(options.file, format=options.format, all_integer=options.all_integer)
    return _at_values(polyhedron, options)


def read_polyhedron(options: argparse.Namespace) -> barvinok.Polyhedron:
    """For a function that needs one convex set. It refuses any other itself."""
    return cast(barvinok.Polyhedron, read_file(options))


def read_files(options: argparse.Namespace) -> Iterator[barvinok.Entry]:
    for path in (options.file, *options.more_files):
        yield from barvinok.read_all(path, format=options.format, all_integer=options.all_integer)


def read_entry(entry: barvinok.Entry, options: argparse.Namespace) -> "AnySet":
    return _at_values(entry.read(), options)


def ungraded_cone(error: barvinok.InputError) -> barvinok.Polyhedron | None:
    """The cone of a Normaliz file that was refused only because it has no grading."""
    return getattr(error, "ungraded_cone", None)


def _at_values(polyhedron: "AnySet", options: argparse.Namespace) -> "AnySet":
    return polyhedron if options.at is None else polyhedron.at(parameter_values(options))


def parameter_values(options: argparse.Namespace) -> dict[str, int]:
    values: dict[str, int] = {}
    if options.at is None:
        return values
    # A comma between brackets belongs to a name, such as a[1,2].
    for item in re.split(r",(?![^[]*\])", options.at):
        if not (match := re.fullmatch(r"\s*([^=\s]+)\s*=\s*([+-]?[0-9]+)\s*", item)):
            cause = f"--at takes integer values by name, as in n=5,m=7, not {item.strip()!r:.40}"
            raise barvinok.InputError(cause)
        if match[1] in values:
            raise barvinok.InputError(f"two values for the parameter {match[1]}")
        values[match[1]] = from_decimal(match[2])
    return values


def add_weight_argument(parser: argparse.ArgumentParser, purpose: str) -> None:
    parser.add_argument("--weight", metavar="POLY", help=f"{purpose}; @FILE reads it from a file")


def allow_leading_minus(parser: argparse.ArgumentParser) -> None:
    """For formulas and points. argparse allows a minus sign only to what it takes for a number."""
    parser._negative_number_matcher = re.compile("-(?!h$)[^-]")


def formula_text(argument: str, options: argparse.Namespace) -> str:
    """The argument itself, or for @FILE and - the text of the file, which refusals then name."""
    if argument != "-" and not argument.startswith("@"):
        return argument
    options.file = argument.removeprefix("@")
    return file_text(options.file)


def weight_text(options: argparse.Namespace) -> str | None:
    return None if options.weight is None else given_or_read(options.weight)


def given_or_read(argument: str) -> str:
    """The argument itself, or for @FILE the text of the file."""
    return file_text(argument[1:]) if argument.startswith("@") else argument


def add_check_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--check", action="store_true", help="compute again in an independent way; exit 3 on a mismatch")
    add("--threads", type=integer, metavar="N", help="how many threads to use; by default one for each core")


def add_run_arguments(
    parser: argparse.ArgumentParser, *, backends: bool = True, long_runs: bool = True
) -> None:
    """A command that has no use for some flags leaves them out of its help, but still says why it refuses them."""

    def purpose(text: str, is_offered: bool) -> str:
        return text if is_offered else argparse.SUPPRESS

    add = parser.add_argument
    add("--json", action="store_true", help="print a JSON object, with long integers as strings")
    add(
        "--backend",
        choices=barvinok.choices("backend"),
        default="geometric",
        help=purpose("insist on Barvinok's cones, or on Xin's partial fractions", backends),
    )
    add_check_arguments(parser)
    add(
        "--checkpoint",
        metavar="DIR",
        help=purpose("save the work in this folder, and resume from it", long_runs),
    )
    add(
        "--scheduler", metavar="ADDRESS", help=purpose("run on the workers of this Dask scheduler", long_runs)
    )
    add(
        "--estimate",
        action="store_true",
        help=purpose("predict each route's time, name the choice, and stop", long_runs),
    )


def add_route_arguments(parser: argparse.ArgumentParser, result: str) -> None:
    parser.add_argument(
        "--route",
        choices=barvinok.choices("route"),
        metavar="{" + ",".join(barvinok.choices("route", result)) + "}",
        default="auto",
        help="force one way of computing",
    )
    parser.add_argument(
        "--vertices", choices=barvinok.choices("vertices"), default="auto", help="who finds the vertices"
    )
    add_memory_argument(parser)


def add_memory_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--memory",
        type=size_in_bytes,
        metavar="SIZE",
        help="the most memory for a route's tables, such as 2G; by default half of what is available",
    )
