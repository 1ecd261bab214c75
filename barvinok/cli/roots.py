"""`barvinok ct --roots`: the sum of a rational function over roots of unity."""

import argparse
import re
from typing import Any

import barvinok
from barvinok.cli.options import integer
from barvinok.cli.running import Printout, respond
from barvinok.cli.text import decimal

# The flags of `barvinok ct` that do not apply, by the names of their values.
_REFUSED = {"eliminate": "--eliminate", "nonnegative": "--nonnegative", "counted": "--in"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags = {
        "--roots": "sum over the N-th roots of unity other than 1, as values of X",
        "--all-roots": "the same, with the root 1",
    }
    for flag, purpose in flags.items():
        parser.add_argument(flag, type=_assignment, metavar="X=N", action="append", help=purpose)


def is_wanted(options: argparse.Namespace) -> bool:
    return bool(options.roots or options.all_roots)


def run(options: argparse.Namespace, text: str) -> None:
    """`options` are those of `barvinok ct`, and `text` is its function."""
    flag = "--roots" if options.roots else "--all-roots"
    (variable, n), *others = (options.roots or []) + (options.all_roots or [])
    if others:
        raise barvinok.InputError("give --roots or --all-roots once: only one variable can be summed over")
    for name, other in _REFUSED.items():
        if getattr(options, name, None) is not None:
            raise barvinok.InputError(f"{flag} does not go with {other}")
    order = None if options.order is None else ",".join(options.order)

    def compute(**keywords: Any) -> Printout:
        result = barvinok.root_sum(text, variable, n, include_one=not options.roots, order=order, **keywords)
        if isinstance(result, barvinok.RationalSum):
            return _function_printout(result, options)
        if options.terms is not None:
            raise barvinok.InputError(
                f"--terms needs a variable besides {variable}, since this sum is a number"
            )
        return Printout(lambda: decimal(result), lambda: {"expression": decimal(result), "variables": []})

    respond(options, compute)


def _function_printout(result: barvinok.RationalSum, options: argparse.Namespace) -> Printout:
    from barvinok.cli.fractions import combined_unless_huge

    def expression() -> str:
        return str(result if options.short_sum else combined_unless_huge(result))

    def series() -> str:
        return result.series_text(options.terms)

    if options.terms is None:
        return Printout(expression, lambda: {"expression": expression(), "variables": result.names})
    return Printout(
        series, lambda: {"series": series(), "expression": expression(), "variables": result.names}
    )


def _assignment(text: str) -> tuple[str, int]:
    if not (match := re.fullmatch(r"([^=]+)=(.+)", text)):
        raise argparse.ArgumentTypeError(f"expected a variable and a modulus, as in x=101, not {text!r:.40}")
    return match[1].strip(), integer(match[2])
