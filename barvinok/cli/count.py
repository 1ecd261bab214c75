"""`barvinok count`."""

import argparse
from fractions import Fraction
from typing import Any

import barvinok
from barvinok.cli import options as shared
from barvinok.cli.inputs import respond_to_each
from barvinok.cli.running import Printout
from barvinok.cli.text import decimal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_file_arguments(parser, many=True)
    parser.add_argument(
        "--dilation", type=shared.integer, default=1, metavar="T", help="count the dilate T P"
    )
    parser.add_argument("--interior", action="store_true", help="count the relative interior")
    shared.add_weight_argument(parser, "add up this polynomial over the points")
    parser.add_argument(
        "--merge", action="store_true", help="print a formula as disjoint pieces, never as a sum"
    )
    language = parser.add_mutually_exclusive_group()
    language.add_argument("--latex", action="store_true", help="print a count with parameters as LaTeX")
    language.add_argument("--python", action="store_true", help="print the count as a Python function")
    language.add_argument("--c", action="store_true", help="print the count as a C function")
    shared.add_run_arguments(parser)
    shared.add_route_arguments(parser, "count")


def run(options: argparse.Namespace) -> int:
    weight, values = shared.weight_text(options), shared.parameter_values(options)

    def compute(polyhedron: barvinok.Polyhedron, **keywords: Any) -> Printout:
        # Among many polyhedra, no one file is named.
        if (options.python or options.c) and options.file is None and not options.json:
            raise barvinok.InputError(
                "a function does not fit on one line; add --json, or give one polyhedron"
            )
        found = barvinok.count(
            polyhedron,
            options.dilation,
            interior=options.interior,
            weight=weight,
            at=values or None,
            **keywords,
        )
        if isinstance(found, int | Fraction | float):
            text = "infinite" if isinstance(found, float) else decimal(found)
            plain = Printout(lambda: text, lambda: {"count": text})
        else:
            found = found.merged() if options.merge else found
            plain = Printout(
                found.latex if options.latex else found.__str__, lambda: _fields(found, options.latex)
            )
        return _as_function(found, plain, options.python) if options.python or options.c else plain

    # The values of `--at` go in with the weight, which may hold parameters too.
    return respond_to_each(options, compute, lambda entry, _: entry.read())


def _fields(formula: "barvinok.PiecewiseQuasiPolynomial", with_latex: bool) -> dict[str, object]:
    is_sum = formula.prints_as_sum
    lines = [
        {"value": value, "conditions": conditions} for value, conditions in formula.cases(merge=not is_sum)
    ]
    fields = {
        "parameters": formula.parameters,
        "isl": str(formula),
        "summands" if is_sum else "pieces": lines,
    }
    return {**fields, "latex": formula.latex()} if with_latex else {**fields}


def _as_function(found: Any, plain: Printout, in_python: bool) -> Printout:
    """A number or a formula as source code. The JSON has the code beside its usual keys."""
    if not isinstance(found, barvinok.PiecewiseQuasiPolynomial):
        found = barvinok.PiecewiseQuasiPolynomial.constant(found)
    source, key = (found.as_python, "python") if in_python else (found.as_c, "c")
    return Printout(source, lambda: {**plain.fields(), key: source()})
