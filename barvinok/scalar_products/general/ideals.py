"""Left ideals of operators over the rational functions of t: Gröbner bases, dimension and normal forms."""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from barvinok.scalar_products.general.effort import Effort, Exhausted
from barvinok.scalar_products.general.operators import (
    DT,
    WEIGHT,
    Algebra,
    Monomial,
    Operator,
    coefficients,
    cost_of_product,
    cost_of_reading,
    divides,
    leading_monomial,
    quotient,
    size_of,
)

# The steps of one completion. They are a few seconds, and regular graphs take a hundredth of them.
BASIS_STEPS = 4_000_000
# If that is not enough, a rule is kept if it is at most so many times as long as the longest that was given.
SWELLING = 2


class Rule(NamedTuple):
    """An operator of the ideal, with its leading monomial and the polynomial in t before that."""

    operator: Operator
    monomial: Monomial
    coefficient: Operator


class Quotient(NamedTuple):
    """An operator, divided on the left by a polynomial in t."""

    numerator: Operator
    denominator: Operator


def rule_of(operator: Operator) -> Rule:
    ((monomial, coefficient),) = coefficients(operator, 1).items()
    content = operator.gcd(coefficient) * operator.leading_coefficient()
    return Rule(operator / content, monomial, coefficient / content)


class Ideal:
    """The `rules` lie in the ideal and generate it. They are a Gröbner basis unless that took too long."""

    def __init__(self, algebra: Algebra, effort: Effort) -> None:
        self.algebra = algebra
        self.is_complete = True
        self._effort = effort
        self._found: list[Rule] = []
        self._given: list[Operator] = []
        self.rules: list[Rule] = []

    # Buchberger's algorithm, with the lightest pair first. Of his two criteria only that of chains holds here.
    def extend(self, operators: Iterable[Operator]) -> None:
        waiting = sorted((operator for operator in operators if operator), key=leading_monomial, reverse=True)
        pairs: list[tuple[int, Monomial, int, int]] = []
        self._given += waiting
        undone: set[tuple[int, int]] = set()
        found = self._found
        self._effort.allow(BASIS_STEPS)

        def insert(operator: Operator) -> None:
            if rest := self._reduced(operator, self.rules):
                new = rule_of(rest)
                for i, old in enumerate(found):
                    common = self.algebra.lcm(old.monomial, new.monomial)
                    heappush(pairs, (common[WEIGHT], common, i, len(found)))
                    undone.add((i, len(found)))
                found.append(new)
                self.rules = [*(old for old in self.rules if not divides(new.monomial, old.monomial)), new]

        try:
            while waiting:
                insert(waiting[-1])
                waiting.pop()
            while pairs:
                _, common, i, j = heappop(pairs)
                self._effort.spend(30 + len(found))
                if not any(
                    divides(third.monomial, common)
                    and undone.isdisjoint([(min(i, m), max(i, m)), (min(j, m), max(j, m))])
                    for m, third in enumerate(found)
                ):
                    multiple = self._multiple(found[i], common)
                    insert(self._cancelled(multiple, found[i].coefficient, common, found[j]))
                undone.remove((i, j))
            self.rules = [
                rule_of(self._reduced(rule.operator, [other for other in self.rules if other is not rule]))
                for rule in self.rules
            ]
        except Exhausted:
            self.is_complete = False
            # What swelled on the way would only slow down whoever uses the rules.
            largest = SWELLING * max(map(size_of, self._given))
            short = [rule for rule in found if size_of(rule.operator) <= largest]
            short += [rule for rule in map(rule_of, self._given) if rule not in short]
            self.rules = sorted(short, key=lambda rule: len(rule.operator))

    def _multiple(self, rule: Rule, monomial: Monomial) -> Operator:
        factor = self.algebra.of_monomial(quotient(monomial, rule.monomial))
        return self.algebra.product(factor, rule.operator, self._effort)

    def _cancelled(self, operator: Operator, lead: Operator, monomial: Monomial, rule: Rule) -> Operator:
        common, multiple = lead.gcd(rule.coefficient), self._multiple(rule, monomial)
        first, second = rule.coefficient / common, lead / common
        self._effort.spend(cost_of_product(operator, first) + cost_of_product(multiple, second))
        return operator * first - multiple * second

    def _reduced(self, operator: Operator, rules: Sequence[Rule]) -> Operator:
        """The remainder, times a polynomial in t."""
        done = self.algebra.zero
        while operator:
            ((monomial, coefficient),) = coefficients(operator, 1).items()
            self._effort.spend(40 + cost_of_reading(coefficient) + size_of(operator) // 10)
            if rule := next((rule for rule in rules if divides(rule.monomial, monomial)), None):
                operator = self._cancelled(operator, coefficient, monomial, rule)
                done *= rule.coefficient / coefficient.gcd(rule.coefficient)
            else:
                term = coefficient * self.algebra.of_monomial(monomial)
                done, operator = done + term, operator - term
        return done

    def is_everything(self) -> bool:
        return any(not any(rule.monomial) for rule in self.rules)

    # The dimension is the most generators of which no leading monomial is a product. There are 2 k + 1 beside t.
    def is_holonomic(self) -> bool:
        """Whether the leading monomials show the dimension to be at most k, the least possible."""
        supports = [{i for i, power in enumerate(rule.monomial) if power and i >= DT} for rule in self.rules]
        return not _can_be_met(supports, self.algebra.k)


def _can_be_met(sets: list[set[int]], most: int) -> bool:
    """Whether so many elements are enough to have one in each of the sets."""
    if not sets or not most:
        return not sets
    tried: set[int] = set()
    for element in min(sets, key=len):
        if _can_be_met([other - tried for other in sets if element not in other], most - 1):
            return True
        tried.add(element)
    return False


class NormalForms:
    """Reduces operators by rules, to sums of standard monomials: those that no leading monomial divides."""

    def __init__(self, algebra: Algebra, rules: Sequence[Rule], effort: Effort) -> None:
        self._algebra, self._rules, self._effort = algebra, rules, effort
        self._known: dict[Monomial, Quotient] = {}
        self._standard = [[leading_monomial(algebra.one)]]

    def is_standard(self, monomial: Monomial) -> bool:
        return not any(divides(rule.monomial, monomial) for rule in self._rules)

    def standard(self, weight: int) -> list[Monomial]:
        """The standard monomials of this weight that do not hold the mark."""
        steps = [leading_monomial(x) for x in (*self._algebra.variables[1:], *self._algebra.derivatives)]
        while (level := len(self._standard)) <= weight:
            larger = {
                tuple(map(int.__add__, monomial, step))
                for step in steps
                if step[WEIGHT] <= level
                for monomial in self._standard[level - step[WEIGHT]]
            }
            self._effort.spend(len(larger) * (10 + len(self._rules)))
            self._standard.append(sorted(filter(self.is_standard, larger)))
        return self._standard[weight] if weight >= 0 else []

    def of(self, operator: Operator, denominator: Operator | None = None) -> Quotient:
        terms = self._terms(operator)
        self._learn(list(terms))
        return self._combined(terms, denominator or self._algebra.one)

    def _terms(self, operator: Operator) -> dict[Monomial, Operator]:
        self._effort.spend(cost_of_reading(operator))
        return coefficients(operator)

    def _learn(self, pending: list[Monomial]) -> None:
        algebra, known = self._algebra, self._known
        tails: dict[Monomial, tuple[dict[Monomial, Operator], Operator]] = {}
        while pending:
            if (monomial := pending[-1]) in known:
                pending.pop()
            elif monomial in tails:
                known[monomial] = self._combined(*tails.pop(monomial))
            elif rule := next((rule for rule in self._rules if divides(rule.monomial, monomial)), None):
                factor = algebra.of_monomial(quotient(monomial, rule.monomial))
                tail = self._terms(algebra.product(factor, rule.operator, self._effort))
                tails[monomial] = tail, -tail.pop(monomial)
                pending += tail
            else:
                known[monomial] = Quotient(algebra.of_monomial(monomial), algebra.one)

    def _combined(self, terms: dict[Monomial, Operator], denominator: Operator) -> Quotient:
        total, common = self._algebra.zero, self._algebra.one
        for monomial, coefficient in terms.items():
            part, below = self._known[monomial]
            if below != common:
                shared = below.gcd(common)
                coefficient, missing = coefficient * (common / shared), below / shared
                if not missing.is_one():
                    total, common = total * missing, common * missing
            self._effort.spend(
                25 + 10 * len(coefficient) + cost_of_product(part, coefficient) + size_of(total) // 10
            )
            total += part * coefficient
        common *= denominator
        shared = total.gcd(common) * common.leading_coefficient()
        return Quotient(total / shared, common / shared)
