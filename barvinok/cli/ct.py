"""`barvinok ct`: the constant term of an Elliott-rational function."""

import argparse
import json
import re
import warnings

from barvinok.elliott.constant_term import constant_term
from barvinok.elliott.result import RationalSum
from barvinok.elliott.text import Writer
from cones.errors import InputError, LimitError

# A fraction with more monomials than this, some megabytes of text, says less than the short sum does.
_MOST_MONOMIALS = 200_000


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
    form.add_argument("--terms", type=int, metavar="N", help="print the expansion below total degree N")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--backend", choices=("geometric", "algebraic"), default="geometric")
    parser.add_argument(
        "--check", action="store_true", help="compute again by another way; exit 3 if they differ"
    )
    parser.add_argument(
        "--threads", type=int, metavar="N", help="how many threads to use; all cores by default"
    )


def run(options: argparse.Namespace) -> None:
    if options.terms is not None and options.terms < 0:
        raise InputError("--terms must be at least 0")
    text = options.function
    if text == "-" or text.startswith("@"):
        from barvinok.formats.decoding import load

        options.file = text.removeprefix("@")
        text = load(options.file)
    eliminate, nonnegative, order = (
        None if names is None else ",".join(names)
        for names in (options.eliminate, options.nonnegative, options.order)
    )
    result = constant_term(
        text,
        eliminate=eliminate,
        nonnegative=nonnegative,
        order=order,
        backend=options.backend,
        check=options.check,
        threads=options.threads,
    )
    if result.checks:
        warnings.warn(f"checked: {'; '.join(result.checks)}", stacklevel=1)
    series = None if options.terms is None else tuple(result.series(options.terms).items())
    if series is not None and not options.json:
        print(Writer(result.names).polynomial(series))
        return
    shown = result if options.short_sum else _combined_unless_huge(result)
    if not options.json:
        print(shown)
        return
    answer: dict[str, object] = {"expression": str(shown), "variables": result.names}
    if series is not None:
        answer["series"] = Writer(result.names).polynomial(series)
    if options.check:
        answer["checks"] = result.checks
    print(json.dumps(answer))


def _combined_unless_huge(result: RationalSum) -> RationalSum:
    try:
        return result.combined(limit=_MOST_MONOMIALS)
    except LimitError:
        warnings.warn(
            "the result is too large for one reduced fraction, so it stays a short sum", stacklevel=1
        )
        return result
