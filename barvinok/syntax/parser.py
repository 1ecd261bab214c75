"""The one grammar of arithmetic. It turns tokens into a tree, and computes nothing.

    sum     = product {("+" | "-") product}
    product = factor {[operator] factor}
    factor  = {"+" | "-"} primary [("^" | "**") factor]
    primary = number | name | opener sum closer | function "(" sum {"," sum} ")"

A notation is a subclass. Its settings say which operators, brackets and functions there are. Its hooks say
what a name and a number look like and when two factors side by side are a product, and they word its refusals.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import ClassVar

from barvinok.syntax.scanner import Scanner
from barvinok.syntax.tree import Kind, Node
from cones.errors import InputError, LimitError
from cones.integers import Number

# Levels of brackets within brackets. Reading and evaluating take up to 8 of Python's 1,000 frames for each.
NESTING = 100

# The functions that round. isl's floord(a, b) and ceild(a, b) round a/b.
ROUNDINGS = frozenset(("floor", "ceil", "ceiling", "floord", "ceild"))

_OPERAND_KINDS: dict[str, Kind] = {"/": "divisor", "//": "floor divisor", "%": "modulus", "mod": "modulus"}


def check_nesting(depth: int) -> None:
    if depth > NESTING:
        raise LimitError(f"brackets are nested deeper than the limit of {NESTING}")


class Parser(ABC):
    # The operators that bind like a product, out of *, /, //, % and mod.
    operators: ClassVar[frozenset[str]] = frozenset(("*", "/"))
    # The closing bracket for each opening one.
    brackets: ClassVar[Mapping[str, str]] = {"(": ")"}
    # The opening brackets that apply a function, as the bars of |x| do.
    bracket_functions: ClassVar[Mapping[str, str]] = {}
    # The names of the functions, in lower case.
    functions: ClassVar[frozenset[str]] = frozenset()
    # Whether `a - b c` is a + (-b) c, and not a - (b c). A notation with `mod` needs the latter.
    minus_belongs_to_factor = False
    # Whether `-x` is the two factors -1 and x. That is for isl, where `mod` leaves coefficients outside.
    signs_are_coefficients = False

    def __init__(self, scanner: Scanner) -> None:
        self.scanner = scanner
        self.depth = 0
        self.innermost_bracket = ""
        # The kind, the parts so far and the line of each node that is still being read, outermost first.
        self._open: list[tuple[Kind, list[Node], int | None]] = []

    def sum(self) -> Node:
        scanner = self.scanner
        terms = self._begin("sum", scanner.line)
        terms.append(self._product())
        while scanner.token in ("+", "-"):
            line = scanner.line
            if self.minus_belongs_to_factor or scanner.take() == "+":
                terms.append(self._product())
            else:
                terms.append(self._node("negation", self._product(), line))
        return self._finish()

    def _product(self) -> Node:
        factors = self._begin("product", self.scanner.line)
        operator = "*"
        while operator:
            if operator == "*":
                if self.signs_are_coefficients:
                    self._signs_as_factors(factors)
                factors.append(self.factor())
            else:
                operand = self.factor()
                factors.append(self._node(_OPERAND_KINDS[operator], operand, operand.line))
            if self.at_operator():
                operator = self.scanner.take().lower()
            else:
                operator = "*" if self.at_implicit_factor(operator) else ""
        return self._finish()

    def _signs_as_factors(self, factors: list[Node]) -> None:
        """The sign directly before a digit is left to be the sign of that number."""
        scanner = self.scanner
        while scanner.token in ("+", "-") and not scanner.following()[:1].isdigit():
            line = scanner.line
            if scanner.take() == "-":
                factors.append(Node("number", (), line, line, number=-1))

    def factor(self) -> Node:
        scanner = self.scanner
        self.before_factor()
        line = scanner.line
        sign = scanner.take_signs() if scanner.token in ("+", "-") else 1
        node = self.primary()
        if scanner.token in ("^", "**"):
            scanner.take()
            parts = self._begin("power", line)
            parts.append(node)
            with self.nested():
                parts.append(self.factor())
            node = self._finish()
        return node if sign > 0 else self._node("negation", node, line)

    def primary(self) -> Node:
        scanner = self.scanner
        line = scanner.line
        if scanner.at_number():
            return Node("number", (), line, line, self.number())
        if self.at_name():
            name = self.variable()
            return Node("name", (), line, scanner.previous_line, 0, name)
        if scanner.token not in self.brackets and scanner.token.lower() not in self.functions:
            raise self.missing_operand()
        with self.nested():
            return self._bracketed()

    def _bracketed(self) -> Node:
        """A sum in brackets, or a function with its arguments."""
        scanner = self.scanner
        line = scanner.line
        opener = scanner.take().lower()
        function = self.bracket_functions.get(opener, "")
        is_named_call = opener in self.functions
        if is_named_call:
            scanner.expect("(")
            function, opener = opener, "("

        outer_bracket, self.innermost_bracket = self.innermost_bracket, opener
        arguments = self._begin("call", line)
        arguments.append(self.sum())
        while is_named_call and scanner.accept(","):
            arguments.append(self.sum())
        if function:
            # The call is complete, even if its closing bracket turns out to be missing.
            arguments[:] = [Node("call", tuple(arguments), line, name=function)]
        self.innermost_bracket = outer_bracket

        if not scanner.accept(self.brackets[opener]):
            raise self.missing_closer(self.brackets[opener])
        return self._finish()

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        check_nesting(self.depth)
        yield
        self.depth -= 1

    def _node(self, kind: Kind, part: Node, line: int | None) -> Node:
        return Node(kind, (part,), line, self.scanner.previous_line)

    def _begin(self, kind: Kind, line: int | None) -> list[Node]:
        """Opens a node, and gives the list to which its parts are to be added."""
        parts: list[Node] = []
        self._open.append((kind, parts, line))
        return parts

    def _finish(self) -> Node:
        """Closes the innermost open node. If it has only one part, that part takes its place."""
        kind, parts, line = self._open.pop()
        node = parts[0] if len(parts) == 1 else Node(kind, tuple(parts), line)
        node.last_line = self.scanner.previous_line
        return node

    def fragments(self) -> Iterator[Node]:
        """After a refusal, the trees of what was read before it, from left to right."""
        for kind, parts, line in self._open:
            if kind in ("sum", "product"):
                yield Node(kind, parts, line)
            else:
                yield from parts

    # The hooks of a notation.

    def at_operator(self) -> bool:
        """Whether the next token is an operator that continues the product."""
        return self.scanner.token.lower() in self.operators

    @abstractmethod
    def at_implicit_factor(self, last_operator: str) -> bool:
        """Whether the next token starts another factor, although no operator stands before it."""

    @abstractmethod
    def at_name(self) -> bool:
        """Whether the next token starts a variable."""

    @abstractmethod
    def before_factor(self) -> None:
        """Is called where a factor must follow, before its signs are read."""

    @abstractmethod
    def variable(self) -> str:
        """Takes a variable, and gives its name."""

    @abstractmethod
    def number(self) -> Number:
        """Takes a number, and gives its value."""

    @abstractmethod
    def missing_operand(self) -> InputError:
        """The refusal of a next token that starts no number, variable, bracket or function."""

    @abstractmethod
    def missing_closer(self, closer: str) -> InputError:
        """The refusal of a next token that stands where this closing bracket should."""
