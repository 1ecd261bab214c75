"""Polynomial equations whose coefficients are Laurent polynomials, and equations for sums and products of roots.

Everything goes through power sums. An equation is first scaled so that it is monic: then nothing is ever divided
but by an integer. Roots are counted with their multiplicities, and the results need not be irreducible.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from math import comb, factorial
from typing import Any

from flint import fmpq, fmpq_poly

from barvinok.constant_terms.work import Work
from cones.errors import LimitError
from cones.integers import Row, minus
from ehrhart.algebra.laurent import Laurent, ring

Equation = list[Laurent]
"""The coefficients of the unknown's powers, from the 0th up. The last one is not 0."""

# The sums of 4 out of 9 roots have this degree. Only equations with very short coefficients get so far in a minute.
MOST_DEGREE = 126


def constant(number: int, size: int) -> Laurent:
    return Laurent.monomial((0,) * size, number)


def scaled(polynomial: Laurent, factor: int | fmpq) -> Laurent:
    return Laurent(polynomial.polynomial * factor, polynomial.shift)


def total(polynomials: Iterable[Laurent], size: int) -> Laurent:
    return sum(polynomials, constant(0, size))


def exact_quotient(dividend: Laurent, divisor: Laurent) -> Laurent:
    monomial = divisor.polynomial.term_content()
    shift = minus(minus(dividend.shift, divisor.shift), tuple(map(int, monomial.degrees())))
    return Laurent(dividend.polynomial / (divisor.polynomial / monomial), shift)


def in_powers_of(polynomial: Laurent, place: int) -> tuple[int, Equation]:
    """The lowest exponent of a variable in a nonzero polynomial, and the coefficients from that power up."""
    variable = polynomial.polynomial.context().gen(place)
    lowest = int(polynomial.polynomial.term_content().degrees()[place])
    shift = (*polynomial.shift[:place], 0, *polynomial.shift[place + 1 :])

    def halves(part: Any, length: int) -> Equation:
        if length == 1 or not part:
            return [Laurent(part, shift)] * length
        upper, lower = divmod(part, variable ** (length // 2))
        return halves(lower, length // 2) + halves(upper, length - length // 2)

    coefficients = halves(polynomial.polynomial / variable**lowest, polynomial.spans()[place] + 1)
    return lowest + polynomial.shift[place], coefficients


def primitive_part(equation: Equation) -> Equation:
    """Without the common factor of the coefficients. They become polynomials, whose `shift` is 0."""
    size = len(equation[0].shift)
    lowest = tuple(map(min, zip(*(_lowest(c) for c in equation if c))))
    zero = (0,) * size
    polynomials = [
        c.polynomial / c.polynomial.term_content() * ring(size).term(exp_vec=minus(_lowest(c), lowest))
        if c
        else c.polynomial
        for c in equation
    ]
    common = reduce(lambda a, b: a if a.is_one() else a.gcd(b), sorted(filter(None, polynomials), key=len))
    return [Laurent(polynomial / common, zero) for polynomial in polynomials]


def _lowest(polynomial: Laurent) -> Row:
    exponents = polynomial.polynomial.term_content().degrees()
    return tuple(int(e) + shift for e, shift in zip(exponents, polynomial.shift))


def irreducible_equations(equation: Equation) -> list[Equation]:
    """The distinct irreducible factors that hold the unknown."""
    size, equation = len(equation[0].shift), primitive_part(equation)
    # A factorization would survive any values of the variables that keep the degree. Most equations have none.
    special = fmpq_poly([c.polynomial(*range(11, 11 + 6 * size, 6)) for c in equation])
    if special.degree() == len(equation) - 1 and [k for _, k in special.factor()[1]] == [1]:
        return [equation]
    terms = {(*e, n): c for n, part in enumerate(equation) for e, c in part.polynomial.terms()}
    factors = []
    for factor, _ in ring(size + 1).from_dict(terms).factor()[1]:
        parts: list[dict[Row, fmpq]] = [{} for _ in range(factor.degrees()[size] + 1)]
        for exponent, coefficient in factor.terms():
            parts[exponent[size]][exponent[:size]] = coefficient
        factors.append([Laurent(ring(size).from_dict(part), (0,) * size) for part in parts])
    return factors


def with_roots_moved(equation: Equation, shift: Laurent, divisor: Laurent, work: Work) -> Equation:
    """The equation of the r + shift/divisor, for the roots r."""
    zero, weight = constant(0, len(shift.shift)), divisor
    moved = equation[-1:]
    for coefficient in reversed(equation[:-1]):
        pairs = zip([zero, *moved], [*moved, zero])
        moved = [work.product(divisor, a) + -work.product(shift, b) for a, b in pairs]
        moved[0] += work.product(coefficient, weight)
        weight = work.product(weight, divisor)
    return primitive_part(moved)


def with_roots_divided(equation: Equation, divisor: Laurent, work: Work) -> Equation:
    """The equation of the r/divisor, for the roots r."""
    return primitive_part([work.product(c, work.power(divisor, n)) for n, c in enumerate(equation)])


# With E(s) the sum of the exp(r s) over the roots r, the same sum over the sums of j roots is the j-th elementary
# symmetric function of the exp(r s), whose i-th power sum is E(i s).
def sums_of_roots(equation: Equation, count: int, work: Work) -> Equation:
    """The equation whose roots are the sums of `count` of the roots, in all C(degree, count) choices."""
    size, degree = len(equation[0].shift), len(equation) - 1
    if count == 1:
        return equation
    if 2 * count > degree:
        others = sums_of_roots(equation, degree - count, work)
        opposite = [-c if n % 2 else c for n, c in enumerate(others)]
        return with_roots_moved(opposite, -equation[-2], equation[-1], work)
    length = _allowed(comb(degree, count)) + 1
    scale = _integral_scale([equation])
    exponential = _over_factorials(power_sums(_monic(equation, scale, work), length, work))
    work.foresee(exponential[length // 2], exponential[length // 3], (count * length) ** 2 // 4)
    elementary = [[constant(int(n == 0), size) for n in range(length)]]
    for j in range(1, count + 1):
        products = [
            series_product(
                elementary[j - i],
                [scaled(c, fmpq(-((-1) ** i) * i**n, j)) for n, c in enumerate(exponential)],
                length,
                work,
            )
            for i in range(1, j + 1)
        ]
        elementary.append([total(column, size) for column in zip(*products)])
    return with_roots_divided(from_power_sums(_times_factorials(elementary[count]), work), scale, work)


# The n-th power sum of the products of j roots is the j-th elementary symmetric function of the n-th powers.
def products_of_roots(equation: Equation, count: int, work: Work) -> Equation:
    """The equation whose roots are the products of `count` of the roots, in all C(degree, count) choices."""
    degree = _allowed(comb(len(equation) - 1, count))
    scale = _integral_scale([equation])
    sums = power_sums(_monic(equation, scale, work), count * degree + 1, work)
    products = [
        scaled(from_power_sums([sums[n * i] for i in range(count + 1)], work)[0], (-1) ** count)
        for n in range(degree + 1)
    ]
    return with_roots_divided(from_power_sums(products, work), work.power(scale, count), work)


def sums_of_pairs(left: Equation, right: Equation, work: Work) -> Equation:
    """The equation whose roots are the sums of a root of each."""
    length = _allowed((len(left) - 1) * (len(right) - 1)) + 1
    scale = _integral_scale([left, right])
    first, second = (
        _over_factorials(power_sums(_monic(e, scale, work), length, work)) for e in (left, right)
    )
    sums = _times_factorials(series_product(first, second, length, work))
    return with_roots_divided(from_power_sums(sums, work), scale, work)


def products_of_pairs(left: Equation, right: Equation, work: Work) -> Equation:
    """The equation whose roots are the products of a root of each."""
    length = _allowed((len(left) - 1) * (len(right) - 1)) + 1
    scales = _integral_scale([left]), _integral_scale([right])
    first, second = (power_sums(_monic(e, s, work), length, work) for e, s in zip((left, right), scales))
    sums = list(map(work.product, first, second))
    return with_roots_divided(from_power_sums(sums, work), work.product(*scales), work)


def series_product(
    left: Sequence[Laurent], right: Sequence[Laurent], length: int, work: Work
) -> list[Laurent]:
    """The first coefficients of the product of two polynomials in a further variable."""
    product = [constant(0, len(left[0].shift))] * min(length, len(left) + len(right) - 1)
    present = [(j, b) for j, b in enumerate(right) if b]
    for i, a in enumerate(left):
        for j, b in present if a else ():
            if i + j < length:
                product[i + j] += work.product(a, b)
    return product


# Newton's identities: for z^d + c_1 z^(d-1) + ... + c_d, the sum of p_n, the c_i p_(n-i) and n c_n is 0.
def power_sums(monic: Equation, length: int, work: Work) -> list[Laurent]:
    """The sums of the roots' powers, from the 0th."""
    size, degree = len(monic[0].shift), len(monic) - 1
    sums = [constant(degree, size)]
    for n in range(1, length):
        earlier = (work.product(monic[degree - i], sums[n - i]) for i in range(1, min(n, degree + 1)))
        own = scaled(monic[degree - n], n) if n <= degree else constant(0, size)
        sums.append(-(total(earlier, size) + own))
    return sums


def from_power_sums(sums: Sequence[Laurent], work: Work) -> Equation:
    """The monic equation of degree d, from the power sums up to the d-th."""
    size = len(sums[0].shift)
    descending = [constant(1, size)]
    for n in range(1, len(sums)):
        known = total((work.product(descending[i], sums[n - i]) for i in range(n)), size)
        descending.append(scaled(known, fmpq(-1, n)))
    return descending[::-1]


def _allowed(degree: int) -> int:
    if degree > MOST_DEGREE:
        raise LimitError(f"the equation would have a degree above the limit of {MOST_DEGREE}")
    return degree


def _integral_scale(equations: Sequence[Equation]) -> Laurent:
    """The least polynomial s for which s times the roots have monic equations."""
    size = len(equations[0][0].shift)
    needed = ring(size).constant(1)
    for equation in equations:
        lead = equation[-1].polynomial
        for i, coefficient in enumerate(reversed(equation[:-1]), 1):
            missing = lead / lead.gcd(coefficient.polynomial)
            root = ring(size).constant(1)
            for factor, multiplicity in missing.factor_squarefree()[1]:
                root *= factor ** -(-int(multiplicity) // i)
            needed *= root / root.gcd(needed)
    return Laurent(needed, (0,) * size)


def _monic(equation: Equation, scale: Laurent, work: Work) -> Equation:
    degree = len(equation) - 1
    return [
        exact_quotient(work.product(c, work.power(scale, degree - n)), equation[-1])
        for n, c in enumerate(equation)
    ]


def _over_factorials(sums: Sequence[Laurent]) -> list[Laurent]:
    return [scaled(c, fmpq(1, factorial(n))) for n, c in enumerate(sums)]


def _times_factorials(series: Sequence[Laurent]) -> list[Laurent]:
    return [scaled(c, factorial(n)) for n, c in enumerate(series)]
