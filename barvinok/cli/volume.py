"""`barvinok volume`."""

import argparse

from barvinok.cli import options as shared
from barvinok.volumes import checked_volume
from cones.integers import decimal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_file_arguments(parser)
    shared.add_run_arguments(parser)
    shared.add_route_arguments(parser)


def run(options: argparse.Namespace) -> None:
    polytope = shared.read_file(options)
    with shared.running(options) as method:
        text = decimal(checked_volume(polytope, method))
    if options.json:
        shared.print_json({"volume": text}, method)
    else:
        print(text)
