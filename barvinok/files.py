"""The public functions that read and write files. They import nothing that computes, so they start quickly."""

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

import cones.polyhedron
from barvinok import formats
from barvinok.formats.decoding import shown_path
from barvinok.polyhedron import Polyhedron
from cones.errors import InputError

if TYPE_CHECKING:
    from barvinok.formats.lists import ListEntry, ReadSet, WholeFile
    from barvinok.integer_set import IntegerSet


def read(
    path: str | os.PathLike[str], *, format: str | None = None, all_integer: bool = False
) -> "Polyhedron | IntegerSet":
    """Reads the set in a file: a `Polyhedron` if it is written as one convex set, and else an `IntegerSet`.

    A file with several sets is refused, and is read by `read_all`.

    Args:
        path: The file, or `"-"` for standard input.
        format: One of `choices("format")`. By default the format is told from the content.
        all_integer: Whether the continuous variables of an LP or MPS file count as integers. Otherwise they are
            refused.
    """
    return _public(formats.read(path, format=format, all_integer=all_integer))


def _public(found: "formats.AnySet") -> "Polyhedron | IntegerSet":
    if isinstance(found, cones.polyhedron.Polyhedron):
        return Polyhedron._of(found)
    from barvinok.integer_set import IntegerSet

    return IntegerSet._of(found)


class Entry:
    """One set of a file, which has been found but not yet read. It prints as its place, `source:line`.

    It can be pickled, so the workers of a process pool can share the reading.

    Attributes:
        source: The name of the file.
        line: The line on which an entry of a list starts. It is None for a whole file.
    """

    def __init__(self, part: "WholeFile | ListEntry | ReadSet") -> None:
        self._part = part
        self.source = shown_path(part.path)
        self.line = part.line

    def __str__(self) -> str:
        return self.source if self.line is None else f"{self.source}:{self.line}"

    def __repr__(self) -> str:
        return f"<Entry at {self}>"

    def read(self) -> "Polyhedron | IntegerSet":
        """Reads the set, as `barvinok.read` does. If the entry is faulty, this raises `InputError`."""
        return _public(self._part.read())

    def polyhedron(self) -> Polyhedron:
        """Reads the polyhedron. If the entry is faulty, or is not one convex set, this raises `InputError`."""
        found = self._part.read()
        try:
            return Polyhedron._convex(found, "use Entry.read")
        except InputError as error:
            error.source, error.line = self.source, self.line
            raise


def read_all(
    path: str | os.PathLike[str], *, format: str | None = None, all_integer: bool = False
) -> Iterator[Entry]:
    """Finds the sets of a file one at a time.

    Most files hold one. A PALP list has an entry for each polytope, a union of maps for each domain, and a script
    for each `card`, `sum` or `check-sat`. A PALP list may be of any length, since only a small part of it is in
    memory. Every fault, even a missing file, is raised when its entry is read, so a loop can report it and go on.
    The arguments are as for `read`.
    """
    from barvinok.formats.lists import parts

    return map(Entry, parts(formats.name_of(path), format, all_integer))


def write(polyhedron: "Polyhedron | IntegerSet", format: str) -> str:
    """The text of a file with equally many lattice points, in one of the formats of `choices("output")`.

    An `IntegerSet` can be written only in the format `isl`.

    >>> print(write(Polyhedron.parse("2 <= x <= 5"), "latte"), end="")
    2 2
    -2 1
    5 -1
    """
    from barvinok.formats.objects import polyhedron_or_set

    return formats.write(polyhedron_or_set(polyhedron), format)
