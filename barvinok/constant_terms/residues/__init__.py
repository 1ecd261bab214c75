"""Constant terms as sums of residues. They take any rational function.

Among Elliott-rational functions they suit those with one eliminated variable and high multiplicities or a distant
coefficient. `seconds` and `quotients` offer them to the planner.
"""

from math import gcd, inf, prod

from barvinok.constant_terms.function import Factored
from barvinok.constant_terms.residues.one_variable import Coefficient
from barvinok.constant_terms.statement import Statement
from barvinok.constant_terms.work import Work
from barvinok.model.options import RunOptions
from ehrhart.algebra.laurent import MOST_MONOMIALS, Monomials, Quotient, is_small

# Past this degree in the eliminated variable, a binomial is far better left to either backend.
_MOST_DEGREE = 8
# Each binomial 1 - m^n is split into its irreducible factors, which up to this n takes no time to speak of.
_MOST_SPLIT_DEGREE = 200
# The time of one step for its overhead, and for each word of its polynomials. Measured on powers of two to four
# binomials in one or two kept variables.
_SECONDS_A_STEP = 5e-5
_SECONDS_A_WORD = 1e-8
# Importing the rest of this package.
_SECONDS_TO_START = 0.01


def seconds(statement: Statement) -> float:
    """A cheap prediction for an Elliott-rational function, which is infinite where `quotients` should not be tried."""
    places = statement.eliminated + statement.nonnegative
    if len(places) != 1:
        return inf
    summands = [summand for summand in statement.summands if summand.unit]
    steps = (
        e for summand in summands for factor, k in summand.powers.items() if k < 0 for e, _ in factor[1:]
    )
    if statement.nonnegative and not all(is_small(tuple(e[i] for i in statement.kept)) for e in steps):
        return inf
    if not statement.kept and statement.eliminated:
        return _SECONDS_TO_START + sum(Coefficient(summand.factors(), 1).seconds() for summand in summands)
    return _SECONDS_TO_START + sum(_seconds(summand, places[0], statement.kept) for summand in summands)


def quotients(statement: Statement, options: RunOptions, most_seconds: float | None = None) -> list[Quotient]:
    """The result for an Elliott-rational function, as a sum. Raises `LimitError` after so many seconds of work."""
    from barvinok.constant_terms.residues.closed_form import closed_form

    options.settings.note(route="residues")
    found = closed_form(statement, Work(most_seconds, "the residues would take longer than their budget"))
    assert isinstance(found, list), "the roots of a binomial are all small or all large"
    return found


def _seconds(summand: Factored, place: int, kept: list[int]) -> float:
    def span(factor: Monomials, i: int) -> int:
        return max(e[i] for e, _ in factor) - min(e[i] for e, _ in factor)

    powers = [(factor, k) for factor, k in summand.powers.items() if k > 0 or span(factor, place)]
    poles = [(factor, -k) for factor, k in powers if k < 0]
    step = gcd(*(e[place] for factor, _ in poles for e, _ in factor)) or 1
    if any(span(factor, place) > _MOST_DEGREE * step for factor, _ in poles):
        return inf
    if any(k < 0 and gcd(*factor[-1][0]) > _MOST_SPLIT_DEGREE for factor, k in summand.powers.items()):
        return inf
    # The result's degree in a kept variable is at most about its degree in a factor times the length in x.
    length = (abs(summand.unit.shift[place]) + sum(abs(k) * span(f, place) for f, k in powers)) // step + 1
    size = prod(
        1
        + length * max((span(f, i) for f, _ in poles), default=0)
        + sum(k * span(f, i) for f, k in powers if k > 0)
        for i in kept
    )
    if size * length > 100 * MOST_MONOMIALS or size > MOST_MONOMIALS:
        return inf
    steps = (1 + len(powers)) * (1 + sum((span(f, place) // step) ** 3 * k for f, k in poles)) + length // 4
    return steps * (_SECONDS_A_STEP + _SECONDS_A_WORD * size * (1 + length // 64))
