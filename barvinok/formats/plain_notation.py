"""How plain constraints spell their arithmetic, and what is refused because it could be read in two ways."""

import re
from collections.abc import Callable
from functools import cached_property

from barvinok.syntax import numerals
from barvinok.syntax.linear import NAME, SIGNS, LinearParser
from barvinok.syntax.messages import quoted
from barvinok.syntax.scanner import SCIENTIFIC, Scanner
from cones.errors import InputError
from cones.integers import Number

_INDEX = r"\[ *+[0-9]++(?: *+, *+[0-9]++)*+ *+\]"
_TOKEN = rf" *+({SCIENTIFIC}|{NAME}(?:{_INDEX}|\{{[0-9,]++\}})*+|{SIGNS})"
_CALL = re.compile(r"(?i)(?<! )\((?! *+mod)")


class PlainParser(LinearParser):
    """A line break is a token here, and a name may have indices, as in x[1, 2]."""

    def __init__(self, text: str, start: int) -> None:
        super().__init__(Scanner(text, _TOKEN, start))
        # Whether a name may be used, if the text declares its variables.
        self.is_declared: Callable[[str], bool] | None = None
        # The depth of the comparison being read. A `mod` in brackets deeper than that gives a remainder.
        self.clause_depth = 0
        # Whether a `mod` outside brackets ends this side and makes a congruence, as in `x = 1 mod 3`.
        self.modulus_may_follow = False
        # Whether a `mod` outside brackets was read as a remainder on this side.
        self.found_bare_mod = False

    def at_operator(self) -> bool:
        operator = self.scanner.token.lower()
        if operator != "mod" or self.depth > self.clause_depth:
            return operator in self.operators
        self.found_bare_mod = not self.modulus_may_follow
        return self.found_bare_mod

    def variable(self) -> str:
        scanner = self.scanner
        name = scanner.take().replace(" ", "")
        if name.lower() in ("inf", "infty", "infinity", "oo"):
            raise InputError("infinity is not a number here; leave that bound out")
        if re.fullmatch("_[0-9_]*+", name):
            raise InputError("write numbers without underscores")
        if self.is_declared is not None and not self.is_declared(name):
            raise InputError(f"{quoted(name)} is not among the declared variables")
        if _CALL.match(scanner.text, scanner.start):
            raise InputError(f"unknown function {quoted(name)}")
        return name

    def number(self) -> Number:
        scanner = self.scanner
        if scanner.token.isdigit():
            return super().number()
        parts = re.fullmatch(r"([0-9.]++)([eE][0-9]*+)(.*)", scanner.token)
        if parts is None:
            return super().number()
        mantissa, name, signed_exponent = parts.groups()
        could_be_coefficient = mantissa.isdigit() and mantissa != "1"
        if name in self._names_like_exponents and could_be_coefficient:
            scanner.seek(scanner.start + len(mantissa))
            return numerals.number(mantissa)
        runs_on = (
            signed_exponent and could_be_coefficient and scanner.text[scanner.end : scanner.end + 1].isalpha()
        )
        if name in self._names_like_exponents or runs_on:
            raise InputError(
                f"{quoted(scanner.take())} can be read two ways; write {mantissa}*{name}, or use 10^k"
            )
        return super().number()

    @cached_property
    def _names_like_exponents(self) -> set[str]:
        """`2e1` is a number, unless e1 shows elsewhere as a variable."""
        return set(re.findall(r"(?<![\w.])[eE][0-9]*+(?!\w)", self.scanner.text))
