"""From a statement to the series that it speaks of, and whether Omega>= converges on those."""

from collections import Counter
from collections.abc import Collection
from fractions import Fraction

from flint import fmpz

from barvinok.constant_terms.expansion.series import (
    Composition,
    Polynomial,
    Product,
    Series,
    Sum,
    product_of_powers,
)
from barvinok.constant_terms.expansion.terms import simplest_grading, terms_below, windows_of
from barvinok.constant_terms.expansion.window import Operators, window_of
from barvinok.constant_terms.function import Factored, NotRational
from barvinok.constant_terms.orders import MonomialOrder
from barvinok.constant_terms.statement import Statement
from barvinok.constant_terms.text import LaurentWriter
from barvinok.constant_terms.work import Work
from barvinok.syntax.messages import shortened
from barvinok.syntax.tree import Node
from cones.errors import InputError, LimitError
from cones.integers import Number, Row, decimal, minus, negated, plus, unit_rows
from ehrhart.algebra.combine import combined
from ehrhart.algebra.laurent import Laurent, Monomials, binomial, power, split_unit

# The search for an initial term gives up after so many monomials have cancelled, in about a second.
_MOST_CANCELLED = 200
# A low power of a series is a product, which needs no initial term. Since powers may be nested, it is the product of
# all such exponents that may reach this number.
_MOST_COPIES = 64


def operators_of(statement: Statement) -> Operators:
    return Operators(statement.kept, statement.eliminated, statement.nonnegative)


def series_of(statement: Statement) -> list[Series]:
    """The function's summands, on each of which Omega>= converges."""
    if statement.is_rational:
        return [_converging(statement, summand)[1] for summand in statement.summands if summand.unit]
    whole = _Reader(statement).series(statement.tree)
    summands = list(whole.parts) if isinstance(whole, Sum) else [whole]
    if not all(_converges(statement, summand.steps) for summand in summands):
        raise InputError(f"Omega>= is not sure to converge in the order {statement.order_text}")
    return summands


# Omega>= F = CT F / (1 - 1/t), expanded in powers of 1/t. If it converges, then some degree is positive on the 1/t
# and on all steps of F. In an order that begins with that degree, the whole expands as it should.
def as_constant_term(statement: Statement, summands: list[Factored]) -> tuple[list[Factored], MonomialOrder]:
    """Summands, and an order, in which the result is the constant term in all variables that are not kept."""
    if not statement.nonnegative:
        return summands, statement.order
    converging = [_converging(statement, summand) for summand in summands]
    whole = Sum([series for _, series in converging])
    if len(summands) > 1 and not _converges(statement, whole.steps):
        raise InputError("Omega>= converges on each summand, but they cannot be expanded together")
    # 1/(1 - 1/t) = -t/(1 - t)
    variables = [unit_rows(len(statement.names))[i] for i in statement.nonnegative]
    folded = []
    for (unit, powers), _ in converging:
        more = Counter(powers)
        for variable in variables:
            unit *= Laurent.monomial(variable, -1)
            more[binomial(variable)] -= 1
        folded.append(Factored(unit, dict(more)))
    return folded, MonomialOrder((positive_degree(statement, whole), *statement.order.forms))


def positive_degree(statement: Statement, series: Series) -> Row:
    """Weights that are positive on the steps of a series on which Omega>= converges, and negative on its variables."""
    operators = operators_of(statement)
    weights, _ = simplest_grading([series], operators, statement.order)
    return windows_of([series], operators, weights)[0].forms[0]


def expansion_of(summand: Factored, order: MonomialOrder) -> Series:
    return product_of_powers((order.ascending(factor), k) for factor, k in summand.factors())


def _converging(statement: Statement, summand: Factored) -> tuple[Factored, Series]:
    """The summand, in lowest terms if only that shows that Omega>= converges, and its series."""
    if _converges(statement, (series := expansion_of(summand, statement.order)).steps):
        return summand, series
    numerator, denominator = combined([summand.expanded()], len(statement.names))
    lead, scale, top = split_unit(numerator.monomials())
    summand = Factored(Laurent.monomial(lead, scale), {top: 1} | {factor: -k for factor, k in denominator})
    if _converges(statement, (series := expansion_of(summand, statement.order)).steps):
        return summand, series
    order = statement.order.restricted(statement.kept)

    def is_doubtful(factor: Monomials) -> bool:
        (first, _), *rest = statement.order.ascending(factor)
        return not all(order.is_small(tuple(minus(e, first)[i] for i in statement.kept)) for e, _ in rest)

    suspect = next(factor for factor, _ in denominator if is_doubtful(factor))
    raise statement.evaluator.refusal(
        suspect, "Omega>= is not sure to converge on the factor", f"in the order {statement.order_text}"
    )


# Every product of steps that the operators let through must be small in the kept variables alone. The extreme ones
# have minors of the steps as their exponents, so weights with a ratio beyond Hadamard's bound decide as the order does.
def _converges(statement: Statement, steps: Collection[Row]) -> bool:
    if not statement.nonnegative or not steps:
        return True
    order, size = statement.order.restricted(statement.kept), len(statement.names)
    longest = max(sum(map(abs, row)) for row in (*steps, *order.forms))
    ratio = (size * longest + 1) ** (size - len(statement.kept) + 3)
    return window_of(steps, operators_of(statement), order.weights(ratio)) is not None


class _Reader:
    """Evaluates a tree that holds rational powers, exp or log."""

    def __init__(self, statement: Statement) -> None:
        self._evaluator, self._order, self._size = statement.evaluator, statement.order, len(statement.names)
        self._writer, self._origin = LaurentWriter(statement.names), (0,) * self._size
        self._copies = 1

    def series(self, node: Node) -> Series:
        try:
            rational = [expansion_of(s, self._order) for s in self._evaluator.summands(node) if s.unit]
            return rational[0] if len(rational) == 1 else Sum(rational)
        except NotRational:
            pass
        if node.kind == "power":
            exponent = self._evaluator.exponent(node.parts[1])
            return self._power(self.series(node.parts[0]), exponent, node.line)
        parts = [self.series(part) for part in node.parts]
        if node.kind == "sum":
            return Sum(parts)
        if node.kind == "product":
            return Product(parts)
        if node.kind == "negation":
            return Product([self._constant(-1), *parts])
        if node.kind == "divisor":
            return self._power(parts[0], -1, node.line)
        if node.name == "sqrt":
            return self._power(parts[0], Fraction(1, 2), node.line)
        return self._exp(parts[0], node.line) if node.name == "exp" else self._log(parts[0], node.line)

    def _constant(self, number: Number) -> Series:
        return Polynomial(((self._origin, number),))

    def _power(self, base: Series, exponent: Number, line: int | None) -> Series:
        if exponent.denominator == 1 and 0 <= exponent * self._copies <= _MOST_COPIES:
            self._copies *= max(1, int(exponent))
            return Product([self._constant(1), *[base] * int(exponent)])
        if (initial := self._initial(base)) is None:
            if exponent < 0:
                raise InputError("division by zero", line=line)
            return Sum([])
        lead, scale, later = initial
        root = _root(scale, exponent.denominator)
        if root is None or any(entry % exponent.denominator for entry in lead):
            cause = f"has no power {decimal(exponent)} with integer exponents and a rational coefficient"
            raise InputError(f"the initial term {self._text(lead, scale)} {cause}", line=line)
        unit = tuple(int(entry * exponent) for entry in lead), power(root, exponent.numerator)
        small = Sum([Product([Polynomial(((negated(lead), power(scale, -1)),)), base]), self._constant(-1)])
        steps = [minus(start, lead) for start in later]
        return Product([Polynomial((unit,)), Composition("power", small, steps, self._size, exponent)])

    def _exp(self, argument: Series, line: int | None) -> Series:
        if (initial := self._initial(argument)) is None:
            return self._constant(1)
        lead, scale, later = initial
        if not self._order.is_small(lead):
            cause = f"exp needs a small argument, but this one begins with {self._text(lead, scale)}"
            raise InputError(cause, line=line)
        return Composition("exp", argument, [lead, *later], self._size)

    def _log(self, argument: Series, line: int | None) -> Series:
        lead, scale, later = self._initial(argument) or (self._origin, 0, set())
        if any(lead) or scale != 1:
            cause = f"log needs an argument that begins with 1, but this one begins with {self._text(lead, scale)}"
            raise InputError(cause, line=line)
        return Composition("log", Sum([argument, self._constant(-1)]), later, self._size)

    # If the least start has the coefficient 0, then it can be replaced by all that is one step further.
    def _initial(self, series: Series) -> tuple[Row, Number, set[Row]] | None:
        """The initial term's exponent and coefficient, and the other starts; None for the series 0."""
        starts, everything = series.starts(), Operators((), range(self._size))
        for _ in range(_MOST_CANCELLED):
            if not starts:
                return None
            starts.remove(least := min(starts, key=self._order.key))
            moved = Product([Polynomial(((negated(least), 1),)), series])
            if found := terms_below([moved], everything, (), 1, Work()):
                return least, found[()], starts
            starts |= {plus(least, step) for step in series.steps}
        raise LimitError(
            f"the first {_MOST_CANCELLED} terms of a series cancel, so its initial term is not known"
        )

    def _text(self, exponent: Row, coefficient: Number) -> str:
        return shortened(self._writer.polynomial(((exponent, coefficient),) if coefficient else ()))


def _root(number: Number, index: int) -> Number | None:
    """The positive root, if that is rational."""
    if index == 1 or number == 1:
        return number
    if number < 0 or index > max(number.numerator, number.denominator).bit_length():
        return None
    root = Fraction(*(int(fmpz(part).root(index)) for part in (number.numerator, number.denominator)))
    return root if root**index == number else None
