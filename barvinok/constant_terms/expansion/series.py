"""Series that are built from polynomials by sums, products, powers, exp and log, and are expanded on demand."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Literal

from barvinok.constant_terms.expansion.layers import Arithmetic, Layers, count
from barvinok.constant_terms.function import times_power
from cones.errors import LimitError
from cones.integers import Number, Row, dot, minus, plus, times
from ehrhart.algebra.laurent import Laurent, Monomials, power, split_unit

# Up to this multiplicity, dividing again and again is no slower than multiplying by the power.
_FEW_DIVISIONS = 3
# Listing this many products of starts takes about a second.
_MOST_STARTS = 10**6


class Series(ABC):
    """Each of its exponents is one of `starts()` plus some of the `steps`, which may repeat."""

    steps: frozenset[Row]
    extent: int
    """A bound on the entries of the starts, of this series and of all that it is built from."""

    @abstractmethod
    def starts(self) -> set[Row]: ...

    @abstractmethod
    def lowest(self, form: Row) -> int:
        """The least value on the starts."""

    @abstractmethod
    def within(self, arithmetic: Arithmetic, bounds: Row, is_last: bool = False) -> Layers:
        """The monomials on which the forms keep to these bounds."""


class Polynomial(Series):
    def __init__(self, monomials: Monomials) -> None:
        self.monomials, self.steps = monomials, frozenset()
        self.extent = max((abs(entry) for exponent, _ in monomials for entry in exponent), default=0)

    def starts(self) -> set[Row]:
        return {exponent for exponent, _ in self.monomials}

    def lowest(self, form: Row) -> int:
        return min((dot(form, exponent) for exponent, _ in self.monomials), default=0)

    def within(self, arithmetic: Arithmetic, bounds: Row, is_last: bool = False) -> Layers:
        return arithmetic.packed(self.monomials, bounds)


class PolynomialPower(Series):
    """A positive power of a polynomial that is not 0."""

    def __init__(self, monomials: Monomials, exponent: int) -> None:
        self.base, self.exponent, self.steps = Polynomial(monomials), exponent, frozenset()
        self.extent = 2 * exponent * self.base.extent

    def expanded(self) -> Monomials:
        one = Laurent.monomial((0,) * len(self.base.monomials[0][0]))
        return times_power(one, self.base.monomials, self.exponent).monomials()

    def starts(self) -> set[Row]:
        return {exponent for exponent, _ in self.expanded()}

    def lowest(self, form: Row) -> int:
        return self.exponent * self.base.lowest(form)

    def within(self, arithmetic: Arithmetic, bounds: Row, is_last: bool = False) -> Layers:
        grade, *forms = arithmetic.forms
        lead, scale, (_, *small) = split_unit(
            tuple(sorted(self.base.monomials, key=lambda m: dot(grade, m[0])))
        )
        if any(dot(grade, e) == 0 or any(dot(form, e) < 0 for form in forms) for e, _ in small):
            return arithmetic.packed(self.expanded(), bounds)
        unit = times(self.exponent, lead), power(scale, self.exponent)
        room = tuple(bound - dot(form, unit[0]) for bound, form in zip(bounds, arithmetic.forms))
        rest = arithmetic.power(arithmetic.packed(small, room), self.exponent, room)
        return arithmetic.product(arithmetic.packed([unit], bounds), rest, bounds)


class Composition(Series):
    """(1 + u)^exponent, exp u or log(1 + u). Each monomial of u is a product of one or more of the `steps`."""

    def __init__(
        self,
        kind: Literal["power", "exp", "log"],
        small: Series,
        steps: Iterable[Row],
        size: int,
        exponent: Number = 1,
    ) -> None:
        self.kind, self.small, self.exponent, self._size = kind, small, exponent, size
        self.steps, self.extent = small.steps.union(steps), small.extent

    def starts(self) -> set[Row]:
        return {(0,) * self._size}

    def lowest(self, form: Row) -> int:
        return 0

    def within(self, arithmetic: Arithmetic, bounds: Row, is_last: bool = False) -> Layers:
        small = self.small.within(arithmetic, bounds)
        if self.kind == "exp":
            return arithmetic.exp(small, bounds, is_last)
        if self.kind == "log":
            return arithmetic.log(small, bounds, is_last)
        return arithmetic.power(small, self.exponent, bounds, is_last)


class _Compound(Series):
    def __init__(self, parts: Sequence[Series]) -> None:
        self.parts = parts
        self.steps = frozenset().union(*(part.steps for part in parts))
        self.extent = sum(part.extent for part in parts)


class Sum(_Compound):
    def starts(self) -> set[Row]:
        return set().union(*(part.starts() for part in self.parts))

    def lowest(self, form: Row) -> int:
        return min((part.lowest(form) for part in self.parts), default=0)

    def within(self, arithmetic: Arithmetic, bounds: Row, is_last: bool = False) -> Layers:
        return arithmetic.sum((part.within(arithmetic, bounds, is_last) for part in self.parts), bounds)


class Product(_Compound):
    """Of one or more parts."""

    def __init__(self, parts: Sequence[Series]) -> None:
        super().__init__([p for part in parts for p in (part.parts if isinstance(part, Product) else [part])])

    def starts(self) -> set[Row]:
        found = self.parts[0].starts()
        for others in (part.starts() for part in self.parts[1:]):
            if len(found) * len(others) > _MOST_STARTS:
                raise LimitError("a product inside of a series is too large to expand")
            found = {plus(start, other) for start in found for other in others}
        return found

    def lowest(self, form: Row) -> int:
        return sum(part.lowest(form) for part in self.parts)

    def within(self, arithmetic: Arithmetic, bounds: Row, is_last: bool = False) -> Layers:
        # Polynomials go first and divisions last, the steep ones before the others: that keeps the product short.
        def turn(part: Series) -> tuple[bool, bool, int]:
            rise = min((dot(arithmetic.forms[0], step) for step in part.steps), default=0)
            return bool(part.steps), _divisions(part) > 0, -rise

        parts = sorted(self.parts, key=turn)
        lows = [tuple(map(part.lowest, arithmetic.forms)) for part in parts]
        slack = room = minus(bounds, tuple(map(sum, zip(*lows))))
        if min(slack) < 0:
            return {}
        series: Layers = {0: {0: 1}}
        for place, (part, low) in enumerate(zip(parts, lows), 1):
            room = plus(room, low)
            if isinstance(part, Composition) and (divisions := _divisions(part)):
                small = part.small.within(arithmetic, slack)
                series = _divided(
                    arithmetic, series, small, divisions, slack, room, is_last and place == len(parts)
                )
            else:
                series = arithmetic.product(series, part.within(arithmetic, plus(slack, low)), room)
        return series


def _divisions(part: Series) -> int:
    """The k of a part that is 1/(1 + u)^k, or else 0."""
    if isinstance(part, Composition) and part.kind == "power" and part.exponent.denominator == 1:
        return max(0, -int(part.exponent))
    return 0


def _divided(
    arithmetic: Arithmetic,
    series: Layers,
    small: Layers,
    divisions: int,
    slack: Row,
    bounds: Row,
    is_last: bool,
) -> Layers:
    if divisions > _FEW_DIVISIONS:
        inverse = arithmetic.power(small, -divisions, slack)
        if min(count(series), count(inverse)) <= divisions * max(1, count(small)):
            return arithmetic.product(series, inverse, bounds)
    for left in reversed(range(divisions)):
        series = arithmetic.quotient(series, small, bounds, is_last and not left)
    return series


def product_of_powers(factors: Iterable[tuple[Monomials, int]]) -> Series:
    """Of one or more polynomials. One with a negative exponent must have its initial term first."""
    parts: list[Series] = []
    for monomials, exponent in factors:
        if exponent < 0:
            lead, scale, (_, *small) = split_unit(monomials)
            parts.append(Polynomial(((times(exponent, lead), power(scale, exponent)),)))
            steps = [step for step, _ in small]
            parts.append(Composition("power", Polynomial(tuple(small)), steps, len(lead), exponent))
        elif exponent:
            parts.append(Polynomial(monomials) if exponent == 1 else PolynomialPower(monomials, exponent))
    return Product(parts)
