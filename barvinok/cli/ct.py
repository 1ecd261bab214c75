"""`barvinok ct`: the constant term of an Elliott-rational function."""

import argparse
import os
import re
from typing import Any

from barvinok import InputError, constant_term
from barvinok.cli.fractions import combined_unless_huge
from barvinok.cli.options import add_run_arguments, integer
from barvinok.cli.running import Printout, respond
from barvinok.cli.text import file_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("function", metavar="EXPR|@FILE|-", help="the function, or where to read it")
    # An expression may begin with a minus sign, which argparse allows only to what it takes for a number.
    parser._negative_number_matcher = re.compile("-[^-]")
    lists = {
        "--eliminate": "take the constant term in these variables",
        "--nonnegative": "apply Omega>= in these variables",
        "--order": "the first variables of the field; kept ones come before the others by default",
    }
    for flag, purpose in lists.items():
        parser.add_argument(flag, metavar="A,B", action="append", help=purpose)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--short-sum", action="store_true", help="do not combine the result into one fraction")
    form.add_argument("--terms", type=integer, metavar="N", help="print the expansion below total degree N")
    add_run_arguments(parser)
    parser.set_defaults(backend=None)


def run(options: argparse.Namespace) -> None:
    if options.terms is not None and options.terms < 0:
        raise InputError("--terms must be at least 0")
    text = options.function
    if text == "-" or text.startswith("@"):
        options.file = text.removeprefix("@")
        text = file_text(options.file)
    elif os.path.isfile(text):
        raise InputError(f"to read the function from that file, write @{text}")
    eliminate, nonnegative, order = (
        None if names is None else ",".join(names)
        for names in (options.eliminate, options.nonnegative, options.order)
    )

    def compute(**keywords: Any) -> Printout:
        result = constant_term(text, eliminate=eliminate, nonnegative=nonnegative, order=order, **keywords)

        def texts() -> dict[str, str]:
            found = {} if options.terms is None else {"series": result.series_text(options.terms)}
            if options.terms is None or options.json:
                found["expression"] = str(result if options.short_sum else combined_unless_huge(result))
            return found

        return Printout(lambda: " ".join(texts().values()), lambda: {**texts(), "variables": result.names})

    respond(options, compute)
