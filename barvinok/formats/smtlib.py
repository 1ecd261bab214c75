"""The scripts of SMT-LIB 2. The points are the values of the declared constants that satisfy the assertions.

Each `check-sat` asks for a set of its own. A script without one asks for the set at its end.
"""

import re
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from barvinok.formats.comments import BLOCK, HASH
from barvinok.formats.conditions import described_set
from barvinok.formats.detection import SMTLIB_START
from barvinok.formats.smt_terms import Function, Group, Term, Terms, group, symbol
from barvinok.formats.system import Clause, conjunction
from barvinok.syntax.messages import quoted
from barvinok.syntax.scanner import Scanner
from cones.errors import InputError

if TYPE_CHECKING:
    from barvinok.formats import AnySet, Content

_TOKEN = r'(?:\s++|;.*+)*+([^\s()|";]++|\|[^|]*+\||(?:"[^"]*+")++|\S|\Z)'
# These ask a solver for something, or tune it. An objective is ignored, as in an LP file.
_IGNORED = ("set-", "get-", "echo", "eval", "maximize", "minimize")
# The number of arguments of each command that is carried out.
_COMMANDS = {
    **dict.fromkeys(("check-sat", "reset", "reset-assertions", "exit"), 0),
    **dict.fromkeys(("assert", "push", "pop", "check-sat-assuming"), 1),
    **{"declare-const": 2, "declare-fun": 3, "define-const": 3, "define-sort": 3, "define-fun": 4},
}


def read(text: str, as_set: bool = False) -> "Content":
    script = _Script(as_set)
    for command in _commands(Scanner(text, _TOKEN, _start(text))):
        try:
            if not script.run(command):
                break
        except InputError as error:
            error.line = error.line or command.line
            raise
    return script.content()


def _start(text: str) -> int:
    """The first line that opens a bracket, outside the comments that every format allows. Above it is a title."""
    for match in re.finditer(rf"(?m){BLOCK[1]}|{HASH[1]}|;.*|(?P<start>{SMTLIB_START})", text, re.IGNORECASE):
        if match["start"] is not None:
            return match.start()
    return 0


def _commands(scanner: Scanner) -> Iterator[Group]:
    stack: list[Group] = []
    while token := scanner.token:
        if token in ("|", '"'):
            raise scanner.error(f"this {token} is never closed")
        if token == "(":
            stack.append(Group())
            stack[-1].line = scanner.line
        elif not stack:
            raise scanner.unexpected("a command in brackets")
        elif token != ")":
            stack[-1].append(token)
        elif len(stack) > 1:
            stack[-2].append(stack[-1])
            stack.pop()
        else:
            yield stack.pop()
        scanner.take()
    if stack:
        raise InputError("the bracket that opens this command is never closed", line=stack[0].line)


class _Level(NamedTuple):
    """How much a script had when it pushed some levels."""

    levels: int
    names: int
    coordinates: int
    assertions: int
    terms: int


class _Script:
    def __init__(self, as_set: bool) -> None:
        self._as_set = as_set
        self._terms = Terms()
        self._coordinates: dict[str, list[Clause]] = {}  # with the bounds of a Bool
        self._assertions: list[Clause] = []
        self._levels: list[_Level] = []
        self._keeps_declarations = False
        self._sets: list[tuple[int | None, AnySet]] = []
        self._unchecked_line: int | None = None

    def content(self) -> "Content":
        if not self._sets:
            self._check(None, [])
        elif self._unchecked_line is not None:
            note = (
                f"the assertion on line {self._unchecked_line} follows the last check-sat, and was left out"
            )
            warnings.warn(note, stacklevel=2)
        return self._sets if len(self._sets) > 1 else self._sets[0][1]

    def run(self, command: Group) -> bool:
        """Whether the script goes on."""
        name = symbol(command[0]) if command else ""
        arguments: list[Term] = command[1:] or ["1"] * (name in ("push", "pop"))
        if name == "set-option" and arguments[:1] in ([":global-declarations"], [":global-decls"]):
            self._keeps_declarations = arguments[1:] == ["true"]
        if name.startswith(_IGNORED):
            return True
        if name not in _COMMANDS:
            advice = "; SMT-LIB's words are in lower case" if name != name.lower() else ""
            raise InputError(f"the command {quoted(name or '()')} is not supported{advice}")
        if len(arguments) != _COMMANDS[name]:
            raise InputError(f"'{name}' takes {_COMMANDS[name]} argument(s), not {len(arguments)}")
        if name == "assert":
            self._assertions.append(self._clause(arguments[0]))
            self._unchecked_line = self._unchecked_line or command.line
        elif name.startswith("check-sat"):
            assumed = group(arguments[0], "a list of assumptions") if arguments else ()
            self._check(command.line, [self._clause(term) for term in assumed])
        elif name.startswith(("declare", "define")):
            self._introduce(name, *arguments)
        elif name in ("push", "pop"):
            (self._push if name == "push" else self._pop)(_levels(arguments[0]))
        elif name != "exit":
            self._keeps_declarations &= name != "reset"
            self._levels.clear()
            self._return_to(_Level(0, 0, 0, 0, 0))
        return name != "exit"

    def _clause(self, term: Term) -> Clause:
        clause = self._terms.value(term, "Bool")
        assert isinstance(clause, Clause)
        return clause

    def _introduce(self, command: str, name: Term, *rest: Term) -> None:
        terms = self._terms
        parameters, sort, *body = (Group(), *rest) if command.endswith("const") else rest
        parameters = group(parameters, "a list of arguments, or ()")
        if parameters and command != "define-fun":
            raise InputError(f"{quoted(symbol(name))} has arguments; only define-fun may give a name those")
        if command == "define-sort":
            terms.sorts[symbol(name)] = terms.sort(sort)
        elif parameters:
            terms.define(name, Function(terms.sorted_names(parameters), terms.sort(sort), body[0]))
        elif body:
            terms.define(name, terms.value(body[0], terms.sort(sort)))
        else:
            value, bounds = terms.variable(terms.system.variable(symbol(name)), terms.sort(sort))
            self._coordinates[terms.define(name, value)] = bounds

    def _push(self, levels: int) -> None:
        sizes = len(self._terms.names), len(self._coordinates), len(self._assertions), self._terms.evaluated
        self._levels.append(_Level(levels, *sizes))

    def _pop(self, levels: int) -> None:
        while levels > 0:
            if not self._levels:
                raise InputError("this pops more levels than were pushed")
            level = self._levels.pop()
            self._return_to(level)
            if level.levels > levels:
                self._levels.append(level._replace(levels=level.levels - levels))
            levels -= level.levels

    def _return_to(self, level: _Level) -> None:
        del self._assertions[level.assertions :]
        self._terms.evaluated = level.terms
        if not self._keeps_declarations:
            while len(self._terms.names) > level.names:
                self._terms.names.popitem()
            while len(self._coordinates) > level.coordinates:
                self._coordinates.popitem()

    def _check(self, line: int | None, assumptions: list[Clause]) -> None:
        system, names = self._terms.system, list(self._coordinates)
        if self._sets:
            self._terms.count_repeated(self._terms.evaluated + len(names) + len(system.remainders) + 1)
        elif not (line or names or self._assertions):
            raise InputError("this script declares nothing and asserts nothing", line=1)
        bounds = [bound for own in self._coordinates.values() for bound in own]
        system.add(conjunction([*bounds, *self._assertions, *assumptions]))
        self._sets.append((line, described_set(system, names, [], self._as_set, adds_coordinates=False)))
        system.cut()
        self._unchecked_line = None


def _levels(term: Term) -> int:
    if not (isinstance(term, str) and term.isascii() and term.isdigit() and len(term) < 10):
        raise InputError("push and pop take a number of levels")
    return int(term)
