"""Partial fractions in the first variable, over the rational functions of the others."""

from collections.abc import Iterator

from barvinok.constant_terms.equations import constant, exact_quotient, in_powers_of, total
from barvinok.constant_terms.residues.poles import Divisors, irreducible_poles, over
from barvinok.constant_terms.residues.root_ring import RootRing
from barvinok.constant_terms.work import Work
from cones.errors import CheckError
from cones.integers import times, unit_rows
from ehrhart.algebra.combine import combined
from ehrhart.algebra.laurent import MOST_MONOMIALS, Laurent, Quotient


def decomposed(summands: list[Quotient], size: int, work: Work) -> list[Quotient]:
    """A Laurent polynomial in x, and then fractions A/p^k, where p is irreducible and of a higher degree than A."""

    def reduced(fractions: list[Quotient]) -> Quotient:
        return combined(fractions, size, MOST_MONOMIALS, work.spend)

    whole = reduced(summands)
    divisors = [(Laurent.of(factor, size), k) for factor, k in irreducible_poles(whole)]
    work.spend(10 * sum(p.spans()[0] for p in [whole.numerator, *(divisor for divisor, _ in divisors)] if p))
    fractions = [
        reduced([fraction])
        for i, (pole, order) in enumerate(divisors)
        if pole.spans()[0]
        for fraction in reversed(
            list(_at_pole(whole.numerator, pole, order, divisors[:i] + divisors[i + 1 :], work))
        )
    ]
    polynomial = whole
    for top, bottom in fractions:
        polynomial = reduced([polynomial, Quotient(-top, bottom)])
    if any(exponent[0] for factor, _ in polynomial.denominator for exponent, _ in factor):
        raise CheckError("the partial fractions do not add up to the function")
    return [polynomial, *fractions]


# If A = N/B modulo p, then N/(B p^k) = A/p^k + N'/(B p^(k-1)), where N' = (N - A B)/p is a polynomial.
def _at_pole(
    numerator: Laurent, pole: Laurent, order: int, others: Divisors, work: Work
) -> Iterator[Quotient]:
    """The fractions from the highest power of the pole down."""
    size = len(numerator.shift)
    ring, zero = RootRing(in_powers_of(pole, 0)[1], work), constant(0, size)
    x = Laurent.monomial(unit_rows(size)[0])
    outside = [(factor, k) for factor, k in others if not factor.spans()[0]]
    inside = [(factor, k) for factor, k in others if factor.spans()[0]]
    if (lowest := in_powers_of(numerator, 0)[0]) < 0:
        numerator *= Laurent.monomial(times(-lowest, x.shift))
        inside.append((x, -lowest))

    def value(polynomial: Laurent) -> tuple[list[Laurent], int]:
        """Its value at the root times a power of the lead, and that power's exponent."""
        lowest, coefficients = in_powers_of(polynomial, 0)
        work.spend(10 * lowest)
        return ring.reduced(ring.lifted([zero] * lowest + coefficients)), lowest + len(coefficients) - 1

    # 1/B is inverse * lead^leads / norm at the root.
    cofactor, inverse, leads, norms = constant(1, size), ring.one, 0, []
    for factor, k in inside:
        element, degree = value(factor)
        element, norm = ring.inverse(element)
        cofactor, inverse = (
            work.product(cofactor, work.power(factor, k)),
            ring.product(inverse, ring.power(element, k)),
        )
        leads += k * degree
        norms.append((norm, k))
    for k in range(order, 0, -1):
        if not numerator:
            return
        element, degree = value(numerator)
        parts = enumerate(ring.product(element, inverse))
        y = ring.lead * x
        top = total((work.product(c, work.power(y, n)) for n, c in parts), size)
        top = work.product(top, work.power(ring.lead, max(0, leads - degree)))
        new = [*norms, (ring.lead, max(0, degree - leads))]
        outside += new
        yield over(top, [*outside, (pole, k)])
        for divisor, multiplicity in new if k > 1 else ():
            numerator = work.product(numerator, work.power(divisor, multiplicity))
        if k > 1:
            numerator = exact_quotient(numerator + -work.product(top, cofactor), pole)
