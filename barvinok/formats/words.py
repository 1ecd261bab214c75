"""A text as a stream of blank-separated words, for the formats that are mostly matrices."""

import re
from collections.abc import Iterator

from barvinok.formats import limits
from barvinok.syntax.messages import quoted
from barvinok.syntax.numerals import common_denominator, is_numeral, number
from cones.errors import InputError
from cones.integers import Number

Matrix = list[list[Number]]


def unit_row(width: int, index: int) -> list[Number]:
    row: list[Number] = [0] * width
    row[index] = 1
    return row


def header_position(text: str) -> int | None:
    """Where the first line starts that opens with two integers. What stands above it is a title."""
    match = re.search(r"(?m)^ *+[-+]?[0-9]++(?:[ \n]++[-+]?[0-9])[^<>=\n]*+$", text)
    return None if match is None else match.start()


def check_line_count(text: str, start: int, end: int) -> None:
    """Refuses, before they are read, too many rows that stand one to a line and are not announced."""
    lines = text.count("\n", start, end) - text.count("\n\n", start, end) - 1
    limits.check_shape(lines, 0, text.count("\n", 0, start) + 1)


def numbered_lines(text: str, start: int = 0) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, one at a time."""
    line, previous = 1, 0
    for match in re.compile(r"[^\n]+").finditer(text, start):
        if not match[0].isspace():
            line += text.count("\n", previous, match.start())
            previous = match.start()
            yield line, match[0]


class Words:
    """`line` is the line of the word last taken or looked at."""

    # A longer line is split a piece at a time, so that a refusal need not wait for all of it.
    _PIECE = 1 << 16

    def __init__(self, text: str, start: int = 0) -> None:
        self.line = text.count("\n", 0, start) + 1
        self._lines = numbered_lines(text, start)
        self._text, self._offset = "", 0
        self._words: list[str] = []
        self._taken = 0

    def error(self, cause: str) -> InputError:
        return InputError(cause, line=self.line)

    def peek(self) -> str:
        """The next word, or "" at the end."""
        while self._taken == len(self._words):
            if self._offset >= len(self._text):
                self.line, self._text = next(self._lines, (self.line, ""))
                self._offset = 0
                if not self._text:
                    return ""
            end = self._text.find(" ", self._offset + self._PIECE)
            end = len(self._text) if end < 0 else end
            self._words, self._taken, self._offset = self._text[self._offset : end].split(), 0, end
        return self._words[self._taken]

    def take(self) -> str:
        word = self.peek()
        self._taken += bool(word)
        return word

    def accept(self, keyword: str) -> bool:
        return self.peek().lower() == keyword and bool(self.take())

    def at_line_end(self) -> bool:
        return self._taken == len(self._words) and self._offset >= len(self._text)

    def rest_of_line(self) -> list[str]:
        rest = self._words[self._taken :] + self._text[self._offset :].split()
        self._taken, self._offset = len(self._words), len(self._text)
        return rest

    def natural(self, role: str) -> int:
        word = self.take()
        if len(word) < 20 and word.isascii() and word.isdigit():
            return int(word)
        value = number(word, self.line) if is_numeral(word) else -1
        if not isinstance(value, int) or value < 0:
            raise self.error(f"expected {role}, found {quoted(word)}")
        return value

    def shape(self, extra_columns: int) -> tuple[int, int]:
        """A header `rows columns`."""
        rows, columns = self.natural("the number of rows"), self.natural("the number of columns")
        limits.check_shape(rows, columns - extra_columns, self.line)
        if columns < max(extra_columns, 1):
            raise self.error(f"the header needs at least {max(extra_columns, 1)} column(s), not {columns}")
        return rows, columns

    def numbers(self, count: int) -> list[Number]:
        """The next `count` numbers, or fewer if a keyword or the end comes first."""
        is_whole_line = not self._taken and len(self._words) == count
        if is_whole_line and (integers := plain_integers(self._words)) is not None:
            self._taken = count
            return [*integers]
        row: list[Number] = []
        has_fractions = False
        while len(row) < count and self.peek():
            words = self._words[self._taken : self._taken + count - len(row)]
            if (integers := plain_integers(words)) is not None:
                row += integers
                self._taken += len(words)
                continue
            for word in words:
                if word[0].isalpha():
                    return row
                row.append(number(self.take(), self.line))
            has_fractions = True
        if has_fractions:
            common_denominator(row, self.line)
        return row

    def matrix(self, rows: int, columns: int) -> tuple[Matrix, list[int]]:
        """The rows, and the line on which each starts."""
        matrix, lines, hint = [], [], ""
        for _ in range(rows):
            if self.peek() and not hint and not self._taken and len(self._words) != columns:
                hint = f" (line {self.line} has {len(self._words)})" if is_numeral(self.peek()) else ""
            lines.append(self.line)
            matrix.append(self.numbers(columns))
            if len(matrix[-1]) < columns:
                raise self.error(
                    f"expected {rows} rows of {columns} numbers{hint}, but found {quoted(self.peek())} "
                    f"in row {len(matrix)}"
                )
        return matrix, lines

    def indices(self, keyword: str, kind: str, largest: int) -> set[int]:
        """A list `k i1 ... ik` of numbers from 1, as numbers from 0."""
        found = set()
        for _ in range(self.natural(f"the number of {kind}s after '{keyword}'")):
            index = self.natural(f"a {kind} number in the list after '{keyword}'")
            if not 1 <= index <= largest:
                raise self.error(f"'{keyword}' lists a {kind} that is not between 1 and {largest}")
            found.add(index - 1)
        return found


def plain_integers(words: list[str]) -> list[int] | None:
    # The common case, at the speed of `int`, which would also take underscores and other scripts' digits.
    joined = "".join(words)
    if "_" in joined or not joined.isascii():
        return None
    try:
        return list(map(int, words))
    except ValueError:
        return None
