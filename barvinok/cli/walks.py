"""`barvinok walks`: lattice walks with any steps, counted by their length."""

import argparse
from typing import Any

import barvinok
from barvinok.cli.options import allow_leading_minus, formula_text, integer
from barvinok.cli.running import Printout, respond
from barvinok.cli.text import decimal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "steps",
        metavar="STEPS|@FILE|-",
        help="the steps, such as 'x + 1/x + y^2 + 1/y': c x^a y^b is the step (a, b) with the weight c; "
        "a single variable is the height",
    )
    allow_leading_minus(parser)
    add(
        "--region",
        default="plane",
        metavar="R",
        help="plane, the default; half (y >= 0); strip:H (0 <= y <= H, so H + 1 heights); quarter (x, y >= 0); "
        "slit (no step ends at (x, 0) with x <= 0, the origin included); or half-slit (both half and slit)",
    )
    add("--start", metavar="X,Y", help="where the walks begin, by default at 0,0; one number is the height")
    add(
        "--end",
        metavar="X,Y",
        help="where they end, by default anywhere; 'any' frees a coordinate, as in any,0; one number is the height",
    )
    add(
        "--terms",
        type=integer,
        metavar="N",
        help="count the walks of the lengths 0 to N - 1, in place of finding their generating function in t",
    )
    add("--json", action="store_true", help="print a JSON object, with the counts as strings under 'terms'")
    add("--check", action="store_true", help="count again in an independent way; exit 3 on a mismatch")
    parser.set_defaults(estimate=False)


def run(options: argparse.Namespace) -> None:
    text = formula_text(options.steps, options)

    def compute(**keywords: Any) -> Printout:
        keywords |= {"region": options.region, "start": options.start, "end": options.end}
        if options.terms is None:
            function = barvinok.walks(text, **keywords)
            return Printout(lambda: str(function), lambda: _function_fields(function))
        series = barvinok.walks(text, terms=options.terms, **keywords)
        return Printout(
            series.series_text,
            lambda: {
                "terms": list(map(decimal, series.coefficients())),
                "series": series.series_text(),
                **_formula_fields(series.closed_form),
            },
        )

    respond(options, compute)


def _function_fields(function: "barvinok.RationalSum | barvinok.AlgebraicSeries") -> dict[str, object]:
    if isinstance(function, barvinok.RationalSum):
        return _formula_fields(function)
    return {"series": function.first_terms().series_text(), **_formula_fields(function)}


def _formula_fields(function: "barvinok.RationalSum | barvinok.AlgebraicSeries | None") -> dict[str, object]:
    fields: dict[str, object] = {"variables": ["t"]}
    if isinstance(function, barvinok.RationalSum):
        fields["expression"] = str(function)
    elif function is not None:
        fields |= {"minimal_polynomial": function.minimal_polynomial, "unknown": function.unknown}
    return fields
