"""The notation of the sides of constraints, which isl, plain text and Normaliz each vary a little."""

import re
from collections.abc import Mapping
from typing import ClassVar

from barvinok.syntax import numerals
from barvinok.syntax.messages import quoted
from barvinok.syntax.parser import ROUNDINGS, Parser
from barvinok.syntax.scanner import IDENTIFIER
from cones.errors import InputError
from cones.integers import Number

# The patterns of the tokens other than numbers. A name may end in primes, and any other character is a sign.
NAME = rf"{IDENTIFIER}'*+"
SIGNS = r"[<>=!]=|=[<>]|<>|->|:=|&&|\|\||/\\|\\/|//|\*\*|(?s:.)|\Z"

_FUNCTIONS = ROUNDINGS | {"min", "max", "abs"}
_KEYWORDS = _FUNCTIONS | {"and", "or", "not", "implies", "mod", "exists", "true", "false"}


class LinearParser(Parser):
    operators = frozenset(("*", "/", "//", "%", "mod"))
    brackets: ClassVar[Mapping[str, str]] = {"(": ")", "[": "]", "|": "|"}
    bracket_functions: ClassVar[Mapping[str, str]] = {"[": "floor", "|": "abs"}
    functions = _FUNCTIONS

    def at_implicit_factor(self, last_operator: str) -> bool:
        token = self.scanner.token
        if token == "(":
            return self.scanner.following().lower() != "mod"  # as in x = 1 (mod 3)
        if token == "|":
            return self.innermost_bracket != "|"
        return self.at_name() or token.lower() in self.functions

    def at_name(self) -> bool:
        token = self.scanner.token
        if not token[:1].isidentifier() or token.lower() in _KEYWORDS:
            return False
        if not token.isascii() and not re.split(r"['\[{]", token)[0].isidentifier():
            raise InputError(f"{quoted(token)} is no variable's name, and powers are not linear")
        return True

    def before_factor(self) -> None:
        """A line that ends in an operator goes on in the next."""
        if self.scanner.token == "\n":
            self.skip_line_breaks()

    def skip_line_breaks(self) -> None:
        while self.scanner.token == "\n":
            self.scanner.take()

    def variable(self) -> str:
        return self.scanner.take()

    def number(self) -> Number:
        return numerals.number(self.scanner.take())

    def missing_operand(self) -> InputError:
        return self.scanner.unexpected("a number or a variable")

    def missing_closer(self, closer: str) -> InputError:
        return self.scanner.unexpected(f"'{closer}'")
