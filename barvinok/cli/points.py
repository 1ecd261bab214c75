"""`barvinok points`."""

import argparse
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import islice
from time import monotonic
from typing import Any

from barvinok import InputError, LatticePoints, lattice_points
from barvinok.cli import options as shared
from barvinok.cli.running import Printout, lines_of, respond
from barvinok.cli.text import decimal, is_numeral, number

Row = tuple[int, ...]

# Points are written in batches, which grow while each takes less than this many seconds to find. So a point that is
# slow to come is shown at once.
BATCH_SECONDS = 0.002
# With this many points in a batch, writing costs next to nothing.
LARGEST_BATCH = 1024


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_file_arguments(parser)
    parser.add_argument("--dilation", type=shared.integer, default=1, metavar="T", help="use the dilate T P")
    parser.add_argument("--interior", action="store_true", help="use the relative interior")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--sample", type=shared.integer, metavar="N", help="draw N exactly uniform points, with replacement")
    add("--unrank", type=shared.integer, metavar="K", help="give the point that has K points before it")
    add("--rank", metavar="A,B,...", help="give the number of points before this one")
    add("--maximize", metavar="FORM", help="give a linear form's maximum, then a point that attains it")
    add("--minimize", metavar="FORM", help="give a linear form's minimum, then a point that attains it")
    parser.add_argument("--seed", type=shared.integer, metavar="S", help="make the samples repeatable")
    shared.add_run_arguments(parser, long_runs=False)


def run(options: argparse.Namespace) -> None:
    if options.seed is not None and options.sample is None:
        raise InputError("--seed needs --sample")
    polyhedron = shared.read_file(options)

    def compute(**keywords: Any) -> Printout | None:
        points = lattice_points(polyhedron, options.dilation, interior=options.interior, **keywords)
        if (answer := _single_answer(points, options)) is not None:
            return Printout(lambda: lines_of(answer), lambda: {**answer, "variables": points.names})
        found = iter(points) if options.sample is None else points.samples(options.sample, seed=options.seed)
        if options.json:
            _write_json(found, points.names)
        else:
            _write_lines(found)
        return None

    respond(options, compute)


def _single_answer(points: LatticePoints, options: argparse.Namespace) -> dict[str, str | list[str]] | None:
    if options.rank is not None:
        return {"rank": decimal(points.index(_point(options.rank, points)))}
    if options.unrank is not None:
        try:
            return {"point": _texts(points[options.unrank])}
        except IndexError:
            raise InputError(f"--unrank: there are only {decimal(points.size):.60} lattice points") from None
    if options.maximize is None and options.minimize is None:
        return None
    text = options.minimize if options.maximize is None else options.maximize
    objective = _numbers(text) if all(map(is_numeral, _words(text))) else text
    value, point = points.minimize(objective) if options.maximize is None else points.maximize(objective)
    return {
        "minimum" if options.maximize is None else "maximum": decimal(value),
        "point": list(map(decimal, point)),
    }


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,]+", text.strip().strip("()[]"))


def _numbers(text: str) -> list[int | Fraction]:
    return [number(word) for word in _words(text)]


def _point(text: str, points: LatticePoints) -> list[object]:
    """A set with several spaces has no `names`. Its points start with the name of their space, which may be empty."""
    if points.names or not (words := _words(text)):
        return [*_numbers(text)]
    return ["", *map(number, words)] if is_numeral(words[0]) else [words[0], *map(number, words[1:])]


def _texts(point: Iterable[int | str]) -> list[str]:
    return [entry if isinstance(entry, str) else decimal(entry) for entry in point]


def _batches(points: Iterator[Row], pattern: Callable[[int], str]) -> Iterable[list[str]]:
    size = 1
    while True:
        began, batch = monotonic(), list(islice(points, size))
        if not batch:
            return
        size = min(2 * size, LARGEST_BATCH) if monotonic() - began < BATCH_SECONDS else 1
        try:
            lines = [pattern(len(point)) % point for point in batch]
        except ValueError:  # past Python's limit on digits
            lines = [pattern(len(point)) % tuple(_texts(point)) for point in batch]
        yield lines


def _write_lines(points: Iterator[Row]) -> None:
    for lines in _batches(points, cache(lambda size: " ".join(["%s"] * size) + "\n")):
        print(end="".join(lines), flush=True)


def _write_json(points: Iterator[Row], names: tuple[str, ...]) -> None:
    """A batch at a time, so that memory stays constant."""
    import json

    opening, separator = f'{{"variables": {json.dumps(names)}, "points": [', None
    for items in _batches(points, cache(lambda size: "[" + ", ".join(['"%s"'] * size) + "]")):
        sys.stdout.write((separator or opening) + ", ".join(items))
        separator = ", "
    print("]}" if separator else opening + "]}")
