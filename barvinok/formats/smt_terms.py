"""What the terms of SMT-LIB mean in linear integer arithmetic: an Int is an affine form, and a Bool is a clause."""

import re
from collections.abc import Generator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from typing import NamedTuple

from barvinok.formats import limits
from barvinok.formats.affine import required_number
from barvinok.formats.system import (
    Affine,
    Clause,
    System,
    add_to,
    comparison,
    conditional,
    conjunction,
    constant,
    constant_value,
    disjunction,
    exclusive_or,
    scaled,
)
from barvinok.syntax.messages import quoted
from barvinok.syntax.numerals import number
from cones.errors import InputError


class Group(list["Term"]):
    """What stands between a pair of brackets."""

    __slots__ = ("line",)
    line: int | None


Term = str | Group
Value = Affine | Clause


class Function(NamedTuple):
    parameters: list[tuple[str, str]]  # the name and the sort of each
    sort: str
    body: Term


# It yields each term whose value it needs, with that term's local names, and is sent the value.
_Evaluation = Generator[tuple[Term, dict[str, Value]], Value, Value]

# The names that belong to other theories, and what those are about.
_OTHER_THEORIES = (
    (r"Real|/|to_real|to_int|is_int|-?[0-9]+\.[0-9]*", "real numbers"),
    (r"BitVec|bv.*|#[bx].*|concat|extract|(?:zero|sign)_extend|int2bv", "bit vectors"),
    (r"Array|select|store", "arrays"),
    (r'String|RegLan|Seq|(?:str|re|seq)\..*|(?s:".*)', "strings"),
    (r"Float(?:ingPoint|[0-9]+)|RoundingMode|fp\b.*", "floating-point numbers"),
    (r"\^|\*\*|exp", "powers"),
)


def symbol(term: Term) -> str:
    """`|x|` is the symbol x. Its bars stay if it could otherwise be taken for a number or for a key of the system."""
    if not isinstance(term, str):
        raise InputError("expected a name, found '('")
    return term[1:-1] if term[0] == "|" and re.match(r'\|(?![|#"]|-?[0-9])', term) else term


def group(term: Term, role: str, length: int | None = None) -> Group:
    if isinstance(term, str) or length not in (None, len(term)):
        raise InputError(f"expected {role}" + (f", found {quoted(term)}" if isinstance(term, str) else ""))
    return term


def _unknown(name: str, otherwise: str) -> InputError:
    for pattern, theory in _OTHER_THEORIES:
        if re.fullmatch(pattern, name):
            return InputError(f"{quoted(name)} needs {theory}; only linear integer arithmetic is supported")
    return InputError(otherwise)


class Terms:
    """Solvers nest `let` thousands deep, so terms are evaluated on a stack of generators, and not by recursion."""

    def __init__(self) -> None:
        self.system = System()
        self.names: dict[str, Value | Function] = {}
        self.sorts: dict[str, str] = {}
        self.evaluated = 0
        self._repeated = 0
        self._called: set[str] = set()
        # The clauses that are one variable or its negation, as forms that are 1 if they hold and else 0.
        self._bits: dict[Clause, Affine] = {}

    def sort(self, term: Term) -> str:
        while not isinstance(term, str):
            term = term[term[0] == "_"] if len(term) > 1 else "("
        found = self.sorts.get(symbol(term), symbol(term))
        if found not in ("Int", "Bool"):
            raise _unknown(
                symbol(term), f"the sort {quoted(symbol(term))} is not supported; only Int and Bool are"
            )
        return found

    def sorted_names(self, term: Term) -> list[tuple[str, str]]:
        """A list such as ((x Int) (b Bool))."""
        pairs = [group(pair, "a name and its sort", 2) for pair in group(term, "a list of names and sorts")]
        return [(symbol(name), self.sort(sort)) for name, sort in pairs]

    def variable(self, form: Affine, sort: str) -> tuple[Value, list[Clause]]:
        """The value of a variable, and the bounds that its sort implies."""
        if sort == "Int":
            return form, []
        return self._bit(form), [comparison(form, ">=", {}), comparison(form, "<=", constant(1))]

    def _bit(self, form: Affine) -> Clause:
        clause = comparison(form, ">=", constant(1))
        self._bits[clause] = form
        return clause

    def define(self, term: Term, meaning: Value | Function) -> str:
        name = symbol(term)
        if name[0] in '0123456789#"' or re.match("-[0-9]+$", name):
            raise InputError(f"expected a name, found {quoted(name)}")
        if name in self.names:
            raise InputError(f"{quoted(name)} is declared twice")
        self.names[name] = meaning
        return name

    def count_repeated(self, terms: int) -> None:
        self._repeated += terms
        limits.check_repeated_terms(self._repeated)

    def value(self, whole: Term, sort: str) -> Value:
        stack: list[tuple[_Evaluation, int | None]] = []
        request: tuple[Term, dict[str, Value]] = whole, {}
        try:
            while True:
                term, local = request
                self.evaluated += 1
                if self._called:
                    self.count_repeated(1)
                if not isinstance(term, str):
                    stack.append((self._evaluation(term, local), term.line))
                value = self._atom(term, local) if isinstance(term, str) else None
                while stack:
                    try:
                        request = next(stack[-1][0]) if value is None else stack[-1][0].send(value)
                        break
                    except StopIteration as end:
                        value = end.value
                        stack.pop()
                else:
                    assert value is not None
                    return _of_sort(value, sort, "here")
        except InputError as error:
            error.line = error.line or (stack[-1][1] if stack else None)
            raise

    def _atom(self, term: str, local: dict[str, Value]) -> Value:
        name = symbol(term)
        found = local.get(name, self.names.get(name))
        if isinstance(found, Function):
            raise InputError(f"{quoted(name)} takes {len(found.parameters)} argument(s), not 0")
        if found is not None:
            return found
        if name in ("true", "false"):
            return conjunction([]) if name == "true" else disjunction([])
        if name.isascii() and name.removeprefix("-").isdigit():
            return constant(number(name))
        raise _unknown(name, f"{quoted(name)} has not been declared")

    def _evaluation(self, term: Group, local: dict[str, Value]) -> _Evaluation:
        if not term:
            raise InputError("expected a term between the brackets")
        head, *rest = term
        if head in ("let", "exists", "forall"):
            return (
                yield from self._binding(
                    group(term, f"one list of names and one term after '{head}'", 3), local
                )
            )
        if head in ("!", "as") and rest:
            value = yield rest[0], local
            for keyword, name in pairwise(rest[1:]):
                # Under a binder the term may hold bound names, which mean nothing elsewhere.
                if keyword == ":named" and not local and not self._called:
                    self.define(name, value)
            return _of_sort(value, self.sort(rest[-1]), "after 'as'") if head == "as" else value
        name = _indexed_name(term if head == "_" else head)
        function = self.names.get(name)
        if not isinstance(function, Function) and (name not in _ARITIES or head == "_"):
            raise _unknown(name, f"{quoted(name)} is not a known function")
        arguments = []
        for argument in rest:
            arguments.append((yield argument, local))
        if isinstance(function, Function):
            return (yield from self._call(name, function, arguments))
        least, most = _ARITIES[name]
        if not least <= len(arguments) <= (most or len(arguments)):
            raise InputError(
                f"'{name}' takes {'' if most else 'at least '}{least} argument(s), not {len(arguments)}"
            )
        if name == "divisible":
            modulus = group(head, "(_ divisible n)", 3)[2]
            return _divisible(_integers(arguments, name)[0], symbol(modulus))
        return self._applied(name, arguments)

    def _binding(self, term: Group, local: dict[str, Value]) -> _Evaluation:
        head, declarations, body = term
        values: dict[str, Value] = {}
        bounds: list[Clause] = []
        mark = self.system.mark()
        if head == "let":
            for pair in group(declarations, "a list of names and values"):
                name, definition = group(pair, "a name and its value", 2)
                values[symbol(name)] = yield definition, local
        else:
            for name, sort in self.sorted_names(declarations):
                values[name], own = self.variable(self.system.unknown(name), sort)
                bounds += own
        unknowns = self.system.cut(mark).unknowns
        hidden = {name: local[name] for name in values if name in local}
        local.update(values)
        value = yield body, local
        for name in values:
            del local[name]
        local.update(hidden)
        if head == "let":
            return value
        (clause,) = _booleans([value], str(head))
        witness = conjunction([*bounds, clause if head == "exists" else clause.negated()])
        return Clause("exists", parts=[witness], unknowns=unknowns, is_negated=head == "forall")

    def _call(self, name: str, function: Function, arguments: list[Value]) -> _Evaluation:
        if len(arguments) != len(function.parameters):
            raise InputError(
                f"{quoted(name)} takes {len(function.parameters)} argument(s), not {len(arguments)}"
            )
        if name in self._called:
            raise InputError(f"{quoted(name)} calls itself; recursive functions are not supported")
        place = f"for {quoted(name)}"
        local = {
            own: _of_sort(value, sort, place) for (own, sort), value in zip(function.parameters, arguments)
        }
        self._called.add(name)
        value = yield function.body, local
        self._called.remove(name)
        return _of_sort(value, function.sort, f"as the value of {quoted(name)}")

    def _applied(self, name: str, arguments: list[Value]) -> Value:
        if name == "ite":
            return self._ite(_booleans(arguments[:1], name)[0], arguments[1:])
        if name in _CONNECTIVES or (name in ("=", "distinct") and isinstance(arguments[0], Clause)):
            return self._connected(name, _booleans(arguments, name))
        forms = _integers(arguments, name)
        if name == "distinct":
            limits.check_clauses(len(forms) ** 2 // 2)
            return conjunction([comparison(left, "!=", right) for left, right in combinations(forms, 2)])
        if name in _COMPARISONS:
            return conjunction([comparison(left, name, right) for left, right in pairwise(forms)])
        return self._calculated(name, forms)

    def _ite(self, test: Clause, options: list[Value]) -> Value:
        if isinstance(options[0], Clause):
            return conditional(test, *_booleans(options, "ite"))
        then, otherwise = _integers(options, "ite")
        # For a variable b that is 0 or 1 and a number d, ite(b, f + d, f) = f + d b.
        if test in self._bits and (gap := constant_value(add_to(dict(then), otherwise, -1))) is not None:
            return add_to(dict(otherwise), self._bits[test], gap)
        return self.system.either(test, then, otherwise)

    def _connected(self, name: str, parts: list[Clause]) -> Clause:
        if name == "not":
            bit = self._bits.get(parts[0])
            return parts[0].negated() if bit is None else self._bit(add_to(constant(1), bit, -1))
        if name in ("=>", "implies"):
            return disjunction([*map(Clause.negated, parts[:-1]), parts[-1]])
        if name in ("=", "iff"):
            return disjunction([conjunction(parts), disjunction(parts).negated()])
        if name == "distinct" and len(parts) > 2:
            return disjunction([])
        if name in ("xor", "distinct"):
            return exclusive_or(parts)
        return conjunction(parts) if name == "and" else disjunction(parts)

    def _calculated(self, name: str, forms: list[Affine]) -> Affine:
        if name == "abs":
            return self.system.extremum(1, [forms[0], scaled(forms[0], -1)])
        total = scaled(forms[0], -1 if name == "-" and len(forms) == 1 else 1)
        for form in forms[1:]:
            if name in ("+", "-"):
                add_to(total, form, 1 if name == "+" else -1)
            elif name == "*":
                total, form = (total, form) if constant_value(total) is None else (form, total)
                if (factor := constant_value(form)) is None:
                    raise InputError("a product of two variables is not linear")
                total = scaled(total, factor)
            else:
                divisor = required_number(form, f"the second argument of '{name}'")
                if not divisor:
                    raise InputError(f"'{name}' by 0 has no fixed value in SMT-LIB")
                # a = d (a div d) + (a mod d) with 0 <= a mod d < |d|, whatever the sign of d.
                rest = self.system.remainder(total, abs(divisor.numerator))
                total = rest if name == "mod" else scaled(add_to(dict(total), rest, -1), Fraction(1, divisor))
        return total


_CONNECTIVES = ("not", "and", "or", "xor", "=>", "implies", "iff")
_COMPARISONS = ("<", "<=", "=", ">=", ">")
# The least and the greatest number of arguments, where 0 is no bound. `implies` and `iff` are Z3's.
_ARITIES = {
    **dict.fromkeys(("and", "or"), (0, 0)),
    **dict.fromkeys(("+", "-", "*", "xor", "distinct"), (1, 0)),
    **dict.fromkeys(("=>", "implies", "iff", "div", *_COMPARISONS), (2, 0)),
    **dict.fromkeys(("not", "abs", "divisible"), (1, 1)),
    "mod": (2, 2),
    "ite": (3, 3),
}


def _indexed_name(head: Term) -> str:
    """The name of a function, which may have indices, as in (_ divisible 3)."""
    return symbol(head if isinstance(head, str) or len(head) < 2 or head[0] != "_" else head[1])


def _divisible(form: Affine, modulus: str) -> Clause:
    if not (modulus.isascii() and modulus.isdigit() and number(modulus)):
        raise InputError(f"'divisible' needs a positive integer, not {quoted(modulus)}")
    return Clause("mod", form, modulus=number(modulus))


def _of_sort(value: Value, sort: str, place: str) -> Value:
    if isinstance(value, Clause) != (sort == "Bool"):
        raise InputError(f"expected a term of the sort {sort} {place}")
    return value


def _integers(values: Sequence[Value], name: str) -> list[Affine]:
    forms = [value for value in values if not isinstance(value, Clause)]
    if len(forms) < len(values):
        raise InputError(f"expected a term of the sort Int for '{name}', found a Bool")
    return forms


def _booleans(values: Sequence[Value], name: str) -> list[Clause]:
    clauses = [value for value in values if isinstance(value, Clause)]
    if len(clauses) < len(values):
        raise InputError(f"expected a term of the sort Bool for '{name}', found an Int")
    return clauses
