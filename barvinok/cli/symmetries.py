"""`barvinok symmetries`."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import barvinok
from barvinok.cli import options as shared
from barvinok.cli.running import print_json
from barvinok.cli.text import decimal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_file_arguments(parser)
    parser.add_argument(
        "--json", action="store_true", help="print a JSON object, with long integers as strings"
    )


def run(options: argparse.Namespace) -> None:
    with _without_matplotlib():
        group = barvinok.symmetries(_read(options))
    if not options.json:
        print(group)
        return
    generators = [
        {
            "matrix": [list(map(decimal, row)) for row in matrix],
            "translation": list(map(decimal, translation)),
        }
        for matrix, translation in group.generators
    ]
    orbits = [
        {"size": size, "representative": list(map(decimal, representative)), "kind": kind}
        for size, representative, kind in group.orbits
    ]
    print_json({"order": decimal(group.order), "generators": generators, "orbits": orbits})


@contextmanager
def _without_matplotlib() -> Iterator[None]:
    """igraph imports matplotlib if it can, which takes a second. A module that is None cannot be imported."""
    modules: dict[str, Any] = sys.modules
    modules.setdefault("matplotlib", None)
    try:
        yield
    finally:
        if modules["matplotlib"] is None:
            del modules["matplotlib"]


def _read(options: argparse.Namespace) -> barvinok.Polyhedron:
    """A Normaliz cone without a grading has no slice to count in, but it has symmetries."""
    try:
        return shared.read_polyhedron(options)
    except barvinok.InputError as error:
        cone = shared.ungraded_cone(error)
        if cone is None:
            raise
        return cone
