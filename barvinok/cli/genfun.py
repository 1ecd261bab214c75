"""`barvinok genfun`."""

import argparse

import barvinok
from barvinok.cli import options as shared
from barvinok.cli.running import print_checks, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_file_arguments(parser)
    style = parser.add_mutually_exclusive_group()
    style.add_argument("--json", action="store_true", help="print a JSON object")
    style.add_argument("--latex", action="store_true", help="print LaTeX")
    shared.add_check_arguments(parser)


def run(options: argparse.Namespace) -> None:
    report: dict[str, object] = {}
    polyhedron = shared.read_polyhedron(options)
    function = barvinok.generating_function(
        polyhedron, check=options.check, threads=options.threads, report=report
    )
    print_checks(report)
    if options.json:
        print_json(
            {"expression": str(function), "variables": function.variables, "cones": len(function.terms)}
        )
    else:
        print(function.latex() if options.latex else function)
