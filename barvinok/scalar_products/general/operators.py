"""Differential operators with polynomial coefficients in t, p1, ..., pk: the Weyl algebra."""

from collections.abc import Iterator, Sequence
from functools import cache
from math import prod
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from barvinok.scalar_products.general.effort import Effort
from barvinok.scalar_products.symmetric import Exponents, monomials

# An operator is kept as the commutative polynomial that has all its derivatives on the right.
Operator = fmpq_mpoly
# The exponents of a term of an operator, in the order of `Algebra.context`, without the last one, that of t.
Monomial = tuple[int, ...]

# The places in a monomial of its order, its weight, the mark and dt.
ORDER, WEIGHT, MARK, DT = range(4)


class Algebra:
    """Variable 0 is t, and variable i is p_i. The weight of p_i is i, that of t is 0, and that of a derivative is 1.

    Each monomial carries its order and its weight as the exponents of two more generators. So FLINT's lexicographic
    order compares the orders first, then the weights, and the powers of t last. The `mark` commutes with everything.
    """

    def __init__(self, k: int) -> None:
        self.k = k
        indices = range(1, k + 1)
        names = ("order", "weight", "mark", "dt", *(f"d{i}" for i in indices))
        self.context = fmpq_mpoly_ctx.get((*names, *(f"p{i}" for i in reversed(indices)), "t"), "lex")
        self.derivative_places = range(DT, DT + k + 1)
        self.variable_places = range(DT + 2 * k + 1, DT + k, -1)
        generators = self.context.gens()
        order, weight = generators[ORDER], generators[WEIGHT]
        self.zero, self.one = self.context.constant(0), self.context.constant(1)
        self.mark = generators[MARK] * weight
        self.variables = [generators[place] * weight**i for i, place in enumerate(self.variable_places)]
        self.derivatives = [generators[place] * order * weight for place in self.derivative_places]
        self._step, self._weights = order * weight, [weight**i for i in range(k + 1)]

    def term(self, powers: Sequence[int], orders: Sequence[int] = ()) -> Operator:
        """The product of the variables to the `powers` and the derivatives to the `orders`."""
        factors = (*zip(self.variables, powers), *zip(self.derivatives, orders))
        return prod((factor**power for factor, power in factors if power), start=self.one)

    def of_monomial(self, monomial: Monomial) -> Operator:
        return self.context.from_dict({(*monomial, 0): 1})

    def of_polynomial(self, polynomial: fmpq_mpoly) -> Operator:
        """Multiplication by a polynomial in t and at most k power sums."""
        return polynomial.compose(*self.variables[: polynomial.context().nvars()], ctx=self.context)

    def terms(self, operator: Operator) -> Iterator[tuple[Exponents, Exponents, fmpq]]:
        """The powers of the variables, the orders of the derivatives and the coefficient of each term."""
        for exponents, coefficient in monomials(operator).items():
            yield exponents[: DT + self.k : -1], exponents[DT : DT + self.k + 1], coefficient

    # Leibniz's rule: a b is the sum over m of (d/d(dx))^m a * (d/dx)^m b / m!, for each variable x.
    def product(self, left: Operator, right: Operator, effort: Effort | None = None) -> Operator:
        pairs = [(left, right)]
        orders, powers = left.degrees(), right.degrees()
        for derivative, variable, weight in zip(self.derivative_places, self.variable_places, self._weights):
            if (most := int(min(orders[derivative], powers[variable]))) > 0:
                for a, b in pairs[:]:
                    for m in range(1, most + 1):
                        a, b = a.derivative(derivative) / m, b.derivative(variable)
                        if a.is_zero() or b.is_zero():
                            break
                        a, b = a / self._step, b / weight
                        pairs.append((a, b))
                        if effort:
                            effort.spend(15 + (size_of(a) + size_of(b)) // 4)
        total = self.zero
        for a, b in pairs:
            if effort:
                effort.spend(cost_of_product(a, b) + size_of(total) // 10)
            total += a * b
        return total

    # The adjoint of p_i is i d_i, that of d_i is p_i / i, and products are reversed.
    def adjoint(self, operator: Operator) -> Operator:
        """The adjoint for the scalar product. t stays as it is, and dt becomes the mark."""
        total = self.zero
        for powers, orders, coefficient in self.terms(operator):
            scale = prod(
                (fmpq(i) ** (powers[i] - orders[i]) for i in range(1, self.k + 1)), start=coefficient
            )
            total += self.term((powers[0], *orders[1:]), (0, *powers[1:])) * self.mark ** orders[0] * scale
        return total

    def lcm(self, first: Monomial, second: Monomial) -> Monomial:
        both = (*map(max, first, second), 0)
        powers, orders = (
            [both[i] for i in places] for places in (self.variable_places, self.derivative_places)
        )
        return leading_monomial(self.term(powers, orders))

    def degree(self, operator: Operator) -> int:
        """The total degree in the variables and the derivatives."""
        return max((sum(powers) + sum(orders) for powers, orders, _ in self.terms(operator)), default=0)

    def mentioned(self, operators: Sequence[Operator]) -> set[int]:
        """The variables that occur, themselves or in a derivative."""
        places = list(enumerate(zip(self.variable_places, self.derivative_places)))
        degrees = [operator.degrees() for operator in operators]
        return {i for i, (x, d) in places if any(degree[x] > 0 or degree[d] > 0 for degree in degrees)}


@cache
def algebra(k: int) -> Algebra:
    return Algebra(k)


def size_of(operator: Operator) -> int:
    """About the machine words in the coefficients, judged by the last one."""
    length = len(operator)
    return length and length * (1 + operator.coefficient(length - 1).height_bits() // 64)


def cost_of_reading(operator: Operator) -> int:
    """The steps that Python takes to go through the terms."""
    return len(operator) * (10 + operator.context().nvars())


def cost_of_product(first: Operator, second: Operator) -> int:
    """The steps of a commutative product."""
    return 10 + size_of(first) * size_of(second) // 10


def leading_monomial(operator: Operator) -> Monomial:
    return tuple(map(int, operator.monomial(0)[:-1]))


def coefficients(operator: Operator, most: int | None = None) -> dict[Monomial, Operator]:
    """The polynomial in t before each monomial, or before the `most` largest ones."""
    context = operator.context()
    constant = (0,) * (context.nvars() - 1)
    groups: dict[Monomial, Any] = {}
    for i in range(len(operator)):
        exponents = tuple(map(int, operator.monomial(i)))
        if (monomial := exponents[:-1]) not in groups:
            if len(groups) == most:
                break
            groups[monomial] = {}
        groups[monomial][*constant, exponents[-1]] = operator.coefficient(i)
    return {monomial: context.from_dict(terms) for monomial, terms in groups.items()}


def divides(divisor: Monomial, monomial: Monomial) -> bool:
    return all(map(int.__le__, divisor, monomial))


def quotient(monomial: Monomial, divisor: Monomial) -> Monomial:
    return tuple(map(int.__sub__, monomial, divisor))
