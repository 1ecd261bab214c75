"""Integer vectors, and decimal text for integers of any length."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm
from operator import add, mul, neg, sub

from flint import fmpz

Number = int | Fraction
Row = tuple[int, ...]
Rows = tuple[Row, ...]

# Python lets a program lower its limit on the digits that `int` reads to this many, but no further.
_SAFE_DIGITS = 640
# Python writes a number below this faster than FLINT can take it over.
_WORD = 1 << 64


def dot(left: Iterable[int], right: Iterable[int]) -> int:
    return sum(map(mul, left, right))


def primitive(row: Sequence[int]) -> Row:
    """The row divided by the gcd of its entries."""
    divisor = gcd(*row)
    return tuple(row) if divisor <= 1 else tuple([entry // divisor for entry in row])


def cleared(row: Sequence[int | Fraction]) -> Row:
    """The primitive integer row that is a positive multiple of a rational one."""
    ratios = [entry.as_integer_ratio() for entry in row]
    scale = lcm(*[denominator for _, denominator in ratios])
    return primitive([numerator * (scale // denominator) for numerator, denominator in ratios])


def negated(row: Iterable[int]) -> Row:
    return tuple(map(neg, row))


def plus(left: Row, right: Row) -> Row:
    return tuple(map(add, left, right))


def minus(left: Row, right: Row) -> Row:
    return tuple(map(sub, left, right))


def times(factor: int, row: Row) -> Row:
    return tuple([factor * entry for entry in row])


def unit_rows(size: int) -> Rows:
    return tuple((0,) * i + (1,) + (0,) * (size - i - 1) for i in range(size))


def quotient(numerator: Number, divisor: int) -> Number:
    """The exact quotient, as an `int` if it is one."""
    value = Fraction(numerator, divisor)
    return value.numerator if value.denominator == 1 else value


def decimal(number: int | Fraction) -> str:
    """`str(number)`, without Python's limit of 4300 digits or its quadratic cost."""
    top = number.numerator
    text = str(top if -_WORD < top < _WORD else fmpz(top))
    return text if number.denominator == 1 else f"{text}/{fmpz(number.denominator)}"


def from_decimal(digits: str) -> int:
    """`int(digits)` for an optional sign and ASCII digits, of any length."""
    return int(digits) if len(digits) <= _SAFE_DIGITS else int(fmpz(digits.removeprefix("+")))
