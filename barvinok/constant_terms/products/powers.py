"""The terms of one power that lie in a window, by a recurrence that starts from a vertex of the base's exponents."""

from collections.abc import Iterator
from fractions import Fraction
from heapq import heappop, heappush
from math import lcm

from flint import fmpz

from barvinok.constant_terms.products.gradings import gradings
from barvinok.constant_terms.products.product import Box, Power, nearest_vertex
from barvinok.constant_terms.products.windows import Polynomial, integer_ring, trimmed
from cones.integers import Number, Row, minus, negated, plus, times
from ehrhart.algebra.laurent import power as number_power

# Trimming copies a layer several times, so it is done only once for so many layers.
_LAYERS_BETWEEN_TRIMS = 5


class Expansion:
    """The power is `scale` times x^power.box.low times the sum of the `layers`, as far as the window goes."""

    def __init__(self, power: Power, window: Box) -> None:
        vertex, _ = nearest_vertex(power, window)
        leading = dict(power.base)[vertex]
        ratios = {minus(e, vertex): Fraction(c) / leading for e, c in power.base if e != vertex}
        self._exponent, self._steps = power.exponent, list(ratios)
        self._weights, self._degrees = _positive_grading(self._steps)
        self._start = minus(times(power.most, vertex), power.box.low)
        self._window = window.moved_back(power.box.low)
        self._box = power.box.moved_back(power.box.low)
        # The least and the greatest degree in the window, counted from the start.
        ends = [
            sorted((w * a, w * b)) for w, a, b in zip(self._weights, *self._window.moved_back(self._start))
        ]
        self._first, self._last = map(sum, zip(*ends))
        self._last = min(self._last, power.most * max(self._degrees))
        # A wanted term is reached in at most so many steps, each of which divides by the denominator once.
        length = min(max(self._last, 0) // min(self._degrees), power.most)
        self._denominator = lcm(*(ratio.denominator for ratio in ratios.values()))
        self._numerators = [int(ratio * self._denominator) for ratio in ratios.values()]
        self._multiplier = int(number_power(self._denominator, length))
        self.scale: Number = Fraction(number_power(leading, power.exponent), self._multiplier)

    # Let f = 1 + the sum of the f_i, where f_i has the degree i. Euler's operator gives f E(f^k) = k f^k E(f). So the
    # layer a_n of f^k satisfies  n a_n = the sum of ((k + 1) i - n) f_i a_(n - i).  This is J. C. P. Miller's rule.
    def layers(self) -> Iterator[tuple[Polynomial, float]]:
        """One for each degree, with its share of the degrees."""
        ring = integer_ring(len(self._start))
        # The steps are raised to have no negative exponent, and each layer is lowered again.
        lift = negated(min(0, *column) for column in zip(*self._steps))
        parts: dict[int, Polynomial] = {}
        for step, degree, numerator in zip(self._steps, self._degrees, self._numerators):
            parts[degree] = parts.get(degree, 0) + ring.term(numerator, plus(step, lift))
        columns = zip(*self._steps)
        slopes = [sorted(map(Fraction, column, self._degrees)) for column in columns]
        sums: dict[int, Polynomial] = {}
        layer, waiting = ring.term(fmpz(self._multiplier), self._start), list[int]()
        n = before = untrimmed = 0
        while True:
            yield trimmed(layer, self._window), (n - before) / max(self._last, 1)
            for i, part in parts.items():
                if layer and n + i <= self._last:
                    term = part * (self._exponent * i - n) * layer
                    if n + i in sums:
                        sums[n + i].iadd(term)
                    else:
                        sums[n + i] = term
                        heappush(waiting, n + i)
            if not waiting:
                return
            before, n = n, heappop(waiting)
            # Outside the useful box a sum lacks terms, and the division leaves nonsense. But no step leads back in.
            layer = sums.pop(n) // ring.term(n * self._denominator, lift)
            if (untrimmed := (untrimmed + 1) % _LAYERS_BETWEEN_TRIMS) == 0:
                layer = trimmed(layer, self._useful(n, slopes))

    # A step changes each exponent by between its degree times the least slope and its degree times the greatest.
    def _useful(self, degree: int, slopes: list[list[Fraction]]) -> Box:
        """Holds the exponents of this degree from which steps lead into the window."""
        rests = max(self._first - degree, 0), self._last - degree
        falls = (min(-(-r * s[0].numerator // s[0].denominator) for r in rests) for s in slopes)
        rises = (max(r * s[-1].numerator // s[-1].denominator for r in rests) for s in slopes)
        return self._window.less(Box(tuple(falls), tuple(rises))).meet(self._box)


def _positive_grading(steps: list[Row]) -> tuple[Row, list[int]]:
    """For steps that all leave a vertex which is first or last in some lexicographic order."""
    *_, (weights, degrees) = gradings(steps, range(len(steps[0])), strict=True)
    assert min(degrees) > 0
    return weights, degrees
