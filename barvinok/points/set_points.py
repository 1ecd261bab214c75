"""The points of a set that need not be convex, as a lazy sequence."""

from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, islice
from random import Random
from typing import TYPE_CHECKING, Any

from barvinok.integer_set import IntegerSet
from barvinok.model.arrays import exact_vector
from barvinok.model.options import Options, RunOptions
from barvinok.model.sets import Part, PresburgerSet
from barvinok.points.sequence import FEW_POINTS, INFINITELY_MANY, LatticePoints
from barvinok.points.signed_sums import SignedSum
from barvinok.sets.counting import finite_terms
from barvinok.sets.polyhedra import Decomposition, SignedCell
from cones.errors import InputError, UnboundedError
from cones.integers import Number, Row, dot

if TYPE_CHECKING:
    from numpy.typing import NDArray


class _Space:
    """The points of one part of a set."""

    def __init__(self, part: Part, options: RunOptions) -> None:
        self.part, self._options = part, options
        self._decomposition = Decomposition(part, ())
        self.terms = self._decomposition.signed()

    @property
    def points(self) -> SignedSum:
        if self._finite is None:
            raise UnboundedError(INFINITELY_MANY)
        return self._finite

    def __bool__(self) -> bool:
        return self._finite is None or self._finite.total > 0

    def __contains__(self, point: tuple[Number, ...]) -> bool:
        return sum(term.factor for term, cell in zip(self.terms, self._cells) if point in cell) > 0

    def best(self, objective: Row) -> Row | None:
        """A point at which the row is greatest. It is the first such point, if the points are finitely many."""
        if all(term.factor > 0 for term in self.terms):
            cells = self._cells
        elif self._finite is not None:
            return self._finite.best(objective[1:])
        else:
            cells = self._cells_of(self._decomposition.disjoint())
        found = [point for cell in cells if (point := cell._best(objective)) is not None]
        return min(found, key=lambda point: (-dot(objective[1:], point), point), default=None)

    @cached_property
    def _finite(self) -> SignedSum | None:
        width = len(self.part.coordinates)
        terms = finite_terms(self.terms, width, self._options)
        return None if terms is None else SignedSum(terms, width, self._options)

    @cached_property
    def _cells(self) -> list[LatticePoints]:
        return self._cells_of(self.terms)

    def _cells_of(self, terms: list[SignedCell]) -> list[LatticePoints]:
        return [LatticePoints(term.polyhedron, 1, False, self._options) for term in terms]


class SetPoints(LatticePoints):
    """What `lattice_points` gives for a set.

    If the set has several spaces, they follow each other. A point then starts with the name of its space, and there
    are no `names`.
    """

    def __init__(self, points: PresburgerSet, options: RunOptions) -> None:
        if any(part.weight for part in points.parts):
            raise InputError("a polynomial on a set has a sum, which count gives, but no list of points")
        self._set, self._options = points, options
        self._is_labelled = len(points.parts) > 1
        self.names = points.parts[0].coordinates if len(points.parts) == 1 else ()

    @cached_property
    def size(self) -> int:
        return sum(space.points.total for space in self._spaces)

    def __bool__(self) -> bool:
        return any(self._spaces)

    def __iter__(self) -> Iterator[Row]:
        return self._starting_at(0) if self.size else iter(())

    def __contains__(self, point: object) -> bool:
        try:
            number, entries = self._located(point)
        except InputError:
            return False
        return entries in self._spaces[number]

    def index(self, point: Any) -> int:
        number, entries = self._located(point)
        if entries not in self._spaces[number]:
            raise InputError("that is not one of the lattice points")
        earlier = sum(space.points.total for space in self._spaces[:number])
        return earlier + self._spaces[number].points.rank(tuple(map(int, entries)))

    def sample(self, number: int, *, seed: int | None = None, as_array: bool = False) -> Any:
        if not as_array:
            return super().sample(number, seed=seed)
        self._require_one_space("an array")
        return super().sample(number, seed=seed, as_array=True)

    def to_numpy(self, start: int | None = None, stop: int | None = None) -> "NDArray[Any]":
        self._require_one_space("an array")
        return super().to_numpy(start, stop)

    def __repr__(self) -> str:
        return f"<LatticePoints of {IntegerSet._of(self._set)!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (IntegerSet._of(self._set), self._options.portable())

    @cached_property
    def _spaces(self) -> list[_Space]:
        spaces = [
            _Space(part, self._options.with_settings(report=None, progress=None)) for part in self._set.parts
        ]
        self._options.settings.note(route="cells", cells=sum(len(space.terms) for space in spaces))
        return spaces

    def _starting_at(self, position: int) -> Iterator[Row]:
        for space in self._spaces:
            if position < space.points.total:
                yield from (self._shown(space, point) for point in space.points.starting_at(max(position, 0)))
            position -= space.points.total

    def _unranked(self, position: int) -> Row:
        return self._all_points[position] if self.size <= FEW_POINTS else next(self._starting_at(position))

    def _run_of(self, positions: range) -> list[Row]:
        if positions.step != 1:
            return list(map(self._point_at, positions))
        return list(islice(self._starting_at(positions.start), len(positions)))

    def _drawn(self, random: Random) -> Iterator[Row]:
        ends = list(accumulate(space.points.total for space in self._spaces))
        supplies = [space.points.drawn(random) for space in self._spaces]
        while self.size:
            number = bisect_right(ends, random.randrange(self.size))
            yield self._shown(self._spaces[number], next(supplies[number]))

    def _optimum(self, objective: Any, sign: int) -> tuple[Number, Row]:
        self._require_one_space("an optimum")
        return super()._optimum(objective, sign)

    def _best(self, objective: Row) -> Row | None:
        return self._spaces[0].best(objective) if self._spaces else None

    def _shown(self, space: _Space, point: Row) -> Any:
        return (space.part.label, *point) if self._is_labelled else point

    def _located(self, point: Any) -> tuple[int, tuple[Number, ...]]:
        """The number of the point's space, and its coordinates."""
        if len(self._set.parts) == 1:
            return 0, tuple(self._entries_of(point))
        if isinstance(point, tuple | list) and point:
            for number, part in enumerate(self._set.parts):
                if (part.label, len(part.coordinates)) == (point[0], len(point) - 1):
                    return number, tuple(exact_vector(point[1:], "a point"))
        raise InputError(
            "a point of this set is the name of one of its spaces, and then the coordinates there"
        )

    def _require_one_space(self, purpose: str) -> None:
        if self._is_labelled:
            raise InputError(f"{purpose} needs points of one space, and this set has {len(self._set.parts)}")


def _restored(points: PresburgerSet, options: Options) -> SetPoints:
    """Pickles name this function, so its place and its arguments must stay."""
    return SetPoints(points, RunOptions.of(options))
