"""The constant term of a rational function in several variables, which are eliminated one at a time."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from math import comb, prod
from typing import NamedTuple

from barvinok.constant_terms.algebraic_series import Recipe, fraction_of, vanishing_factor
from barvinok.constant_terms.equations import (
    MOST_DEGREE,
    Equation,
    constant,
    irreducible_equations,
    scaled,
    sums_of_pairs,
    sums_of_roots,
    with_roots_divided,
    with_roots_moved,
)
from barvinok.constant_terms.expansion.series import product_of_powers
from barvinok.constant_terms.expansion.terms import simplest_grading
from barvinok.constant_terms.expansion.window import Operators
from barvinok.constant_terms.orders import MonomialOrder
from barvinok.constant_terms.residues.integrand import Integrand
from barvinok.constant_terms.residues.one_variable import Coefficient
from barvinok.constant_terms.residues.poles import Divisors, irreducible_poles, over
from barvinok.constant_terms.work import Work
from cones.errors import InputError, LimitError
from cones.integers import Row, Rows, dot, minus, negated, primitive, unit_rows
from cones.lattices.matrices import adjugate, hermite_transform, kernel, multiplied, transposed
from ehrhart.algebra.combine import combined
from ehrhart.algebra.laurent import MOST_MONOMIALS, Laurent, Monomials, Quotient

# After a dead end, another variable is tried first, this many times in all.
_MOST_RETRIES = 12
# So many sets of steps are tried for a monomial in which no factor is mixed: a few hundredths of a second.
_MOST_DIRECTIONS = 2000
# While other variables remain, an equation is only of use if it has a rational root. That is rare, so it is looked
# for only up to this degree, which is that of the sums of 2 out of 4 roots.
_MOST_HOPEFUL_DEGREE = 6

_NOT_FOUND = "no rational or algebraic form of the result was found, and it may have none"

Factors = list[tuple[Monomials, int]]


class NoClosedForm(InputError):
    """Two variables meet mixed factors."""


class Root(NamedTuple):
    """An algebraic series in the kept variables, by its minimal polynomial and the way to expand it."""

    minimal: Equation
    recipe: Recipe


class Elimination:
    """A fraction that it returns has the exponent 0 at the eliminated places."""

    def __init__(self, kept: Sequence[int], order: MonomialOrder, work: Work) -> None:
        """The `order` is the user's, in which the result is a series."""
        self._kept, self._order, self._work, self._retries = kept, order, work, _MOST_RETRIES

    def constant_term(self, fractions: list[Quotient], order: MonomialOrder) -> Quotient | Root:
        """Of a sum that is expanded in this order."""
        size = len(fractions[0].numerator.shift)
        return self._eliminated(fractions, [i for i in range(size) if i not in self._kept], order)

    def _eliminated(
        self, fractions: list[Quotient], places: list[int], order: MonomialOrder
    ) -> Quotient | Root:
        fraction = self._combined(fractions)
        numerator = fraction.numerator
        if not places or not numerator:
            return fraction
        if len(places) == 1 and not self._kept:
            return self._number(fraction, places[0], order)
        factors = irreducible_poles(fraction)
        integrands = sorted((Integrand(numerator, factors, i, order) for i in places), key=lambda i: i.cost)
        if len(places) == 1 and integrands[0].mixed:
            return self._last(numerator, factors, integrands[0], order)
        if all(i.mixed for i in integrands) and (form := _unmixed_form(factors, places, order)):
            fraction, order = _in_new_variables(numerator, factors, order, form, places)
            return self._eliminated([fraction], places, order)
        for integrand in sorted(integrands, key=lambda i: bool(i.mixed)):
            others = [i for i in places if i != integrand.place]
            try:
                if integrand.mixed:
                    terms = [self._rational_despite_mixing(numerator, factors, integrand, others, order)]
                else:
                    terms = self._residue_sums(integrand)[0]
                return self._eliminated(terms, others, order)
            except NoClosedForm:
                self._retries -= 1
                if self._retries < 0:
                    raise
        raise NoClosedForm(_NOT_FOUND)

    def _combined(self, fractions: list[Quotient]) -> Quotient:
        return combined(fractions, len(fractions[0].numerator.shift), MOST_MONOMIALS, self._work.spend)

    def _number(self, fraction: Quotient, place: int, order: MonomialOrder) -> Quotient:
        size = len(fraction.numerator.shift)
        powers = [(fraction.numerator.monomials(), 1), *((f, -k) for f, k in fraction.denominator)]
        alone = [(tuple(((e[place],), c) for e, c in f), k) for f, k in powers]
        value = Coefficient(alone, 1 if order.is_small(unit_rows(size)[place]) else -1).value(self._work)
        return Quotient(Laurent.monomial((0,) * size, value), ())

    def _residue_sums(self, integrand: Integrand) -> tuple[list[Quotient], list[Equation]]:
        """The constant term is the sum of these fractions, one at least, and of one root of each equation."""
        outside, work = integrand.outside, self._work
        if (free := integrand.free_part()) is not None:
            return [over(free, outside)], []
        fractions, equations = [over(constant(0, len(self._order.forms[0])), ())], []
        for residue, count in integrand.residues(work):
            if count == residue.ring.degree:
                fractions.append(residue._replace(divisors=residue.divisors + outside).at_all_roots())
                continue
            element, divisors = residue.at_one_root()
            if any(element[1:]):
                each = with_roots_divided(residue.ring.characteristic(element), self._product(divisors), work)
                sums = sums_of_roots(each, count, work)
                equations.append(with_roots_divided(sums, self._product(outside), work) if outside else sums)
            else:
                fractions.append(over(scaled(element[0], count), divisors + outside))
        return fractions, equations

    def _product(self, divisors: Divisors) -> Laurent:
        product = constant(1, len(self._order.forms[0]))
        for divisor, multiplicity in divisors:
            product = self._work.product(product, self._work.power(divisor, multiplicity))
        return product

    def _candidates(self, integrand: Integrand) -> list[Equation]:
        """Irreducible equations, of which the constant term satisfies one."""
        fractions, equations = self._residue_sums(integrand)
        shift, denominator = self._combined(fractions)
        divisor = self._product([(Laurent.of(f, len(shift.shift)), k) for f, k in denominator])
        if not equations:
            return [[-shift, divisor]]
        candidates = irreducible_equations(equations[0])
        for equation in equations[1:]:
            pairs = [(left, right) for right in irreducible_equations(equation) for left in candidates]
            candidates = [
                f for pair in pairs for f in irreducible_equations(sums_of_pairs(*pair, self._work))
            ]
        return [with_roots_moved(c, shift, divisor, self._work) if shift else c for c in candidates]

    def _last(
        self, numerator: Laurent, factors: Factors, integrand: Integrand, order: MonomialOrder
    ) -> Quotient | Root:
        if max(degree for degree, _ in integrand.mixed) > MOST_DEGREE:
            raise LimitError(f"a mixed factor's degree is above the limit of {MOST_DEGREE}")
        recipe = _recipe(numerator, factors, order, self._kept, self._order)
        minimal = self._vanishing(self._candidates(integrand), recipe, self._kept)
        if len(minimal) == 2:
            return fraction_of(-minimal[0], minimal[1])
        return Root([restricted(c, self._kept) for c in minimal], recipe)

    def _rational_despite_mixing(
        self,
        numerator: Laurent,
        factors: Factors,
        integrand: Integrand,
        others: list[int],
        order: MonomialOrder,
    ) -> Quotient:
        mixed = integrand.mixed
        if max(mixed)[0] <= _MOST_HOPEFUL_DEGREE and prod(comb(*f) for f in mixed) <= _MOST_HOPEFUL_DEGREE:
            candidates = self._candidates(integrand)
            if any(len(candidate) == 2 for candidate in candidates):
                kept = sorted([*self._kept, *others])
                minimal = self._vanishing(candidates, _recipe(numerator, factors, order, kept, order), kept)
                if len(minimal) == 2:
                    return fraction_of(-minimal[0], minimal[1])
        raise NoClosedForm(_NOT_FOUND)

    def _vanishing(self, candidates: list[Equation], recipe: Recipe, kept: Sequence[int]) -> Equation:
        narrow = [[restricted(c, kept) for c in candidate] for candidate in candidates]
        found = vanishing_factor(narrow, recipe, self._work)
        return next(candidate for candidate, own in zip(candidates, narrow) if own is found)


def restricted(polynomial: Laurent, places: Sequence[int]) -> Laurent:
    """With 1 for the variables at all other places."""
    return Laurent.of(((tuple(e[i] for i in places), c) for e, c in polynomial.monomials()), len(places))


def _recipe(
    numerator: Laurent,
    factors: Factors,
    order: MonomialOrder,
    kept: Sequence[int],
    result_order: MonomialOrder,
) -> Recipe:
    powers = ((numerator.monomials(), 1), *((order.ascending(factor), -k) for factor, k in factors))
    operators = Operators(kept, [i for i in range(len(numerator.shift)) if i not in kept])
    weights, lowest = simplest_grading([product_of_powers(powers)], operators, result_order)
    return Recipe("constant term", (powers, tuple(kept)), weights, lowest)


# The constant term in several variables does not change if they are replaced by another basis of their monomials.
# The linear forms that keep one sign on the steps of each factor fill some cones, whose rays vanish on all but one
# dimension of the steps.
def _unmixed_form(factors: Factors, places: list[int], order: MonomialOrder) -> Row | None:
    """A form in the exponents at the places that, as the exponent of a new variable, would leave no factor mixed."""
    steps = []
    for factor, _ in factors:
        (first, _), *rest = order.ascending(factor)
        steps.append([tuple(minus(e, first)[i] for i in places) for e, _ in rest])
    directions = sorted({max(primitive(s), primitive(negated(s))) for own in steps for s in own if any(s)})

    def forms() -> Iterator[Row]:
        yield from kernel(directions, len(places))
        for chosen in islice(combinations(directions, len(places) - 1), _MOST_DIRECTIONS):
            yield from kernel(chosen, len(places))

    def is_unmixed(form: Row) -> bool:
        values = ([dot(form, step) for step in own] for own in steps)
        return all(min(own) >= 0 or max(own) <= 0 for own in values)

    return next(filter(is_unmixed, forms()), None)


def _in_new_variables(
    numerator: Laurent, factors: Factors, order: MonomialOrder, form: Row, places: list[int]
) -> tuple[Quotient, MonomialOrder]:
    """The form becomes the exponent at the first of the places."""
    size = len(numerator.shift)
    block = dict(zip(places, transposed(hermite_transform([(entry,) for entry in form]))))
    backwards: Rows = tuple(
        tuple(dict(zip(places, block[i])).get(j, 0) for j in range(size)) if i in block else unit
        for i, unit in enumerate(unit_rows(size))
    )
    forwards, _ = adjugate(backwards)

    def moved(monomials: Monomials) -> Laurent:
        return Laurent.of(((tuple(dot(row, e) for row in forwards), c) for e, c in monomials), size)

    fraction = over(moved(numerator.monomials()), [(moved(factor), k) for factor, k in factors])
    return fraction, MonomialOrder(multiplied(order.forms, backwards))
