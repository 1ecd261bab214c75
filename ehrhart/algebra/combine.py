"""Adds a short sum up to one fraction in lowest terms."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from math import gcd, prod
from typing import NamedTuple

from flint import fmpq_poly
from flint.utils.flint_exceptions import DomainError

from cones.errors import LimitError
from cones.integers import Row, decimal, minus
from ehrhart.algebra.divisibility import fails_on_a_line, possible_orders, quotient_runs
from ehrhart.algebra.factoring import (
    MOST_DEGREE,
    binomial_orders,
    cyclotomic_form,
    irreducible_factors,
    regrouped,
)
from ehrhart.algebra.laurent import (
    MOST_MONOMIALS,
    Laurent,
    LaurentProduct,
    Monomials,
    Quotient,
    Spend,
    denominator_of,
    multiplied_out,
    product_size,
    ring,
    split_unit,
)
from ehrhart.algebra.pairwise import combined_in_pairs
from ehrhart.algebra.polynomial import added_up

# Sparse division takes the product of two lengths. Past this one, it pays to convert to dense polynomials.
_LONGEST_SPARSE_DIVISOR = 200
# The bound on a quotient's length is taken to be this many times too high.
_SLACK_OF_BOUND = 100
# A closer look at a dividend takes this many microseconds a monomial. It is taken if the quotient is that much longer.
_LOOK_FACTOR = 10
# A look of so many microseconds is taken under any limit.
_SHORT_LOOK = 10_000
# In a microsecond FLINT multiplies or divides about this many monomials by a binomial.
_MONOMIALS_A_UNIT = 8
# It divides this many in the time that Python takes to look up one more step of a few lines.
_MONOMIALS_A_LOOKUP = 1000


class TooLargeError(LimitError):
    """The reduced fraction is proved to be longer than the limit. Any other `LimitError` proves nothing."""


class _Fraction(NamedTuple):
    numerator: Laurent
    poles: Counter[int]
    """Multiplicities of the denominator's factors, which are known by number."""


def combined(
    quotients: Iterable[Quotient],
    size: int,
    most: int = MOST_MONOMIALS,
    spend: Spend = lambda _: None,
    *,
    narrowest_first: bool = False,
) -> Quotient:
    """The sum in lowest terms. Raises `LimitError` if a step may need more than `most` monomials.

    `narrowest_first` adds the terms in another order, which is slower but often has shorter steps.
    """
    terms = [quotient for quotient in quotients if quotient.numerator]
    if not terms:
        return Quotient(Laurent.of((), size), ())
    # A single fraction is seldom changed, so there it does not pay to write out long cyclotomic factors.
    adder = _Adder(size, most, spend, most if len(terms) > 1 else min(most, MOST_DEGREE))
    fractions = list(map(adder.split, terms))
    numerator, poles = (
        fractions[0] if len(terms) == 1 else _total(adder, fractions, size, spend, narrowest_first)
    )
    parts = []
    for part in numerator.factors():
        reduced, poles = adder.reduced(
            _Fraction(part, poles), is_new=len(terms) == 1, is_whole=part is numerator
        )
        parts.append(reduced)
    return Quotient(
        LaurentProduct(parts) if len(parts) > 1 else parts[0],
        denominator_of(regrouped(Counter({adder.factors[pole]: k for pole, k in poles.items()}))),
    )


# Most poles of the terms are not poles of the sum. One goes when all terms that have it are added, so
# take the rarest first: then it is not multiplied into the others' numerators.
# The other order takes the pole whose terms have the fewest poles together.
def _total(
    adder: "_Adder", terms: list[_Fraction], size: int, spend: Spend, narrowest_first: bool
) -> _Fraction:
    def width(holders: list[_Fraction]) -> tuple[int, int]:
        return len({pole for fraction in holders for pole in fraction.poles}), len(holders)

    fractions = list(map(adder.cancelled, terms))
    while len(fractions) > 1:
        census: dict[int, list[_Fraction]] = defaultdict(list)
        for fraction in fractions:
            for pole in fraction.poles:
                census[pole].append(fraction)
        spend(sum(map(len, census.values())) * (1 + 8 * narrowest_first) // 4)
        shared = [holders for holders in census.values() if len(holders) > 1]
        if size <= 1 or not shared:
            return adder.sum(fractions)
        chosen = min(shared, key=width) if narrowest_first else min(shared, key=len)
        taken = set(map(id, chosen))
        fractions = [*(fraction for fraction in fractions if id(fraction) not in taken), adder.sum(chosen)]
    return fractions[0]


class _Adder:
    """Its poles are irreducible, except for factors whose degree is above `highest` or that cannot be split."""

    def __init__(self, size: int, most: int, spend: Spend, highest: int) -> None:
        self._size, self._most, self._spend, self._highest = size, most, spend, highest
        self.factors: list[Monomials] = []
        self._polynomials: list[Laurent] = []
        self._spans: list[Row] = []
        self._numbers: dict[Monomials, int] = {}
        self._splittings: dict[Monomials, list[tuple[int, int]]] = {}
        self._unsplit: set[int] = set()
        self._has_postponed = False

    def split(self, quotient: Quotient) -> _Fraction:
        poles: Counter[int] = Counter()
        for factor, multiplicity in quotient.denominator:
            if factor not in self._splittings:
                self._splittings[factor] = self._splitting(factor, self._highest)
            for pole, repeats in self._splittings[factor]:
                poles[pole] += repeats * multiplicity
        return _Fraction(quotient.numerator, poles)

    def sum(self, fractions: list[_Fraction]) -> _Fraction:
        """Adds by halves, so that terms with like poles meet first."""
        fractions = sorted(fractions, key=lambda fraction: sorted(fraction.poles, reverse=True))
        return combined_in_pairs(self._add, fractions)

    def cancelled(self, fraction: _Fraction, suspects: Iterable[int] | None = None) -> _Fraction:
        """A division that would be too long is left for `reduced`. Further terms may yet shorten it."""
        numerator, poles = fraction
        if len(numerator) < 2:
            return fraction if numerator else _Fraction(numerator, Counter())
        # The spans of a quotient are those of the dividend less those of the divisor.
        spans = numerator.spans()
        self._spend(20 + 2 * self._size + (3 + self._size // 4) * len(poles))
        for pole in list(poles if suspects is None else suspects):
            while poles[pole] and (length := self._division_length(numerator, spans, pole)):
                if length > self._most:
                    self._has_postponed = True
                    break
                self._allow(length)
                if (quotient := self._divided(numerator, self._polynomials[pole])) is None:
                    break
                numerator, spans = quotient, minus(spans, self._spans[pole])
                poles[pole] -= 1
        return _Fraction(numerator, +poles)

    def reduced(self, fraction: _Fraction, *, is_new: bool, is_whole: bool) -> _Fraction:
        """In lowest terms. `is_new` says that it has not been cancelled, and `is_whole` that it is all of the sum."""
        if not (is_new or self._has_postponed or self._unsplit):
            return fraction
        while True:
            self._has_postponed = False
            numerator, poles = fraction = self.cancelled(fraction)
            if self._has_postponed:
                raise self._refusal(fraction) if is_whole else self._giving_up()
            splittings = (
                (pole, self._shared_parts(numerator, pole)) for pole in self._unsplit & poles.keys()
            )
            if (found := next((item for item in splittings if item[1]), None)) is None:
                return fraction
            multiplicity = poles.pop(found[0])
            poles.update({pole: repeats * multiplicity for pole, repeats in found[1]})

    def _splitting(self, factor: Monomials, highest: int) -> list[tuple[int, int]]:
        degree = gcd(*factor[-1][0])
        if degree <= highest or len(factor) > 2 or abs(factor[1][1]) != 1:
            self._spend(5 + min(degree, highest))
            with suppress(LimitError):
                return [(self._number(part), k) for part, k in irreducible_factors(factor)]
        self._unsplit.add(self._number(factor))
        return [(self._number(factor), 1)]

    def _shared_parts(self, numerator: Laurent, pole: int) -> list[tuple[int, int]]:
        """A splitting of a pole that has a divisor in common with the numerator; nothing if it has none."""
        factor, polynomial = self.factors[pole], self._polynomials[pole]
        if len(numerator) < 2:
            return []
        if roots := binomial_orders(factor):
            self._allow(len(numerator) * len(roots[1]) // 4)
            if not possible_orders(numerator.monomials(), *roots):
                return []
            self._allow(gcd(*factor[1][0]))
            return [(self._number(part), k) for part, k in irreducible_factors(factor)]
        self._allow(max(*numerator.spans(), *self._spans[pole]))
        common = numerator.polynomial.gcd(polynomial.polynomial)
        parts = (Laurent(part, polynomial.shift) for part in (common, polynomial.polynomial / common))
        brackets = [split_unit(part.monomials())[2] for part in parts if len(part) > 1]
        if len(brackets) < 2:
            return []
        return list(added_up(item for part in brackets for item in self._splitting(part, self._most)).items())

    def _number(self, factor: Monomials) -> int:
        if factor not in self._numbers:
            self._spend(len(factor) * (20 + 2 * self._size))
            self._numbers[factor] = len(self.factors)
            self.factors.append(factor)
            self._polynomials.append(Laurent.of(factor, self._size))
            self._spans.append(tuple(max(row) - min(row) for row in zip(*(e for e, _ in factor))))
        return self._numbers[factor]

    def _allow(self, monomials: int) -> None:
        if monomials > self._most:
            raise self._giving_up()
        self._spend(5 + monomials // _MONOMIALS_A_UNIT)

    def _giving_up(self) -> LimitError:
        return LimitError(f"combining was given up at a step that may need more than {self._most} monomials")

    # If only one factor 1 - m can still cancel, and only once, then the quotient by it is the reduced numerator.
    def _refusal(self, fraction: _Fraction) -> LimitError:
        numerator, poles = fraction
        suspects = [
            pole for pole in poles if self._division_length(numerator, numerator.spans(), pole) > self._most
        ]
        factor = self.factors[suspects[0]]
        is_last = len(suspects) == poles[suspects[0]] == 1 and self._unsplit.isdisjoint(poles)
        if is_last and len(factor) == 2 and factor[1][1] == -1:
            runs = quotient_runs(numerator.monomials(), factor[1][0]) or ()
            if (length := sum(run.stop - run.start for run in runs)) > self._most:
                return TooLargeError(
                    f"a numerator of {decimal(length)} monomials is too large for one reduced fraction"
                )
        return self._giving_up()

    def _add(self, left: _Fraction, right: _Fraction) -> _Fraction:
        poles = left.poles | right.poles
        total = self._raised(left, poles) + self._raised(right, poles)
        # Both are in lowest terms, so a pole can only drop if its order is the same in both.
        return self.cancelled(_Fraction(total, poles), [p for p in poles if left.poles[p] == right.poles[p]])

    def _raised(self, fraction: _Fraction, poles: Counter[int]) -> Laurent:
        numerator = multiplied_out(fraction.numerator.factors(), self._most)
        for pole, missing in (poles - fraction.poles).items():
            factor = self._polynomials[pole]
            for _ in range(missing):
                pairs = len(numerator) * len(factor)
                is_plain = len(factor) == 2 and pairs <= 2 * self._most
                self._allow((pairs if is_plain else product_size(numerator, factor)) // 2)
                numerator *= factor
        return numerator

    def _division_length(self, numerator: Laurent, spans: Row, pole: int) -> int:
        """A measure in monomials of the division by a pole, or 0 if that is known to leave a remainder."""
        if len(numerator) < 2:
            return 0
        factor = self.factors[pole]
        # A quotient can be far longer than its dividend, as in (1 - x^n)/(1 - x), but it stays in its box.
        steps = min(span // step for span, step in zip(spans, self._spans[pole]) if step)
        if not steps:
            return 0
        is_plain = len(factor) == 2 and factor[1][1] == -1
        is_long = len(numerator) > _MONOMIALS_A_LOOKUP * steps
        if is_plain and is_long and fails_on_a_line(numerator, factor[1][0], steps):
            return 0
        bound = min(prod(span + 1 for span in spans), len(numerator) * steps * (len(factor) - 1))
        length = max(len(numerator), steps, bound // _SLACK_OF_BOUND)
        if length <= min(_LOOK_FACTOR * len(numerator), self._most) or length == len(numerator):
            return length
        if length > self._most and _LOOK_FACTOR * len(numerator) > max(self._most, _SHORT_LOOK):
            raise self._giving_up()
        self._spend(_LOOK_FACTOR * len(numerator))
        if is_plain:
            runs = quotient_runs(numerator.monomials(), factor[1][0]) or ()
            return sum(run.stop - run.start for run in runs)
        form = cyclotomic_form(factor) if length > self._most else None
        if form and not possible_orders(numerator.monomials(), form[0], [form[1]]):
            return 0
        return length

    def _divided(self, numerator: Laurent, divisor: Laurent) -> Laurent | None:
        if self._size == 1 and len(divisor) > _LONGEST_SPARSE_DIVISOR and numerator.spans()[0] <= self._most:
            return _densely_divided(numerator, divisor)
        try:
            return Laurent(numerator.polynomial / divisor.polynomial, minus(numerator.shift, divisor.shift))
        except DomainError:
            return None


def _densely_divided(numerator: Laurent, divisor: Laurent) -> Laurent | None:
    """In one variable, where the divisor begins with 1."""
    dividend, dense_divisor = fmpq_poly(), fmpq_poly()
    (lowest,) = numerator.polynomial.term_content().degrees()
    for dense, sparse, start in ((dividend, numerator, lowest), (dense_divisor, divisor, 0)):
        for (exponent,), coefficient in sparse.polynomial.terms():
            dense[int(exponent - start)] = coefficient
    quotient, remainder = divmod(dividend, dense_divisor)
    if remainder:
        return None
    terms = {(n,): coefficient for n, coefficient in enumerate(quotient.coeffs()) if coefficient}
    return Laurent(ring(1).from_dict(terms), (numerator.shift[0] + int(lowest),))
