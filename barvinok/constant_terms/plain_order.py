"""Brings an Elliott-rational function in any order on monomials to the backends, which know only the plain one.

A new first variable s takes each monomial's degree, under weights that agree with the order on the denominator. In
the result the exponent of s is a function of the other exponents, so s can be set to 1 in every fraction.
"""

from barvinok.constant_terms.expansion.reading import as_constant_term, expansion_of, positive_degree
from barvinok.constant_terms.function import Factored
from barvinok.constant_terms.residues.closed_form import in_variables
from barvinok.constant_terms.statement import Statement
from cones.integers import Row, dot, primitive, times
from ehrhart.algebra.laurent import Laurent, Quotient, power, split_unit


def in_plain_order(statement: Statement) -> Statement:
    """One whose result, after `without_degree`, is the same."""
    summands = []
    for summand in (summand for summand in statement.summands if summand.unit):
        (folded,), order = as_constant_term(statement, [summand])
        weights = order.forms[0]
        if not statement.nonnegative:
            weights = positive_degree(statement, expansion_of(summand, order))
        summands.append(_with_degree(folded, primitive(weights)))
    return statement.with_first_variable(summands)


def without_degree(statement: Statement, quotients: list[Quotient]) -> list[Quotient]:
    places = list(range(1, len(statement.kept) + 1))
    return [in_variables(quotient, places) for quotient in quotients] if places else quotients


def _with_degree(summand: Factored, weights: Row) -> Factored:
    unit, powers = Laurent.monomial((0,) * (len(weights) + 1)), {}
    for factor, k in summand.factors():
        lead, scale, bracket = split_unit(tuple(sorted(((dot(weights, e), *e), c) for e, c in factor)))
        unit *= Laurent.monomial(times(k, lead), power(scale, k))
        if len(bracket) > 1:
            powers[bracket] = k
    return Factored(unit, powers)
