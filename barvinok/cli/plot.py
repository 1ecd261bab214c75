"""`barvinok plot`."""

import argparse

from barvinok import plot
from barvinok.cli import options as shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_file_arguments(parser)
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="IMAGE", help="the file to write: .png, .svg or .pdf")
    add(
        "--kind",
        choices=("points", "cone", "ehrhart", "chambers"),
        help="default: chambers if there are parameters, else points",
    )
    add("--dilation", type=shared.integer, metavar="T", help="points: draw the dilate T P")
    add(
        "--vertex", type=shared.integer, metavar="N", help="cone: which vertex, from 1 in lexicographic order"
    )
    add(
        "--extent",
        type=shared.integer,
        metavar="N",
        help="ehrhart: the last dilation; chambers: the greatest size of a parameter",
    )


def run(options: argparse.Namespace) -> None:
    plot(
        shared.read_polyhedron(options),
        options.output,
        kind=options.kind,
        dilation=options.dilation,
        vertex=options.vertex,
        extent=options.extent,
    )
