"""`barvinok make FAMILY ARGS...`: writes a member of a standard family."""

import argparse
import re
import sys
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from barvinok import InputError, Polyhedron, families, write
from barvinok.cli.text import from_decimal


class _Recipe(NamedTuple):
    usage: str
    summary: str
    build: Callable[..., Polyhedron | str]


def _knapsack(total: int, *weights: int) -> Polyhedron:
    return families.knapsack(total, weights)


def _problem(name: str) -> Callable[..., str]:
    return lambda *numbers: getattr(import_module("barvinok.elliott.problems"), name)(*numbers) + "\n"


_FAMILIES = {
    "magic": _Recipe("ORDER [SUM]", "magic squares", families.magic_squares),
    "birkhoff": _Recipe("ORDER [SUM]", "square matrices with equal row and column sums", families.birkhoff),
    "symmetric": _Recipe("ORDER [SUM]", "symmetric ones with equal row sums", families.symmetric_matrices),
    "table": _Recipe("R1,R2,... C1,C2,...", "tables with these margins", families.contingency_tables),
    "knapsack": _Recipe("TOTAL WEIGHT ...", "non-negative solutions of weights.x = TOTAL", _knapsack),
    "cube": _Recipe("DIMENSION [SIDE]", "0 <= x_i <= SIDE", families.cube),
    "cross": _Recipe("DIMENSION [RADIUS]", "|x_1| + ... + |x_n| <= RADIUS", families.cross_polytope),
    "hdd": _Recipe("K", "for ct: G_K(q), balanced weightings of the K-cube", _problem("hdd")),
    "sdd": _Recipe("K", "for ct: W_K(q), invariants of K qubits", _problem("sdd")),
    "kronecker": _Recipe("R ...", "for ct: Kronecker coefficients of the (m - R, R)", _problem("kronecker")),
    "dyson": _Recipe("A ...", "for ct: Dyson's product with these exponents", _problem("dyson")),
    "morris": _Recipe("R K1 K2 K3", "for ct: Morris's product in R variables", _problem("morris")),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "families (SUM, SIDE and RADIUS are 1 by default):\n" + "\n".join(
        f"  {name + ' ' + family.usage:<28}{family.summary}" for name, family in _FAMILIES.items()
    )
    parser.add_argument("family", metavar="FAMILY", choices=_FAMILIES, help="one of those below")
    parser.add_argument("arguments", metavar="ARGS", nargs="*", help="the family's integers")
    parser.add_argument("--format", metavar="F", help="the format of a polytope (default: latte)")


def run(options: argparse.Namespace) -> None:
    family = _FAMILIES[options.family]
    slots, given = family.usage.split(), options.arguments
    needed = sum(slot[0].isalpha() for slot in slots)
    if len(given) < needed or (len(given) > len(slots) and slots[-1] != "..."):
        raise InputError(f"expected 'make {options.family} {family.usage}'")
    if "," in family.usage:
        made = family.build(*([_integer(word) for word in text.split(",")] for text in given))
    else:
        made = family.build(*map(_integer, given))
    if isinstance(made, str) and options.format is not None:
        raise InputError(f"--format is for polytopes, and {options.family} is an expression")
    sys.stdout.write(made if isinstance(made, str) else write(made, options.format or "latte"))


def _integer(word: str) -> int:
    if not re.fullmatch(r"[+-]?[0-9]+", word.strip()):
        raise InputError(f"expected an integer, not {word!r:.40}")
    return from_decimal(word.strip())
