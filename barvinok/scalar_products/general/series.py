"""The coefficients of the power series with constant term 1 that some operators annihilate.

Monomials are ordered by the power of t, then by weight, and then by degree. A term of an operator shifts the
exponents of a monomial, and multiplies it by a polynomial in them. So an operator gives each coefficient in terms of
earlier ones, unless the polynomial of its least shift, the indicial polynomial, vanishes at those exponents.
"""

from collections.abc import Iterator, Sequence
from math import perm, prod
from operator import sub

from flint import fmpq, fmpq_mat, fmpq_mpoly

from barvinok.scalar_products.general.effort import Effort
from barvinok.scalar_products.general.operators import Algebra, Operator
from barvinok.scalar_products.reading import constant_of
from barvinok.scalar_products.symmetric import Exponents, ring

# The most values of one exponent that the search for the zeros of indicial polynomials goes through.
MAX_CASES = 50
# The most multiples that `sharpened` combines, and the most terms in each. So many take a fraction of a second.
MAX_MULTIPLES = 120


def weight_of(exponents: Exponents) -> int:
    return sum(i * power for i, power in enumerate(exponents))


def _rank(shift: Exponents) -> tuple[int, ...]:
    return shift[0], weight_of(shift), sum(shift), *shift


def sharpened(operators: Sequence[Operator], algebra: Algebra) -> list[Operator]:
    """Combinations of the operators and their first multiples in which the least shifts cancel as far as they can."""
    factors = [algebra.one, *algebra.variables, *algebra.derivatives]
    short = sorted(operators, key=len)[: MAX_MULTIPLES // len(factors)]
    rows = [
        {(powers, orders): c for powers, orders, c in algebra.terms(algebra.product(factor, operator))}
        for operator in short
        if len(operator) <= MAX_MULTIPLES
        for factor in factors
    ]
    terms = {term for row in rows for term in row}
    columns = sorted(terms, key=lambda term: (_rank(tuple(map(sub, *term))), -sum(term[1]), term))
    places = {term: place for place, term in enumerate(columns)}
    matrix = fmpq_mat(len(rows), len(columns))
    for i, row in enumerate(rows):
        for term, coefficient in row.items():
            matrix[i, places[term]] = coefficient
    echelon, rank = matrix.rref()
    basis = [algebra.term(*term) for term in columns]
    return [sum((x * c for x, c in zip(basis, row) if c), algebra.zero) for row in echelon.tolist()[:rank]]


class Recurrence:
    """For all m, the sum over the `steps` of factor(m - step) * coefficient(m - step) is 0. The first step is 0."""

    def __init__(self, operator: Operator, algebra: Algebra) -> None:
        by_shift: dict[Exponents, list[tuple[Exponents, fmpq]]] = {}
        for powers, orders, coefficient in algebra.terms(operator):
            by_shift.setdefault(tuple(map(sub, powers, orders)), []).append((orders, coefficient))
        shifts = sorted(by_shift, key=_rank)
        self.steps = [(tuple(map(sub, shift, shifts[0])), by_shift[shift]) for shift in shifts]
        context = ring(algebra.k)
        self.indicial = context.constant(0)
        for orders, coefficient in self.steps[0][1]:
            falling = (x - j for x, order in zip(context.gens(), orders) for j in range(order))
            self.indicial += prod(falling, start=context.constant(coefficient))

    def keeps_weight(self) -> bool:
        """Whether every step that keeps the power of t also keeps the weight."""
        return all(step[0] or not weight_of(step) for step, _ in self.steps)

    def factors(self, exponents: Exponents) -> Iterator[tuple[Exponents, fmpq]]:
        """The monomials of the relation that ends at these exponents, with their factors. The first is that one."""
        for step, terms in self.steps:
            if min(earlier := tuple(map(sub, exponents, step))) >= 0:
                yield earlier, sum((c * prod(map(perm, earlier, orders)) for orders, c in terms), fmpq())


class Series:
    """If `is_determined`, there is at most one such series. If `is_finite`, each power of t has a polynomial."""

    def __init__(self, operators: Sequence[Operator], algebra: Algebra, effort: Effort) -> None:
        self._k, self._effort = algebra.k, effort
        recurrences = [Recurrence(operator, algebra) for operator in operators if operator]
        recurrences.sort(key=lambda recurrence: len(recurrence.steps))
        self._origin = (0,) * (algebra.k + 1)
        self.may_start_with_one = not any(constant_of(recurrence.indicial) for recurrence in recurrences)
        keeping = [recurrence for recurrence in recurrences if recurrence.keeps_weight()]
        self.is_finite = self._determine(keeping)
        self.is_determined = self.is_finite or self._determine(recurrences)
        self._recurrences = keeping if self.is_finite else recurrences
        self._known = {self._origin: fmpq(1)}
        self._weights = [{0}]

    def _determine(self, recurrences: list[Recurrence]) -> bool:
        polynomials = [recurrence.indicial for recurrence in recurrences]
        return self.may_start_with_one and _vanish_at_most_at_origin(polynomials, self._k + 1, True)

    def coefficient(self, wanted: Exponents) -> fmpq:
        known, pending = self._known, [wanted]
        while wanted not in known:
            key = pending[-1]
            for recurrence in self._recurrences:
                factors = recurrence.factors(key)
                if divisor := next(factors)[1]:
                    break
            earlier = [pair for pair in factors if pair[1]]
            self._effort.spend(10 + 5 * len(recurrence.steps))
            if missing := [other for other, _ in earlier if other not in known]:
                pending += missing
            else:
                known[pending.pop()] = (
                    -sum((known[other] * factor for other, factor in earlier), fmpq()) / divisor
                )
        return known[wanted]

    def layer(self, n: int) -> dict[Exponents, fmpq]:
        """The monomials that hold t^n, in a finite series."""
        steps = {
            (step[0], weight_of(step)) for each in self._recurrences for step, _ in each.steps if step[0]
        }
        while (level := len(self._weights)) <= n:
            self._weights.append(
                {w + rise for s, rise in steps if s <= level for w in self._weights[level - s]}
            )
        found = {}
        for weight in self._weights[n]:
            for powers in _of_weight(weight, self._k):
                self._effort.spend(3)
                if value := self.coefficient((n, *powers)):
                    found[n, *powers] = value
        return found


def _of_weight(weight: int, k: int) -> Iterator[Exponents]:
    """The exponents of p1, ..., pk in the monomials of this weight."""
    if k == 1 and weight >= 0:
        yield (weight,)
    elif k > 1:
        for power in range(weight // k + 1):
            yield from ((*rest, power) for rest in _of_weight(weight - k * power, k - 1))


def _vanish_at_most_at_origin(polynomials: list[fmpq_mpoly], unknowns: int, is_origin: bool) -> bool:
    """True proves that no other vector of natural numbers is a common zero. So many `unknowns` are not yet fixed."""
    polynomials = [polynomial for polynomial in polynomials if polynomial]
    if any(polynomial.is_constant() for polynomial in polynomials):
        return True
    if not unknowns:
        return is_origin
    options = [cases for polynomial in polynomials if (cases := _cases(polynomial)) is not None]
    return bool(options) and all(
        _vanish_at_most_at_origin(
            [p.subs({x: value}) for p in polynomials], unknowns - 1, is_origin and not value
        )
        for x, value in min(options, key=len)
    )


def _cases(polynomial: fmpq_mpoly) -> set[tuple[int, int]] | None:
    """Pairs of a variable and a value, one of which holds at each natural zero. None if no such list is seen."""
    cases = set()
    for factor, _ in polynomial.factor()[1]:
        variables = [x for x, degree in enumerate(factor.degrees()) if degree > 0]
        constant = constant_of(factor)
        if factor.total_degree() > 1:
            # An irreducible polynomial in one variable has no rational root.
            if len(variables) > 1 and not (constant and all(c * constant > 0 for c in factor.coeffs())):
                return None
            continue
        slopes = [constant_of(factor.derivative(x)) for x in variables]
        largest = -constant / slopes[0]
        if len(variables) == 1:
            cases |= {(variables[0], int(largest.p))} if largest >= 0 and largest.q == 1 else set()
        elif all(slope * slopes[0] > 0 for slope in slopes) and largest < MAX_CASES:
            cases |= {(variables[0], value) for value in range(int(largest.floor()) + 1)}
        else:
            return None
    return cases
