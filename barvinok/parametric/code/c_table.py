"""A long formula in C, as a table of integers and a loop that reads it.

The time to compile a function grows with the square of its statements, but only in proportion to a table.
"""

from collections.abc import Iterator, Mapping
from itertools import chain

from barvinok.parametric.code.program import Atom, Branch, IntegerPolynomial, Program
from cones.integers import Row

# The bits of the longest literal, which must fit in 64. No wide integer has 128 bits beside its sign.
LITERAL_BITS, WIDE_BITS = 62, 128
_ENTRIES_PER_LINE = 24

READERS = {
    "number": """\
/* Reads a number: how many digits it has in base 2^62, and the digits. */
static $int ${name}_number(int *overflow, const int64_t **next)
{
    $int value = 0;
    for (int64_t digits = *(*next)++; digits > 0; digits--)
        value = ${name}_add(overflow, ${name}_mul(overflow, value, ($int)1 << 62), *(*next)++);
    return value;
}
""",
    "polynomial": """\
/* Reads a list of terms. Each is a number and a list of atoms with exponents. A list starts with its length. */
static $int ${name}_polynomial(int *overflow, const int64_t **next, const $int *atoms)
{
    $int sum = 0;
    for (int64_t terms = *(*next)++; terms > 0; terms--) {
        $int term = ${name}_number(overflow, next);
        for (int64_t powers = *(*next)++; powers > 0; powers--, *next += 2)
            term = ${name}_mul(overflow, term, ${name}_pow(overflow, atoms[(*next)[0]], (*next)[1]));
        sum = ${name}_add(overflow, sum, term);
    }
    return sum;
}
""",
}

LOOP = """\
/* A piece has its length, whether it tests for infinity, its conditions, floors, scale, factors and divisor. */
for (const int64_t *piece = table; piece[0]; piece += piece[0]) {
    const int64_t *next = piece + 2;
    int applies = 1;
    $int value, *floors = atoms + $parameters;
    for (int64_t left = *next++; applies && left > 0; left--) {
        int64_t kind = *next++;
        value = ${name}_polynomial(&overflow, &next, atoms);
        if (kind == 2)
            applies = ${name}_divides(${name}_number(&overflow, &next), value);
        else
            applies = kind ? value == 0 : value >= 0;
    }
    if (!applies)
        continue;
    for (int64_t left = *next++; left > 0; left--) {
        value = ${name}_polynomial(&overflow, &next, atoms);
        *floors++ = ${name}_floor(value, ${name}_number(&overflow, &next));
    }
    value = ${name}_number(&overflow, &next);
    for (int64_t left = *next++; left > 0; left--) {
        $int factor = ${name}_polynomial(&overflow, &next, atoms);
        value = ${name}_mul(&overflow, value, ${name}_pow(&overflow, factor, *next++));
    }
    if (piece[1] && value != 0)
        return overflow ? 1 : 2;
    total = ${name}_add(&overflow, total, value);
    divisor = ${name}_number(&overflow, &next);
}"""


def table_lines(program: Program) -> Iterator[str]:
    """The entries of the table, for `LOOP` to read. Each piece starts a line."""
    for is_test, branches in ((1, program.tests), (0, program.branches)):
        for branch in branches:
            entries = list(_branch(branch, len(program.parameters)))
            entries[:0] = len(entries) + 2, is_test
            for start in range(0, len(entries), _ENTRIES_PER_LINE):
                yield ", ".join(map(str, entries[start : start + _ENTRIES_PER_LINE])) + ","
    yield "0"


def _branch(branch: Branch, parameters: int) -> Iterator[int]:
    domain, floors = branch.domain, branch.floors
    places = {atom: place for place, atom in enumerate(chain[Atom](range(parameters), floors))}
    yield len(domain.inequalities) + len(domain.equations) + len(domain.congruences)
    for kind, rows in enumerate((domain.inequalities, domain.equations, domain.congruences)):
        for row in rows:
            yield kind
            yield from _polynomial(_affine(row[: 1 + parameters]), places)
            yield from _number(row[-1]) if kind == 2 else ()
    yield len(floors)
    for form, modulus in floors:
        yield from (*_polynomial(_affine(form), places), *_number(modulus))
    yield from (*_number(branch.scale), len(branch.factors))
    for polynomial, exponent in branch.factors:
        yield from (*_polynomial(polynomial, places), exponent)
    yield from _number(branch.divisor)


def _affine(form: Row) -> IntegerPolynomial:
    return tuple((a, ((j - 1, 1),) if j else ()) for j, a in enumerate(form) if a)


def _polynomial(polynomial: IntegerPolynomial, places: Mapping[Atom, int]) -> Iterator[int]:
    yield len(polynomial)
    for coefficient, product in polynomial:
        yield from (*_number(coefficient), len(product))
        for atom, exponent in product:
            yield from (places[atom], exponent)


def _number(value: int) -> list[int]:
    """All numbers that are too large for the wide type are alike, since reading any of them overflows."""
    size, sign = min(abs(value), 1 << WIDE_BITS), -1 if value < 0 else 1
    shifts = reversed(range(0, size.bit_length(), LITERAL_BITS))
    digits = [sign * ((size >> shift) % (1 << LITERAL_BITS)) for shift in shifts]
    return [len(digits), *digits]
