"""A polyhedron's lattice points as a lazy sequence."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from math import inf, lcm
from random import Random
from typing import TYPE_CHECKING, Any, Literal, overload

from barvinok.model.arrays import exact_integer, exact_vector, integer_array
from barvinok.model.options import Options, RunOptions
from barvinok.model.question import Question
from barvinok.points.listing import listed
from barvinok.points.sampling import numbered_points, uniform_points, unranking_seconds
from barvinok.points.slices import Slices
from barvinok.questions.answer import answer
from barvinok.questions.count import count_rows
from cones.enumeration.coordinates import form_of_dilate, in_order
from cones.errors import InputError, LimitError, UnboundedError
from cones.faces.cddlib import program_seconds
from cones.forms.lattice_form import LatticeForm
from cones.integers import Number, Row, Rows, dot, negated, quotient
from cones.lattices.matrices import multiplied, transposed
from cones.polyhedron import Polyhedron

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from barvinok.points.tables import Numbering, Tables

# An array of this many entries takes 400 MB, and several times that while it is made.
MAX_ARRAY_ENTRIES = 50_000_000
# Listing this many points takes about as long as finding one by counting, so they are kept once an index is used.
FEW_POINTS = 2000
# Stored tables are tried before the lattice form if that is predicted to take at least so many seconds.
COSTLY_FORM_SECONDS = 0.03
# They may then take this many times as long as the form, because every position after it takes many counts.
FORMS_PER_POSITION = 100

INFINITELY_MANY = "there are infinitely many lattice points"


class LatticePoints:
    """The lattice points of a polyhedron, as tuples of integers in lexicographic order. `lattice_points` makes one.

    Like a list, it supports iteration, `len`, `in`, indices and slices, but the points are computed only when they
    are asked for. `names` holds the names of the coordinates.
    """

    def __init__(self, polyhedron: Polyhedron, dilation: int, interior: bool, options: RunOptions) -> None:
        self._polyhedron, self._dilation, self._interior = polyhedron, dilation, interior
        self._options, self._unreported = options, options.with_settings(report=None)
        # The coordinates that stand for remainders come last, and the others determine them.
        self.names = polyhedron.names[: polyhedron.ambient_dimension - len(polyhedron.remainders)]

    @cached_property
    def size(self) -> int:
        """The number of points. Unlike `len`, it may be of any size."""
        question = Question.about(self._polyhedron, "count", self._options, self._dilation, self._interior)
        if (found := self._counted(question)) == inf:
            raise UnboundedError(INFINITELY_MANY)
        return int(found)

    def __len__(self) -> int:
        return self.size

    def __bool__(self) -> bool:
        return self._best((0,) * (len(self.names) + 1)) is not None

    def __iter__(self) -> Iterator[Row]:
        if self._bounded_form is None:
            return iter(())
        slices, chart = self._ordered
        return listed(slices, transposed(chart)[1 : len(self.names) + 1])

    @overload
    def __getitem__(self, position: int) -> Row: ...
    @overload
    def __getitem__(self, position: slice) -> list[Row]: ...
    def __getitem__(self, position: int | slice) -> Row | list[Row]:
        if isinstance(position, slice):
            return self._run_of(range(self.size)[position])
        position = exact_integer(position, "a position")
        if not -self.size <= position < self.size:
            raise IndexError("there is no lattice point at that position")
        return self._point_at(position % self.size)

    def __contains__(self, point: object) -> bool:
        try:
            known = self._known_by_rows(point)
            return self._prefix_of(point) is not None if known is None else known
        except InputError:
            return False

    def index(self, point: Any) -> int:
        """The number of points before this one."""
        entries = self._entries_of(point)
        known = self._known_by_rows(entries)
        if known and self._numbering:
            return self._numbering.position_of(tuple(map(int, entries)))
        prefix = None if known is False else self._prefix_of(entries)
        if prefix is None or self._bounded_form is None:
            raise InputError("that is not one of the lattice points")
        if not self._polyhedron.remainders and self._numbering:
            return self._numbering.position_of(tuple(map(int, entries)))
        return self._ordered[0].rank(prefix)

    @overload
    def sample(self, number: int, *, seed: int | None = ..., as_array: Literal[False] = ...) -> list[Row]: ...
    @overload
    def sample(self, number: int, *, seed: int | None = ..., as_array: Literal[True]) -> "NDArray[Any]": ...
    def sample(
        self, number: int, *, seed: int | None = None, as_array: bool = False
    ) -> "list[Row] | NDArray[Any]":
        """Independent points, each exactly uniform. A seed makes them the same in every run.

        They come as a list of tuples, or with `as_array` as a numpy array like that of `to_numpy`.
        """
        points = list(self.samples(number, seed=seed))
        return integer_array(points, len(self.names)) if as_array else points

    def to_numpy(self, start: int | None = None, stop: int | None = None) -> "NDArray[Any]":
        """The points `self[start:stop]` as a numpy array with one point in each row.

        Its type is `int64` if every coordinate fits that, and `object` otherwise, so nothing ever overflows.
        `numpy.asarray(points)` gives all the points in the same way.
        """
        positions = range(self.size)[start:stop]
        if (positions.stop - positions.start) * len(self.names) > MAX_ARRAY_ENTRIES:
            raise LimitError(
                f"an array may have at most {MAX_ARRAY_ENTRIES} entries; take a range or a sample"
            )
        return integer_array(self._run_of(positions), len(self.names))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> "NDArray[Any]":
        if copy is False:
            raise InputError("the points are not stored, so an array of them is always a copy")
        # From Python's integers numpy refuses a value that does not fit, where a cast would wrap it round.
        return self.to_numpy() if dtype is None else self.to_numpy().astype(object).astype(dtype)

    def samples(self, number: int, *, seed: int | None = None) -> Iterator[Row]:
        """The same points as `sample` gives, but as an iterator that draws them one at a time."""
        number = exact_integer(number, "the number of samples", 0)
        random = Random(None if seed is None else exact_integer(seed, "the seed", 0))
        points = self._drawn(random)
        for _ in range(number):
            if (point := next(points, None)) is None:
                raise InputError("there is no lattice point to draw")
            yield point

    def maximize(self, objective: Any) -> tuple[Number, Row]:
        """The greatest value of a linear form, and a point that has it.

        The form is a list of coefficients, text or a sympy expression. If the polyhedron is bounded, the point is
        the first of those with that value.
        """
        return self._optimum(objective, 1)

    def minimize(self, objective: Any) -> tuple[Number, Row]:
        """The least value of a linear form, and a point that has it."""
        return self._optimum(objective, -1)

    def __repr__(self) -> str:
        return f"<LatticePoints of {self._polyhedron!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._polyhedron, self._dilation, self._interior, self._options.portable())

    def _drawn(self, random: Random) -> Iterator[Row]:
        """Independent, uniform points without end; none if there are none."""
        if numbering := self._early_tables and self._early_tables.in_any_order:
            points = numbered_points(numbering, random)
        elif form := self._bounded_form:
            points = uniform_points(form, random, lambda: self.size, self._point_at, lambda: self._tables)
        else:
            return
        yield from (point[: len(self.names)] for point in points)

    @cached_property
    def _point_at(self) -> Callable[[int], Row]:
        return lru_cache(FEW_POINTS)(self._unranked)

    def _counted(self, question: Question) -> int | float:
        found: int | float = answer(question, self._options)
        return found

    def _tables_against(self, rival: float) -> "Tables | None":
        options = self._unreported
        is_free = (
            options.route in ("auto", "dynamic")
            and options.vertices == "auto"
            and options.backend == "geometric"
        )
        if (
            not is_free
            or rival < COSTLY_FORM_SECONDS
            or self._polyhedron.generators is not None
            or not self._dilation
        ):
            return None
        from barvinok.points.tables import Tables

        return Tables(self._polyhedron, self._dilation, self._interior, options, rival)

    @cached_property
    def _early_tables(self) -> "Tables | None":
        """Those that would save the lattice form."""
        given = self._polyhedron
        dimension = max(given.ambient_dimension - len(given.equations), 0)
        seconds = program_seconds(len(given.inequalities) + len(given.strict), dimension)
        if self._options.route == "dynamic":
            seconds = inf
        return self._tables_against(FORMS_PER_POSITION * seconds) if seconds >= COSTLY_FORM_SECONDS else None

    @cached_property
    def _tables(self) -> "Tables | None":
        """Those that would save the counts of slices."""
        form = self._bounded_form
        return self._tables_against(unranking_seconds(form)) if form and form.dimension > 2 else None

    @cached_property
    def _numbering(self) -> "Numbering | None":
        """The points in lexicographic order, if tables are the fastest way to them."""
        early = self._early_tables and self._early_tables.in_order
        return early or (self._tables.in_order if self.size > FEW_POINTS and self._tables else None)

    @cached_property
    def _form(self) -> LatticeForm | None:
        return form_of_dilate(self._polyhedron, self._dilation, self._interior, self._options.vertices)

    @cached_property
    def _bounded_form(self) -> LatticeForm | None:
        form = self._form
        if form is None or form.outline.bounded:
            return form
        if count_rows(form.rows, form.dimension, self._unreported):
            raise UnboundedError(INFINITELY_MANY)
        return None

    @cached_property
    def _ordered(self) -> tuple[Slices, Rows]:
        assert self._form is not None
        rows, chart = in_order(self._form.rows, self._form.chart)
        return Slices(rows, self._form.dimension, self._unreported), chart

    @cached_property
    def _all_points(self) -> list[Row]:
        return list(self)

    def _unranked(self, position: int) -> Row:
        if self._numbering:
            return self._numbering.point_at(position)[: len(self.names)]
        if self.size <= FEW_POINTS:
            return self._all_points[position]
        return multiplied([(1, *self._coordinates_at(position))], self._ordered[1])[0][
            1 : len(self.names) + 1
        ]

    def _coordinates_at(self, position: int) -> Row:
        return self._ordered[0].point_at(position, self.size)

    def _run_of(self, positions: range) -> list[Row]:
        if positions == range(self.size):
            return list(self)
        if not positions or positions.step != 1 or self._has_early_stored_tables:
            return [self[position] for position in positions]
        slices, chart = self._ordered
        start = slices.point_at(positions.start, self.size) if positions.start else ()
        points = listed(slices, transposed(chart)[1 : len(self.names) + 1], start)
        return [point for _, point in zip(positions, points)]

    @property
    def _has_early_stored_tables(self) -> bool:
        """Whether a position costs next to nothing, while a listing would first need the lattice form."""
        numbering = self._early_tables and self._early_tables.in_order
        return bool(numbering and numbering.is_stored)

    def _entries_of(self, point: Any) -> Sequence[Number]:
        entries = exact_vector(point, "a point")
        if len(entries) != len(self.names):
            raise InputError(f"a point needs {len(self.names)} coordinates, not {len(entries)}")
        return entries

    def _known_by_rows(self, point: Any) -> bool | None:
        """Whether it is one of the points, if the rows tell and that saves a costly lattice form."""
        entries = self._entries_of(point)
        if self._polyhedron.remainders or self._early_tables is None:
            return None
        return all(entry.denominator == 1 for entry in entries) and self._early_tables.holds(
            tuple(map(int, entries))
        )

    def _prefix_of(self, point: Any) -> Row | None:
        """The ordered coordinates that the point determines, if it is one of the points."""
        entries = self._entries_of(point)
        if self._form is None:
            return None
        slices, chart = self._ordered
        rest = [entry - origin for entry, origin in zip(entries, chart[0][1:])]
        prefix = []
        for row in chart[1:]:
            if (pivot := next(j for j, entry in enumerate(row[1:]) if entry)) < len(rest):
                prefix.append(rest[pivot] // row[pivot + 1])
                rest = [entry - prefix[-1] * step for entry, step in zip(rest, row[1:])]
        return tuple(prefix) if not any(rest) and slices.count(tuple(prefix)) else None

    def _optimum(self, objective: Any, sign: int) -> tuple[Number, Row]:
        row, divisor = _linear_form(objective, self.names)
        point = self._best(row if sign > 0 else negated(row))
        if point is None:
            raise InputError("there is no lattice point to choose from")
        return quotient(dot(row, (1, *point)), divisor), point

    def _best(self, objective: Row) -> Row | None:
        from barvinok.points.optimum import best_point

        if (form := self._form) is None:
            return None
        objective += (0,) * (len(form.chart[0]) - len(objective))
        point = best_point(form, objective, self._unreported)
        return None if point is None else point[: len(self.names)]


def _restored(polyhedron: Polyhedron, dilation: int, interior: bool, options: Options) -> LatticePoints:
    """Pickles name this function, so its place and its arguments must stay."""
    return LatticePoints(polyhedron, dilation, interior, RunOptions.of(options))


def _linear_form(objective: Any, names: tuple[str, ...]) -> tuple[Row, int]:
    """An integer row (b, a), and the number that divides it."""
    if isinstance(objective, str) or hasattr(objective, "as_expr"):
        from barvinok.syntax.weights import read_weight
        from ehrhart.algebra.polynomial import MAX_MONOMIALS, degree_of, in_coordinates

        typed, divisor = read_weight(objective, names, "the objective")
        terms = in_coordinates(typed, MAX_MONOMIALS)
        if terms is None or any(degree_of(product) > 1 for product in terms):
            raise InputError("the objective must be linear")
        slopes = {product[0][0].index(1) if product else 0: c for product, c in terms.items()}
        return tuple(slopes.get(j, 0) for j in range(len(names) + 1)), divisor
    entries = exact_vector(objective, "the objective")
    if len(entries) != len(names):
        raise InputError(f"the objective needs {len(names)} coefficients, not {len(entries)}")
    divisor = lcm(*(entry.denominator for entry in entries))
    return (0, *(int(entry * divisor) for entry in entries)), divisor
