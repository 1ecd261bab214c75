"""Laurent polynomials with a further, first variable whose exponent is each monomial's degree."""

from collections.abc import Iterable

from cones.integers import Number, Row, dot
from ehrhart.algebra.laurent import Laurent


def graded(monomials: Iterable[tuple[Row, Number]], weights: Row) -> Laurent:
    return Laurent.of((((dot(weights, e), *e), c) for e, c in monomials), len(weights) + 1)


def lowest_degree(polynomial: Laurent) -> int:
    """Of one that is not 0."""
    return polynomial.shift[0] + int(polynomial.polynomial.term_content().degrees()[0])


def below(polynomial: Laurent, degree: int) -> Laurent:
    cut = polynomial.polynomial.context().gen(0) ** max(0, degree - polynomial.shift[0])
    return Laurent(polynomial.polynomial % cut, polynomial.shift)
