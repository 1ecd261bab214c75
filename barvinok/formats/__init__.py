"""Reading and writing polyhedra. A file goes bytes -> `decoding` -> `detection` -> one reader.

Each reader is imported when it is needed: start-up is most of a small job.
"""

import os
import warnings
from importlib import import_module
from typing import TYPE_CHECKING

from barvinok.formats import decoding, detection, other_formats
from barvinok.model.arrays import shown
from barvinok.syntax.numerals import recording_decimals
from cones.errors import InputError
from cones.polyhedron import Polyhedron

if TYPE_CHECKING:
    from barvinok.model.sets import PresburgerSet

    AnySet = Polyhedron | PresburgerSet
    # What a text holds: one set, or several that are each to be counted, with the lines on which they start.
    Content = AnySet | list[tuple[int | None, AnySet]]

# The module and the function that read each format.
_READERS = {
    "latte": ("latte", "read_inequalities"),
    "latte-v": ("latte", "read_vertices"),
    "cdd": ("cdd", "read"),
    "normaliz": ("normaliz", "read"),
    "polylib": ("polylib", "read"),
    "palp": ("palp", "read"),
    "porta": ("porta", "read"),
    "4ti2": ("four_ti_two", "read"),
    "polymake": ("polymake", "read"),
    "isl": ("isl", "read"),
    "smtlib": ("smtlib", "read"),
    "lp": ("lp", "read"),
    "mps": ("mps", "read"),
    "plain": ("plain", "read"),
}

# These formats can describe sets that are not convex.
_WITH_LOGIC = ("polylib", "isl", "smtlib", "plain")

# The files of other programs end up with these readers, so a refusal of theirs may have the wrong cause.
_CATCH_ALL = (detection.BARE_MATRIX, "plain", "isl", "lp")

FORMAT_NAMES = tuple(_READERS)
WRITABLE_FORMAT_NAMES = ("latte", "latte-v", "cdd", "normaliz", "isl")


def name_of(path: str | os.PathLike[str]) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    return os.fsdecode(path)


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    all_integer: bool = False,
    content: bytes | None = None,
) -> "AnySet":
    """The one set in a file. The arguments are as for `read_content`."""
    name = name_of(path)
    return only_set(read_content(name, format, all_integer, content), decoding.shown_path(name))


def read_content(name: str, format: str | None, all_integer: bool, content: bytes | None) -> "Content":
    """What a file holds, or standard input if `name` is `-`.

    The format is told from the content, unless `format` is one of `FORMAT_NAMES`. With `all_integer`, the
    continuous variables of an LP or MPS file count as integers; without it they are refused. The `content`
    is the file's bytes, if those have been read already.
    """
    if format == "4ti2" and not os.path.isfile(name) and os.path.isfile(f"{name}.mat"):
        name += ".mat"  # 4ti2's own programs take the name of the project
    try:
        text = decoding.load(name) if content is None else decoding.decode(content)
        return _interpret(text, format, "" if name == "-" else name, all_integer)
    except InputError as error:
        error.source = error.source or decoding.shown_path(name)
        raise


def parse(text: str | bytes, format: str | None = None, *, as_set: bool = False) -> "AnySet":
    """The one set in a file with this content.

    With `as_set`, the formats that have logic give a `PresburgerSet` even for a convex set. That keeps the name of
    a tuple, and adds no coordinates.
    """
    if not isinstance(text, str | bytes):
        raise InputError(f"expected text, not {type(text).__name__}")
    text = decoding.decode(text) if isinstance(text, bytes) else decoding.tidy(text)
    return only_set(_interpret(text, format, as_set=as_set))


def only_set(content: "Content", source: str | None = None) -> "AnySet":
    if isinstance(content, list):
        cause = (
            f"this holds {len(content)} sets to count, one for each domain or statement; "
            "'barvinok count' and barvinok.read_all take them one at a time"
        )
        raise InputError(cause, source, content[1][0])
    return content


def write(polyhedron: "AnySet", format: str) -> str:
    """The text of a `latte`, `latte-v`, `cdd`, `normaliz` or `isl` file with the same lattice points."""
    from barvinok.formats.writers import WRITERS

    writer = WRITERS[_checked(format, WRITABLE_FORMAT_NAMES)]
    if not isinstance(polyhedron, Polyhedron):
        if format != "isl":
            raise InputError(f"a {format} file holds one convex set, which this is not; use isl")
        from barvinok.formats.set_writer import isl_text

        return isl_text(polyhedron) + "\n"
    if polyhedron.remainders:
        warnings.warn(
            "mod and floor became coordinates: the count is kept, but dilates mean nothing", stacklevel=2
        )
    return writer(polyhedron)


def _interpret(
    text: str, format: str | None, path: str = "", all_integer: bool = False, as_set: bool = False
) -> "Content":
    with recording_decimals() as decimals:
        content = _recognise_and_read(text, format, path, all_integer, as_set)
    if decimals:
        from barvinok.formats.rounding import note_rounded_decimals

        note_rounded_decimals(decimals)
    return content


def _recognise_and_read(
    text: str, format: str | None, path: str, all_integer: bool, as_set: bool
) -> "Content":
    if not text or text.isspace():
        raise InputError("the input is empty", line=1)
    if format is not None:
        _checked(format, FORMAT_NAMES)
    opening = detection.opening_of(text)
    other_formats.refuse_certain(opening, "" if format else path)
    try:
        format = format or detection.detect(text)
        if lines := detection.title_lines(opening, format):
            from barvinok.formats import titles

            titles.check("\n".join(text[: len(opening)].split("\n", lines)[:lines]), format)
        return _read_as(text, format, path, all_integer, as_set)
    except InputError as error:
        if error.source is None and format in (None, *_CATCH_ALL):
            other_formats.refuse_likely(opening)
        raise


def _read_as(text: str, format: str, path: str, all_integer: bool, as_set: bool) -> "Content":
    if format == detection.BARE_MATRIX:
        from barvinok.formats import bare_matrix

        return bare_matrix.read(text, path, as_set)
    module, function = _READERS[format]
    reader = getattr(import_module(f"barvinok.formats.{module}"), function)
    further: dict[str, list[object]] = {"lp": [all_integer], "mps": [all_integer], "4ti2": [path]}
    content: Content = reader(text, *([as_set] if format in _WITH_LOGIC else further.get(format, ())))
    return content


def _checked(format: str, names: tuple[str, ...]) -> str:
    if format not in names:
        raise InputError(f"unknown format {shown(format)}: choose from {', '.join(names)}")
    return format
