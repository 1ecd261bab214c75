"""Random rational functions against a plain expansion, which shares no code with the package."""

import warnings
from collections import Counter
from fractions import Fraction
from operator import add, mul
from random import Random

import pytest
import sympy

from barvinok import AlgebraicSeries, InputError, RationalSum, constant_term, partial_fractions


def degree(weights, exponent):
    return sum(map(mul, weights, exponent))


def product(left, right, weights, bound):
    found = Counter()
    graded = sorted((degree(weights, e), e, c) for e, c in right.items())
    for exponent, coefficient in left.items():
        room = bound - degree(weights, exponent)
        for own, e, c in graded:
            if own >= room:
                break
            found[tuple(map(add, exponent, e))] += coefficient * c
    return {e: c for e, c in found.items() if c}


def expanded(numerator, factors, weights, bound):
    """Each factor is 1 - u, where u has a positive degree. It is given by u."""
    series = {e: c for e, c in numerator.items() if degree(weights, e) < bound}
    for small in factors:
        total, term = Counter(), series
        while term:
            total.update(term)
            term = product(term, small, weights, bound)
        series = {e: c for e, c in total.items() if c}
    return series


def text_of(polynomial, names):
    return " + ".join(
        f"({c})" + "".join(f"*{name}^({k})" for name, k in zip(names, e)) for e, c in polynomial.items()
    )


class Problem:
    """Every small monomial has a positive degree, so the terms of low degree are those of the plain expansion."""

    def __init__(self, random, weights, is_small, kept, nonnegative=0):
        self.weights, self.kept, size = weights, kept, len(weights)
        self.names = [*"st"[:kept], *"xyw"[: size - kept]]
        self.nonnegative = self.names[size - nonnegative :]
        self.eliminated = self.names[kept : size - nonnegative]

        def exponent():
            return (
                *(random.randint(0, 1) for _ in range(kept)),
                *(random.randint(-2, 2) for _ in range(size - kept)),
            )

        def polynomial(count, is_wanted=lambda _: True):
            exponents = filter(is_wanted, iter(exponent, None))
            return {next(exponents): random.choice([1, 1, 1, -1, 2, Fraction(1, 2)]) for _ in range(count)}

        self.numerator = polynomial(random.randint(1, 2))
        self.factors = [
            polynomial(random.randint(1, 3 - (count > 0)), lambda e: is_small(e) and degree(weights, e) > 0)
            for count in range(random.randint(1, 3))
        ]
        self.factors += self.factors[-1:] * (random.random() < 0.3)
        bottom = "*".join(f"(1 - ({text_of(small, self.names)}))" for small in self.factors)
        self.text = f"({text_of(self.numerator, self.names)})/({bottom})"

    def expected(self, bound):
        found, last = Counter(), self.kept + len(self.eliminated)
        for e, c in expanded(self.numerator, self.factors, self.weights, bound).items():
            if not any(e[self.kept : last]) and min(e[last:], default=0) >= 0:
                found[e[: self.kept]] += c
        return {e: c for e, c in found.items() if c and degree(self.weights, e) < bound}

    def verify(self, order, bound):
        """Gives the kind of the result."""
        operators = {"eliminate": self.eliminated, "nonnegative": self.nonnegative, "order": order}
        weights, expected = dict(zip(self.names[: self.kept], self.weights)), self.expected(bound)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            assert constant_term(self.text, **operators, terms=bound, weights=weights).series() == expected
            try:
                result = constant_term(self.text, **operators)
            except InputError as error:
                assert "--terms" in str(error)
                assert len(self.names) - self.kept > 1
                return None
        assert result.series(bound, weights=weights) == expected
        if isinstance(result, AlgebraicSeries):
            self.verify_equation(result, expected, bound)
        return type(result)

    def verify_equation(self, result, terms, bound):
        """The terms make it vanish as far as the unknown ones cannot change its value."""
        polynomial = sympy.Poly(result.minimal_polynomial_expr(), sympy.symbols(["z", *result.names]))
        first = min((degree(self.weights, e) for e in terms), default=bound)
        exact = bound + min(degree(self.weights, e) + (k - 1) * first for k, *e in polynomial.monoms() if k)
        value = Counter()
        for power in reversed(range(result.degree + 1)):
            value = Counter(product(value, terms, self.weights, exact - power * first))
            value.update({tuple(e): int(c) for (k, *e), c in polynomial.terms() if k == power})
        assert not any(c for e, c in value.items() if degree(self.weights, e) < exact)


def plain(exponent):
    return exponent > (0,) * len(exponent)


def one_variable(random):
    return Problem(random, (3, 1), plain, 1).verify("s,x", 24)


def two_kept(random):
    return Problem(random, (7, 3, 1), plain, 2).verify("s,t,x", 24)


def two_eliminated(random):
    return Problem(random, (9, 3, 1), plain, 1).verify("s,x,y", 28)


def none_kept(random):
    return Problem(random, (3, 1), plain, 0).verify("x,y", 1)


def eliminated_first(random):
    return Problem(random, (1, 2), lambda e: plain(e[::-1]), 1).verify("x,s", 14)


def omega(random):
    return Problem(random, (3, -1), lambda e: e[0] > 0, 1, 1).verify("s,x", 18)


def both_operators(random):
    return Problem(random, (7, 2, -1), lambda e: plain(e[:2]), 1, 1).verify("s,x,y", 22)


def order_of_monomials(random):
    # x^a y^b is (y/x)^(a + 2b) (x^2/y)^(a + b).
    problem = Problem(random, (16, 3, 5), lambda e: plain((e[0], e[1] + 2 * e[2], e[1] + e[2])), 1)
    return problem.verify("s, y/x, x^2/y", 36)


FAMILIES = [
    one_variable,
    two_kept,
    two_eliminated,
    none_kept,
    eliminated_first,
    omega,
    both_operators,
    order_of_monomials,
]


@pytest.mark.parametrize("family", FAMILIES)
def test_random_functions(family):
    kinds = [family(Random(seed)) for seed in range(12, 17)]
    assert RationalSum in kinds


def test_some_random_functions_are_algebraic():
    assert AlgebraicSeries in [one_variable(Random(seed)) for seed in range(10)]


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_many_random_functions(family):
    assert RationalSum in [family(Random(seed)) for seed in range(17, 30)]


@pytest.mark.parametrize("seed", range(6))
def test_partial_fractions_add_up_and_are_proper(seed):
    random = Random(seed)
    problem = Problem(random, (3, 1), plain, 1)
    s, x = sympy.symbols("s x")
    result = partial_fractions(problem.text, "x").as_expr()
    point = {s: sympy.Rational(random.randint(100, 999), 97), x: sympy.Rational(random.randint(100, 999), 89)}
    assert result.subs(point) == sympy.sympify(problem.text).subs(point)
    for term in sympy.Add.make_args(result):
        top, bottom = (sympy.Poly(part, x, s) for part in sympy.fraction(sympy.together(term)))
        poles = [factor for factor, _ in bottom.factor_list()[1] if factor.degree(x) > 0]
        if any(len(pole.terms()) > 1 for pole in poles):
            (pole,) = poles
            assert top.degree(x) < pole.degree(x)
