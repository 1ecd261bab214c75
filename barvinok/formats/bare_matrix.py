"""A matrix with no keyword, which may be LattE's inequalities or vertices, or PolyLib's, PALP's or 4ti2's.

It is read as LattE's inequalities unless the file's name or layout says otherwise, and a note is given where
another reading fits as well.
"""

import os
import re
import warnings
from typing import TYPE_CHECKING

from barvinok.formats import extent, four_ti_two, latte, other_formats
from barvinok.formats.words import Matrix
from barvinok.model.arrays import all_integers
from cones.errors import InputError, LimitError
from cones.faces import cddlib
from cones.integers import cleared, negated
from cones.polyhedron import Polyhedron

if TYPE_CHECKING:
    from barvinok.formats.polylib import File
    from barvinok.model.sets import PresburgerSet

_READINGS = {
    "latte": "LattE inequalities",
    "latte-v": "LattE vertices",
    "polylib": "a PolyLib matrix",
    "palp": "PALP's points",
    "4ti2": "a 4ti2 matrix",
}

# Up to this many digits in all, the linear program that tells whether the PolyLib reading is empty takes
# milliseconds. Past it, that reading is taken to fit.
_CHEAP_DIGITS = 5_000
# A matrix of up to this many characters is read in a few milliseconds.
_SHORT_TEXT = 20_000


def read(text: str, path: str, as_set: bool = False) -> "Polyhedron | PresburgerSet":
    is_named_mat = four_ti_two.split_name(path)[1] == "mat"
    if is_named_mat and four_ti_two.companions(path):
        return four_ti_two.read(text, path)
    four_ti_two.refuse_other_parts(path)
    other_formats.refuse_qhull_points(text)
    name = os.path.basename(path).lower()
    stated = _stated_reading(text, name)
    # No other format allows that ending, so the text need not be tried as theirs.
    if (
        stated != "latte-v"
        and _may_have_context(text)
        and (file := _polylib_file(text))
        and file.ends_in_context()
    ):
        return file.content(as_set)
    try:
        words, rows, lines, dimension = latte.leading_matrix(text)
        if words.peek():
            raise latte.unexpected(words, len(rows), "'linearity', 'nonnegative' or the end")
    except LimitError:
        raise
    except InputError:
        if found := _with_more_than_a_matrix(text, stated, as_set):
            return found
        raise
    taken, others = _choice(text, rows, dimension, stated)
    if taken == "latte":
        polyhedron = latte.from_constraint_rows(rows, (), dimension)
    elif taken == "latte-v":
        polyhedron = latte.from_generator_rows(rows, lines, (), dimension)
    else:
        if not isinstance(found := _polylib(text), Polyhedron):
            return found
        polyhedron = found
    if is_named_mat:
        others.append("4ti2")
    if not (taken == "latte" and name.endswith(".latte")) and extent.is_empty_or_unbounded(polyhedron):
        _note(taken, others + _readings_that_fit(rows), ", which gives an empty or unbounded polyhedron")
    else:
        _note(taken, others)
    return polyhedron


def _stated_reading(text: str, name: str) -> str:
    """What the file's name or title says: a format, or `poly` or `vertices`, which say less, or nothing."""
    suffixes = name.split(".")[1:]
    titled = re.search(r"(?im)^ *+(vertices|v-representation) *+$", text)
    title = titled[1].lower() if titled else ""
    if "vrep" in name or "ext" in suffixes or "poi" in suffixes or title == "v-representation":
        return "latte-v"
    return "polylib" if "polylib" in suffixes else title or "poly" * ("poly" in suffixes)


def _may_have_context(text: str) -> bool:
    """Whether a short text has a second header, or a line with E or P. In a long one, the saving would not count."""
    lines = map(str.split, text.splitlines() if len(text) < _SHORT_TEXT else ())
    pairs = [
        pair for pair in lines if len(pair) == 2 and pair[1].isdigit() and pair[0].strip("0123456789") in "EP"
    ]
    return len(pairs) > 1 and pairs[0][1] != "2"  # with two columns, every row looks like a header


def _polylib_file(text: str) -> "File | None":
    from barvinok.formats.polylib import File

    try:
        return File(text)
    except InputError:
        return None


def _with_more_than_a_matrix(text: str, stated: str, as_set: bool) -> "Polyhedron | PresburgerSet | None":
    """Prose may follow LattE's vertices, and PolyLib's files have many additions."""
    if stated == "latte-v":
        return latte.read_vertices(text)
    if stated in ("polylib", "vertices"):
        return _polylib(text, as_set)
    from barvinok.formats.palp import leading_matrices

    file = _polylib_file(text)
    evidence = "none" if file is None else file.evidence(is_hinted=stated == "poly" or "#" in text)
    if (listed := len(leading_matrices(text, 3))) > 1 and evidence == "none":
        raise InputError("this looks like a list of PALP's polytopes; if it is, give the format palp", line=1)
    # PolyLib's files have two matrices at most.
    if listed > 2:
        _note("polylib", ["palp"])
    elif evidence == "likely":
        warnings.warn("read as a PolyLib matrix, without the text beside or below its rows", stacklevel=2)
    return None if file is None or evidence == "none" else file.content(as_set)


def _choice(text: str, rows: Matrix, dimension: int, stated: str) -> tuple[str, list[str]]:
    """The reading to take, and those that are to be named even if it gives a polytope."""
    if stated in _READINGS:
        return stated, []
    if stated == "vertices":
        return "polylib", ["latte-v"] * all(row[0] for row in rows)
    has_flags = _has_flags(rows)
    if stated == "poly" and has_flags:
        return "polylib", []
    others = ["latte-v"] * (len(rows) > dimension > 0 and all(row[0] > 0 for row in rows))
    if has_flags and _polylib_reading_has_points(rows):
        # A point x of that reading makes (x, 1) a ray of LattE's, which then has no finite count to offer.
        return ("polylib", ["latte"]) if "#" in text else ("latte", [*others, "polylib"])
    return "latte", others + ["polylib"] * (has_flags and "#" in text)


def _has_flags(rows: Matrix) -> bool:
    return bool(rows) and len(rows[0]) > 2 and all(row[0] in (0, 1) for row in rows)


def _readings_that_fit(rows: Matrix) -> list[str]:
    """The formats whose rules allow this matrix."""
    if not rows:
        return []
    is_integral = all(map(all_integers, rows))
    fits = {
        "latte": True,
        "latte-v": all(row[0] >= 0 for row in rows),
        "polylib": _has_flags(rows),
        "palp": is_integral and len(rows) != len(rows[0]),
        "4ti2": is_integral,
    }
    return [name for name in fits if fits[name]]


def _polylib(text: str, as_set: bool = False) -> "Polyhedron | PresburgerSet":
    from barvinok.formats import polylib

    return polylib.read(text, as_set)


def _polylib_reading_has_points(rows: Matrix) -> bool:
    if any(entry.denominator != 1 for row in rows for entry in row):
        return False
    if sum(1 + entry.numerator.bit_length() // 3 for row in rows for entry in row) > _CHEAP_DIGITS:
        return True
    constraints = [cleared([row[-1], *row[1:-1]]) for row in rows]
    constraints += [negated(constraint) for constraint, row in zip(constraints, rows) if row[0] == 0]
    return cddlib.maximize((0,) * (len(rows[0]) - 2), constraints) != "empty"


def _note(taken: str, others: list[str], outcome: str = "") -> None:
    choices = [f"{_READINGS[name]} (format {name})" for name in _READINGS if name in others and name != taken]
    if choices:
        note = (
            f"read this bare matrix as {_READINGS[taken]}{outcome}; it could also hold {' or '.join(choices)}"
        )
        warnings.warn(note, stacklevel=2)
