"""The notation of rational functions and weights, as they are typed or copied from a paper."""

import re
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import ClassVar

from barvinok.syntax.messages import shortened
from barvinok.syntax.parser import NESTING, ROUNDINGS, Parser
from barvinok.syntax.scanner import IDENTIFIER, SCIENTIFIC, Scanner
from barvinok.syntax.tree import Node
from cones.errors import InputError, LimitError
from cones.integers import Number, from_decimal

HEADERS = ("eliminate", "nonnegative", "order")
SERIES_FUNCTIONS = frozenset(("exp", "log", "sqrt"))

_TOKEN = rf"\s*+({SCIENTIFIC}|{IDENTIFIER}|\*\*|\S|\Z)"
_STEP_TOKEN = _TOKEN.replace(r"\*\*", r"\*\*|//")
_NAME = re.compile(IDENTIFIER)
_HEADER = re.compile(rf"\s*({IDENTIFIER})\s*:(.*)")
_NUMBER_IN_BRACKETS = re.compile(rf"\(\s*+{SCIENTIFIC}\s*+\)")
_SUBSCRIPTS = re.compile(r"((?<!\w)[0-9]*[^\W\d]\w*?)_?(\[[0-9, ]+\]|(?<=_)\{[0-9, ]+\})")
# What a formula copied from a paper holds in place of ASCII signs.
_ASCII_SIGNS = str.maketrans("\u2212\u2013\u00b7\u22c5\u00d7\ufeff", "--*** ")
_SUPERSCRIPTS = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079\u207b"
_ASCII_DIGITS = str.maketrans(_SUPERSCRIPTS, "0123456789-")
# A refusal shows this many tokens before its place: enough to find the place in a long line.
_TOKENS_SHOWN = 8


def parse_formula(
    text: str, wanted: str, step_names: Collection[str] | None = None, *, series: bool = False
) -> tuple[Node, dict[str, tuple[str, ...]]]:
    """The expression, and the names on each of the header lines, such as `eliminate: a, b`.

    `wanted` says what the expression has to be, and completes the refusal "sin(...) is not ...". If `step_names` is
    given, the expression may hold floor, ceil and mod, unless those words are among these names of variables.
    With `series` it may hold exp, log and sqrt.
    """
    headers: dict[str, tuple[str, ...]] = {}
    expression_lines = []
    lines = text.translate(_ASCII_SIGNS).splitlines()
    numbered = len(lines) > 1
    for number, content in enumerate(lines, 1):
        content = content.partition("#")[0]
        if header := _HEADER.fullmatch(content):
            key = header[1].lower()
            line = number if numbered else None
            if key not in HEADERS:
                raise InputError(f"unknown header {key!r}; the headers are {', '.join(HEADERS)}", line=line)
            listed = monomial_list if key == "order" else name_list
            headers[key] = headers.get(key, ()) + listed(header[2], key, line)
            content = ""
        expression_lines.append(_without_subscripts(_without_superscripts(content)))
    scanner = Scanner(
        "\n".join(expression_lines), _TOKEN if step_names is None else _STEP_TOKEN, numbered=numbered
    )
    parser: _FormulaParser
    if step_names is not None:
        parser = _StepParser(scanner, wanted, step_names)
    else:
        parser = (_SeriesParser if series else _FormulaParser)(scanner, wanted)
    return parser.whole_text(), headers


def name_list(text: str, role: str, line: int | None = None) -> tuple[str, ...]:
    """Names separated by commas or blanks."""
    names = tuple(_without_subscripts(text).replace(",", " ").split())
    for name in names:
        if not _NAME.fullmatch(name):
            raise InputError(f"{role}: {shortened(name)!r} is not a variable's name", line=line)
    return names


def monomial_list(text: str, role: str, line: int | None = None) -> tuple[str, ...]:
    """As `name_list`, but what stands between two commas is one item if it holds an operator."""
    items: list[str] = []
    for item in _without_subscripts(_without_superscripts(text.translate(_ASCII_SIGNS))).split(","):
        items += [item.strip()] if is_compound(item) else name_list(item, role, line)
    return tuple(items)


def is_compound(item: str) -> bool:
    """Whether an item of a `monomial_list` is more than a name."""
    return any(operator in item for operator in "*/^")


def _without_superscripts(text: str) -> str:
    """Spells a raised 2 as ^(2)."""
    return re.sub(f"[{_SUPERSCRIPTS}]+", lambda run: f"^({run[0].translate(_ASCII_DIGITS)})", text)


def _without_subscripts(text: str) -> str:
    """Spells x[1,2] and x_{1,2} as x_1_2."""
    if "[" not in text and "{" not in text:
        return text
    return _SUBSCRIPTS.sub(
        lambda match: "_".join([match[1], *match[2][1:-1].replace(",", " ").split()]), text
    )


class _FormulaParser(Parser):
    """Every kind of bracket only groups. What readers of a paper could take in two ways is refused."""

    brackets: ClassVar[Mapping[str, str]] = {"(": ")", "[": "]", "{": "}"}
    minus_belongs_to_factor = True

    def __init__(self, scanner: Scanner, wanted: str) -> None:
        super().__init__(scanner)
        self._wanted = wanted

    def whole_text(self) -> Node:
        if not self.scanner.token:
            raise InputError("there is no expression")
        tree = self.sum()
        if self.scanner.token:
            raise self._refusal(f"unexpected {self.scanner.token!r}")
        return tree

    def at_implicit_factor(self, last_operator: str) -> bool:
        scanner = self.scanner
        if scanner.at_number():
            raise self._refusal(f"an operator is missing before {shortened(scanner.token)},")
        if scanner.token not in self.brackets and not self.at_name() and not self._at_implicit_call():
            return False
        if last_operator == "/":
            raise self._refusal("a/b c is ambiguous: write a/(b c) or a/b*c,")
        return True

    def at_name(self) -> bool:
        return _NAME.match(self.scanner.token) is not None and not self._at_function()

    def _at_implicit_call(self) -> bool:
        return False

    def _at_function(self) -> bool:
        return self.scanner.token.lower() in self.functions and self.scanner.following() == "("

    def before_factor(self) -> None:
        # Here the whole expression counts as the first level.
        if self.depth >= NESTING:
            raise self.scanner.error(f"the expression is nested more than {NESTING} deep", LimitError)

    def variable(self) -> str:
        scanner = self.scanner
        name = scanner.take()
        if scanner.token not in self.brackets:
            return name
        if sum(map(str.isalpha, name)) > 1:
            cause = f"the function {name}(...) is not {self._wanted}; for a product write {name}*(...)"
            raise InputError(cause, line=scanner.previous_line)
        if _NUMBER_IN_BRACKETS.match(scanner.text, scanner.start):
            cause = f"{name}(n) is ambiguous: write {name}[n] for a variable, or {name}*n"
            raise InputError(cause, line=scanner.previous_line)
        return name

    def number(self) -> Number:
        text = self.scanner.token
        if "e" in text.lower():
            raise self.scanner.error(f"{shortened(text)} is ambiguous: write the number out, or use *")
        whole, _, decimals = self.scanner.take().partition(".")
        digits = from_decimal(whole + decimals)
        return Fraction(digits, 10 ** len(decimals)) if decimals else digits

    def missing_operand(self) -> InputError:
        token = self.scanner.token
        return self._refusal(f"unexpected {token!r}" if token else "the expression ends")

    def missing_closer(self, closer: str) -> InputError:
        found = repr(self.scanner.token) if self.scanner.token else "the end"
        return self._refusal(f"expected {closer!r}, but found {found}")

    def _refusal(self, cause: str) -> InputError:
        before = " ".join(self.scanner.taken()[-_TOKENS_SHOWN:])
        place = f"after {shortened(before)!r}" if before else "at the start"
        return self.scanner.error(f"{cause} {place}")


class _SeriesParser(_FormulaParser):
    """A function's name is a variable unless a round bracket follows it."""

    functions = SERIES_FUNCTIONS

    def _at_implicit_call(self) -> bool:
        return self._at_function()


class _StepParser(_FormulaParser):
    """As in Python, `%` and `//` bind like a product, and so does `mod`."""

    operators = frozenset(("*", "/", "//", "%", "mod"))
    brackets: ClassVar[Mapping[str, str]] = {
        **_FormulaParser.brackets,
        "\u230a": "\u230b",
        "\u2308": "\u2309",
    }
    bracket_functions: ClassVar[Mapping[str, str]] = {"\u230a": "floor", "\u2308": "ceil"}
    functions = ROUNDINGS
    minus_belongs_to_factor = False

    def __init__(self, scanner: Scanner, wanted: str, names: Collection[str]) -> None:
        super().__init__(scanner, wanted)
        self._names = names

    def at_operator(self) -> bool:
        return super().at_operator() and self.scanner.token not in self._names

    def at_implicit_factor(self, last_operator: str) -> bool:
        if not (self._at_function() or super().at_implicit_factor(last_operator)):
            return False
        if last_operator != "*":
            raise self._refusal(f"a {last_operator} b c is ambiguous: add brackets,")
        return True
