"""A formula as a Python function."""

import keyword
from collections.abc import Iterable, Iterator

from barvinok.parametric.code.program import Atom, Branch, IntegerPolynomial, Program, require_function_name
from barvinok.parametric.notation import comparison, identifiers, signed_sum
from cones.integers import Row
from cones.polyhedron import Polyhedron

# Python's compiler recurses into a chain of operators, so a long sum is added up in statements of about this length.
LINE_LENGTH = 90
# Python may refuse a decimal literal of more than 640 digits. It takes any hexadecimal one.
_LONGEST_DECIMAL = 10**600

_RESERVED = (*keyword.kwlist, "__debug__")


def python_source(program: Program, name: str) -> str:
    require_function_name(name, _RESERVED, r"[A-Za-z_][A-Za-z0-9_]*")
    writer = _Writer(program)
    return "\n".join([f"def {name}({', '.join(writer.names)}):", *_indented(writer.body())])


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" if line else "" for line in lines]


def _number(value: int) -> str:
    return str(value) if abs(value) < _LONGEST_DECIMAL else hex(value)


def _signed(coefficient: int, product: str) -> str:
    """A term that starts with " + " or " - "."""
    size = _number(abs(coefficient))
    return f" {'-' if coefficient < 0 else '+'} " + (
        size if not product else product if size == "1" else f"{size}*{product}"
    )


def _bracketed(text: str) -> str:
    return text if text.isidentifier() or text.isdigit() else f"({text})"


class _Writer:
    def __init__(self, program: Program) -> None:
        self._program = program
        self.names = identifiers(program.parameters, _RESERVED.__contains__)

    def body(self) -> Iterator[str]:
        program, total = self._program, self._own("total")
        imports = [("fractions", "Fraction")] * (not program.is_integer) + [("math", "inf")] * bool(
            program.tests
        )
        for module, word in imports + [("operator", "index")] * bool(self.names):
            yield f"from {module} import {word}" + f" as {self._own(word)}" * (self._own(word) != word)
        if imports or self.names:
            yield ""
        if self.names:
            # numpy's integers would overflow silently, and floats would round.
            yield f"{', '.join(self.names)} = {', '.join(self._own('index') + f'({x})' for x in self.names)}"
        for test in program.tests:
            lines, value = self._value(test)
            ending = [f"return {self._own('inf')}"]
            if test.factors:
                ending = [f"if {value}:", *_indented(ending)]
            yield from self._guarded(test.domain, lines + ending)
        if program.is_sum:
            yield f"{total} = 0"
        for branch in program.branches:
            lines, value = self._value(branch)
            lines += [f"{total} += {value}"] if program.is_sum else self._returned(value, branch.divisor)
            yield from self._guarded(branch.domain, lines)
        if program.is_sum:
            yield from self._returned(total, max((branch.divisor for branch in program.branches), default=1))
        elif not program.always_returns:
            yield "return 0"

    def _own(self, word: str) -> str:
        """The name of one of the function's own variables, which is no parameter's."""
        while word in self.names:
            word += "_"
        return word

    def _returned(self, value: str, divisor: int) -> list[str]:
        if divisor == 1:
            return [f"return {value}"]
        if self._program.is_integer:
            return [f"return {_bracketed(value)} // {_number(divisor)}"]
        name = self._own("value")
        return [
            f"{name} = {self._own('Fraction')}({value}, {_number(divisor)})",
            f"return {name}.numerator if {name}.denominator == 1 else {name}",
        ]

    def _guarded(self, domain: Polyhedron, lines: list[str]) -> list[str]:
        conditions = self._conditions(domain)
        return [f"if {' and '.join(conditions)}:", *_indented(lines)] if conditions else lines

    def _conditions(self, domain: Polyhedron) -> list[str]:
        return [
            *(comparison(row, self._affine, "==", "==") for row in domain.equations),
            *(comparison(row, self._affine, ">=", "<=") for row in domain.inequalities),
            *(
                f"{_bracketed(self._affine((0, *form)))} % {_number(modulus)} == {_number(-constant % modulus)}"
                for constant, *form, modulus in domain.congruences
            ),
        ]

    def _affine(self, form: Row) -> str:
        return signed_sum(_signed(a, x) for a, x in zip((*form[1:], form[0]), (*self.names, "")) if a)

    def _value(self, branch: Branch) -> tuple[list[str], str]:
        """Statements, and an expression for the branch's value times its divisor after them."""
        factors = [(self._sums(polynomial), exponent) for polynomial, exponent in branch.factors]
        if branch.scale != 1 or not factors:
            factors.insert(0, ([_number(branch.scale)], 1))
        if len(factors) == 1 and factors[0][1] == 1:
            sums = factors[0][0]
            return ([], sums[0]) if len(sums) == 1 else (self._added_up(sums), self._own("part"))
        whole = "*".join(_power(_bracketed(sums[0]), exponent) for sums, exponent in factors)
        if len(whole) <= LINE_LENGTH and all(len(sums) == 1 for sums, _ in factors):
            return [], whole
        lines = [f"{(product := self._own('product'))} = 1"]
        for sums, exponent in factors:
            lines += [*self._added_up(sums), f"{product} *= {_power(self._own('part'), exponent)}"]
        return lines, product

    def _added_up(self, sums: list[str]) -> list[str]:
        return [f"{self._own('part')} {'+=' if i else '='} {text}" for i, text in enumerate(sums)]

    def _sums(self, polynomial: IntegerPolynomial) -> list[str]:
        """Expressions of moderate length that add up to the polynomial."""
        lines = [""]
        for coefficient, product in polynomial:
            term = _signed(coefficient, "*".join(_power(self._atom(atom), n) for atom, n in product))
            if lines[-1] and len(lines[-1]) + len(term) > LINE_LENGTH:
                lines.append("")
            lines[-1] += term
        return [signed_sum([line]) for line in lines]

    def _atom(self, atom: Atom) -> str:
        if isinstance(atom, int):
            return self.names[atom]
        return f"({_bracketed(self._affine(atom.form))} // {_number(atom.modulus)})"


def _power(base: str, exponent: int) -> str:
    return base if exponent == 1 else f"{base}**{exponent}"
