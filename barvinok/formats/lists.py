"""Cuts a file into the parts that each hold one set. PALP's lists, isl and SMT-LIB can have several."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from barvinok import formats
from barvinok.formats import decoding, detection
from barvinok.formats.streams import Stream, opened
from cones.errors import InputError
from cones.polyhedron import Polyhedron

if TYPE_CHECKING:
    from barvinok.formats import AnySet

# A list shows itself within this many characters, even below a long title.
_OPENING = 1 << 16


class WholeFile(NamedTuple):
    """If the file could not be opened it has no content here, and reading it again gives the cause."""

    path: str
    content: bytes | None
    format: str | None
    all_integer: bool

    @property
    def line(self) -> None:
        return None

    def read(self) -> "AnySet":
        return formats.read(self.path, format=self.format, all_integer=self.all_integer, content=self.content)


class ListEntry(NamedTuple):
    """The lines of one polytope and the number of the first, or else why the list cannot be read from here on."""

    path: str
    line: int | None
    text: str | InputError

    def read(self) -> Polyhedron:
        from barvinok.formats import palp

        try:
            return palp.read_entry(palp.Entry(self.line or 1, self.text))
        except InputError as error:
            error.source = decoding.shown_path(self.path)
            raise


class ReadSet:
    """A set, or a refusal, from a file that had to be read to find how many sets it holds. Its notes wait here."""

    def __init__(self, path: str, line: int | None, found: "AnySet | InputError", notes: list[str]) -> None:
        self.path, self.line, self._found, self._notes = path, line, found, notes

    def read(self) -> "AnySet":
        for note in self._notes:
            warnings.warn(note, stacklevel=2)
        if isinstance(self._found, InputError):
            raise self._found
        return self._found


def parts(path: str, format: str | None, all_integer: bool) -> Iterator[WholeFile | ListEntry | ReadSet]:
    """There is at least one part. Every fault of the file waits in a part, until that is read."""
    content = None
    with suppress(OSError, ValueError), opened(path) as file:
        stream = Stream(file)
        pieces = stream.pieces()
        if (opening := [] if format == "palp" else None if format else _opening_of_list(pieces)) is not None:
            stream.forget()
            yield from _entries(path, chain(opening, pieces))
            return
        content = stream.whole()
    whole = WholeFile(path, content, format, all_integer)
    yield from (
        _read_sets(whole) if format in (None, "isl", "smtlib") and _may_hold_several(content) else [whole]
    )


def _may_hold_several(content: bytes | None) -> bool:
    """Whether this could be a script of iscc or SMT-LIB with several questions, or a union of maps."""
    try:
        text = decoding.decode(content or b"")
    except InputError:
        return False
    if text.count("check-sat") > 1:
        return True
    return "{" in text and ";" in text and (text.count("->") > 1 or "card" in text or "sum" in text)


def _read_sets(file: WholeFile) -> list[ReadSet]:
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            content = formats.read_content(file.path, file.format, file.all_integer, file.content)
    except InputError as error:
        return [ReadSet(file.path, None, error, [])]
    notes = [str(note.message) for note in caught or ()]
    found = content if isinstance(content, list) else [(None, content)]
    return [ReadSet(file.path, line, each, [] if i else notes) for i, (line, each) in enumerate(found)]


def _opening_of_list(pieces: Iterator[str]) -> list[str] | None:
    """The first pieces, if they are PALP's."""
    opening: list[str] = []
    size = 0
    with suppress(InputError):  # the file is then read as a whole, which finds the fault again
        for piece in pieces:
            opening.append(piece)
            if detection.has_palp_sign(piece.lower()):
                return opening if detection.detect("".join(opening)) == "palp" else None
            if (size := size + len(piece)) > _OPENING:
                break
        if _has_two_headers(text := "".join(opening)):
            from barvinok.formats import palp

            return opening if palp.is_bare_list(text) else None
    return None


def _has_two_headers(text: str) -> bool:
    """A quick test that spares most files the import of PALP's reader."""
    pairs = (words for words in map(str.split, text.splitlines()) if len(words) == 2)
    return sum(words[0].isdigit() and words[1].isdigit() for words in pairs) > 1


def _entries(path: str, pieces: Iterable[str]) -> Iterator[ListEntry]:
    from barvinok.formats import palp

    try:
        for entry in palp.entries(pieces):
            yield ListEntry(path, *entry)
    except InputError as error:
        yield ListEntry(path, None, error)
