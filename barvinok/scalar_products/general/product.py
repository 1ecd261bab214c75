"""The scalar product of two sides, each a closed form or given by annihilators."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import count, product
from math import perm
from random import Random
from typing import Any

from flint import fmpq, fmpz_poly

from barvinok.model.arrays import exact_vector
from barvinok.model.options import RunOptions
from barvinok.scalar_products.general import sides
from barvinok.scalar_products.general.closed_forms import Summand
from barvinok.scalar_products.general.effort import Effort, Exhausted
from barvinok.scalar_products.general.operators import Operator, algebra
from barvinok.scalar_products.general.pieces import Piece, paired_terms
from barvinok.scalar_products.general.solving import MAX_DEGREE, NoSystem, solution
from barvinok.scalar_products.general.sums import Solution, equation_of_sum
from barvinok.scalar_products.general.writing import operator_text
from barvinok.scalar_products.modular.reconstruction import with_fresh_choices
from barvinok.syntax.numerals import number
from cones.errors import CheckError, InputError, LimitError
from ehrhart.algebra.laurent import to_flint
from ehrhart.jobs import Settings

# The steps that one term may take, which are about 20 s.
TERM_STEPS = 20_000_000
# An equation is compared with as many terms as these steps give, but with no more than its order, its degree and
# `SPARE_TERMS` add up to.
COMPARISON_STEPS = 300_000
SPARE_TERMS = 6

_ORDINALS = ("first", "second")


class UnknownTerms(InputError):
    """The input does not determine a term."""


class GeneralProduct:
    def __init__(self, first: Any, second: Any, initial: Any = None) -> None:
        read = [sides.read_side(side) for side in (first, second)]
        self._algebra = operators = algebra(sides.index_of(read))
        self._initial = _numbers(initial)
        self._is_closed = not any(side.is_operators for side in read)
        self._sources: list[Sequence[Summand | list[Operator]]] = []
        self._texts: list[str | list[str]] = []
        for side, given, ordinal in zip(read, (first, second), _ORDINALS):
            if side.is_operators:
                annihilators = sides.annihilators(side, operators)
                self._sources.append([annihilators])
                self._texts.append([operator_text(operator, operators) for operator in annihilators])
                self._note_absent(annihilators, ordinal)
            else:
                self._sources.append(sides.closed_form(side, operators.k))
                self._texts.append(given if isinstance(given, str) else str(getattr(given, "expr", given)))
        if self._is_closed and not all(a.series.is_finite or b.series.is_finite for a, b in self._pairs()):
            raise InputError(
                "the scalar product is no power series in t: in one side, each power of t must have a polynomial"
                " as its coefficient"
            )

    def __reduce__(self) -> tuple[Any, ...]:
        return GeneralProduct, (*self._texts, [str(term) for term in self._initial])

    def _note_absent(self, annihilators: list[Operator], ordinal: str) -> None:
        mentioned = self._algebra.mentioned(annihilators)
        if absent := ", ".join(f"p{i}" for i in range(1, self._algebra.k + 1) if i not in mentioned):
            note = (
                f"the {ordinal} side is taken to be free of {absent}, which its annihilators do not mention"
            )
            warnings.warn(note, stacklevel=2)

    def _pairs(self, effort: Effort | None = None) -> list[tuple[Piece, Piece]]:
        effort = effort or Effort(Settings())
        first, second = ([Piece(source, self._algebra, effort) for source in side] for side in self._sources)
        return list(product(first, second))

    def equation(self, options: RunOptions) -> list[fmpz_poly]:
        """The multipliers of y, y', y'', ... It holds for all series that the annihilators take to 0."""
        settings = options.settings
        effort, random = Effort(settings), Random(settings.seed)
        pairs = self._pairs(effort)
        solutions = [self._solution(pair, effort, random) for pair in pairs]
        equation = equation_of_sum(solutions, settings._replace(progress=effort.next_stage()))
        if (wrong := first_misfit(equation, self._initial)) is not None:
            raise InputError(f"the initial terms up to a_{wrong} contradict the equation")
        compared = self._compare(equation, pairs, effort)
        is_proved = all(found.is_proved for found in solutions)
        how = "proved" if is_proved else "confirmed at a fresh random point modulo a fresh random prime"
        settings.note(
            verification=how + (f", and compared with {compared} expanded terms" if compared else "")
        )
        return equation

    # <P F, Q G> = <F, adjoint(P) Q G>. The side that is reduced to standard monomials is best one that holds t.
    def _solution(self, pair: tuple[Piece, Piece], effort: Effort, random: Random) -> Solution:
        left, right = pair[::-1] if pair[0].holds_t() and not pair[1].holds_t() else pair
        if left.ideal.is_complete and not right.ideal.is_complete:
            left, right = right, left
        lift = self._algebra.of_polynomial
        operator = self._algebra.product(self._algebra.adjoint(lift(left.factor)), lift(right.factor))
        try:
            return with_fresh_choices(lambda: solution(left.ideal, right.ideal, operator, effort, random))
        except NoSystem as failure:
            raise LimitError(_refusal(failure.degree, pair)) from None

    def _compare(self, equation: list[fmpz_poly], pairs: list[tuple[Piece, Piece]], effort: Effort) -> int:
        """How many expanded terms were found to fit."""
        if _obstacle(pairs):
            return 0
        most = len(equation) + max(entry.degree() for entry in equation) + SPARE_TERMS
        terms, source = list[fmpq](), _summed(pairs)
        effort.allow(COMPARISON_STEPS)
        try:
            while len(terms) < most:
                terms.append(next(source))
        except Exhausted:
            pass
        if (wrong := first_misfit(equation, terms)) is None:
            return len(terms)
        if self._is_closed:
            raise CheckError(f"the equation contradicts the expanded terms up to a_{wrong}")
        raise InputError("the annihilators of a side have no solution that is a power series")

    def terms(self) -> Iterator[fmpq]:
        """n! times the coefficient of t^n, for n = 0, 1, ... The equation is not used."""
        effort = Effort(Settings())
        pairs, initial = self._pairs(effort), self._initial
        if obstacle := _obstacle(pairs):
            yield from initial
            raise UnknownTerms(
                f"a_{len(initial)} is unknown, since {obstacle}; give it among the initial terms"
            )
        source = _summed(pairs)

        def expanded(n: int) -> fmpq:
            effort.allow(TERM_STEPS)
            try:
                return next(source)
            except Exhausted:
                raise LimitError(f"expanding the sides as far as t^{n} is past the limit of work") from None

        # Annihilators leave a constant factor open, which the initial terms may fix.
        start = [expanded(n) for n in range(len(initial))]
        ratios = (given / found for given, found in zip(initial, start) if found and not self._is_closed)
        scale = next(ratios, fmpq(1))
        for n, (given, found) in enumerate(zip(initial, start)):
            if given != found * scale:
                raise InputError(
                    f"the initial term a_{n} is given as {given}, but the sides give {found * scale}"
                )
        yield from initial
        for n in count(len(initial)):
            yield expanded(n) * scale


def _numbers(initial: Any) -> list[fmpq]:
    if initial is None:
        return []
    if isinstance(initial, str):
        initial = initial.replace(",", " ").split()
    if isinstance(initial, list | tuple):
        initial = [number(str(item)) if isinstance(item, str | fmpq) else item for item in initial]
    return list(map(to_flint, exact_vector(initial, "the initial terms")))


def _summed(pairs: list[tuple[Piece, Piece]]) -> Iterator[fmpq]:
    sources = [paired_terms(*pair) for pair in pairs]
    while True:
        yield sum(map(next, sources), fmpq())


def _obstacle(pairs: list[tuple[Piece, Piece]]) -> str | None:
    """Why the terms cannot be expanded."""
    for pair in pairs:
        for piece, ordinal in zip(pair, _ORDINALS):
            if not piece.series.is_determined:
                return f"the annihilators of the {ordinal} side are not seen to fix one series with constant term 1"
        if not any(piece.series.is_finite for piece in pair):
            return "neither side is seen to have polynomials as the coefficients of the powers of t"
    return None


def _refusal(degree: int, pair: tuple[Piece, Piece]) -> str:
    limit = "the limit" if degree >= MAX_DEGREE else "where the limit of work was reached"
    start = f"no equation was found up to degree {degree}, {limit}"
    for piece, ordinal in zip(pair, _ORDINALS):
        if piece.ideal.is_holonomic():
            continue
        if piece.summand:
            return f"{start}: too few annihilators of the {ordinal} side were found for them to be holonomic"
        verdict = "are not" if piece.ideal.is_complete else "may not be"
        return (
            f"{start}: annihilators must be holonomic, not just D-finite, and those of the {ordinal} side {verdict};"
            " add more of them, or give the side as a closed form"
        )
    return f"{start}; both sides are holonomic, so an equation exists, but it is too large"


# In t^j y^(i), the coefficient of t^m / m! is a_(m-j+i) m! / (m-j)!.
def first_misfit(equation: Sequence[fmpz_poly], terms: Sequence[fmpq]) -> int | None:
    """The least n such that no solution starts with the terms up to a_n, as far as one relation shows."""
    entries = [(i, j, c) for i, entry in enumerate(equation) for j, c in enumerate(entry.coeffs()) if c]
    reach = max(i - j for i, j, _ in entries)
    for m in range(len(terms) - reach):
        if sum((terms[m - j + i] * c * perm(m, j) for i, j, c in entries if j <= m), fmpq()):
            return m + reach
    return None
