"""CTEuclid: all variables eliminated in turn, with slack variables only where roots coincide."""

from collections.abc import Iterable
from random import Random

from barvinok.constant_terms.euclid.budget import Budget
from barvinok.constant_terms.euclid.euclid import (
    MultipleRootError,
    Numerator,
    Term,
    eliminate,
    estimated_terms,
)
from cones.integers import Row, Rows
from ehrhart.algebra.divisibility import Shadow, quotient_runs


class Elimination:
    """The constant term in the variables from place `start` on. Place 0 is for the slack variable z.

    Xin gives each factor a slack variable, and at the end makes them powers of one. We take those powers at
    the outset, at random, which keeps the vectors short; if two roots still coincide, we draw again.
    """

    def __init__(self, start: int, budget: Budget, seed: int = 0) -> None:
        self._start = start
        self._budget = budget
        self._random = Random(seed)

    def without_slack(self, term: Term) -> tuple[list[Term], list[Term]]:
        """Section 5.4: the terms that are finished with no slack, and those that need it to go on."""
        return self._run(term, delaying=True)

    def with_slack(self, term: Term, bits: int) -> list[Term]:
        """Terms whose sum at z = 1 is the constant term. The powers of z that are drawn have `bits` bits."""
        factors, numerator = term
        slack = [(self._random.randrange(1, 2**bits), *factor[1:]) for factor in factors]
        finished, stuck = self._run((tuple(sorted(slack)), numerator), delaying=False)
        if stuck:
            raise MultipleRootError
        return finished

    def _run(self, first: Term, *, delaying: bool) -> tuple[list[Term], list[Term]]:
        finished: list[Term] = []
        stuck: list[Term] = []
        terms = [first]
        while terms:
            following: dict[Rows, Numerator] = {}
            for term in terms:
                term = self._cancelled(term) if delaying else term
                places, term = self._pruned(term)
                if not term[1]:
                    continue
                if not places:
                    finished.append(term)
                    continue
                for place in sorted(places, key=lambda place: estimated_terms(term, place)):
                    try:
                        _gather(following, eliminate(term, place, self._budget))
                        break
                    except MultipleRootError:
                        pass
                else:
                    stuck.append(term)
            terms = list(following.items())
        return _collected(finished), _collected(stuck)

    def _pruned(self, term: Term) -> tuple[list[int], Term]:
        """The variables that the factors still hold, and the term's constant term in all others."""
        factors, numerator = term
        if not numerator:
            return [], term
        size = len(next(iter(numerator)))
        self._budget.spend(5 + (size - self._start) * (len(factors) + len(numerator)) // 3)
        places = [i for i in range(self._start, size) if any(factor[i] for factor in factors)]
        gone = [i for i in range(self._start, size) if i not in places]
        return places, (factors, {m: c for m, c in numerator.items() if not any(m[i] for i in gone)})

    def _cancelled(self, term: Term) -> Term:
        """The term without the factors that divide its numerator, where that does not lengthen it."""
        factors, numerator = term
        remaining = []
        shadow: Shadow | None = None
        for factor in factors:
            quotient = None
            if numerator and not sum(numerator.values()):
                self._budget.spend(len(numerator) * (2 if shadow else 6))
                shadow = shadow or Shadow(numerator.items(), len(factor))
                quotient = _divided(numerator, factor) if shadow.may_divide(factor) else None
            if quotient is None:
                remaining.append(factor)
            else:
                numerator, shadow = quotient, None
        return tuple(remaining), numerator


def _divided(numerator: Numerator, factor: Row) -> Numerator | None:
    """The quotient by 1 - m, if there is one and it is no longer than the numerator."""
    runs = quotient_runs(numerator.items(), factor)
    if runs is None or sum(run.stop - run.start for run in runs) > len(numerator):
        return None
    return {
        tuple(a + k * b for a, b in zip(origin, factor)): int(coefficient)
        for origin, start, stop, coefficient in runs
        for k in range(start, stop)
    }


def _gather(sums: dict[Rows, Numerator], terms: Iterable[Term]) -> None:
    """Adds terms to a sum, in which like terms cancel."""
    for factors, numerator in terms:
        total = sums.setdefault(factors, {})
        for monomial, coefficient in numerator.items():
            if coefficient := coefficient + total.pop(monomial, 0):
                total[monomial] = coefficient


def _collected(terms: Iterable[Term]) -> list[Term]:
    sums: dict[Rows, Numerator] = {}
    _gather(sums, terms)
    return [(factors, numerator) for factors, numerator in sums.items() if numerator]
