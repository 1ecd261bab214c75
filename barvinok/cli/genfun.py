"""`barvinok genfun`."""

import argparse

from barvinok.cli import options as shared
from barvinok.generating import generating_function


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_file_arguments(parser)
    style = parser.add_mutually_exclusive_group()
    style.add_argument("--json", action="store_true", help="print a JSON object")
    style.add_argument("--latex", action="store_true", help="print LaTeX")


def run(options: argparse.Namespace) -> None:
    function = generating_function(shared.read_file(options))
    if options.json:
        shared.print_json(
            {"expression": str(function), "variables": function.variables, "cones": len(function.terms)}
        )
    else:
        print(function.latex() if options.latex else function)
