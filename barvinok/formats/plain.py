"""Constraints as people type them, one to a line or separated by commas: `0 <= x < n/2, x = 1 mod 3`."""

import re
import warnings
from typing import TYPE_CHECKING, NamedTuple

from barvinok.formats.comments import BLOCK, HASH, without_comments
from barvinok.formats.conditions import RELATIONS, ConditionReader, described_set
from barvinok.formats.plain_notation import PlainParser
from barvinok.formats.system import (
    CONSTANT,
    Affine,
    Clause,
    Mark,
    add_to,
    check_relation_count,
    constant_value,
    natural_order,
    typed_name,
)
from barvinok.formats.words import numbered_lines
from barvinok.syntax.messages import quoted
from cones.errors import InputError
from cones.polyhedron import Polyhedron

if TYPE_CHECKING:
    from barvinok.model.sets import PresburgerSet

_COMMENTS = BLOCK, HASH, ("//", "^ *+//.*"), ("%", "^ *+%.*")
_MOD = re.compile(r"(?i)\bmod\b|%")
_DECLARATION = r"(?i) *+(parameters?|variables?)(?: *+:| (?= *+[^\W\d]))"
# A line that holds only logic, such as `not exists (a, b :`, although it has no comparison.
_ONLY_LOGIC = (
    r"(?i)(?:[ (),;!]|(?:not|and|or|implies|true|false)\b"
    r"|(?:exists|forall)\b[ (]*+[\w']++(?: *+, *+[\w']++)*+ *+:)++"
)


def read(text: str, as_set: bool = False) -> "Polyhedron | PresburgerSet":
    text = without_comments(text, *_COMMENTS)
    text = re.sub(r"\\([lg])eq?(?:slant)?(?![a-z])", lambda sign: "<=" if sign[1] == "l" else ">=", text)
    check_relation_count(text)
    parser = PlainParser(text, _after_title(text))
    with parser.scanner.locating_errors():
        return _PlainReader(parser).whole_text(as_set)


def _after_title(text: str) -> int:
    """Leading lines with a word, and with nothing that makes a constraint or a sum, are a title."""
    position = 0
    for line, content in numbered_lines(text):
        if any(sign in content for sign in "<=>+") or re.match(_DECLARATION, content):
            break
        if re.fullmatch(_ONLY_LOGIC, content) or not re.search(r"[^\W\d_]{3}", content[:200]):
            break
        position = text.index(content, position) + len(content)
        last = line
    if position and re.compile("[<=>]").search(text, position):
        warnings.warn(f"the text up to line {last} has no constraint and was taken as a title", stacklevel=2)
        return position
    if position:
        raise InputError("found no constraint, and no header of a known file format", line=last)
    return 0


class _Chain(NamedTuple):
    """`sides[0] signs[0] sides[1] ...`; a lone name between commas has no signs."""

    sides: list[Affine]
    signs: list[str]
    position: int


class _PlainReader(ConditionReader):
    parser: PlainParser

    def __init__(self, parser: PlainParser) -> None:
        super().__init__(parser)
        self._declared: dict[str, list[str]] = {}
        self._chains: list[_Chain] = []
        self._doubtful: list[tuple[_Chain, _Chain]] = []
        # The positions of the chains that stand under or, not or implies, and of whatever follows a comma.
        self._enclosed: set[int] = set()
        self._after_commas: set[int] = set()
        self._bound_names: set[str] = set()
        self._last_bound_use = 0
        # The position and the line of each quantifier's formula that ends in a constraint on free variables only.
        self._loose_ends: dict[int, int | None] = {}

    def whole_text(self, as_set: bool) -> "Polyhedron | PresburgerSet":
        scanner = self.scanner
        while scanner.token:
            if scanner.accept("\n", ";", ","):
                continue
            if declaration := re.compile(_DECLARATION).match(scanner.text, scanner.start):
                scanner.seek(declaration.end())
                self._declare(declaration[1].lower().rstrip("s"))
            else:
                self._statement()
            scanner.accept(".")
            if scanner.token not in ("\n", ";", ""):
                raise scanner.unexpected("a comma or the end of the line")
        if not self.system.has_constraints() and not self._declared:
            raise InputError("found no constraint, and no header of a known file format")
        self._settle_doubts(0)
        if twice := self._bound_names.intersection(self.system.variables):
            warnings.warn(
                f"{quoted(min(twice))} is also used outside its quantifier, and is another variable there; "
                "a quantifier ends with its line, or at a semicolon",
                stacklevel=2,
            )
        parameters = self._declared.get("parameter", [])
        names = self._declared.get("variable") or natural_order(
            self.system.variables.keys() - set(parameters)
        )
        return described_set(self.system, names, parameters, as_set)

    def _declare(self, kind: str) -> None:
        if self.system.has_constraints():
            raise InputError(f"{kind}s must be declared above the constraints")
        names = self._declared.setdefault(kind, [])
        if kind == "variable":
            self.parser.is_declared = lambda name: name in self.system.variables or name in self.scope
        while self.scanner.token not in ("\n", ";", ""):
            name = self.scanner.token.replace(" ", "")
            if not self.parser.at_name() or name in self.system.variables:
                raise self.scanner.unexpected(f"the name of a new {kind}")
            self.scanner.take()
            names += self.system.variable(name)
            self.scanner.accept(",")

    def _statement(self) -> None:
        scanner = self.scanner
        if self.parser.at_name() and scanner.following() == ":":  # a label
            scanner.take()
            scanner.take()
        self._chains = []
        self.formula()
        while self._takes_comma():
            self.formula()
        self._join_lists(is_inner=False)

    def _takes_comma(self) -> bool:
        """Whether a comma comes next, and more of the statement after it."""
        scanner = self.scanner
        if not scanner.accept(","):
            return False
        if scanner.token in ("\n", "") and self._ends_at_line_break():
            return False
        self.parser.skip_line_breaks()
        scanner.accept("and")
        self._after_commas.add(scanner.start)
        return True

    def _ends_at_line_break(self) -> bool:
        return not self.parser.depth and (not self._chains or bool(self._chains[-1].signs))

    def inner_formula(self, is_quantified: bool) -> None:
        """Commas join constraints here too, and a list of names ends with the brackets or the quantifier."""
        outer, self._chains = self._chains, []
        rows, position, last_comma = len(self.system.rows), self.scanner.start, 0
        self.formula()
        while self._takes_comma():
            last_comma = self.scanner.start
            self.formula()
        if is_quantified and last_comma > self._last_bound_use and self.scanner.token != ")":
            self._loose_ends[position] = self.scanner.previous_line
        if last_comma or is_quantified:
            doubtful, self._doubtful = self._doubtful, []
            self._join_lists(is_inner=True)
            self._settle_doubts(rows)
            self._doubtful, self._chains = doubtful, [_finished_chain(position)]
        outer += self._chains
        self._chains = outer

    def cut(self, mark: Mark, position: int) -> Clause:
        for chain in reversed(self._chains):
            if chain.position < position:
                break
            self._enclosed.add(chain.position)
            if line := self._loose_ends.pop(chain.position, None):
                note = f"what follows the last comma on line {line} was taken to stand under the quantifier"
                warnings.warn(f"{note}; for a constraint of its own, use a semicolon", stacklevel=2)
        return self.system.cut(mark)

    def note_bound(self, name: str) -> None:
        self._bound_names.add(name)

    def variable(self, name: str) -> Affine:
        if name in self.scope:
            self._last_bound_use = self.scanner.start
        return super().variable(name)

    def comparisons(self) -> None:
        scanner = self.scanner
        self.parser.clause_depth = self.parser.depth
        chain = _Chain([], [], scanner.start)
        chain.sides.append(self._side())
        self._chains.append(chain)
        if _name(chain.sides[0]) and scanner.token.lower() in (
            ",",
            ";",
            "\n",
            "",
            ")",
            "and",
            "or",
            "implies",
        ):
            return
        while not chain.signs or scanner.token in RELATIONS:
            chain.signs.append(self.relation())
            _check_direction(chain.signs)
            # After `x mod 3 =`, a `mod` on the right gives a remainder too.
            is_equation = chain.signs in (["="], ["!="]) and not _MOD.search(
                scanner.text, chain.position, scanner.start
            )
            chain.sides.append(self._side(modulus_may_follow=is_equation))
            if self._read_congruence(chain):
                self._chains[-1] = _finished_chain(chain.position)
                return
            self.system.compare(chain.sides[-2], chain.signs[-1], chain.sides[-1])
        if re.compile(r",[0-9]").match(scanner.text, scanner.start) and not any(
            map(_has_variable, chain.sides)
        ):
            raise InputError("write decimals with a point: a comma separates constraints")

    def _side(self, modulus_may_follow: bool = False) -> Affine:
        start = self.scanner.start
        self.parser.modulus_may_follow = modulus_may_follow
        self.parser.found_bare_mod = False
        form = self.sum()
        if self.parser.found_bare_mod and _is_a_sum(self.scanner.text[start : self.scanner.start]):
            raise InputError("'mod' beside a sum can be read two ways; add brackets, as in (x + y) mod 3")
        return form

    def _read_congruence(self, chain: _Chain) -> bool:
        """The end of `x = 1 mod 3` or of `x = 1 (mod 3)`."""
        scanner = self.scanner
        bracketed = scanner.token == "(" and scanner.following().lower() == "mod"
        if not bracketed and scanner.token.lower() != "mod":
            return False
        if chain.signs not in (["="], ["!="]):
            raise InputError("only a single equation can hold modulo a number")
        scanner.accept("(")
        scanner.take()
        mark = self.system.mark()
        self.system.congruence(add_to(dict(chain.sides[0]), chain.sides[1], -1), self.modulus())
        if chain.signs == ["!="]:
            self.system.add(self.system.cut(mark).negated())
        if bracketed:
            scanner.expect(")")
        return True

    def _join_lists(self, is_inner: bool) -> None:
        """Bounds the lone names of `x, y >= 0`, `0 <= x, y` and `0 <= x, y, z <= 3` like their neighbours."""
        before: _Chain | None = None
        names: list[_Chain] = []
        for after in (*self._chains, None):
            if after is not None and not after.signs:
                names.append(after)
                continue
            if names:
                self._join(before, names, after)
            elif before is not None and after is not None and _is_range(before, after):
                if after.position in self._after_commas:
                    self._refuse_enclosed([before, after])
                    self._doubtful.append((before, after))
                elif not is_inner and self._enclosed.isdisjoint((before.position, after.position)):
                    self._doubtful.append((before, after))
            before, names = after, []

    def _join(self, before: _Chain | None, names: list[_Chain], after: _Chain | None) -> None:
        forms = [name.sides[0] for name in names]
        listed = set(map(_name, forms))
        if before is not None and not _opens_a_list(before.sides[-1], listed):
            before = None
        if after is not None and not _opens_a_list(after.sides[0], listed):
            after = None
        if before is not None or after is not None:
            self._refuse_enclosed([chain for chain in (before, *names, after) if chain is not None])
        if before is not None and after is not None:
            if not _is_range(before, after, any_bounds=True):
                raise InputError("this list of names can be read two ways; put it on a line of its own")
            self._close_range(before, after)
        if before is None and after is None:
            raise InputError(f"{quoted(_shown(forms[0]))} stands alone, in no constraint")
        if before is not None:
            self.compare_all(before.sides[-2:-1], before.signs[-1], forms)
        if after is not None:
            self.compare_all(forms, after.signs[0], after.sides[1:2])

    def _refuse_enclosed(self, chains: list[_Chain]) -> None:
        if any(chain.position in self._enclosed for chain in chains):
            raise InputError(
                "a comma beside or, not or implies can be read two ways; "
                "put a list in brackets, as in (0 <= x, y <= 3), or end a constraint with a semicolon"
            )

    def _close_range(self, before: _Chain, after: _Chain) -> None:
        self.system.compare(before.sides[-2], before.signs[-1], after.sides[0])
        self.system.compare(before.sides[-1], after.signs[0], after.sides[1])

    def _settle_doubts(self, first_row: int) -> None:
        """`0 <= x, y <= 3` bounds both names on both sides, unless one of those bounds is given elsewhere."""
        bounds = set()
        for relation, form in self.system.rows[first_row:] if self._doubtful else ():
            if len(entries := [entry for entry in form.items() if entry[0] != CONSTANT]) == 1:
                name, factor = entries[0]
                bounds |= (
                    {(name, "<"), (name, ">")} if relation == "=" else {(name, ">" if factor > 0 else "<")}
                )
        ranges = []
        for before, after in self._doubtful:
            first, second, direction = _name(before.sides[1]), _name(after.sides[0]), before.signs[0][0]
            if bounds.isdisjoint({(first, direction), (second, "<" if direction == ">" else ">")}):
                self._close_range(before, after)
                ranges.append(f"{_shown(before.sides[1])}, {_shown(after.sides[0])}")
        if ranges:
            advice = "for two separate constraints, use a semicolon or two lines"
            warnings.warn(
                f"both bounds around '{ranges[0]}' were applied to both names; {advice}", stacklevel=2
            )


def _finished_chain(position: int) -> _Chain:
    """It stands for a constraint whose bounds no list of names can share."""
    return _Chain([{}, {}], ["="], position)


def _check_direction(signs: list[str]) -> None:
    """`x >= 0 x <= 3` would otherwise be a chain through the product 0 x."""
    if {signs[0][0], signs[-1][0]} == {"<", ">"}:
        raise InputError("a chain of comparisons must run one way; is a comma missing?")


def _name(form: Affine) -> str:
    """The variable that the form is, or ""."""
    key = next(iter(form), CONSTANT)
    return key if len(form) == 1 and form[key] == 1 and not key.startswith("#") else CONSTANT


def _shown(form: Affine) -> str:
    return typed_name(_name(form)) or _name(form)


def _has_variable(form: Affine) -> bool:
    return constant_value(form) is None


def _opens_a_list(form: Affine, listed: set[str]) -> bool:
    return bool(_name(form)) and _name(form) not in listed


def _is_range(before: _Chain, after: _Chain, any_bounds: bool = False) -> bool:
    """Whether the two could be the ends of `low <= x, ..., y <= high`."""
    if not any_bounds and (len(before.signs) > 1 or len(after.signs) > 1 or _has_variable(before.sides[0])):
        return False
    first, second = _name(before.sides[-1]), _name(after.sides[0])
    if not first or not second or first == second or first in after.sides[1] or second in before.sides[-2]:
        return False
    return before.signs[-1][0] == after.signs[0][0] in "<>"


def _is_a_sum(text: str) -> bool:
    """Whether a plus or minus stands outside all brackets, a leading sign apart."""
    depth = 0
    for mark in re.findall(r"[-+()\[\]]", text.lstrip(" \n+-")):
        if depth == 0 and mark in "+-":
            return True
        depth += (mark in "([") - (mark in ")]")
    return False
