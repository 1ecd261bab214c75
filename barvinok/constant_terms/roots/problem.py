"""What the user asks: a function, and the roots of unity that one of its variables runs through."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from math import gcd
from typing import Any, NamedTuple

from barvinok.constant_terms.function import Factored, times_power
from barvinok.constant_terms.operations import variable_name
from barvinok.constant_terms.quotient_sums import moved
from barvinok.constant_terms.statement import Statement, Variables
from barvinok.constant_terms.text import LaurentWriter
from barvinok.model.arrays import exact_integer
from barvinok.syntax.formulas import parse_formula
from barvinok.syntax.messages import shortened
from cones.errors import InputError, LimitError
from ehrhart.algebra.expansion import Support
from ehrhart.algebra.factoring import binomial_multiple, irreducible_factors
from ehrhart.algebra.laurent import Laurent, Monomials, Quotient, collected, denominator_of

# The most bits in a number that grows exponentially with n, as the sum of 1/(1 - 2x) does. Python's fractions take
# some seconds to reduce numbers of this size.
MOST_BITS = 4 * 10**6
# The highest degree of a polynomial over the rationals to compute modulo. An inverse then takes some seconds.
MOST_DEGREE = 2000


class Roots(NamedTuple):
    """The u with u^n = 1, with or without u = 1, as values of the variable of this name."""

    name: str
    n: int
    includes_one: bool

    def pole(self, polynomial: Monomials) -> InputError:
        """The refusal for a pole at a root of this polynomial in x alone."""
        writer = LaurentWriter([self.name])
        if len(polynomial) == 2:
            (_, constant), (exponent, coefficient) = polynomial
            place = f"{writer.monomial(exponent)} = {1 if constant == -coefficient else -1}"
        else:
            place = f"{writer.polynomial(polynomial)} = 0"
        return InputError(f"the function has a pole at one of the summed roots, where {shortened(place)}")


def too_large() -> LimitError:
    return LimitError(
        "the sum is too large: for this denominator, its digits grow in proportion to the modulus"
    )


class RootSumProblem:
    def __init__(self, function: Any, variable: Any, n: int, includes_one: bool, order: Variables) -> None:
        name = variable_name(variable)
        self.roots = Roots(name, exact_integer(n, "the modulus", 1), bool(includes_one))
        if isinstance(function, str):
            headers = parse_formula(function, "a rational function", series=True)[1]
            if operators := sorted(headers.keys() - {"order"}):
                raise InputError(f"a sum over roots of unity takes no line '{operators[0]}:'")
        self._statement = statement = Statement(function, [name], (), order)
        if statement.irrational:
            raise InputError(statement.irrational.cause, line=statement.irrational.line)
        if not statement.has_plain_order:
            raise InputError(
                "order: a sum over roots of unity takes an order of variables, and not of monomials"
            )
        if name in statement.names[:-1]:
            raise InputError(f"order: {name} is summed over, so it has no place before the kept variables")
        self.names = statement.kept_names
        self.symbols = statement.symbols
        self.summands: list[Factored] = statement.summands
        """The function as it was written. Here x, if it occurs, follows the kept variables."""

    @cached_property
    def terms(self) -> list[Quotient]:
        """The function with x at place 0, and with binomials in the denominators wherever that can be done."""
        places = list(map((self.roots.name, *self.names).index, self._statement.names))
        terms = moved(collected(summand.expanded() for summand in self.summands), places, 1 + len(self.names))
        return collected(map(_over_binomials, terms))

    def support(self, result: Sequence[Quotient]) -> Support | None:
        """Where the result's exponents lie, which lets a short sum be expanded without combining it."""
        factors = (factor for term in (*self.terms, *result) for factor, _ in term.denominator)
        return self._statement.support() if result and all(len(factor) == 2 for factor in factors) else None


def holds_x(factor: Monomials) -> bool:
    return factor[-1][0][0] != 0


def is_binomial(term: Quotient) -> bool:
    """Whether all factors of the denominator that hold x are binomials."""
    return all(len(factor) == 2 for factor, _ in term.denominator if holds_x(factor))


def outside_factor(term: Quotient) -> Quotient:
    """1 over the factors of the denominator that do not hold x, in the kept variables."""
    factors = tuple((tuple((e[1:], c) for e, c in f), k) for f, k in term.denominator if not holds_x(f))
    return Quotient(Laurent.monomial((0,) * (len(term.numerator.shift) - 1)), factors)


def one_fraction(terms: Sequence[Quotient]) -> Quotient:
    """The sum over a common denominator. Nothing is cancelled, so the numerator stays sparse."""
    common: Counter[Monomials] = Counter()
    for term in terms:
        common |= Counter(dict(term.denominator))
    total = Laurent.of((), len(terms[0].numerator.shift))
    for numerator, denominator in terms:
        for factor, missing in (common - Counter(dict(denominator))).items():
            numerator = times_power(numerator, factor, missing)
        total += numerator
    return Quotient(total, denominator_of(common))


def _over_binomials(term: Quotient) -> Quotient:
    numerator = term.numerator
    factors: Counter[Monomials] = Counter()
    for factor, multiplicity in term.denominator:
        parts = _binomial_parts(factor) if len(factor) > 2 and holds_x(factor) else None
        if parts is None:
            factors[factor] += multiplicity
        for multiple, cofactor, repeats in parts or ():
            factors[multiple] += repeats * multiplicity
            if len(cofactor) > 1:
                numerator = times_power(numerator, cofactor, repeats * multiplicity)
    return Quotient(numerator, denominator_of(factors))


# A polynomial in x^g is factored as one in x, so that 2 - x^a - x^-a is split whatever the size of a.
def _binomial_parts(factor: Monomials) -> list[tuple[Monomials, Monomials, int]] | None:
    """For each irreducible part: the binomial that it divides, the cofactor, and the multiplicity."""
    step = gcd(*(exponent[0] for exponent, _ in factor))

    def inflated(monomials: Monomials) -> Monomials:
        return tuple(((exponent[0] * step, *exponent[1:]), c) for exponent, c in monomials)

    try:
        parts = irreducible_factors(tuple(((e[0] // step, *e[1:]), c) for e, c in factor))
    except LimitError:
        return None
    found = []
    for part, repeats in parts:
        if (multiple := binomial_multiple(part) if holds_x(part) else (part, part[:1])) is None:
            return None
        found.append((inflated(multiple[0]), inflated(multiple[1]), repeats))
    return found
