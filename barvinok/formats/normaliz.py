"""The syntax of Normaliz's input files, old and new. `normaliz_meaning` says what the items describe."""

import re
import warnings

from barvinok.formats import limits
from barvinok.formats import normaliz_types as types
from barvinok.formats.comments import BLOCK, HASH, PERCENT, SLASHES, without_comments
from barvinok.formats.conditions import RELATIONS, ConditionReader
from barvinok.formats.detection import NORMALIZ_START
from barvinok.formats.normaliz_meaning import Items, polyhedron
from barvinok.formats.system import CONSTANT, Affine, add_to
from barvinok.formats.words import Matrix, Words, header_position, unit_row
from barvinok.syntax.linear import NAME, SIGNS, LinearParser
from barvinok.syntax.messages import quoted
from barvinok.syntax.numerals import common_denominator, is_numeral, number
from barvinok.syntax.scanner import SCIENTIFIC, Scanner
from cones.errors import InputError
from cones.integers import Number
from cones.polyhedron import Polyhedron

_PUNCTUATION = ("[", "]", ",", ";", ":", "(", ")", "~", "<", ">", "=")


def read(text: str) -> Polyhedron:
    text = without_comments(text, BLOCK, HASH, PERCENT, SLASHES)
    limits.check_shape(text.count("[") - text.count("x[") - 1, 0, 1)
    start = re.search(NORMALIZ_START, text) if "amb_space" in text.lower() else None
    title_end = start.start() if start else header_position(text) or 0
    text = "\n" * text.count("\n", 0, title_end) + text[title_end:]
    for mark in _PUNCTUATION:
        text = text.replace(mark, f" {mark} ")
    reader = _NormalizReader(Words(text.replace("<  =", "<=").replace(">  =", ">=")))
    if start:
        reader.new_style()
    else:
        reader.old_style()
    return polyhedron(reader.items)


class _NormalizReader:
    def __init__(self, words: Words) -> None:
        self.words = words
        self.items = Items()
        self._dimension: int | None = None

    def old_style(self) -> None:
        """Blocks of `rows columns`, the entries and the type."""
        words = self.words
        while words.peek():
            count, columns = (
                words.natural("'amb_space' or the number of rows"),
                words.natural("the number of columns"),
            )
            limits.check_shape(count, columns - 2, words.line)
            rows, _ = words.matrix(count, columns)
            if is_numeral(words.peek()):
                raise words.error("expected the name of an input type after the matrix, found a number")
            name = self._type(words.take())
            self._check_width(name, columns)
            self._add(name, rows)

    def new_style(self) -> None:
        words = self.words
        words.take()
        if not words.accept("auto"):
            self._set_dimension(words.natural("the dimension or 'auto' after 'amb_space'"))
        while words.peek():
            self._item(words.take())
        if self._dimension is None:
            raise words.error("'amb_space auto' needs a matrix in brackets to show the dimension")

    def _item(self, word: str) -> None:
        words, name = self.words, word.lower()
        if name in types.FLAGS:
            self.items.flags.add(name)
        elif name in types.NUMERIC_OPTIONS:
            number(words.take(), words.line)
        elif name == "polynomial":
            self._statement()
            warnings.warn("the polynomial in the file is not used: each point has weight 1", stacklevel=2)
        elif name in ("constraints", "hom_constraints"):
            self._constraints(homogeneous=name != "constraints")
        elif name not in types.GOALS or (types.is_type_name(name) and (word == name or self._data_follows())):
            # `Grading`, `Equations` and `Congruences` are goals as well as types.
            name, line = self._type(word), words.line
            self._add(name, self._rows(name), line)
        else:
            self.items.flags.add(name)

    def _data_follows(self) -> bool:
        word = self.words.peek().lower()
        return is_numeral(word) or word in ("[", "sparse", "transpose", "unit_vector", "unit_matrix")

    def _type(self, word: str) -> str:
        name = types.OLD_NAMES.get(word.lower(), word.lower())
        if name in types.UNSUPPORTED:
            raise self.words.error(f"the Normaliz input type '{name}' is not supported")
        if is_numeral(name):
            raise self.words.error("more numbers than the item above announced")
        if name not in types.EXTRA_COLUMNS:
            raise self.words.error(f"expected a Normaliz input type or goal, found {quoted(word)}")
        return name

    def _set_dimension(self, dimension: int) -> None:
        limits.check_shape(0, dimension, self.words.line)
        self._dimension = self.items.dimension = dimension

    def _width(self, name: str, extra: int | None = None) -> int:
        if self._dimension is None:
            raise self.words.error(
                f"after 'amb_space auto' the first item must be in brackets, but '{name}' is not"
            )
        width = self._dimension + (types.EXTRA_COLUMNS[name] if extra is None else extra)
        if width < 0:
            raise self.words.error(f"'{name}' needs an ambient dimension of at least 1")
        return width

    def _check_width(self, name: str, width: int) -> None:
        if self._dimension is None:
            self._set_dimension(max(width - types.EXTRA_COLUMNS[name], 0))
        if width != self._width(name):
            raise self.words.error(f"'{name}' needs {self._width(name)} columns here, not {width}")

    def _count(self, name: str) -> int:
        count = self.words.natural(f"the number of rows after '{name}'")
        limits.check_shape(self.items.size + count, self.items.dimension, self.words.line)
        return count

    def _add(self, name: str, rows: Matrix, line: int | None = None) -> None:
        self.items.add(name, rows, line or self.words.line)

    def _rows(self, name: str) -> Matrix:
        words = self.words
        if words.accept("transpose"):
            if words.peek() == "[":
                rows = [list(column) for column in zip(*self._bracketed(transposed=True))]
            else:
                count = self._count(name)
                columns, _ = words.matrix(self._width(name), count)
                rows = [[column[i] for column in columns] for i in range(count)]
            return self._checked(name, rows)
        if words.peek() == "[":
            return self._checked(name, self._bracketed())
        width = self._width(name)
        if words.accept("unit_matrix"):
            return [unit_row(width, i) for i in range(width)]
        if name in types.VECTORS and words.accept("unit_vector"):
            return [unit_row(width, self._column(words.take(), width))]
        count = 1 if name in types.VECTORS else self._count(name)
        if words.accept("sparse"):
            return [self._sparse_row(width) for _ in range(count)]
        return words.matrix(count, width)[0]

    def _checked(self, name: str, rows: Matrix) -> Matrix:
        for row in rows:
            self._check_width(name, len(row))
            common_denominator(row, self.words.line)
        return rows

    def _bracketed(self, transposed: bool = False) -> Matrix:
        """`[[1, 2], [3, 4]]`, or the one row `[1, 2]`."""
        words = self.words
        words.take()
        if words.peek() not in ("[", "]"):
            return [self._bracketed_row(transposed)]
        rows: Matrix = []
        while not words.accept("]"):
            if words.accept("["):
                rows.append(self._bracketed_row(transposed))
                limits.check_shape(len(rows), min(len(rows[-1]), len(rows)) - 2, words.line)
                if len(rows[-1]) != len(rows[0]):
                    raise words.error(
                        f"this row has {len(rows[-1])} entries, but the first has {len(rows[0])}"
                    )
            elif not words.accept(",") and not words.accept(";"):
                raise words.error(f"expected '[' or ']', found {quoted(words.peek())}")
        return rows

    def _bracketed_row(self, transposed: bool) -> list[Number]:
        row = []
        while (word := self.words.take()) != "]":
            if word not in (",", ";"):
                row.append(number(word, self.words.line))
                limits.check_shape(len(row), 0 if transposed else len(row) - 2, self.words.line)
        return row

    def _sparse_row(self, width: int) -> list[Number]:
        """`1:5 3..6:-1;`"""
        words = self.words
        row: list[Number] = [0] * width
        while not words.accept(";"):
            first, dots, last = words.take().partition("..")
            start = self._column(first, width)
            end = self._column(last, width) + 1 if dots else start + 1
            if end <= start:
                raise words.error("a range of columns must ascend")
            self._expect(":")
            row[start:end] = [number(words.take(), words.line)] * (end - start)
        common_denominator(row, words.line)
        return row

    def _column(self, word: str, width: int) -> int:
        if not (word.isascii() and word.isdigit() and len(word) < 10 and 1 <= int(word) <= width):
            raise self.words.error(
                f"expected a column from 1 to {width} or a range like 1..2, found {quoted(word)}"
            )
        return int(word) - 1

    def _expect(self, mark: str) -> None:
        if not self.words.accept(mark):
            raise self.words.error(f"expected '{mark}', found {quoted(self.words.peek())}")

    def _statement(self) -> str:
        """The words up to the next semicolon."""
        pieces = []
        while (word := self.words.take()) != ";":
            if not word:
                raise self.words.error("expected ';', found the end of the input")
            pieces.append(word)
        return " ".join(pieces)

    def _constraints(self, homogeneous: bool) -> None:
        words = self.words
        width = self._width("constraints", -homogeneous)
        count = self._count("constraints")
        symbolic = words.accept("symbolic")
        for _ in range(count):
            try:
                row, relation, modulus = (
                    _symbolic(self._statement(), width) if symbolic else self._tabular(width)
                )
                common_denominator(row)
            except InputError as error:
                error.line = words.line
                raise
            self._add_constraint(row, relation, modulus, homogeneous)

    def _tabular(self, width: int) -> tuple[list[Number], str, Number]:
        words = self.words
        row = [number(words.take()) for _ in range(width)]
        relation = words.take()
        if relation not in ("~", *RELATIONS):
            raise words.error(
                f"expected one of = <= >= < > ~ after {width} numbers, found {quoted(relation)}"
            )
        row.append(-number(words.take()))
        if relation != "~":
            return row, relation, 0
        self._expect("(")
        modulus = number(words.take())
        self._expect(")")
        return row, relation, modulus

    def _add_constraint(self, row: list[Number], relation: str, modulus: Number, homogeneous: bool) -> None:
        """`row` is (a, b), and the constraint a.x + b `relation` 0."""
        if relation.startswith("<"):
            row = [-entry for entry in row]
        if relation in ("<", ">"):
            if homogeneous:
                raise self.words.error("'hom_constraints' cannot be strict")
            self._add("inhom_inequalities", [self.items.closed(row)])
            return
        name = {"=": "equations", "~": "congruences"}.get(relation, "inequalities")
        if not homogeneous:
            name, row = (f"inhom_{name}", row) if row[-1] else (name, row[:-1])
        self._add(name, [[*row, modulus] if relation == "~" else row])


class _SymbolicParser(LinearParser):
    """`2x[1] + 1/2 <= x[2]`, or the congruence `x[1] ~ 2 (3)`."""

    def __init__(self, text: str, width: int) -> None:
        # The modulus is set apart, as it would read as a factor.
        text = re.sub(r"\(([^()]*+)\) *+$", r"; \1", text) if "~" in text else text
        super().__init__(Scanner(text, rf" *+({SCIENTIFIC}|{NAME}|{SIGNS})", numbered=False))
        self._width = width

    def variable(self) -> str:
        """The name of x[i] is its index."""
        scanner = self.scanner
        name = scanner.take()
        if name.lower() != "x" or not scanner.accept("["):
            raise InputError(f"expected a variable such as x[1], found {quoted(name)}")
        index = number(scanner.take())
        if not isinstance(index, int) or not 1 <= index <= self._width:
            raise InputError(f"the index of x must be between 1 and {self._width}")
        scanner.expect("]")
        return str(index)


class _SymbolicReader(ConditionReader):
    def variable(self, name: str) -> Affine:
        """The file has declared its dimension, so the system need not count the variables."""
        return {name: 1}


def _symbolic(text: str, width: int) -> tuple[list[Number], str, Number]:
    reader = _SymbolicReader(_SymbolicParser(text, width))
    form = reader.sum()
    relation = "~" if reader.scanner.accept("~") else reader.relation()
    add_to(form, reader.sum(), -1)
    modulus: Number = 0
    if relation == "~":
        if not reader.scanner.accept(";"):
            raise InputError("a congruence ends in its modulus, as in x[1] ~ 2 (3);")
        modulus = reader.modulus()
    if reader.scanner.token:
        raise reader.scanner.unexpected("';'")
    row: list[Number] = [0] * width
    row.append(form.pop(CONSTANT, 0))
    for key, entry in form.items():
        if not key.isdigit():
            raise InputError("a symbolic constraint must be linear")
        row[int(key) - 1] = entry
    return row, relation, modulus
