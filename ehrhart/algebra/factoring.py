"""Polynomials that begin with 1: their irreducible factors, and the binomials that those divide."""

from collections import Counter
from functools import lru_cache
from math import gcd

from flint import fmpq_poly, fmpz, fmpz_poly

from cones.errors import LimitError
from cones.integers import Number, Row, primitive, times
from ehrhart.algebra.cyclotomic import cyclotomic_factors, divisors
from ehrhart.algebra.laurent import Laurent, Monomials, binomial, from_flint, split_unit, to_flint

# 1 - m^n and 1 + m^n split by formula, anything else by search. FLINT takes about a second at either degree.
MOST_CYCLOTOMIC_DEGREE = 10**6
MOST_DEGREE = 1000
# FLINT finds the prime factors of an exponent below this one at once.
_MOST_ORDER = 2**63
# Where factors are only welcome, they are sought up to this degree and length. Either takes about a tenth of a second.
_QUICK_DEGREE = 400
_QUICK_MONOMIALS = 20_000


def along(base: Row, polynomial: fmpq_poly | fmpz_poly) -> Monomials:
    """p(x^base) / p(0), for a small monomial x^base."""
    coefficients = (fmpq_poly(polynomial) / polynomial[0]).coeffs()
    return tuple((times(n, base), from_flint(c)) for n, c in enumerate(coefficients) if c)


def in_one_monomial(factor: Monomials) -> tuple[Row, fmpq_poly] | None:
    """The inverse of `along`, with a primitive base, if the factor has that form."""
    base = primitive(factor[-1][0])
    if any(primitive(exponent) != base for exponent, _ in factor[1:]):
        return None
    polynomial = fmpq_poly()
    for exponent, coefficient in factor:
        polynomial[gcd(*exponent)] = to_flint(coefficient)
    return base, polynomial


def cyclotomic_form(factor: Monomials) -> tuple[Row, int] | None:
    """A primitive base and n, if the factor is the n-th cyclotomic polynomial of x^base."""
    if len(factor) == 2:
        roots = binomial_orders(factor)
        return (roots[0], roots[1][0]) if roots and len(roots[1]) == 1 else None
    form = in_one_monomial(factor) if gcd(*factor[-1][0]) <= MOST_CYCLOTOMIC_DEGREE else None
    if form is None or form[1].denom() != 1:
        return None
    polynomial = form[1].numer()
    order = int((polynomial if factor[-1][1] > 0 else -polynomial).is_cyclotomic())
    return (form[0], order) if order else None


def binomial_orders(factor: Monomials) -> tuple[Row, list[int]] | None:
    """For 1 - m^k or 1 + m^k, the primitive m and the ascending n whose Phi_n(m) are the irreducible factors."""
    exponent, coefficient = factor[-1]
    degree = gcd(*exponent)
    if len(factor) != 2 or abs(coefficient) != 1 or degree >= _MOST_ORDER:
        return None
    orders = divisors(degree) if coefficient == -1 else [n for n in divisors(2 * degree) if degree % n]
    return primitive(exponent), orders


@lru_cache(maxsize=4096)
def irreducible_factors(factor: Monomials) -> tuple[tuple[Monomials, int], ...]:
    """The factors over the rationals, with multiplicities; all begin with 1, as `factor` does."""
    exponent, coefficient = factor[-1]
    degree = gcd(*exponent)
    if len(factor) == 2 and _is_irreducible(degree, -coefficient):
        return ((factor, 1),)
    if degree <= MOST_CYCLOTOMIC_DEGREE:
        if roots := binomial_orders(factor):
            return tuple((along(roots[0], fmpz_poly.cyclotomic(n)), 1) for n in roots[1])
        if cyclotomic_form(factor):
            return ((factor, 1),)
    polynomial = Laurent.of(factor, len(exponent))
    if max(polynomial.spans()) > MOST_DEGREE:
        raise LimitError("a denominator has too high a degree to be factored")
    found: Counter[Monomials] = Counter()
    for part, multiplicity in polynomial.polynomial.factor()[1]:
        found[split_unit(Laurent(part, polynomial.shift).monomials())[2]] += int(multiplicity)
    return tuple(found.items())


# Capelli's theorem: 1 - c m^n splits just if c is a p-th power for some divisor p > 1 of n, or is -4 b^4 and 4 | n.
def _is_irreducible(degree: int, coefficient: Number) -> bool:
    def is_power(number: Number, p: int) -> bool:
        parts = abs(number.numerator), number.denominator
        return (number > 0 or p % 2 == 1) and all(fmpz(part).root(p) ** p == part for part in parts)

    if abs(coefficient) == 1:
        return degree == 1 or (coefficient == -1 and degree.bit_count() == 1)
    bits = max(abs(coefficient.numerator), coefficient.denominator).bit_length()
    if any(degree % p == 0 and is_power(coefficient, p) for p in range(2, min(degree, bits) + 1)):
        return False
    return degree % 4 != 0 or not is_power(-4 * coefficient, 4)


def quick_factors(polynomial: Laurent) -> list[Laurent]:
    """Factors of a nonzero polynomial, as far as a short search splits it. The first is a monomial."""
    origin = (0,) * len(polynomial.shift)
    factors, unit = [], Laurent.monomial(origin)
    for known in polynomial.factors():
        if len(known) == 1:
            unit *= known
            continue
        content = known.polynomial.term_content()
        # A polynomial in x^k is split as one in x, which is far quicker.
        deflated, strides = (known.polynomial / content).deflation()
        if len(known) > _QUICK_MONOMIALS or max(deflated.degrees()) > _QUICK_DEGREE:
            is_dense = len(strides) == 1 and deflated.degrees()[0] <= _QUICK_MONOMIALS
            monomial, *others = _cyclotomic_factors(known) if is_dense else (Laurent.monomial(origin), known)
            unit *= monomial
            factors += others
            continue
        scale, parts = deflated.factor()
        unit *= Laurent(content * scale, known.shift)
        factors += (Laurent(part.inflate(strides), origin) for part, k in parts for _ in range(k))
    return [unit, *factors]


def _cyclotomic_factors(polynomial: Laurent) -> list[Laurent]:
    """In one variable: a monomial and the other factors, which are split only if all are cyclotomic."""
    lead, scale, bracket = split_unit(polynomial.monomials())
    stride = gcd(*(exponent for (exponent,), _ in bracket))
    dense = fmpq_poly()
    for (exponent,), coefficient in reversed(bracket):
        dense[exponent // stride] = to_flint(coefficient)
    poles = cyclotomic_factors(dense.numer()) if dense.denom() == 1 else None
    parts = [along((stride,), fmpz_poly.cyclotomic(n)) for n in poles.elements()] if poles else [bracket]
    return [Laurent.monomial(lead, scale), *(Laurent.of(part, 1) for part in parts)]


def regrouped(factors: Counter[Monomials]) -> Counter[Monomials]:
    """The same product, with cyclotomic factors gathered into binomials 1 - m^n as far as they go."""
    lines: dict[Row, list[tuple[Monomials, list[int]]]] = {}
    result: Counter[Monomials] = Counter()
    for factor, multiplicity in factors.items():
        if roots := binomial_orders(factor):
            lines.setdefault(roots[0], []).append((factor, roots[1]))
        elif form := cyclotomic_form(factor):
            lines.setdefault(form[0], []).append((factor, [form[1]]))
        else:
            result[factor] = multiplicity
    for base, members in lines.items():
        left: Counter[int] = Counter()
        for factor, orders in members:
            left.update(dict.fromkeys(orders, factors[factor]))
        gathered: Counter[Monomials] = Counter()
        for order in sorted(left, reverse=True):
            if left[order] and (whole := min(left[divisor] for divisor in divisors(order))):
                left.subtract(dict.fromkeys(divisors(order), whole))
                gathered[binomial(times(order, base))] = whole
        given = {orders[0]: factor for factor, orders in members if len(orders) == 1}
        # What is left of a binomial of a high degree would be very long.
        if any(order > MOST_DEGREE and order not in given for order in +left):
            gathered, left = Counter({factor: factors[factor] for factor, _ in members}), Counter()
        for order, multiplicity in (+left).items():
            gathered[given.get(order) or along(base, fmpz_poly.cyclotomic(order))] += multiplicity
        result += gathered
    return result


def binomial_multiple(factor: Monomials) -> tuple[Monomials, Monomials] | None:
    """The least binomial that an irreducible polynomial divides, and the cofactor, if there is one."""
    if len(factor) == 2:
        return factor, factor[:1]
    if (form := in_one_monomial(factor)) is None:
        return None
    base, polynomial = form
    # The roots of a divisor of 1 - c m^n have one absolute value, and their ratios are n-th roots of unity.
    # For a cyclotomic polynomial of the degrees that we factor, n is less than 6 times the degree.
    remainder, step = fmpq_poly([1]), fmpq_poly([0, 1])
    for n in range(1, 12 * polynomial.degree() + 1):
        remainder = remainder * step % polynomial
        if remainder.degree() == 0:
            multiple = 1 - step**n / remainder[0]
            return binomial(times(n, base), from_flint(1 / remainder[0])), along(base, multiple // polynomial)
    return None
