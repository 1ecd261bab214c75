"""The order in which the powers are multiplied: all those of one variable, then those of the next."""

from collections import Counter
from math import log2
from random import Random

from barvinok.constant_terms.products.product import Power, Product

Spans = dict[int, int]  # by variable, the highest exponent of a power less its lowest


def spans_of(product: Product) -> list[Spans]:
    boxes = (zip(*power.box) for power in product.powers)
    return [{place: high - low for place, (low, high) in enumerate(box) if high > low} for box in boxes]


def ordered(product: Product, seed: int = 0) -> Product:
    """Next is always the variable whose powers leave the smallest box of exponents. A seed breaks the ties anew."""
    if seed:
        product = product._replace(powers=Random(seed).sample(product.powers, len(product.powers)))
    if len(product.powers) < 2:
        return product
    remaining, powers = _Remaining(product), list[Power]()
    while remaining.members:
        powers += remaining.take(remaining.next_variable())
    return product._replace(powers=powers)


class _Remaining:
    """The powers that have no place in the order yet."""

    def __init__(self, product: Product) -> None:
        self._powers, self._spans, self._operated = product.powers, spans_of(product), set(product.operated)
        # For each variable, its span in the powers that are taken, and in the others.
        self._done, self._left = [0] * len(product.target), [0] * len(product.target)
        # For each variable under an operator: its powers, and what those add to the span of every variable.
        self.members: dict[int, set[int]] = {}
        self._added: dict[int, Spans] = {}
        # How many series raise a variable, and how many lower it.
        self._raising, self._lowering = Counter[int](), Counter[int]()
        for number, span in enumerate(self._spans):
            for variable in self._operated.intersection(span):
                self.members.setdefault(variable, set()).add(number)
            self._count(number, 1)

    def _count(self, number: int, sign: int) -> None:
        power, span = self._powers[number], self._spans[number]
        for variable, own_width in span.items():
            self._left[variable] += sign * own_width
            if variable in self._operated:
                sums = self._added.setdefault(variable, {})
                for place, width in span.items():
                    sums[place] = sums.get(place, 0) + sign * width
                if power.is_series:
                    self._raising[variable] += sign * (power.box.high[variable] > 0)
                    self._lowering[variable] += sign * (power.box.low[variable] < 0)

    # Series that all move a variable the same way share one bound, which no box shows. So such a variable is preferred.
    def next_variable(self) -> int:
        members = self.members
        bounded = [v for v in members if not (self._raising[v] and self._lowering[v])] or list(members)
        choices = [v for v in bounded if self._done[v]] or bounded
        while True:
            best = min(choices, key=self._growth) if len(choices) > 1 else choices[0]
            # A variable that has only some of these powers can be finished on the way.
            if not (choices := [v for v in self._added[best] if v in members and members[v] < members[best]]):
                return best

    def _growth(self, variable: int) -> float:
        before = after = 1
        for place, width in self._added[variable].items():
            done, left = self._done[place], self._left[place]
            before *= 1 + (min(done, left) if place in self._operated else done)
            after *= 1 + (min(done + width, left - width) if place in self._operated else done + width)
        return log2(after) - log2(before)

    # The last power of a variable has its term chosen for it, so that should be a long one, and a slack above all.
    def _urgency(self, number: int) -> tuple[bool, bool, int, int, int]:
        power, span = self._powers[number], self._spans[number]
        opened = sum(not self._done[place] for place in span)
        return power.kind == "slack", len(span) == 1, opened, power.most * len(power.base), number

    def take(self, variable: int) -> list[Power]:
        numbers = sorted(self.members[variable], key=self._urgency)
        for number in numbers:
            self._count(number, -1)
            for place, width in self._spans[number].items():
                self._done[place] += width
                if place in self._operated:
                    self.members[place].remove(number)
                    if not self.members[place]:
                        del self.members[place]
        return [self._powers[number] for number in numbers]
