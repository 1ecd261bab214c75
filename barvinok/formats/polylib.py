"""The matrices of PolyLib and barvinok: rows `flag a p b`, with flag 1 for >= 0 and 0 for = 0.

A lone number above them announces a union of so many matrices. A context matrix, or lines `E e` and `P p`, may
follow and say how many of the columns are parameters.
"""

import re
import warnings
from typing import TYPE_CHECKING, Literal, NamedTuple

from barvinok.formats import limits
from barvinok.formats.comments import without_comments
from barvinok.formats.latte import from_generator_rows
from barvinok.formats.system import CONSTANT, System, fresh_name
from barvinok.formats.words import Matrix, Words, header_position
from barvinok.model.polyhedra import polyhedron_of
from barvinok.syntax.messages import quoted
from barvinok.syntax.numerals import is_numeral
from cones.errors import InputError
from cones.polyhedron import Polyhedron

if TYPE_CHECKING:
    from barvinok.model.sets import PresburgerSet


def read(text: str, as_set: bool = False) -> "Polyhedron | PresburgerSet":
    return File(text).content(as_set)


class _Block(NamedTuple):
    rows: Matrix
    lines: list[int]
    size: int  # the columns, less the flag and the constant
    # What isl's longer header says of the columns.
    inputs: int = 0
    existential: int = 0
    parameters: int = 0


class File:
    """Making it reads the first matrix, and what follows that unless the file is a union."""

    def __init__(self, text: str) -> None:
        body = without_comments(text)
        start = header_position(body) or 0
        self._words = Words(body, start)
        self._is_hull = start > 0 and re.search(r"(?im)^ *+vertices *+$", body[:start]) is not None
        self._context: Matrix = []
        self._has_own_header = self._has_context = False
        self._pieces = self._union_size(body, start)
        self._blocks = [self._matrix()]
        self._rest: list[str] = []
        if self._pieces == 1:
            self._read_ending()

    def evidence(self, is_hinted: bool) -> Literal["certain", "likely", "none"]:
        """Whether a text that is no LattE file shows signs of PolyLib, and not merely of a mistake.

        A hint is a comment, or PolyLib's ending of the file's name.
        """
        if self._has_context or self._has_own_header:
            return "certain"
        # A mistyped keyword of LattE would pass for prose, so prose needs a hint, and no list in it.
        return "likely" if is_hinted and not any(map(is_numeral, self._rest[1:2])) else "none"

    def ends_in_context(self) -> bool:
        """Whether the file is one matrix, a context or the lines E and P, and at most one more line."""
        return self._has_context and not self._has_own_header and not self._words.peek()

    def _read_ending(self) -> None:
        words = self._words
        self._has_context = self._read_context()
        self._line = words.line
        self._rest = words.rest_of_line() if words.peek() else []
        if self._rest and is_numeral(self._rest[0]):
            if not self._has_context:
                rows = len(self._blocks[-1].rows)
                raise words.error(f"more numbers than were announced (the header says {rows} rows)")
            if self._pieces > 1 and len(self._rest) == 2 and is_numeral(self._rest[1]):
                raise words.error(f"more matrices than the {self._pieces} that were announced, and a context")

    def _union_size(self, body: str, start: int) -> int:
        """A lone number above the header says how many polyhedra follow."""
        if re.compile(r" *+[0-9]++ *+\n[ \n]*+[0-9]++ ++[0-9]").match(body, start):
            self._has_own_header = True
            return self._words.natural("the number of polyhedra")
        return 1

    def _matrix(self) -> _Block:
        words = self._words
        count, columns = words.shape(2)
        sizes = [0]
        if not words.at_line_end() and is_numeral(words.peek()):
            # isl's longer header goes on: outputs, inputs, locals, parameters.
            sizes = [words.natural("one of isl's four sizes after the header") for _ in range(4)]
            if sum(sizes) != columns - 2:
                raise words.error("the sizes in the header do not add up to the number of columns less 2")
            self._has_own_header = True
        rows, lines = [], []
        for _ in range(count):
            self._skip_remark()
            words.peek()
            lines.append(words.line)
            rows.append(words.numbers(columns))
            if len(rows[-1]) < columns:
                raise words.error(f"expected a row of {columns} numbers, found {quoted(words.peek())}")
            if rows[-1][0] not in (0, 1):
                raise words.error("a row starts with 1 for an inequality or with 0 for an equation")
        self._skip_remark()
        return _Block(rows, lines, columns - 2, *sizes[1:])

    def _skip_remark(self) -> None:
        """Text may follow a row on its line."""
        if self._words.at_line_end():
            return
        if is_numeral(self._words.peek()):
            raise self._words.error("this line has more numbers than the header has columns")
        self._words.rest_of_line()

    def _read_context(self) -> bool:
        words = self._words
        sizes: dict[str, int] = {}
        if is_numeral(words.peek()):
            context = self._matrix()
            self._context, sizes["parameters"] = context.rows, context.size
        elif words.peek() in ("E", "P", "e", "p"):
            word = words.take()
            if words.at_line_end():  # the name of a parameter
                return False
            if word.upper() == "E":
                sizes["existential"] = words.natural("the number of existential variables")
            if word.upper() == "P" or words.accept("p"):
                sizes["parameters"] = words.natural("the number of parameters")
        else:
            return False
        for i, block in enumerate(self._blocks):
            existential = sizes.get("existential", block.existential)
            parameters = sizes.get("parameters", block.parameters)
            if existential + parameters > block.size:
                raise words.error("there are more parameters than the first matrix has columns for")
            self._blocks[i] = block._replace(existential=existential, parameters=parameters)
        return True

    def content(self, as_set: bool) -> "Polyhedron | PresburgerSet":
        if self._pieces != 1:
            self._read_union()
        first = self._blocks[0]
        if self._is_hull:
            if first.parameters or first.existential:
                raise InputError("a list of vertices cannot have parameters", line=self._line)
            two_way = {i for i, row in enumerate(first.rows) if row[0] == 0}
            return from_generator_rows(
                [[row[-1], *row[1:-1]] for row in first.rows], first.lines, two_way, first.size
            )
        if first.inputs:
            warnings.warn("the header says that this is a map; its pairs are counted, as a set", stacklevel=2)
        limits.check_shape(len(first.rows) + len(self._context), first.size, self._line)
        taken: set[str] = set()
        parameters = [fresh_name(name, taken) for name in self._parameter_names()]
        columns = max(block.size for block in self._blocks) - len(parameters)
        names = [fresh_name(f"x{i + 1}", taken) for i in range(columns)]
        try:
            if (
                self._pieces == 1
                and not as_set
                and (found := self._polyhedron(names, parameters)) is not None
            ):
                return found
            from barvinok.formats.presburger import union_of_projections

            blocks = [(block.rows, block.existential) for block in self._blocks]
            return union_of_projections(blocks, self._context, names, _counted(first), parameters)
        except InputError as error:
            error.line = self._line
            raise

    def _read_union(self) -> None:
        words = self._words
        if self._is_hull or not self._pieces:
            raise words.error("a union needs at least one matrix, and its matrices hold constraints")
        while len(self._blocks) < self._pieces:
            if not is_numeral(words.peek()):
                raise words.error(
                    f"expected a union of {self._pieces} matrices, but found {len(self._blocks)}"
                )
            line, first, block = words.line, self._blocks[0], self._matrix()
            if (_counted(block), block.parameters) != (_counted(first), first.parameters):
                raise InputError("the matrices of a union must have the same coordinates", line=line)
            self._blocks.append(block)
        self._read_ending()
        if len(set(map(_counted, self._blocks))) > 1:
            raise words.error("the matrices of a union must have the same coordinates")

    def _parameter_names(self) -> list[str]:
        names, count = self._rest, self._blocks[0].parameters
        if len(set(names)) == len(names) == count and all(name.isidentifier() for name in names):
            return names
        return [f"p{i + 1}" for i in range(count)]

    def _polyhedron(self, names: list[str], parameters: list[str]) -> Polyhedron | None:
        """The one matrix, unless it is a projection that no polyhedron stands for."""
        block, padding = self._blocks[0], [0] * len(names)
        rows = block.rows + [[flag, *padding, *rest] for flag, *rest in self._context]
        equations = [row for row in rows if not row[0]]
        if not block.existential:
            return polyhedron_of(
                inequalities=[[row[-1], *row[1:-1]] for row in rows if row[0]],
                equations=[[row[-1], *row[1:-1]] for row in equations],
                names=names + parameters,
                parameters=parameters,
            )
        # Equations must fix each variable that an inequality holds. Counting them rules out most projections.
        counted = _counted(block)
        bounded = sum(any(row[0] and row[j + 1] for row in rows) for j in range(counted, len(names)))
        if bounded > len(equations):
            return None
        system = System()
        unknowns = [next(iter(system.unknown(name))) for name in names[counted:]]
        keys = [*names[:counted], *unknowns, *parameters, CONSTANT]
        for flag, *row in rows:
            system.compare({key: entry for key, entry in zip(keys, row) if entry}, ">=" if flag else "=", {})
        return system.convex_set(names[:counted], parameters)


def _counted(block: _Block) -> int:
    return block.size - block.existential - block.parameters
