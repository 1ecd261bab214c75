"""`barvinok ehrhart`."""

import argparse
import warnings
from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any

import barvinok
from barvinok.cli import grading as graded
from barvinok.cli import options as shared
from barvinok.cli.inputs import respond_to_each
from barvinok.cli.running import Printout, lines_of
from barvinok.cli.text import decimal

if TYPE_CHECKING:
    Series = barvinok.EhrhartSeries | barvinok.WeightedSeries

DEFAULT_TERMS = 3  # in JSON


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_file_arguments(parser, many=True)
    parser.add_argument(
        "--terms", type=shared.integer, metavar="N", help="give the counts at the dilations 0..N-1"
    )
    parser.add_argument(
        "--dilation", type=shared.integer, metavar="T", help="give the count at the dilation T"
    )
    parser.add_argument("--quasipolynomial", action="store_true", help="give the quasi-polynomial")
    parser.add_argument(
        "--top",
        type=shared.integer,
        metavar="K",
        help="give only the quasi-polynomial's K highest coefficients; --dilation then evaluates them",
    )
    parser.add_argument("--interior", action="store_true", help="count the relative interior")
    graded.add_argument(parser)
    parser.add_argument("--latex", action="store_true", help="print LaTeX")
    shared.add_weight_argument(parser, "let each point count for this polynomial's value")
    shared.add_run_arguments(parser)
    shared.add_route_arguments(parser, "series")


def run(options: argparse.Namespace) -> int:
    for name in ("terms",) if options.grading else ("terms", "dilation"):
        if (getattr(options, name) or 0) < 0:
            raise barvinok.InputError(f"--{name} cannot be negative")
    if options.top is not None and options.top < 1:
        raise barvinok.InputError("--top must be at least 1")
    if options.top is not None and (options.quasipolynomial or options.terms is not None):
        raise barvinok.InputError(
            "--top gives no whole counts, so it does not go with --quasipolynomial or --terms"
        )
    weight = shared.weight_text(options)

    def compute(polytope: barvinok.Polyhedron, grading: object, **keywords: Any) -> Printout:
        keywords |= {"interior": options.interior, "weight": weight}
        if options.top is not None:
            return _top(
                barvinok.top_coefficients(polytope, options.top, grading=grading, **keywords), options
            )
        try:
            if grading is None:
                series = barvinok.ehrhart_series(polytope, **keywords)
            else:
                series = barvinok.hilbert_series(polytope, grading, **keywords)
        except barvinok.SeriesTooLarge as error:
            if options.quasipolynomial or (options.terms is None and options.dilation is None):
                raise
            note = f"the series is too large to write out ({error.cause}), so each dilation is counted"
            warnings.warn(note, stacklevel=1)
            return _counted(polytope, options, keywords | {"grading": grading})
        more = {} if grading is None else graded.remarks(series, options)
        return Printout(lambda: "\n".join(_lines(series, options)), lambda: _fields(series, options) | more)

    return respond_to_each(options, partial(graded.by_default, compute, options.grading), graded.read_entry)


def _counted(
    polytope: barvinok.Polyhedron, options: argparse.Namespace, keywords: dict[str, Any]
) -> Printout:
    dilations = chain(range(options.terms or 0), [] if options.dilation is None else [options.dilation])
    counts = _texts(barvinok.ehrhart_terms(polytope, dilations, **keywords))
    fields: dict[str, str | list[str]] = {} if options.terms is None else {"terms": counts[: options.terms]}
    if options.dilation is not None:
        fields["count"] = counts[-1]
    return Printout(lambda: lines_of(fields), lambda: {"numerator": None, "denominator": None, **fields})


def _top(top: "barvinok.TopCoefficients", options: argparse.Namespace) -> Printout:
    def values() -> list[str]:
        return _texts(top.coefficient(power, options.dilation) for power in top.powers)

    def text() -> str:
        formulas = top.latex() if options.latex else str(top)
        return formulas if options.dilation is None else f"{formulas}\n{' '.join(values()) or 0}"

    def fields() -> dict[str, object]:
        found: dict[str, object] = {
            "powers": list(top.powers),
            "coefficients": list(map(top.formula, top.powers)),
            "step": decimal(top.step),
        }
        if options.dilation is not None:
            found["values"] = values()
        if options.latex:
            found["latex"] = top.latex()
        return found

    return Printout(text, fields)


def _texts(numbers: Iterable[int | Fraction]) -> list[str]:
    return [decimal(number) for number in numbers]


def _fields(series: "Series", options: argparse.Namespace) -> dict[str, object]:
    fields: dict[str, object] = {
        "numerator": _texts(series.numerator),
        "denominator": {str(k): power for k, power in series.denominator.items()},
        "terms": _texts(series.terms(DEFAULT_TERMS if options.terms is None else options.terms)),
        "period": decimal(series.period),
        "expression": str(series),
    }
    if isinstance(series, barvinok.EhrhartSeries) and series.h_star is not None and not options.interior:
        fields["h_star"] = _texts(series.h_star)
    if options.dilation is not None:
        fields["count"] = decimal(series(options.dilation))
    if options.quasipolynomial:
        fields["quasipolynomial"] = [_texts(row) for row in series.quasipolynomial().constituents()]
    if options.latex:
        fields["latex"] = series.latex()
    return fields


def _lines(series: "Series", options: argparse.Namespace) -> list[str]:
    """The series, then whatever else was asked for."""
    lines = [series.latex() if options.latex else str(series)]
    if options.quasipolynomial:
        lines.append(series.quasipolynomial().latex() if options.latex else str(series.quasipolynomial()))
    if options.terms is not None:
        lines.append(" ".join(_texts(series.terms(options.terms))))
    if options.dilation is not None:
        lines.append(decimal(series(options.dilation)))
    return lines
