"""A formula as a C function, in which every operation is checked for overflow before it is done."""

from collections.abc import Iterable, Iterator
from string import Template

from barvinok.parametric.code.c_table import LITERAL_BITS, LOOP, READERS, WIDE_BITS, table_lines
from barvinok.parametric.code.program import Atom, Branch, IntegerPolynomial, Program, require_function_name
from barvinok.parametric.notation import FormulaWriter, identifiers
from cones.integers import Row
from cones.polyhedron import Polyhedron
from ehrhart.printing import TEXT

# A formula with more rows, floors and terms than this becomes a table. GCC needs a second for 600 statements, and more
# than twenty for 2500.
MAX_STATEMENTS = 200

_KEYWORDS = (
    "alignas alignof asm auto bool break case char const constexpr continue default do double else enum extern false "
    "float for goto if inline int long main nullptr register restrict return short signed sizeof static static_assert "
    "struct switch thread_local true typedef typeof union unsigned void volatile while"
)

_START = Template("""\
#include <stdint.h>

#ifdef __SIZEOF_INT128__
__extension__ typedef __int128 ${name}_int;
#else
typedef int64_t ${name}_int;
#endif
""")

# Numbers lie between -max and max, so any of them can be negated. Each helper comes after those that it calls.
_HELPERS = {
    "max": """\
static $int ${name}_max(void)
{
    return ((($int)1 << (8 * sizeof($int) - 2)) - 1) * 2 + 1;
}
""",
    "add": """\
static $int ${name}_add(int *overflow, $int a, $int b)
{
    if (b > 0 ? a <= ${name}_max() - b : a >= -${name}_max() - b)
        return a + b;
    *overflow = 1;
    return 0;
}
""",
    "mul": """\
static $int ${name}_mul(int *overflow, $int a, $int b)
{
    $int x = a < 0 ? -a : a, y = b < 0 ? -b : b;
    if ((x | y) >> (4 * sizeof($int) - 1) == 0 || y == 0 || x <= ${name}_max() / y)
        return a * b;
    *overflow = 1;
    return 0;
}
""",
    "pow": """\
static $int ${name}_pow(int *overflow, $int a, int64_t exponent)
{
    $int power = a;
    while (--exponent)
        power = ${name}_mul(overflow, power, a);
    return power;
}
""",
    "floor": """\
/* a / b rounded down, for a positive b. It is 0 only after an overflow. */
static $int ${name}_floor($int a, $int b)
{
    return b > 0 ? a / b - (a % b < 0) : 0;
}
""",
    "divides": """\
static int ${name}_divides($int b, $int a)
{
    return b > 0 && a % b == 0;
}
""",
    **READERS,
}
_CALLS = {"pow": "mul", "mul": "max", "add": "max"}

_INTEGER_END = """\
done:
    if (overflow || total / divisor > INT64_MAX || total / divisor < INT64_MIN)
        return 1;
    *result = (int64_t)(total / divisor);
    return 0;"""
_FRACTION_END = """\
done:
    if (overflow)
        return 1;
    $int common = divisor, rest = total < 0 ? -total : total;
    while (rest) {
        $int next = common % rest;
        common = rest;
        rest = next;
    }
    total /= common;
    divisor /= common;
    if (total > INT64_MAX || total < INT64_MIN || divisor > INT64_MAX)
        return 1;
    *numerator = (int64_t)total;
    *denominator = (int64_t)divisor;
    return 0;"""


def c_source(program: Program, name: str) -> str:
    require_function_name(name, _KEYWORDS.split(), r"[A-Za-z][A-Za-z0-9_]*")
    return _Writer(program, name).source()


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" for line in lines]


def _statements(branch: Branch) -> int:
    domain, terms = branch.domain, sum(len(polynomial) for polynomial, _ in branch.factors)
    return 1 + len(domain.inequalities + domain.equations + domain.congruences) + len(branch.floors) + terms


class _Writer:
    def __init__(self, program: Program, name: str) -> None:
        self._program, self._name, self._int = program, name, f"{name}_int"
        # No keyword and no macro starts like this, and a parameter that would hide a helper is renamed.
        helpers = {f"{name}_{word}" for word in (*_HELPERS, "int")}
        self._names = identifiers([f"p_{each}" for each in program.parameters], helpers.__contains__)
        self._comments = FormulaWriter(TEXT, program.parameters)
        self._helpers: set[str] = set()
        self._used_parameters: set[int] = set()

    def source(self) -> str:
        program = self._program
        words = {"name": self._name, "int": self._int, "parameters": len(self._names)}
        is_short = sum(map(_statements, (*program.tests, *program.branches))) <= MAX_STATEMENTS
        body = _indented(self._body() if is_short else self._table(Template(LOOP).substitute(words)))
        for caller, called in _CALLS.items():
            self._helpers |= {called} if caller in self._helpers else set()
        results = ["*result"] if program.is_integer else ["*numerator", "*denominator"]
        arguments = ", ".join(f"int64_t {each}" for each in (*self._names, *results))
        stored = "the value in *result" if program.is_integer else "the value as a fraction in lowest terms"
        infinite = ", or 2 if the value is infinite" * bool(program.tests)
        return "\n".join(
            [
                _START.substitute(words),
                *(
                    Template(text).substitute(words)
                    for word, text in _HELPERS.items()
                    if word in self._helpers
                ),
                f"/* Stores {stored}, and returns 0.",
                f"   Otherwise it returns 1 if a number was too large{infinite}. */",
                f"int {self._name}({arguments})",
                "{",
                "    int overflow = 0;",
                f"    {self._int} total = 0, divisor = 1;",
                *_indented(self._arguments()),
                *body,
                Template(_INTEGER_END if program.is_integer else _FRACTION_END).substitute(words),
                "}",
            ]
        )

    def _arguments(self) -> Iterator[str]:
        for j, name in enumerate(self._names):
            if j not in self._used_parameters:
                yield f"(void){name};"
            else:
                yield f"overflow |= sizeof total == sizeof {name} && {name} == INT64_MIN;"
        yield "if (overflow) /* an argument could not be negated */"
        yield "    goto done;"

    def _table(self, loop: str) -> list[str]:
        program = self._program
        self._helpers.update(_HELPERS)
        atoms = ", ".join(map(self._parameter, range(len(self._names)))) or "0"
        size = len(self._names) + max(len(branch.floors) for branch in (*program.tests, *program.branches))
        table = ["static const int64_t table[] = {", *_indented(table_lines(program)), "};"]
        return [*table, f"{self._int} atoms[{size or 1}] = {{{atoms}}};", *loop.splitlines()]

    def _body(self) -> Iterator[str]:
        program = self._program
        for test in program.tests:
            ending = ["return overflow ? 1 : 2;"]
            if test.factors:
                ending = [*self._value(test), "if (value != 0)", *_indented(ending)]
            yield from self._guarded(test.domain, ending)
        for branch in program.branches:
            lines = self._value(branch)
            if program.is_sum:
                lines.append(f"total = {self._checked('add', 'total', 'value')};")
            else:
                lines += ["total = value;", *self._divisor(branch), "goto done;"]
            yield from self._guarded(branch.domain, lines)
        if program.is_sum and program.branches:
            yield from self._divisor(program.branches[0])

    def _divisor(self, branch: Branch) -> list[str]:
        return [f"divisor = {self._number(branch.divisor)};"] * (branch.divisor != 1)

    def _guarded(self, domain: Polyhedron, lines: list[str]) -> list[str]:
        """A condition that overflows may come out wrong, but the overflow is remembered."""
        conditions = [
            *(f"{self._affine(row)} == 0" for row in domain.equations),
            *(f"{self._affine(row)} >= 0" for row in domain.inequalities),
            *(
                self._call("divides", self._number(row[-1]), self._affine(row[:-1]))
                for row in domain.congruences
            ),
        ]
        if not conditions:
            return ["{", *_indented(lines), "}"]
        starts = ["if (", *["    && "] * (len(conditions) - 1)]
        head = [start + condition for start, condition in zip(starts, conditions)]
        head[-1] += ") {"
        return [f"/* {' and '.join(self._comments.conditions(domain))} */", *head, *_indented(lines), "}"]

    def _value(self, branch: Branch) -> list[str]:
        """Statements that leave the branch's value times its divisor in a new variable `value`."""
        floors: dict[Atom, str] = {floor: f"f{i + 1}" for i, floor in enumerate(branch.floors)}
        lines = []
        for floor in branch.floors:
            quotient = self._call("floor", self._affine(floor.form), self._number(floor.modulus))
            lines.append(f"{self._int} {floors[floor]} = {quotient};")
        if branch.scale == 1 and len(branch.factors) == 1 and branch.factors[0][1] == 1:
            return [*lines, f"{self._int} value = 0;", *self._added("value", branch.factors[0][0], floors)]
        lines.append(f"{self._int} value = {self._number(branch.scale)};")
        for place, (polynomial, exponent) in enumerate(branch.factors):
            lines += [
                "part = 0;" if place else f"{self._int} part = 0;",
                *self._added("part", polynomial, floors),
            ]
            lines.append(f"value = {self._checked('mul', 'value', self._power('part', exponent))};")
        return lines

    def _added(self, target: str, polynomial: IntegerPolynomial, floors: dict[Atom, str]) -> Iterator[str]:
        for coefficient, product in polynomial:
            bases = [
                (self._parameter(atom) if isinstance(atom, int) else floors[atom], n) for atom, n in product
            ]
            factors = [self._number(coefficient)] * (coefficient != 1 or not bases)
            factors += [self._power(*base) for base in bases]
            yield f"{target} = {self._checked('add', target, self._folded('mul', factors))};"

    def _affine(self, form: Row) -> str:
        terms = [
            self._folded("mul", [self._number(a)] * (a != 1) + [self._parameter(j)])
            for j, a in enumerate(form[1:])
            if a
        ]
        return self._folded("add", terms + [self._number(form[0])] * (form[0] != 0 or not terms))

    def _parameter(self, number: int) -> str:
        self._used_parameters.add(number)
        return self._names[number]

    def _number(self, value: int) -> str:
        """A number that is too long for a literal is computed, and overflows if the wide type cannot hold it."""
        if value.bit_length() <= LITERAL_BITS:
            return str(value)
        if value.bit_length() > WIDE_BITS:
            return self._power("2", WIDE_BITS)
        high, low = divmod(value, 1 << LITERAL_BITS)
        return self._checked(
            "add", self._checked("mul", self._number(high), str(1 << LITERAL_BITS)), str(low)
        )

    def _power(self, base: str, exponent: int) -> str:
        return base if exponent == 1 else self._checked("pow", base, str(exponent))

    def _folded(self, operation: str, operands: list[str]) -> str:
        """The sum or the product of one or more operands. Halving keeps the brackets shallow."""
        if len(operands) == 1:
            return operands[0]
        halves = operands[: len(operands) // 2], operands[len(operands) // 2 :]
        return self._checked(operation, *(self._folded(operation, half) for half in halves))

    def _checked(self, helper: str, *arguments: str) -> str:
        return self._call(helper, "&overflow", *arguments)

    def _call(self, helper: str, *arguments: str) -> str:
        self._helpers.add(helper)
        return f"{self._name}_{helper}({', '.join(arguments)})"
