"""The public `IntegerSet`."""

from collections.abc import Mapping
from typing import Any

from barvinok.model.sets import PresburgerSet
from barvinok.model.stored_sets import flattened, unflattened
from cones.polyhedron import Polyhedron


class IntegerSet(PresburgerSet):
    """A set of integer points that need not be convex: a union, a projection, or the images of a map.

    `parse`, `from_relations` and `barvinok.read` make one, and `count` and `lattice_points` take it. It prints in
    isl's syntax. If it was read from a polynomial, each point counts for the polynomial's value.

    Attributes:
        parameters: The names of the parameters. Those of a map end with the coordinates of its domain.

    >>> print(IntegerSet.parse("0 <= x <= 9, x != 4"))
    { [x] : x >= 0 and x <= 9 and x != 4 }
    """

    @classmethod
    def _of(cls, plain: PresburgerSet | Polyhedron) -> "IntegerSet":
        if isinstance(plain, Polyhedron):
            from barvinok.formats.presburger import polyhedron_as_set

            plain = polyhedron_as_set(plain)
        return cls(plain.parameters, plain.parts)

    @staticmethod
    def parse(text: str | bytes, format: str | None = None) -> "IntegerSet":
        """The set that some constraints, or the content of a file in any known format, describe.

        >>> IntegerSet.parse("[n] -> { [x] : exists i, j : x = 7i + 11j and 0 <= i, j < n }")
        <IntegerSet in x, with parameters n>
        """
        from barvinok.formats import parse

        return IntegerSet._of(parse(text, format, as_set=True))

    @staticmethod
    def from_relations(relations: Any, variables: Any = None) -> "IntegerSet":
        """The solutions of linear sympy relations and their logic, such as `[x >= 0, x < 9, Or(x < 2, x > 5)]`.

        The coordinates are `variables`, and any other symbols are parameters. By default every symbol is
        a coordinate, in the order of the names.
        """
        from barvinok.formats.sympy_relations import read

        return IntegerSet._of(read(relations, variables, as_set=True))

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the coordinates, without the parameters. Of a union of several spaces, it has those of all."""
        return tuple(dict.fromkeys(name for part in self.parts for name in part.coordinates))

    def at(self, values: Mapping[Any, int]) -> "IntegerSet":
        """The set with these values for some or all of its parameters.

        >>> print(IntegerSet.parse("{ [i] -> [j] : 0 <= j < i }").at({"i": 5}))
        { [j] : j >= 0 and j <= 4 }
        """
        from barvinok.model.set_substitution import set_at

        return IntegerSet._of(set_at(self, values))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.parameters, flattened(self.parts))

    def __str__(self) -> str:
        from barvinok.formats.set_writer import isl_text

        return isl_text(self)

    def __repr__(self) -> str:
        spaces = {(part.label, len(part.coordinates)) for part in self.parts}
        text = f"{len(spaces)} spaces" if len(spaces) > 1 else _listed(self.names) or "no coordinates"
        weighted = ", weighted" if any(part.weight is not None for part in self.parts) else ""
        parameters = f", with parameters {_listed(self.parameters)}" if self.parameters else ""
        return f"<IntegerSet in {text}{weighted}{parameters}>"


def _restored(parameters: tuple[str, ...], parts: Any) -> IntegerSet:
    """Pickles name this function, so its place and its arguments must stay."""
    return IntegerSet(parameters, unflattened(parts))


def _listed(names: tuple[str, ...]) -> str:
    return ", ".join(names if len(names) <= 4 else (names[0], "...", names[-1]))
