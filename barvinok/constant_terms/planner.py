"""Chooses among the ways to the constant term of an Elliott-rational function. docs/methods.md explains the choice.

The first race is for a short sum. A second one, for the reduced fraction, is run only if that is asked for: a sum
that was quick to find may be slow to add up, where another way's is not.
"""

from collections.abc import Callable
from functools import partial
from math import inf, sqrt

from barvinok.constant_terms.euclid.budget import Budget
from barvinok.constant_terms.offers import Offers
from barvinok.constant_terms.statement import Statement
from barvinok.constant_terms.turns import Rival, Turns
from barvinok.constant_terms.ways import Way, Ways
from barvinok.model.options import RunOptions
from cones.errors import CheckError, LimitError
from ehrhart.algebra.combine import TooLargeError, combined
from ehrhart.algebra.laurent import Quotient, collected

# A favourite is left alone for this many seconds, which is about what its rivals' imports take.
_QUIET_SECONDS = 0.03
# The same on the clock, which also counts the favourite's own imports.
_QUIET_CLOCK_SECONDS = 0.1
# The kernel is seldom beaten on a dense system, and is left alone for this long. G_5 and W_5 need a third of it.
_QUIET_KERNEL_SECONDS = 0.6
# A numerator of so many binomials is multiplied out in a moment.
_SHORT_PRODUCT = 6
# From this exponent on, Euclid's steps make more terms than the cones do. Measured on equations in 4 or 5 unknowns.
_LARGE_EXPONENT = 100
# The vertices are then found in a moment, if a polyhedron has at most this many facets.
_FEW_COLUMNS = 12
# When a sum could not be added up, the other ways get a last round, as if the favourite had worked for so many
# seconds. It is the longer one if the failure may be the fault of the way: the sum has several terms, but short ones.
_LAST_ROUND, _LONG_LAST_ROUND = 0.1, 1.0
_SEVERAL_TERMS, _SHORT_TERMS = 8, 3000


def _keen(seconds: float) -> float:
    return seconds


def _hopeful(seconds: float) -> float:
    return seconds / 3


def _doubtful(seconds: float) -> float:
    return seconds / 10


def _when_late(seconds: float) -> float:
    return _hopeful(seconds) if seconds >= _LONG_LAST_ROUND / 2 else 0.0


# All turns together are a tenth of a run of one second, and a hundredth of a run of two minutes.
def _beside_kernel(seconds: float) -> float:
    return 0.05 * sqrt(seconds) if seconds >= _QUIET_KERNEL_SECONDS else 0.0


class PlannedSum(list[Quotient]):
    """The terms of a short sum, with a `reduce` that takes a limit on monomials and may go by another way."""

    reduce: Callable[[int], Quotient]


class Planner:
    """`winner` names the way that has given the sum."""

    def __init__(self, statement: Statement, options: RunOptions) -> None:
        self._statement, self._options = statement, options
        self.offers = Offers(statement)
        self.winner = ""
        self._refused: set[str] = set()
        self._refusal: LimitError | None = None

    def offered(self, seconds: float) -> list[Quotient] | None:
        """The result by a way that predicts at most so many seconds, if there is one. Little work asks for none."""
        if seconds < (_QUIET_SECONDS if self._has_long_factors() else _QUIET_KERNEL_SECONDS):
            return None
        for predicted, name, quotients in self.offers.open:
            if predicted <= seconds and name not in self._refused:
                try:
                    found = quotients(self._statement, self._options)
                except LimitError as error:
                    self._refused.add(name)
                    self._refusal = self._refusal or error
                else:
                    self.winner = name
                    return found
        return None

    def instead_of_expanding(self, error: LimitError) -> list[Quotient]:
        """The result by any offer, after the other ways have met a limit."""
        if (found := self.offered(inf)) is None:
            raise self._refusal or error
        return found

    def _has_long_factors(self) -> bool:
        """Whether an offer is likely: the result is a number, or there are powers, polynomials or a long product."""
        powers = [item for summand in self._statement.summands for item in summand.powers.items()]
        return (
            not self._statement.kept
            or any(abs(k) > 2 or len(factor) > 2 for factor, k in powers)
            or sum(k for _, k in powers if k > 0) > _SHORT_PRODUCT
        )

    def opening(self, ways: Ways) -> list[Quotient] | None:
        """The stepwise way's result, if it is done before the others would have started."""
        seconds = self.offers.seconds_to_expand
        if not ways.is_sparse or seconds < _QUIET_SECONDS:
            return None
        return Turns([Rival(partial(self._run, ways, "stepwise"), _keen)]).round(seconds)

    def raced(self, ways: Ways, *, takes_offers: bool) -> list[Quotient]:
        """The result as a sum, by the way that is first."""
        found = self.opening(ways)
        while found is None:
            (favourite, _), *others = self._field(ways)
            turns = Turns([Rival(partial(self._run, ways, way), turn) for way, turn in others])
            is_timed = favourite == "kernel"
            try:
                found = turns.beside(
                    partial(self._run, ways, favourite),
                    max(
                        _QUIET_CLOCK_SECONDS if is_timed else _QUIET_SECONDS,
                        self.offers.seconds_to_expand * ways.is_sparse,
                    ),
                    is_timed=is_timed,
                    watch=self.offered if takes_offers else lambda _: None,
                )
            except LimitError:
                self._refused.add(favourite)
                if not self._field(ways):
                    raise
        if self.winner not in ("plain", "algebraic"):
            return found
        planned = PlannedSum(collected(found))
        planned.reduce = partial(self._reduced, ways, tuple(planned))
        return planned

    def _field(self, ways: Ways) -> list[tuple[Way, Callable[[float], float]]]:
        """The ways that are left, with the favourite first, and the turns that each gets as a rival."""
        problems = ways.problems
        exponents = (abs(e) for problem in problems for column in problem.columns for e in column.eliminated)
        is_large = max(exponents, default=0) >= _LARGE_EXPONENT
        field: list[tuple[Way, Callable[[float], float]]]
        if ways.size <= 1 and "kernel" not in self._refused:
            field = [("kernel", _hopeful), ("algebraic", _keen if ways.is_sparse else _beside_kernel)]
        elif is_large and all(len(problem.columns) <= _FEW_COLUMNS for problem in problems):
            field = [("plain", _hopeful), ("algebraic", _hopeful)]
        else:
            field = [("algebraic", _hopeful), ("plain", _hopeful if is_large else _doubtful)]
        if ways.is_sparse:
            is_keen = field[0][0] == "algebraic" and not self.winner
            field.insert(1, ("stepwise", _keen if is_keen else _hopeful))
        return [item for item in field if item[0] not in self._refused]

    def _run(self, ways: Ways, way: Way, budget: Budget) -> list[Quotient]:
        facts: dict[str, object] = {}
        found = ways.quotients(way, budget, facts)
        self._options.settings.note(**facts)
        self.winner = way
        return found

    def _reduced(self, ways: Ways, terms: tuple[Quotient, ...], most: int) -> Quotient:
        # Whoever watched the progress has been given a result since.
        ways.settings = ways.settings._replace(progress=None)

        def added(budget: Budget, *, is_narrow: bool = False) -> Quotient:
            return combined(terms, ways.size, most, budget.spend, narrowest_first=is_narrow)

        def anew(way: Way, budget: Budget) -> Quotient:
            facts: dict[str, object] = {}
            fraction = combined(collected(ways.quotients(way, budget, facts)), ways.size, most, budget.spend)
            # A check has confirmed the sum, and this fraction comes from elsewhere.
            if ways.settings.check_poles:
                from ehrhart.algebra.comparison import same_function

                if not same_function(terms, [fraction], ways.size):
                    raise CheckError(f"the result differs from that by the route '{way}'")
            self._options.settings.note(**facts)
            return fraction

        rivals = [Rival(partial(anew, way), turn) for way, turn in self._field(ways) if way != self.winner]
        monomials = sum(len(term.numerator) for term in terms)
        is_hopeful = len(terms) >= _SEVERAL_TERMS and monomials <= _SHORT_TERMS
        if is_hopeful and ways.size > 1:
            rivals.append(Rival(partial(added, is_narrow=True), _when_late))
        turns = Turns(rivals)
        try:
            return turns.beside(added, _QUIET_CLOCK_SECONDS)
        except TooLargeError:
            raise
        except LimitError:
            if (found := turns.round(_LONG_LAST_ROUND if is_hopeful else _LAST_ROUND)) is None:
                raise
            return found
