"""The user's problem as a fingerprint, and its answer as JSON. Both are part of checkpoint format 1."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from hashlib import sha256
from math import inf, prod
from typing import TYPE_CHECKING, Any, NamedTuple

from barvinok.long_runs.encoding import digest, integer, plain, row
from cones.integers import Rows, dot, negated, primitive
from cones.polyhedron import Polyhedron

if TYPE_CHECKING:
    from ehrhart.algebra.laurent import Monomials, Quotient
    from ehrhart.series import EhrhartSeries

_FIELD = 2**255 - 19


class Kind(NamedTuple):
    """`describe` takes the arguments that name a question of this kind."""

    describe: Callable[..., object]
    write: Callable[[Any], Any]
    read: Callable[[Any], Any]


def fingerprint(kind: str, arguments: Sequence[Any]) -> str:
    # A set only names its folder, by its plain data. The answers in there are those of its cells.
    return digest((kind, arguments if kind == "set" else KINDS[kind].describe(*arguments)))


def _polyhedron(polyhedron: Polyhedron, *options: Any) -> object:
    """The names of the coordinates, and the order and scale of the rows, do not matter."""

    def rays(rows: Rows) -> object:
        return sorted(set(map(primitive, rows)))

    def lines(rows: Rows) -> object:
        return rays(tuple(max(line, negated(line)) for line in rows))

    return (
        polyhedron.ambient_dimension,
        *map(rays, (polyhedron.inequalities, polyhedron.strict, polyhedron.excluded_faces)),
        *map(lines, (polyhedron.equations, polyhedron.lines)),
        sorted(set(polyhedron.congruences)),
        None if polyhedron.generators is None else rays(polyhedron.generators),
        *options,
    )


def _point(size: int) -> list[int]:
    return [int.from_bytes(sha256(b"%d" % place).digest()) for place in range(size)]


def _weighted(polyhedron: Polyhedron, weight: Any, *options: int) -> object:
    """A weight, too, is known by its value at one point."""
    point = (1, *_point(polyhedron.ambient_dimension))
    value = sum(
        c * prod(pow(dot(form, point), k, _FIELD) for form, k in product) for product, c in weight.items()
    )
    return _polyhedron(polyhedron, value % _FIELD, *map(int, options))


def _function(
    names: Sequence[str], eliminated: Sequence[int], nonnegative: Sequence[int], terms: "list[Quotient]"
) -> object:
    """The field, the operators, and the function's value at one point, which no way of writing it changes."""
    point = _point(len(names))

    def value(monomials: "Monomials") -> int:
        return sum(
            c.numerator
            * pow(c.denominator, -1, _FIELD)
            * prod(pow(x, e, _FIELD) for x, e in zip(point, exponent) if e)
            for exponent, c in monomials
        )

    total = sum(
        value(numerator.monomials()) * prod(pow(value(factor), -k, _FIELD) for factor, k in denominator)
        for numerator, denominator in terms
    )
    return names, eliminated, nonnegative, total % _FIELD


def _write_count(count: int | float) -> Any:
    return None if count == inf else plain(count)


def _read_count(field: Any) -> int | float:
    return inf if field is None else integer(field)


def _write_series(series: "EhrhartSeries") -> Any:
    numerator, poles = series.lowest_terms()
    return plain((numerator, list(poles.items())))


def _read_series(fields: Any) -> "EhrhartSeries":
    from flint import fmpz_poly

    from ehrhart.series import EhrhartSeries

    return EhrhartSeries.over_poles(fmpz_poly(list(row(fields[0]))), dict(fields[1]))


def _read_series_by_degree(fields: Any) -> "EhrhartSeries":
    from ehrhart.series_by_degree import SeriesByDegree

    return SeriesByDegree.of(_read_series(fields), integer(fields[2]))


def _write_quotients(quotients: "list[Quotient]") -> Any:
    def written(monomials: "Monomials") -> object:
        return [(exponent, c.numerator, c.denominator) for exponent, c in monomials]

    return plain(
        [
            (len(top.shift), written(top.monomials()), [(written(factor), k) for factor, k in bottom])
            for top, bottom in quotients
        ]
    )


def _read_quotients(fields: Any) -> "list[Quotient]":
    from ehrhart.algebra.laurent import Laurent, Quotient

    def read(monomials: Any) -> "Monomials":
        return tuple(
            (row(e), integer(p) if q == 1 else Fraction(integer(p), integer(q))) for e, p, q in monomials
        )

    return [
        Quotient(Laurent.of(read(top), size), tuple((read(factor), integer(k)) for factor, k in bottom))
        for size, top, bottom in fields
    ]


KINDS = {
    "count": Kind(
        lambda polyhedron, dilation, interior: _polyhedron(polyhedron, dilation, bool(interior)),
        _write_count,
        _read_count,
    ),
    "counts": Kind(
        lambda polytope, dilations, interior: _polyhedron(polytope, list(dilations), bool(interior)),
        plain,
        lambda counts: list(row(counts)),
    ),
    "series": Kind(
        lambda polytope, interior: _polyhedron(polytope, bool(interior)), _write_series, _read_series
    ),
    "weighted sum": Kind(_weighted, _write_count, _read_count),
    "weighted series": Kind(_weighted, _write_series, _read_series),
    "series by degree": Kind(
        lambda polyhedron, degree, weight: _weighted(polyhedron, weight, *degree),
        lambda series: [*_write_series(series), plain(series.shift)],
        _read_series_by_degree,
    ),
    "constant term": Kind(_function, _write_quotients, _read_quotients),
}
