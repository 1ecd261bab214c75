"""`barvinok convert`: a polyhedron in another file format."""

import argparse
import sys

from barvinok import formats


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the polyhedron, or - for standard input")
    parser.add_argument("--format", choices=formats.FORMAT_NAMES, help="FILE's format (default: by content)")
    parser.add_argument(
        "--to", choices=formats.WRITABLE_FORMAT_NAMES, required=True, help="the format to write"
    )


def run(options: argparse.Namespace) -> None:
    sys.stdout.write(formats.write(formats.read(options.file, format=options.format), options.to))
