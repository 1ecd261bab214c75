"""One summand as a product of powers, with a proved bound on how far each is expanded.

A power is (1 + g)^k, the sum over n of C(k, n) g^n. The exponents of the monomials of g are its *steps*. The constant
term collects the ways to take steps from all the powers whose sum is the *target*, in the variables under an operator.
"""

from collections import Counter
from collections.abc import Mapping
from typing import Literal, NamedTuple

from barvinok.constant_terms.products.gradings import gradings
from cones.integers import Row, dot, minus, negated, times, unit_rows
from ehrhart.algebra.laurent import Monomials, binomial


class Box(NamedTuple):
    low: Row
    high: Row

    @property
    def is_empty(self) -> bool:
        return any(map(int.__gt__, self.low, self.high))

    def meet(self, other: "Box") -> "Box":
        return Box(tuple(map(max, self.low, other.low)), tuple(map(min, self.high, other.high)))

    def less(self, other: "Box") -> "Box":
        """The points that some point of the other box moves into this one."""
        return Box(minus(self.low, other.high), minus(self.high, other.low))

    def without(self, part: "Box") -> "Box":
        """For a sum of boxes, the sum of all but this part."""
        return Box(minus(self.low, part.low), minus(self.high, part.high))

    def moved_back(self, shift: Row) -> "Box":
        return Box(minus(self.low, shift), minus(self.high, shift))


# A "slack" is the 1/(1 - 1/t) that turns Omega>= into a constant term. coefficients.py defines the last two kinds.
Kind = Literal["power", "slack", "exponential", "counter"]


class Power(NamedTuple):
    base: Monomials  # it begins with 1
    exponent: int
    most: int  # no term with more steps than this reaches the target
    box: Box  # holds the exponents of the terms with at most that many steps
    kind: Kind

    @classmethod
    def of(cls, base: Monomials, exponent: int, most: int, kind: Kind = "power") -> "Power":
        exponents = [step for step, _ in base]
        box = Box(*(times(most, tuple(map(end, *exponents))) for end in (min, max)))
        return cls(base, exponent, most, box, kind)

    @property
    def steps(self) -> list[Row]:
        return [step for step, _ in self.base[1:]]

    @property
    def is_series(self) -> bool:
        return self.exponent < 0 and self.kind != "counter"

    @property
    def is_whole(self) -> bool:
        """Whether it is a polynomial of which no term is cut off."""
        return self.exponent == self.most and self.kind == "power"


def _distance(point: Row, window: Box) -> int:
    return sum(max(abs(low - entry), abs(high - entry)) for entry, low, high in zip(point, *window))


def nearest_vertex(power: Power, window: Box) -> tuple[Row, int]:
    """An exponent of the base from which its power can be expanded, and how far the window then extends.

    A series starts from 1. A polynomial can start from any exponent that is first or last in a lexicographic order.
    """
    exponents = [exponent for exponent, _ in power.base]
    starts = exponents[:1]
    if power.is_whole:
        for place in range(len(exponents[0])):
            ranked = [(exponent[place], exponent) for exponent in exponents]
            starts += min(ranked)[1], max(ranked)[1]
    distance, vertex = min((_distance(times(power.most, start), window), start) for start in set(starts))
    return vertex, distance


class Product(NamedTuple):
    """The sum of the terms of a product of powers whose exponents are the target's at the places `operated`."""

    powers: list[Power]
    operated: list[int]
    target: Row

    @property
    def kept(self) -> list[int]:
        return sorted(set(range(len(self.target))).difference(self.operated))

    def reach(self) -> Box:
        """Holds all the exponents of the product."""
        zero = (0,) * len(self.target)
        ends = zip(Box(zero, zero), *(power.box for power in self.powers))
        return Box(*(tuple(map(sum, zip(*rows))) for rows in ends))

    def window(self) -> Box:
        """Holds the exponents that are wanted. It is empty if the target is plainly out of reach."""
        reach = self.reach()
        low, high = list(reach.low), list(reach.high)
        for place in self.operated:
            low[place] = high[place] = self.target[place]
        return reach.meet(Box(tuple(low), tuple(high)))


def split_outside(
    powers: Mapping[Monomials, int], operated: list[int]
) -> tuple[dict[Monomials, int], Counter[Monomials]]:
    """The powers that have a variable under an operator, and the others."""
    inside = {f: k for f, k in powers.items() if k and any(e[i] for e, _ in f[1:] for i in operated)}
    return inside, Counter({f: k for f, k in powers.items() if k and f not in inside})


# Omega>= F is the constant term of F / (1 - 1/t), expanded in powers of 1/t.
def bounded_product(
    powers: Mapping[Monomials, int], target: Row, eliminated: list[int], nonnegative: list[int]
) -> Product | None:
    """None unless finitely many terms are proved to reach the target."""
    operated = sorted(eliminated + nonnegative)
    slacks = [(binomial(negated(unit_rows(len(target))[place])), -1) for place in nonnegative]
    finite = [(base, exponent) for base, exponent in powers.items() if exponent > 0]
    series = [(base, exponent) for base, exponent in powers.items() if exponent < 0] + slacks
    if (bounds := _most_steps([base for base, _ in series], finite, target, operated)) is None:
        return None
    found = [Power.of(base, exponent, exponent) for base, exponent in finite]
    kinds: list[Kind] = ["power" if base in powers else "slack" for base, _ in series]
    found += (Power.of(*factor, most, kind) for factor, most, kind in zip(series, bounds, kinds))
    return shortened(Product(found, operated, target))


# Let no step of any series have a negative degree. Then the steps taken from one series have at most the degree of the
# target, less the least degree of the numerator. If each has a degree of at least d > 0, that bounds their number.
def _most_steps(
    series: list[Monomials], finite: list[tuple[Monomials, int]], target: Row, operated: list[int]
) -> list[int] | None:
    steps = [step for base in series for step, _ in base[1:]]
    bounds: list[int | None] = [None] * len(series)
    for strict in (False, True):
        for weights, degrees in gradings(steps, operated, strict=strict):
            least = sum(k * min(dot(weights, step) for step, _ in base) for base, k in finite)
            budget, begin = max(dot(weights, target) - least, 0), 0
            for j, base in enumerate(series):
                end = begin + len(base) - 1
                if lightest := min(degrees[begin:end]):
                    known, new = bounds[j], budget // lightest
                    bounds[j] = new if known is None else min(known, new)
                begin = end
        if None not in bounds:
            return [bound or 0 for bound in bounds]
    return None


def shortened(product: Product) -> Product:
    """With smaller bounds where the other powers cannot undo a power's steps, and without the powers that take none."""
    reach = product.reach()
    powers = (_within_reach(power, reach, product) for power in product.powers if power.most)
    return product._replace(powers=[power for power in powers if power.most])


# If no step lowers a variable, the steps taken may raise it only from its least exponent to the target's. That bounds
# their number if all raise it. The same holds for lowering, and for the sum over all such variables.
def _within_reach(power: Power, reach: Box, product: Product) -> Power:
    (low, high), steps, target = power.box, power.steps, product.target
    rooms = [
        (target[i] - reach.low[i] if high[i] else reach.high[i] - target[i], [abs(step[i]) for step in steps])
        for i in product.operated
        if bool(low[i]) != bool(high[i])
    ]
    if len(rooms) > 1 and len(steps) > 1:
        rooms.append((sum(room for room, _ in rooms), list(map(sum, zip(*(sizes for _, sizes in rooms))))))
    most = min((max(room, 0) // min(sizes) for room, sizes in rooms if all(sizes)), default=power.most)
    # A whole power can be expanded in more ways, so it stays whole unless most of it goes.
    if most >= power.most or (power.is_whole and 2 * most >= power.most):
        return power
    return Power.of(power.base, power.exponent, most, power.kind)
