"""The scripts of iscc that only count: assignments `S := { ... };`, and the statements `card S;` and `sum F;`."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from barvinok.syntax.messages import quoted
from barvinok.syntax.scanner import Scanner
from cones.errors import InputError

if TYPE_CHECKING:
    from barvinok.formats import AnySet, Content

    # What a pair of braces holds, and whether that is a polynomial. It is None for the result of card or sum.
    _Value = tuple[Content, bool] | None


def read(scanner: Scanner, in_braces: Callable[[], "_Value"]) -> "Content":
    """All that card and sum are applied to. Without them, the text must be one set."""
    return _Script(scanner, in_braces).content()


class _Script:
    def __init__(self, scanner: Scanner, in_braces: Callable[[], "_Value"]) -> None:
        self._scanner, self._in_braces = scanner, in_braces
        self._values: dict[str, _Value] = {}
        self._counted: list[tuple[int | None, AnySet]] = []

    def content(self) -> "Content":
        scanner = self._scanner
        values = []
        while scanner.token:
            name = ""
            if scanner.following() == ":=":
                name = scanner.take()
                scanner.take()
            else:
                scanner.accept("print")
            values.append(self._expression())
            self._values[name] = values[-1]
            if scanner.token and not scanner.accept(";"):
                raise self._other_operator()
        if self._counted:
            return self._counted if len(self._counted) > 1 else self._counted[0][1]
        if len(values) != 1 or values[0] is None:
            raise InputError("this script does not say what to count; add a statement such as 'card S;'")
        return values[0][0]

    def _expression(self) -> "_Value":
        scanner = self._scanner
        brackets, line, operator = 0, scanner.line, ""
        while scanner.token == "(" or (not operator and scanner.token in ("card", "sum")):
            if scanner.token in self._values:
                break
            if scanner.accept("("):
                brackets += 1
            else:
                operator = scanner.take()
        value = self._operand()
        for _ in range(brackets):
            if not scanner.accept(")"):
                raise self._other_operator() if scanner.token not in (";", "") else scanner.unexpected("')'")
        if not operator:
            return value
        if value is None:
            raise InputError(f"{operator} cannot be applied to the result of card or sum", line=line)
        content, is_polynomial = value
        if is_polynomial != (operator == "sum"):
            raise InputError("card takes a set or a map, and sum takes a polynomial", line=line)
        self._counted += (
            [(line, each) for _, each in content] if isinstance(content, list) else [(line, content)]
        )
        return None

    def _operand(self) -> "_Value":
        scanner = self._scanner
        if scanner.token in ("[", "{"):
            return self._in_braces()
        if scanner.token and scanner.token in self._values:
            return self._values[scanner.take()]
        if scanner.token in ("card", "sum"):
            raise scanner.error("card and sum cannot be applied to the result of card or sum")
        if not scanner.token[:1].isidentifier():
            raise scanner.unexpected("a set, or the name of one")
        if scanner.following() in (";", ")", ""):
            raise scanner.error(f"{quoted(scanner.token)} has not been given a value by ':='")
        raise self._other_operator()

    def _other_operator(self) -> InputError:
        found = quoted(self._scanner.token)
        return self._scanner.error(f"of iscc's operators only card and sum are supported, and not {found}")
