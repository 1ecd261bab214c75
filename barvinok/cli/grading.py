"""The flag `--grading` of `barvinok ehrhart`, and what a series by degree adds to its output."""

import argparse
import re
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import barvinok
from barvinok.cli import options as shared
from barvinok.cli.text import decimal

if TYPE_CHECKING:
    Series = barvinok.EhrhartSeries | barvinok.WeightedSeries

Result = TypeVar("Result")

OWN = "file"


def add_argument(parser: argparse.ArgumentParser) -> None:
    # Otherwise argparse would take -1,2 for a flag.
    parser._negative_number_matcher = re.compile("-[0-9]")
    purpose = f"count the points by these degrees of the coordinates; '{OWN}' takes those of a Normaliz file"
    parser.add_argument("--grading", type=_degrees, metavar="A,B,...", help=purpose)


def _degrees(text: str) -> list[int] | str:
    return text if text == OWN else [shared.integer(entry) for entry in text.split(",")]


def read_entry(entry: barvinok.Entry, options: argparse.Namespace) -> "shared.AnySet":
    """A Normaliz cone without a grading is refused, unless the flag supplies one."""
    try:
        return shared.read_entry(entry, options)
    except barvinok.InputError as error:
        cone = shared.ungraded_cone(error)
        if cone is None or options.grading in (None, OWN):
            raise
        return cone


def by_default(
    compute: Callable[..., Result], grading: object, polyhedron: barvinok.Polyhedron, **keywords: Any
) -> Result:
    """Calls `compute` with the flag's grading. Without the flag, an unbounded polyhedron gets that of its file."""
    try:
        return compute(polyhedron, grading, **keywords)
    except barvinok.UnboundedError:
        if grading is not None or polyhedron.grading is None:
            raise
    return compute(polyhedron, OWN, **keywords)


def remarks(series: "Series", options: argparse.Namespace) -> dict[str, object]:
    """The further keys for JSON. What the plain output would hide goes into notes."""
    shift, regular = decimal(series.shift), decimal(series.quasipolynomial_from)
    if options.terms is not None and series.shift < 0:
        way = f"with --grading, --dilation {shift} counts its points"
        warnings.warn(f"the terms start at degree 0, but the least degree is {shift}; {way}", stacklevel=1)
    if options.quasipolynomial and series.quasipolynomial_from > min(series.shift, 0):
        warnings.warn(f"the quasi-polynomial gives the counts from degree {regular} on", stacklevel=1)
    return {"shift": shift, "quasipolynomial_from": regular}
