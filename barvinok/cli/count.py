"""`barvinok count`."""

import argparse

from barvinok.cli import options as shared
from barvinok.counting import checked_count
from cones.integers import decimal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_file_arguments(parser)
    parser.add_argument(
        "--dilation", type=shared.integer, default=1, metavar="T", help="count the dilate T P"
    )
    parser.add_argument("--interior", action="store_true", help="count the relative interior")
    shared.add_run_arguments(parser)
    shared.add_route_arguments(parser)


def run(options: argparse.Namespace) -> None:
    polyhedron = shared.read_file(options)
    with shared.running(options) as method:
        found = checked_count(polyhedron, options.dilation, options.interior, method)
    text = decimal(found) if isinstance(found, int) else "infinite"
    if options.json:
        shared.print_json({"count": text}, method)
    else:
        print(text)
