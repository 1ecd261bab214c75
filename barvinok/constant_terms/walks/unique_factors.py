"""The unique factorization of the first terms of a series in any number of variables."""

from collections.abc import Mapping
from fractions import Fraction
from math import ceil

from flint import fmpq_poly

from barvinok.constant_terms.expansion.terms import Terms
from barvinok.constant_terms.walks.packed_series import Frame, Polynomial
from cones.errors import InputError, LimitError
from cones.integers import Number, Row, dot
from ehrhart.algebra.laurent import from_flint, to_flint

# A series that is packed into this many bits is factored in some twenty seconds.
MOST_PACKED_BITS = 2 * 10**8


def unique_factors(series: Mapping[Row, Number], terms: int, by: int, place: int) -> list[Terms]:
    """The minus, zero and plus factors in the variable at `place`, below the power `terms` of that at `by`."""
    if not terms:
        return [{}, {}, {}]
    size = len(next(iter(series), ()))
    if {e: c for e, c in series.items() if e[by] <= 0} != {(0,) * size: 1}:
        raise InputError("the series must begin with 1")
    # All other variables become powers of one, in which the variable at `place` has the highest digit.
    others = [i for i in range(size) if i not in (by, place)]
    units, unit = [0] * size, 1
    for i in others:
        units[i] = unit
        unit *= 2 * max((ceil(Fraction(abs(e[i]) * terms, e[by])) for e in series if e[by]), default=0) + 1
    units[place] = unit
    slopes = [Fraction(dot(units, e), e[by] or 1) for e in series]
    left, right = ceil(-min(slopes)), ceil(max(slopes))
    bits = 64 + max(abs(c.numerator) * c.denominator for c in series.values()).bit_length()
    if terms * (terms * (left + right) + 1) * bits > MOST_PACKED_BITS:
        raise LimitError("the factors have too many monomials; ask for fewer terms")
    frame = Frame(fmpq_poly, terms, left, right)
    rows = [fmpq_poly() for _ in range(terms)]
    for exponent, coefficient in series.items():
        rows[exponent[by]][dot(units, exponent) + exponent[by] * left] = to_flint(coefficient)

    def exponent_of(n: int, power: int) -> Row:
        exponent = [n] * size
        for i in (place, *reversed(others)):
            exponent[i] = (power + units[i] // 2) // units[i]
            power -= exponent[i] * units[i]
        return tuple(exponent)

    def monomials(factor: Polynomial) -> Terms:
        return {
            exponent_of(n, index - n * left): from_flint(c)
            for n, row in enumerate(frame.rows(factor))
            for index, c in enumerate(row.coeffs())
            if c
        }

    return list(map(monomials, frame.factors(frame.series(rows), unit // 2)))
