"""`barvinok convert`: a polyhedron in another file format."""

import argparse
import sys

from barvinok import formats
from barvinok.cli.options import add_file_arguments, read_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    parser.add_argument(
        "--to", choices=formats.WRITABLE_FORMAT_NAMES, required=True, help="the format to write"
    )


def run(options: argparse.Namespace) -> None:
    sys.stdout.write(formats.write(read_file(options), options.to))
