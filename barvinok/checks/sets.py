"""A second opinion on a set: the count of its mirror image, whose conditions are split in the opposite order."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Any

from barvinok.checks.formulas import REACHES, points_of
from barvinok.checks.policy import Check
from barvinok.model.logic import Comparison, Condition, Junction, all_of, at_least_zero, with_values
from barvinok.model.options import Options, RunOptions
from barvinok.model.set_substitution import set_at
from barvinok.model.sets import Part, PresburgerSet
from barvinok.model.step_forms import form_of, replaced, variable
from barvinok.parametric.pieces import Piece
from barvinok.parametric.piecewise import PiecewiseQuasiPolynomial
from barvinok.points.sequence import LatticePoints
from barvinok.points.set_points import SetPoints
from barvinok.sets.counting import Summer, plain_sum, set_sum, set_summands
from cones.integers import Row, decimal, dot

_WAY = "the mirror image of the set, split in the opposite order"

# A formula is compared at values in so many of its summands. Each value costs a count of the whole set.
CHECKED_SUMMANDS = 5


def checked_sum(points: PresburgerSet, summer: Summer, options: RunOptions) -> int | float | Fraction:
    check = Check(options)
    found = set_sum(points, summer, check.first)
    check.confirm(found == _second_sum(points, check), "the count", _WAY)
    return found


def checked_summands(points: PresburgerSet, options: RunOptions) -> list[Piece]:
    """The summands of the formula, once counts at some values of the parameters have confirmed them."""
    check = Check(options)
    pieces = set_summands(points, check.first)
    random = Random(0)
    places = {tuple(random.randint(-reach, reach) for _ in points.parameters) for reach in REACHES}
    for piece in random.sample(pieces, min(len(pieces), CHECKED_SUMMANDS)):
        if LatticePoints(piece.domain, 1, False, RunOptions()):
            places.update(points_of(piece, random))
    formula = PiecewiseQuasiPolynomial._sum_of(points.parameters, pieces)
    for place in sorted(places):
        values = dict(zip(points.parameters, place))
        if formula(values) != _second_sum(set_at(points, values), check):
            where = ", ".join(f"{name} = {decimal(value):.40}" for name, value in values.items())
            raise check.mismatch("the formula", f"the plain count at {where}")
    check.note(f"the plain count at {len(places)} values, of {_WAY}")
    return pieces


class CheckedSetPoints(SetPoints):
    """What `lattice_points` gives for a set under the option `check`."""

    def __init__(self, points: PresburgerSet, options: RunOptions) -> None:
        self._check = Check(options)
        super().__init__(points, self._check.first)

    @cached_property
    def size(self) -> int:
        found = sum(space.points.total for space in self._spaces)
        self._check.confirm(found == _second_sum(self._set, self._check), "the count", _WAY)
        return found

    def __iter__(self) -> Iterator[Row]:
        """Of a set that has been counted twice, so many different points are all."""
        return map(self._member, super().__iter__())

    def index(self, point: Any) -> int:
        position = super().index(point)
        self._check.confirm(self._located(self[position]) == self._located(point), "a position", "its point")
        return position

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, super().__reduce__()[1]

    def _drawn(self, random: Random) -> Iterator[Row]:
        return map(self._member, super()._drawn(random))

    def _unranked(self, position: int) -> Row:
        point = self._member(super()._unranked(position))
        self._check.confirm(super().index(point) == position, "a point's position", "its rank")
        return point

    def _best(self, objective: Row) -> Row | None:
        if (point := super()._best(objective)) is None:
            return None
        (part,) = self._set.parts
        gain = form_of(-dot(objective[1:], point) - 1, zip(part.coordinates, objective[1:]))
        better = PresburgerSet((), (part._replace(condition=all_of([part.condition, at_least_zero(gain)])),))
        self._check.confirm(not _second_sum(better, self._check), "the optimum", _WAY)
        return self._member(point)

    @cached_property
    def _mirror(self) -> SetPoints:
        return SetPoints(_mirrored(self._set), self._check.second(prefers_cones=False))

    def _member(self, point: Row) -> Row:
        opposite = tuple(entry if isinstance(entry, str) else -entry for entry in point)
        self._check.confirm(opposite in self._mirror, "a point's membership", _WAY)
        return point


def _restored(points: PresburgerSet, options: Options) -> CheckedSetPoints:
    """Pickles name this function, so its place and its arguments must stay."""
    return CheckedSetPoints(points, RunOptions.of(options))


def _second_sum(points: PresburgerSet, check: Check) -> int | float | Fraction:
    second = check.second(prefers_cones=False).with_settings(progress=None)
    return set_sum(_mirrored(points), plain_sum, second)


def _mirrored(points: PresburgerSet) -> PresburgerSet:
    parts = []
    for label, coordinates, condition, weight in points.parts:
        opposite = {name: variable(name).times(-1) for name in coordinates}
        if weight is not None:
            weight = weight._replace(arguments=tuple(replaced(form, opposite) for form in weight.arguments))
        parts.append(Part(label, coordinates, _reversed(with_values(condition, opposite)), weight))
    return PresburgerSet((), tuple(parts))


def _reversed(condition: Condition) -> Condition:
    if isinstance(condition, Comparison):
        return condition
    if isinstance(condition, Junction):
        return condition._replace(parts=tuple(map(_reversed, reversed(condition.parts))))
    return condition._replace(names=condition.names[::-1], body=_reversed(condition.body))
