"""One variable at a time, with the result of each step as one reduced fraction in factors.

A step touches only the factors that hold its variable. So a chain of inequalities, whose short sum doubles with
each link, takes one small step a link. This is how the Omega package of Andrews, Paule and Riese proceeds, and
here each step is a run of the algebraic backend.
"""

from collections import Counter
from math import gcd
from random import Random

from barvinok.constant_terms.euclid.budget import Budget
from barvinok.constant_terms.euclid.euclid import estimated_terms
from barvinok.constant_terms.euclid.solver import solve
from barvinok.constant_terms.statement import Column, ConstantTermProblem
from cones.errors import LimitError
from cones.integers import Number, Row, plus, times
from ehrhart.algebra.combine import combined
from ehrhart.algebra.divisibility import Shadow
from ehrhart.algebra.factoring import binomial_multiple, cyclotomic_form, irreducible_factors, quick_factors
from ehrhart.algebra.laurent import (
    Denominator,
    Laurent,
    LaurentProduct,
    Monomials,
    Quotient,
    binomial,
    denominator_of,
    multiplied_out,
    split_unit,
)

# A step with more monomials than this takes Python minutes.
_MOST_MONOMIALS = 200_000
# A longer numerator is seldom a product, and the search for its factors would outlast the step.
_MOST_FACTORED = 500
# The microseconds of a step, besides those that grow with its polynomials.
_UNITS_A_STEP = 1000


class Stepwise:
    """The function that is left, which is a monomial times polynomials that begin with 1, over binomials.

    Each column's monomial must be small in the order of the kept variables and then the eliminated ones.
    If a budget runs out, only the step that was under way is lost. With a `seed`, ties are broken at random.
    """

    def __init__(self, problem: ConstantTermProblem, seed: int = 0) -> None:
        self._kept, self._seed = problem.kept, seed
        self._size = problem.kept + problem.eliminated
        self._waiting = list(range(problem.kept, self._size))
        if seed:
            Random(seed).shuffle(self._waiting)
        self._costs: dict[int, tuple[int, int]] = {}
        self._lead: Row = (0,) * self._size
        self._scale: Number = 1
        self._above: list[Monomials] = []
        self._below = Counter(binomial(c.kept + c.eliminated, c.coefficient) for c in problem.columns)
        self._multiply(tuple(sorted(problem.numerator)))

    def finish(self, budget: Budget) -> list[Quotient]:
        while self._waiting and self._scale:
            for place in self._waiting:
                if place not in self._costs:
                    budget.spend(50 + len(self._below) + sum(map(len, self._above)) // 8)
                    self._costs[place] = self._cost(place)
            place = min(self._waiting, key=self._costs.__getitem__)
            self._eliminate(place, budget)
            self._waiting.remove(place)
        places = list(range(self._kept))
        parts = [((self._lead, self._scale),), *self._above]
        factors = [Laurent.of(_projected(part, places), self._kept) for part in parts]
        below = Counter({_projected(factor, places): k for factor, k in self._below.items()})
        return [Quotient(LaurentProduct(factors), denominator_of(below))] if self._scale else []

    def _cost(self, place: int) -> tuple[int, int]:
        """How many variables the step ties together, and then about how many monomials it makes.

        So a chain is taken from its ends.
        """
        steps = [factor[1][0] for factor in self._below.elements() if factor[1][0][place]]
        low = high = self._lead[place]
        length = 1
        for factor in self._above:
            if any(degrees := [exponent[place] for exponent, _ in factor]):
                low, high, length = low + min(degrees), high + max(degrees), length * len(factor)
        terms = estimated_terms((tuple((step[place],) for step in steps), {(low,): 1, (high,): 1}), 0)
        ties = sum(map(any, list(zip(*steps))[self._kept :]))
        return ties, length * terms * len(steps)

    def _eliminate(self, place: int, budget: Budget) -> None:
        above = [factor for factor in self._above if _holds(factor, place)]
        below = Counter({factor: k for factor, k in self._below.items() if _holds(factor, place)})
        # The step runs in the variables that it meets, which keeps its vectors short.
        used = zip(*(exponent for factor in (*above, *below) for exponent, _ in factor))
        places = [i for i, entries in enumerate(used) if i != place and any(entries)]
        size, origin = len(places), (0,) * len(places)
        numerator = multiplied_out(
            [
                Laurent.monomial((*origin, self._lead[place])),
                *(Laurent.of(_projected(factor, [*places, place]), size + 1) for factor in above),
            ],
            _MOST_MONOMIALS,
        )
        budget.spend(100 + len(numerator) * (8 + size))
        columns = tuple(
            Column(-c, tuple(e[i] for i in places), (e[place],)) for _, (e, c) in below.elements()
        )
        terms = solve(ConstantTermProblem(size, 1, numerator.monomials(), columns), budget, self._seed)
        top, bottom = combined(terms, size, _MOST_MONOMIALS, budget.spend)
        rest = self._below - below
        near = self._suspects(rest, top, places)
        if near:
            factors = Counter(dict(bottom)) + Counter({_projected(f, places): k for f, k in near.items()})
            top, bottom = combined(
                [Quotient(top, denominator_of(factors))], size, _MOST_MONOMIALS, budget.spend
            )
        budget.spend(_UNITS_A_STEP + (len(top) + 2 * len(bottom) + len(rest) // 4) * (15 + self._size // 4))
        binomials, cofactors = _covered(bottom)
        parts = quick_factors(top) if 1 < len(top) <= _MOST_FACTORED else [top]

        self._costs = {i: cost for i, cost in self._costs.items() if i not in places}
        self._lead = tuple(0 if i == place else entry for i, entry in enumerate(self._lead))
        self._above = [factor for factor in self._above if not _holds(factor, place)]
        self._below = rest - near + Counter({self._lifted(f, places): k for f, k in binomials.items()})
        for part in (*(part.monomials() for part in parts), *cofactors):
            self._multiply(self._lifted(part, places))

    def _suspects(self, binomials: Counter[Monomials], top: Laurent, places: list[int]) -> Counter[Monomials]:
        """The binomials that may have a factor in common with a polynomial in the variables at the `places`."""
        if len(top) < 2:
            return Counter()
        room = dict(zip(places, top.spans()))
        shadow = Shadow(top.monomials(), len(places)) if len(top) <= _MOST_FACTORED else None

        def is_suspect(step: Row, coefficient: Number) -> bool:
            degree = gcd(*step)
            if any(abs(entry) > degree * room.get(i, 0) for i, entry in enumerate(step) if entry):
                return False
            is_plain = degree == 1 and coefficient == -1
            return not (shadow and is_plain) or shadow.may_divide(tuple(step[i] for i in places))

        return Counter({factor: k for factor, k in binomials.items() if is_suspect(*factor[1])})

    def _multiply(self, polynomial: Monomials) -> None:
        lead, scale, bracket = split_unit(polynomial) if polynomial else (self._lead, 0, ())
        self._lead, self._scale = plus(self._lead, lead), self._scale * scale
        if len(bracket) > 1:
            self._above.append(bracket)

    def _lifted(self, monomials: Monomials, places: list[int]) -> Monomials:
        """The inverse of `_projected`."""
        sources = [-1] * self._size
        for source, place in enumerate(places):
            sources[place] = source
        return tuple((tuple(map((*e, 0).__getitem__, sources)), c) for e, c in monomials)


def _holds(factor: Monomials, place: int) -> bool:
    return any(exponent[place] for exponent, _ in factor)


def _projected(monomials: Monomials, places: list[int]) -> Monomials:
    return tuple((tuple(map(exponent.__getitem__, places)), c) for exponent, c in monomials)


def _covered(denominator: Denominator) -> tuple[Counter[Monomials], list[Monomials]]:
    """Binomials, and the polynomials by which the denominator falls short of their product."""
    binomials: Counter[Monomials] = Counter({factor: k for factor, k in denominator if len(factor) == 2})
    others = Counter({factor: k for factor, k in denominator if len(factor) > 2})
    cofactors: list[Monomials] = []
    # A long factor's binomial may also hold some shorter ones.
    while others:
        longest = max(others, key=lambda factor: factor[-1][0])
        if form := cyclotomic_form(longest):
            multiple = binomial(times(form[1], form[0]))
        elif found := binomial_multiple(longest):
            multiple = found[0]
        else:
            raise LimitError("a step has left a denominator of too high a degree")
        parts = Counter(dict(irreducible_factors(multiple)))
        binomials[multiple] += 1
        cofactors += (parts - others).elements()
        others -= parts
    return binomials, cofactors
