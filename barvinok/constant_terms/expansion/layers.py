"""Arithmetic on the part of a series that lies in a window."""

from collections.abc import Callable, Iterable, Iterator
from heapq import heapify, heappop, heappush
from typing import Any

from flint import fmpq

from barvinok.constant_terms.expansion.window import Operators
from barvinok.constant_terms.work import Work
from cones.errors import LimitError
from cones.integers import Number, Row, Rows, dot, unit_rows
from ehrhart.algebra.laurent import MOST_MONOMIALS, from_flint, to_flint

Layer = dict[int, Any]
"""Coefficients, which are `int` or `fmpq`, by their monomials' keys."""
Layers = dict[int, Layer]
"""By grade."""

# In a microsecond Python multiplies and adds about this many pairs of monomials with short coefficients.
_PAIRS_A_UNIT = 2
# A coefficient of this many bits doubles that time.
_SLOW_BITS = 2000
# Unpacking a key, and sorting its monomial among the others, takes this many microseconds.
_UNITS_TO_UNPACK = 12


def count(series: Layers) -> int:
    return sum(map(len, series.values()))


class Arithmetic:
    """A monomial's key is one integer, with a field for each form of the window and then for each variable.

    The key of a product is the sum of the keys, and one subtraction compares all forms with their bounds. Each
    method takes those `bounds`. With `is_last` it may drop the monomials that the operators drop.
    """

    def __init__(self, forms: Rows, operators: Operators, reach: int, work: Work) -> None:
        """No exponent, bound or value of a form that occurs exceeds `reach` in size."""
        self.forms, self.work, self._size = forms, work, operators.size
        self._width = width = reach.bit_length() + 2
        self._half = half = 1 << width - 1
        self._guards = self._joined([half] * len(forms))
        self._bias = self._joined([half] * (len(forms) + self._size))
        self._keys = [
            self._joined((*column, *unit)) for column, unit in zip(zip(*forms), unit_rows(self._size))
        ]
        tested = dict.fromkeys(operators.eliminated, 2 * half - 1) | dict.fromkeys(
            operators.nonnegative, half
        )
        self._tested = sum(bits << width * (len(forms) + i) for i, bits in tested.items())

    def packed(self, monomials: Iterable[tuple[Row, Number]], bounds: Row) -> Layers:
        series: Layers = {}
        for exponent, c in monomials:
            layer = series.setdefault(dot(self.forms[0], exponent), {})
            layer[dot(self._keys, exponent)] = int(c) if c.denominator == 1 else to_flint(c)
        return self.sum([series], bounds)

    def passed(self, series: Layers) -> Iterator[tuple[Row, Number]]:
        """The monomials that the operators let through."""
        width, half, first = self._width, self._half, len(self.forms)
        for layer in series.values():
            passing = self._passing(layer)
            self.work.spend(len(passing) * _UNITS_TO_UNPACK)
            for key, c in passing.items():
                fields = key + self._bias >> width * first
                exponent = tuple((fields >> width * i & 2 * half - 1) - half for i in range(self._size))
                yield exponent, c if isinstance(c, int) else from_flint(c)

    def sum(self, parts: Iterable[Layers], bounds: Row) -> Layers:
        series: Layers = {}
        for part in parts:
            for grade, layer in part.items():
                self._add_product(series.setdefault(grade, {}), layer, {0: 1})
        room = self._room(bounds)
        return {grade: kept for grade, layer in series.items() if (kept := self._within(layer, room))}

    def product(self, left: Layers, right: Layers, bounds: Row) -> Layers:
        series: Layers = {}
        room, ascending = self._room(bounds), sorted(right.items())
        for grade, layer in left.items():
            for rise, other in ascending:
                if grade + rise > bounds[0]:
                    break
                self._add_product(series.setdefault(grade + rise, {}), layer, other)
            if len(layer) * len(right) > len(series):
                _allow(count(series))
        return {grade: kept for grade, layer in series.items() if (kept := self._within(layer, room))}

    # f = g / (1 + u) satisfies f = g - u f.
    def quotient(self, dividend: Layers, small: Layers, bounds: Row, is_last: bool = False) -> Layers:
        """The dividend over 1 + small."""
        room = self._room(bounds)
        if dividend and small and min(dividend) + MOST_MONOMIALS * min(small) <= bounds[0]:
            start, step = (next(iter(series[min(series)])) for series in (dividend, small))
            if self._within({start + MOST_MONOMIALS * step: 1}, room):
                _allow(MOST_MONOMIALS + 1)
        return self._solved(dividend, small, lambda *_: -1, None, bounds, is_last)

    # Let D multiply each monomial by its grade. Then f = (1 + u)^a satisfies D f = a f D u - u D f.
    def power(self, small: Layers, exponent: Number, bounds: Row, is_last: bool = False) -> Layers:
        """(1 + small)^exponent."""
        top, bottom = exponent.numerator, exponent.denominator
        return self._solved(
            {0: {0: 1}}, small, lambda rise, grade: top * rise - bottom * grade, bottom, bounds, is_last
        )

    # f = exp u satisfies D f = f D u.
    def exp(self, small: Layers, bounds: Row, is_last: bool = False) -> Layers:
        return self._solved({0: {0: 1}}, small, lambda rise, _: rise, 1, bounds, is_last)

    # D log(1 + u) = D u / (1 + u).
    def log(self, small: Layers, bounds: Row, is_last: bool = False) -> Layers:
        """log(1 + small)."""
        derivative = {grade: {key: grade * c for key, c in layer.items()} for grade, layer in small.items()}
        series = self.quotient(derivative, small, bounds, is_last)
        return {grade: _divided(layer, grade) for grade, layer in series.items()}

    def _solved(
        self,
        start: Layers,
        small: Layers,
        weight: Callable[[int, int], int],
        divisor: int | None,
        bounds: Row,
        is_last: bool,
    ) -> Layers:
        """The f whose layer of grade n is that of `start`, plus the sum of the weight(i, n - i) small_i f_(n-i).

        If there is a `divisor`, each layer above the grade 0 is then divided by divisor * n.
        """
        pending = {grade: dict(layer) for grade, layer in start.items()}
        waiting, room, ascending = list(pending), self._room(bounds), sorted(small.items())
        heapify(waiting)
        series: Layers = {}
        held = 0
        while waiting:
            grade = heappop(waiting)
            if not (layer := self._within(pending.pop(grade), room)):
                continue
            if divisor and grade:
                layer = _divided(layer, divisor * grade)
            for rise, steps in ascending:
                if grade + rise > bounds[0]:
                    break
                if grade + rise not in pending:
                    pending[grade + rise] = {}
                    heappush(waiting, grade + rise)
                scale = weight(rise, grade)
                self._add_product(pending[grade + rise], layer, {s: scale * c for s, c in steps.items()})
            _allow(held + len(layer))
            if layer := self._passing(layer) if is_last else layer:
                series[grade] = layer
                held += len(layer)
        return series

    def _add_product(self, target: Layer, left: Layer, right: Layer) -> None:
        if not left or not right:
            return
        slowness = _slowness(left) * _slowness(right)
        self.work.spend(4 + len(left) * len(right) * slowness // _PAIRS_A_UNIT)
        shorter, longer = (left, right) if len(left) < len(right) else (right, left)
        known = target.get
        for step, factor in shorter.items():
            if factor == 1:
                for key, c in longer.items():
                    key += step
                    target[key] = known(key, 0) + c
            else:
                for key, c in longer.items():
                    key += step
                    target[key] = known(key, 0) + c * factor
            _allow(len(target))

    def _joined(self, fields: Iterable[int]) -> int:
        return sum(field << self._width * i for i, field in enumerate(fields))

    def _room(self, bounds: Row) -> int:
        return self._joined(bounds) + self._guards

    def _within(self, layer: Layer, room: int) -> Layer:
        guards = self._guards
        self.work.spend(len(layer) // 2)
        return {key: c for key, c in layer.items() if room - key & guards == guards and c}

    def _passing(self, layer: Layer) -> Layer:
        bias, tested = self._bias, self._tested
        wanted = bias & tested
        return {key: c for key, c in layer.items() if key + bias & tested == wanted}


def _slowness(layer: Layer) -> int:
    sample = next(iter(layer.values()))
    if isinstance(sample, int):
        return 1 + sample.bit_length() // _SLOW_BITS
    return 2 + 10 * int(sample.height_bits()) // _SLOW_BITS


def _divided(layer: Layer, divisor: int) -> Layer:
    return {
        key: c // divisor if isinstance(c, int) and not c % divisor else fmpq(c) / divisor
        for key, c in layer.items()
    }


def _allow(monomials: int) -> None:
    if monomials > MOST_MONOMIALS:
        raise LimitError(f"the expansion has more than {MOST_MONOMIALS} monomials")
