"""`barvinok ct`: the constant term of a function."""

import argparse
import os
from contextlib import suppress
from typing import Any

from barvinok import InputError, RationalSum, constant_term
from barvinok.cli import roots
from barvinok.cli.fractions import combined_unless_huge
from barvinok.cli.options import add_run_arguments, allow_leading_minus, formula_text, integer
from barvinok.cli.running import Printout, respond
from barvinok.cli.text import decimal

# Past this degree a series is likely to be sparse, and a list of all its coefficients would be mostly zeros.
_MOST_LISTED = 10**5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("function", metavar="EXPR|@FILE|-", help="the function, or where to read it")
    allow_leading_minus(parser)
    lists = {
        "--eliminate": "take the constant term in these variables",
        "--nonnegative": "apply Omega>= in these variables",
        "--order": "the first variables or monomials of the field; kept ones come before the others by default",
    }
    for flag, purpose in lists.items():
        parser.add_argument(flag, metavar="A,B", action="append", help=purpose)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--short-sum", action="store_true", help="do not combine the result into one fraction")
    form.add_argument("--terms", type=integer, metavar="N", help="print the expansion below total degree N")
    parser.add_argument(
        "--in",
        dest="counted",
        metavar="A,B",
        action="append",
        help="for --terms, count the degree in these variables alone",
    )
    roots.add_arguments(parser)
    add_run_arguments(parser)
    parser.set_defaults(backend=None)


def run(options: argparse.Namespace) -> None:
    if options.terms is not None and options.terms < 0:
        raise InputError("--terms must be at least 0")
    if options.counted is not None and options.terms is None:
        raise InputError("--in goes only with --terms")
    text = formula_text(options.function, options)
    if text is options.function and os.path.isfile(text):
        raise InputError(f"to read the function from that file, write @{text}")
    if roots.is_wanted(options):
        roots.run(options, text)
        return
    eliminate, nonnegative, order, counted = (
        None if names is None else ",".join(names)
        for names in (options.eliminate, options.nonnegative, options.order, options.counted)
    )

    def compute(**keywords: Any) -> Printout:
        keywords |= {"eliminate": eliminate, "nonnegative": nonnegative, "order": order}
        if options.terms is None:
            return _closed_form(constant_term(text, **keywords), options.short_sum)
        return _first_terms(constant_term(text, terms=options.terms, weights=counted, **keywords))

    respond(options, compute)


def _closed_form(result: Any, as_short_sum: bool = False) -> Printout:
    """Of a `RationalSum` or an `AlgebraicSeries`."""
    if isinstance(result, RationalSum):

        def expression() -> str:
            return str(result if as_short_sum else combined_unless_huge(result))

        return Printout(expression, lambda: {"expression": expression(), "variables": result.names})

    def fields() -> dict[str, object]:
        return {
            "minimal_polynomial": result.minimal_polynomial,
            "unknown": result.unknown,
            "series": result.first_terms().series_text(),
            "variables": result.names,
        }

    return Printout(lambda: str(result), fields)


def _first_terms(result: Any) -> Printout:
    """Of a `TruncatedSeries`."""

    def fields() -> dict[str, object]:
        found: dict[str, object] = {"series": result.series_text()}
        if result.closed_form is not None:
            found |= {
                key: value
                for key, value in _closed_form(result.closed_form).fields().items()
                if key != "series"
            }
        with suppress(InputError):  # it is no power series in one variable
            if result.degree <= _MOST_LISTED:
                found["terms"] = list(map(decimal, result.coefficients()))
        return found | {"variables": result.names}

    return Printout(result.series_text, fields)
