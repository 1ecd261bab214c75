"""The sum of a fraction's residues at the roots of a polynomial, by arithmetic modulo that polynomial.

Polynomials are FLINT's, with x first. If they hold no other variable they may be sparse, and of any degree.
"""

from typing import Any

from flint import fmpq_mat, fmpq_poly

from barvinok.constant_terms.equations import Equation, constant, in_powers_of
from barvinok.constant_terms.residues.poles import residue
from barvinok.constant_terms.roots.problem import MOST_BITS, too_large
from barvinok.constant_terms.work import Work
from ehrhart.algebra.laurent import Laurent

# An inverse comes faster from a linear system than from FLINT's xgcd, if the coefficients have this many bits for
# each unit of the degree. At degree 3 and 200,000 bits it is 30 times faster.
_LONG_COEFFICIENTS = 200


def degree(polynomial: Any) -> int:
    return int(polynomial.degrees()[0])


def remainder(polynomial: Any, modulus: Any) -> Any:
    """Modulo a polynomial in x alone."""
    if modulus.context().nvars() > 1:
        return polynomial % modulus
    coefficients = _dense_remainder(polynomial, _dense(modulus)).coeffs()
    return modulus.context().from_dict({(k,): c for k, c in enumerate(coefficients)})


# If S is monic of degree d, the residues of A/S at its roots add up to the coefficient of x^(d - 1) in A modulo S.
def residue_sum(top: Any, bottom: Any, divisor: Any, modulus: Any, work: Work) -> tuple[Any, Any]:
    """The residues of top / (B modulus) at the roots of the modulus, as a numerator and a denominator.

    B is bottom / divisor, and must be a polynomial that is prime to the modulus.
    """
    context, length = modulus.context(), degree(modulus)
    if length == 0 or not top:
        return context.constant(0), context.constant(1)
    if context.nvars() > 1:
        _, element, divisors = residue(
            _equation(top), _equation(modulus), 1, [(_equation(bottom / divisor), -1)], work
        )
        below = constant(1, context.nvars())
        for factor, multiplicity in divisors:
            below = work.product(below, work.power(factor, multiplicity))
        return element[-1].polynomial, below.polynomial
    dense, cut = _dense(modulus), _dense(divisor)
    inverse = _inverse(_dense_remainder(bottom, dense * cut) // cut, dense)
    value = (_dense_remainder(top, dense) * inverse % dense)[length - 1] / dense[length]
    return context.constant(value), context.constant(1)


def _equation(polynomial: Any) -> Equation:
    size = polynomial.context().nvars()
    lowest, coefficients = in_powers_of(Laurent(polynomial, (0,) * size), 0)
    return [constant(0, size)] * lowest + coefficients


# Newton's step v -> v (2 - B v) squares the error 1 - B v. That is far quicker than xgcd for repeated factors.
def _inverse(polynomial: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    radical = modulus // modulus.gcd(modulus.derivative())
    column, length = polynomial % radical, radical.degree()
    if _bits(column) < _LONG_COEFFICIENTS * length:
        inverse: fmpq_poly = column.xgcd(radical)[1]
    else:
        columns = []
        for _ in range(length):
            columns.append([column[i] for i in range(length)])
            column = column.left_shift(1) % radical
        one = fmpq_mat(length, 1, [1] + [0] * (length - 1))
        inverse = fmpq_poly(fmpq_mat(columns).transpose().solve(one).entries())
    while error := (1 - polynomial * inverse) % modulus:
        if error % radical:
            raise ArithmeticError("a polynomial has no inverse modulo another")
        inverse = (inverse + inverse * error) % modulus
    return inverse


def _bits(polynomial: fmpq_poly) -> int:
    return int(max(polynomial.numer().height_bits(), polynomial.denom().bit_length()))


def _dense(polynomial: Any) -> fmpq_poly:
    dense = fmpq_poly()
    for (exponent,), coefficient in polynomial.terms():
        dense[int(exponent)] = coefficient
    return dense


def _dense_remainder(polynomial: Any, modulus: fmpq_poly) -> fmpq_poly:
    """By Horner's rule, with repeated squaring for the gaps between the exponents."""
    total, exponents = fmpq_poly(), [int(exponent) for (exponent,) in polynomial.monoms()]
    for coefficient, exponent, following in zip(polynomial.coeffs(), exponents, [*exponents[1:], 0]):
        total = (total + coefficient) * _power_of_x(exponent - following, modulus) % modulus
    return total


def _power_of_x(exponent: int, modulus: fmpq_poly) -> fmpq_poly:
    result = fmpq_poly([1])
    for bit in f"{exponent:b}":
        result = (result * result).left_shift(int(bit)) % modulus
        if _bits(result) * len(result) > MOST_BITS:
            raise too_large()
    return result
