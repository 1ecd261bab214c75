"""`barvinok make FAMILY ARGS...`: writes a member of a standard family."""

import argparse
import re
import sys
from collections.abc import Callable
from typing import NamedTuple

from barvinok import families
from barvinok.formats import write
from barvinok.polyhedron import Polyhedron
from cones.errors import InputError
from cones.integers import from_decimal


class _Family(NamedTuple):
    usage: str
    summary: str
    build: Callable[..., Polyhedron]


def _knapsack(total: int, *weights: int) -> Polyhedron:
    return families.knapsack(total, weights)


_POLYTOPES = {
    "magic": _Family("ORDER [SUM]", "magic squares", families.magic_squares),
    "birkhoff": _Family("ORDER [SUM]", "square matrices with equal row and column sums", families.birkhoff),
    "symmetric": _Family(
        "ORDER [SUM]", "symmetric matrices with equal row sums", families.symmetric_matrices
    ),
    "table": _Family("R1,R2,... C1,C2,...", "tables with these margins", families.contingency_tables),
    "knapsack": _Family("TOTAL WEIGHT...", "non-negative solutions of weights.x = TOTAL", _knapsack),
    "cube": _Family("DIMENSION [SIDE]", "0 <= x_i <= SIDE", families.cube),
    "cross": _Family("DIMENSION [RADIUS]", "|x_1| + ... + |x_n| <= RADIUS", families.cross_polytope),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "families (SUM, SIDE and RADIUS are 1 by default):\n" + "\n".join(
        f"  {name + ' ' + family.usage:<28}{family.summary}" for name, family in _POLYTOPES.items()
    )
    parser.add_argument("family", metavar="FAMILY", choices=_POLYTOPES, help="one of those below")
    parser.add_argument("arguments", metavar="ARGS", nargs="*", help="the family's integers")
    parser.add_argument("--format", default="latte", metavar="F", help="the format to write (default: latte)")


def run(options: argparse.Namespace) -> None:
    family = _POLYTOPES[options.family]
    slots, given = family.usage.split(), options.arguments
    needed = sum(not slot.startswith("[") for slot in slots)
    if len(given) < needed or (len(given) > len(slots) and not slots[-1].endswith("T...")):
        raise InputError(f"expected 'make {options.family} {family.usage}'")
    if "," in family.usage:
        polytope = family.build(*([_integer(word) for word in text.split(",")] for text in given))
    else:
        polytope = family.build(*map(_integer, given))
    sys.stdout.write(write(polytope, options.format))


def _integer(word: str) -> int:
    if not re.fullmatch(r"[+-]?[0-9]+", word.strip()):
        raise InputError(f"expected an integer, not {word!r:.40}")
    return from_decimal(word.strip())
