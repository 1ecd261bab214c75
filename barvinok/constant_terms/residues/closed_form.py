"""MacMahon's operators on any rational function, by residues."""

from barvinok.constant_terms.expansion.reading import as_constant_term
from barvinok.constant_terms.function import Factored
from barvinok.constant_terms.residues.elimination import Elimination, NoClosedForm, Root, restricted
from barvinok.constant_terms.residues.one_variable import Coefficient
from barvinok.constant_terms.residues.poles import over
from barvinok.constant_terms.statement import Statement
from barvinok.constant_terms.work import Work
from ehrhart.algebra.laurent import Laurent, Quotient


def closed_form(statement: Statement, work: Work) -> list[Quotient] | Root:
    """The result as a sum of fractions, or if it is not rational, as the root of its minimal polynomial."""
    summands = [summand for summand in statement.summands if summand.unit]
    fractions = []
    for summand in summands:
        try:
            found = _solved(statement, [summand], work)
        except NoClosedForm:
            if len(summands) == 1:
                raise
            break
        if isinstance(found, Root):
            if len(summands) == 1:
                return found
            break
        fractions.append(found)
    else:
        return fractions
    # What is not rational in one summand may cancel against another.
    found = _solved(statement, summands, work)
    return found if isinstance(found, Root) else [found]


def _solved(statement: Statement, summands: list[Factored], work: Work) -> Quotient | Root:
    summands, order = as_constant_term(statement, summands)
    if len(statement.names) == 1 and not statement.kept:
        sign = 1 if order.is_small((1,)) else -1
        value = sum(Coefficient(summand.factors(), sign).value(work) for summand in summands)
        return Quotient(Laurent.monomial((), value), ())
    elimination = Elimination(statement.kept, statement.order, work)
    found = elimination.constant_term([summand.expanded() for summand in summands], order)
    return found if isinstance(found, Root) else in_variables(found, statement.kept)


def in_variables(fraction: Quotient, places: list[int]) -> Quotient:
    """With 1 for the variables at all other places. That must leave no factor 0."""
    size = len(fraction.numerator.shift)
    divisors = [(restricted(Laurent.of(factor, size), places), k) for factor, k in fraction.denominator]
    return over(restricted(fraction.numerator, places), divisors)
