"""isl's notation for sets, maps and polynomials: `[n] -> { Name[x, y] : 0 <= x, y < n and x mod 2 = 0 }`."""

import re
import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from barvinok.formats import limits
from barvinok.formats.comments import BLOCK, HASH, without_comments
from barvinok.formats.conditions import RELATIONS, ConditionReader
from barvinok.formats.detection import ISL_START
from barvinok.formats.system import (
    Affine,
    Clause,
    add_to,
    check_relation_count,
    comparison,
    conjunction,
    constant,
    disjunction,
    fresh_name,
)
from barvinok.syntax.linear import NAME, SIGNS, LinearParser
from barvinok.syntax.messages import quoted
from barvinok.syntax.parser import check_nesting
from barvinok.syntax.scanner import DECIMAL, Scanner
from barvinok.syntax.tree import Node
from cones.errors import InputError

if TYPE_CHECKING:
    from barvinok.formats import Content
    from barvinok.formats.isl_pieces import TypedPiece

_TOKEN = rf"[ \n]*+({DECIMAL}|{NAME}|<<=?|>>=?|{SIGNS})"
_LEXICOGRAPHIC = ("<<", "<<=", ">>", ">>=")
_AFTER_SUM = frozenset((*RELATIONS, *",:;)]}", "and", "or"))


def read(text: str, as_set: bool = False) -> "Content":
    text = without_comments(text, BLOCK, HASH, ("\\\n", r"\\$"))
    check_relation_count(text)
    if "mod" in text and re.search(r"(?<![<>])= *+-?[0-9]++ *+mod\b", text):
        warnings.warn(
            "in isl 'x = 1 mod 3' is not a congruence but says x = 1; write x mod 3 = 1", stacklevel=2
        )
    start = re.search(ISL_START, text)
    scanner = Scanner(text, _TOKEN, start.start() if start else 0)

    def in_braces() -> tuple["Content", bool]:
        return _IslReader(scanner).whole(as_set)

    with scanner.locating_errors():
        if "card" in text or "sum" in text or text.count(":=") > 1:
            from barvinok.formats import iscc

            return iscc.read(scanner, in_braces)
        if scanner.following() == ":=":
            scanner.take()
            scanner.take()
        content, _ = in_braces()
        scanner.accept(";")
        if scanner.token:
            raise scanner.unexpected("nothing after the set, or else iscc's card or sum")
        return content


class _IslParser(LinearParser):
    # In isl, `-x mod 3` is -(x mod 3), and `2x mod 3` is 2 (x mod 3).
    signs_are_coefficients = True


class _ChoosingParser(_IslParser):
    """For a text with `(a ? b : c)`. That holds a condition, so the reader takes it, and gives a name for its value."""

    named_choice: Callable[[], str]

    def primary(self) -> Node:
        scanner = self.scanner
        if scanner.token == "(" and "?" in _outer_signs(scanner.text, scanner.end):
            return Node("name", (), scanner.line, name=self.named_choice())
        return super().primary()


def _outer_marks(text: str, start: int) -> Iterator[re.Match[str]]:
    """The signs ?, : and , from here on that stand in no further bracket, and then the bracket that closes."""
    depth = 0
    for mark in re.compile(r"[][()?:,]").finditer(text, start):
        if not depth and mark[0] not in "([":
            yield mark
        depth += (mark[0] in "([") - (mark[0] in ")]")
        check_nesting(depth)
        if depth < 0:
            return


def _outer_signs(text: str, start: int) -> Iterator[str]:
    return (mark[0] for mark in _outer_marks(text, start))


def _follows_bracket(scanner: Scanner, pattern: str) -> bool:
    """Whether the pattern matches after the end of the first bracket that opens from the next token on."""
    text = scanner.text
    opener = scanner.start if scanner.token in ("(", "[") else text.index("[", scanner.end)
    closer = next((mark for mark in _outer_marks(text, opener + 1) if mark[0] in ")]"), None)
    return closer is None or re.compile(rf"[ \n]*+(?:{pattern}|\Z)").match(text, closer.end()) is not None


class _IslReader(ConditionReader):
    def __init__(self, scanner: Scanner) -> None:
        self._has_choices = "?" in scanner.text
        super().__init__((_ChoosingParser if self._has_choices else _IslParser)(scanner))
        if isinstance(self.parser, _ChoosingParser):
            self.parser.named_choice = self._named_choice
        self._taken: set[str] = set()
        self._chosen: dict[str, Affine] = {}
        # The rest describes the piece being read. A shape is a tuple with * for each entry, such as S[*, *].
        self._coordinates: list[str] = []
        self._names: list[str] = []
        self._domain = self._shape = ""
        self._halves = "", ""
        self._polynomial: Node | None = None

    def whole(self, as_set: bool) -> tuple["Content", bool]:
        """What a pair of braces holds, and whether that is a polynomial."""
        scanner, system = self.scanner, self.system
        parameters = self._parameters() if scanner.accept("[") else []
        scanner.expect("{")
        outer, mark = self.scope, system.mark()
        pieces: list[TypedPiece] = []
        while not (pieces and scanner.accept("}")):
            self.scope, self._taken, line = dict(outer), set(parameters), scanner.line
            self._piece()
            if not scanner.accept(";") and scanner.token != "}":
                raise scanner.unexpected("'}'")
            if scanner.token == "}" and not (as_set or pieces or self._domain or self._polynomial):
                polyhedron = system.convex_set(self._coordinates, parameters)
                if polyhedron is not None:
                    scanner.take()
                    return polyhedron, False
            from barvinok.formats import isl_pieces

            spaces = self._domain, self._shape, self._coordinates, self._names
            pieces.append(isl_pieces.TypedPiece(line, *spaces, system.cut(mark), self._polynomial))
            limits.check_clauses(len(pieces))
        return isl_pieces.content(system, parameters, pieces), pieces[0].polynomial is not None

    def _parameters(self) -> list[str]:
        scanner = self.scanner
        names: list[str] = []
        while not scanner.accept("]"):
            if names:
                scanner.expect(",")
            if not self.parser.at_name() or scanner.token in self.scope:
                raise scanner.unexpected("the name of a new parameter")
            names.append(scanner.take())
            parameter = self.system.variable(names[-1])
            if scanner.accept("="):
                self._value(parameter)
            self.scope[names[-1]] = parameter
        scanner.expect("->")
        return names

    def _piece(self) -> None:
        """A tuple, a map between two, or a polynomial with or without a tuple; and then the condition."""
        scanner = self.scanner
        self._coordinates, self._names, self._polynomial = [], [], None
        self._domain = self._shape = ""
        if scanner.token.lower() == "rat" and scanner.following() == ":":
            raise InputError("a 'rat:' set holds rational points; only sets of integer points are supported")
        if scanner.token == "}":
            self.system.compare({}, ">", {})
        elif self._at_tuple():
            self._shape = self._tuple()
            if scanner.accept("->"):
                self._image()
        elif scanner.token[:1].isidentifier() and self.parser.at_name() and scanner.token not in self.scope:
            name = scanner.take()
            self._refuse_special_value(name)
            raise scanner.unexpected("'['")
        elif scanner.token != ":":
            self._read_polynomial()
        if scanner.accept(":") and scanner.token not in ("}", ";"):
            self.formula()

    def _at_tuple(self) -> bool:
        return self.scanner.token == "[" or (self.parser.at_name() and self.scanner.following() == "[")

    def _image(self) -> None:
        """Brackets that stand alone are a tuple, and in a polynomial they are a floor."""
        if self._at_tuple() and _follows_bracket(self.scanner, "[:;}]|->"):
            self._domain, self._shape = self._shape, self._tuple()
            return
        if "->" in self._shape:  # as in iscc, a polynomial on pairs is summed over the second halves
            self._domain, self._shape = self._halves
        self._read_polynomial()

    def _read_polynomial(self) -> None:
        self._polynomial = self.parser.sum()
        for name in self._polynomial.names():
            if name in self._chosen:
                raise InputError("a polynomial cannot hold '?'; write a piece for each case")
            self.variable(name)

    def _tuple(self) -> str:
        """Gives its shape."""
        scanner = self.scanner
        name = scanner.take() if self.parser.at_name() else ""
        scanner.expect("[")
        with self.parser.nested():
            if self._at_wrapped_pair():
                first = self._tuple()
                scanner.expect("->")
                self._halves = first, self._tuple()
                inside = " -> ".join(self._halves)
            else:
                before = len(self._coordinates)
                if scanner.token != "]":
                    self._entry()
                    while scanner.accept(","):
                        self._entry()
                inside = ", ".join("*" * (len(self._coordinates) - before))
        scanner.expect("]")
        return f"{name}[{inside}]"

    def _at_wrapped_pair(self) -> bool:
        """`[A[x] -> B[y]]` is a set of pairs, while `[[x/2]]` holds a floor."""
        if self.parser.at_name():
            return self.scanner.following() == "["
        pair = re.compile(r"\[(?:[ \n]*+\w*+[ \n]*+\[|[^][]*+\][ \n]*+->)")
        return pair.match(self.scanner.text, self.scanner.start) is not None

    def _entry(self) -> None:
        """A new name, an expression in earlier ones, a range `low:high`, or `name = ` one of those two."""
        scanner = self.scanner
        is_new = (
            self.parser.at_name()
            and scanner.token not in self.scope
            and scanner.following() in (",", "]", "=")
        )
        name = scanner.take() if is_new else "_"
        key = fresh_name(f"x{len(self._coordinates) + 1}" if name == "_" else name, self._taken)
        self._coordinates.append(key)
        coordinate = self.system.variable(key)
        if not is_new or scanner.accept("="):
            self._value(coordinate)
        self._names.append("" if name == "_" else name)
        if name != "_":
            self.scope[name] = coordinate

    def _value(self, coordinate: Affine) -> None:
        scanner = self.scanner
        if scanner.token == "(" and {"?", ":"}.intersection(_outer_signs(scanner.text, scanner.end)) == {":"}:
            self.system.compare(coordinate, "=", self._piecewise())
            return
        low = None if scanner.token == ":" else self._choice()
        is_range = scanner.accept(":")
        if low is not None:
            self.system.compare(coordinate, ">=" if is_range else "=", low)
        if is_range and scanner.token not in (",", "]"):
            self.system.compare(coordinate, "<=", self.sum())

    def _piecewise(self) -> Affine:
        """`(a : condition; b : condition)`. One of the conditions must hold, and as in isl the values add up."""
        scanner = self.scanner
        total: Affine = {}
        tests: list[Clause] = []
        while scanner.accept(";" if tests else "("):
            value = self.sum()
            tests.append(self._test() if scanner.accept(":") else conjunction([]))
            add_to(total, self.system.either(tests[-1], value, {}))
        scanner.expect(")")
        self.system.add(disjunction(tests))
        return total

    def _test(self) -> Clause:
        mark = self.system.mark()
        self.formula()
        return self.system.cut(mark)

    def _choice(self, is_certain: bool = False) -> Affine:
        """A sum, or `condition ? choice : choice`."""
        scanner = self.scanner
        if not (
            is_certain or (self._has_choices and next(_outer_signs(scanner.text, scanner.start), "") == "?")
        ):
            return self.sum()
        with self.parser.nested():
            test = self._test()
            scanner.expect("?")
            then = self._choice()
            scanner.expect(":")
            return self.system.either(test, then, self._choice())

    def _named_choice(self) -> str:
        with self.parser.nested():
            self.scanner.expect("(")
            value = self._choice(is_certain=True)
            self.scanner.expect(")")
        name = f"?{len(self._chosen)}"
        self._chosen[name] = value
        return name

    def brackets_hold_a_condition(self) -> bool:
        if self._has_choices:  # a value may then hold comparisons too
            return _follows_bracket(self.scanner, r"[]);}?&]|\|\||/\\|\\/|(?i:and|or|implies)\b")
        return super().brackets_hold_a_condition()

    def comparisons(self) -> None:
        scanner = self.scanner
        sides = self._sums()
        while True:
            if scanner.token in _LEXICOGRAPHIC:
                sign, previous, sides = scanner.take(), sides, self._sums()
                self.system.add(_lexicographic(previous, sign[1:], sides))
            else:
                sign, previous, sides = self.relation(), sides, self._sums()
                self.compare_all(previous, sign, sides)
            if scanner.token not in RELATIONS and scanner.token not in _LEXICOGRAPHIC:
                return

    def _sums(self) -> list[Affine]:
        """One side of a comparison, which may be a list, as in `0 <= x, y < n`."""
        forms = [self.sum()]
        while self.scanner.token == ",":
            self.scanner.take()
            forms.append(self.sum())
        return forms

    def sum(self) -> Affine:
        """Most sums are one name or one small number, and need no tree."""
        scanner = self.scanner
        token = scanner.token
        is_number = len(token) < 20 and token.isdigit() and token.isascii()
        if not (is_number or token in self.scope) or scanner.following() not in _AFTER_SUM:
            return super().sum()
        scanner.take()
        return constant(int(token)) if is_number else dict(self.scope[token])

    def variable(self, name: str) -> Affine:
        form = self.scope.get(name, self._chosen.get(name))
        if form is None:
            self._refuse_special_value(name)
            raise InputError(f"{quoted(name)} is neither in the tuple nor among the parameters")
        return dict(form)

    @staticmethod
    def _refuse_special_value(name: str) -> None:
        if name.lower() in ("infty", "infinity", "nan"):
            raise InputError(f"{quoted(name)} is not a number here; only finite values are supported")


def _lexicographic(lefts: list[Affine], sign: str, rights: list[Affine]) -> Clause:
    """The lists agree up to some place, and there the left entry is less, or greater."""
    if len(lefts) != len(rights):
        raise InputError("a lexicographic comparison needs two lists of the same length")
    limits.check_clauses(len(lefts) ** 2 // 2)
    equal = [comparison(left, "=", right) for left, right in zip(lefts, rights)]
    signs = [sign[0]] * (len(lefts) - 1) + [sign]
    return disjunction(
        [conjunction([*equal[:i], comparison(*sides)]) for i, sides in enumerate(zip(lefts, signs, rights))]
    )
