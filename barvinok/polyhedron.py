"""The public `Polyhedron`: users' data as the plain rows of `cones`, with ways to make one."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import cones.polyhedron
from barvinok.model.arguments import not_convex, require_polyhedron
from barvinok.model.arrays import exact_matrix, exact_vector
from barvinok.model.polyhedra import polyhedron_of
from cones.errors import InputError, UnboundedError
from cones.faces import cddlib
from cones.integers import Number


class Polyhedron(cones.polyhedron.Polyhedron):
    """A polyhedron with rational coefficients. It is the set of points that satisfy all the arguments.

    A matrix is a nested list, a numpy array or a scipy.sparse array, and holds integers or fractions. Below, a.x
    stands for a1 x1 + ... + an xn.

    Args:
        inequalities: Rows `[b, a1, ..., an]` that say b + a.x >= 0.
        equations: Rows that say b + a.x = 0.
        strict: Rows that say b + a.x > 0.
        congruences: Rows `[b, a1, ..., an, m]` that say b + a.x = 0 modulo m.
        nonnegative: Whether every coordinate is at least 0.
        vertices: Points whose convex hull is taken. They need not all be vertices of it.
        rays: Directions in which that hull is extended without end. Without `vertices`, they start at the origin.
        lines: Directions in which it is extended both ways.
        excluded_faces: Rows that say b + a.x > 0 for the Ehrhart series and b + a.x >= 0 otherwise, as in Normaliz.
        names: The names of the coordinates. The default is x1, ..., xn.
        parameters: The names of the last coordinates, if those are parameters and not to be counted.
        ambient_dimension: The number of coordinates. It is needed only if there is no row to show it.

    >>> Polyhedron(inequalities=[[3, -1, -1]], nonnegative=True)
    <Polyhedron in x1, x2: 3 inequalities>
    """

    def __init__(
        self,
        *,
        inequalities: Any = None,
        equations: Any = None,
        strict: Any = None,
        congruences: Any = None,
        nonnegative: bool = False,
        vertices: Any = None,
        rays: Any = None,
        lines: Any = None,
        excluded_faces: Any = None,
        names: Sequence[str] | None = None,
        parameters: Sequence[str] = (),
        ambient_dimension: int | None = None,
    ) -> None:
        rows = polyhedron_of(
            inequalities=inequalities,
            equations=equations,
            strict=strict,
            congruences=congruences,
            nonnegative=nonnegative,
            vertices=vertices,
            rays=rays,
            lines=lines,
            excluded_faces=excluded_faces,
            names=names,
            parameters=parameters,
            ambient_dimension=ambient_dimension,
        )
        vars(self).update(vars(rows))

    @classmethod
    def _of(cls, rows: cones.polyhedron.Polyhedron) -> "Polyhedron":
        """The public face of the plain rows that the rest of the package works with."""
        polyhedron = cls.__new__(cls)
        vars(polyhedron).update(vars(rows))
        return polyhedron

    @classmethod
    def _convex(cls, found: object, advice: str) -> "Polyhedron":
        """What a reader has found. Any other set is refused with this advice."""
        if not isinstance(found, cones.polyhedron.Polyhedron):
            raise not_convex(advice)
        return cls._of(found)

    @classmethod
    def from_matrices(
        cls,
        A: Any = None,
        b: Any = None,
        A_eq: Any = None,
        b_eq: Any = None,
        *,
        nonnegative: bool = False,
        names: Sequence[str] | None = None,
    ) -> "Polyhedron":
        """The solutions of A x <= b and A_eq x = b_eq."""
        return cls(
            inequalities=_slack_rows(A, b, "A", "b"),
            equations=_slack_rows(A_eq, b_eq, "A_eq", "b_eq"),
            nonnegative=nonnegative,
            names=names,
        )

    @staticmethod
    def parse(text: str | bytes, format: str | None = None) -> "Polyhedron":
        """The polyhedron that some constraints, or the content of a file in any known format, describe.

        A set that is not convex is refused. `IntegerSet.parse` reads it.

        >>> Polyhedron.parse("x, y >= 0, 2x + 3y <= 12")
        <Polyhedron in x, y: 3 inequalities>
        """
        from barvinok.formats import parse

        return Polyhedron._convex(parse(text, format), "use IntegerSet.parse")

    @staticmethod
    def from_relations(relations: Any, variables: Any = None) -> "Polyhedron":
        """The solutions of linear sympy relations, such as `[x >= 0, x < 9, Eq(Mod(x, 3), 1)]`.

        The coordinates are `variables`, and any other symbols are parameters. By default every symbol is
        a coordinate, in the order of the names.
        """
        from barvinok.formats.sympy_relations import read

        return Polyhedron._convex(read(relations, variables), "use IntegerSet.from_relations")

    def at(self, values: Mapping[Any, int]) -> "Polyhedron":
        """The polyhedron with these values for some or all of its parameters.

        >>> Polyhedron.parse("[n] -> { [x] : 0 <= x <= n }").at({"n": 5})
        <Polyhedron in x: 2 inequalities>
        """
        from barvinok.model.substitution import substituted

        return Polyhedron._of(substituted(self, values))

    def vertices(self) -> list[tuple[Fraction, ...]]:
        """The vertices of the polytope's closure, in lexicographic order. It must be bounded.

        >>> Polyhedron.parse("0 <= 2x <= 3").vertices()
        [(Fraction(0, 1),), (Fraction(3, 2),)]
        """
        inequalities, equations = self.halfspaces
        points, lines = cddlib.generators(inequalities + self.strict, equations, self.ambient_dimension)
        if lines or not all(point[0] for point in points):
            raise UnboundedError("the polyhedron is unbounded, so it is not the hull of its vertices")
        return sorted(tuple(Fraction(entry, point[0]) for entry in point[1:]) for point in points)


def given_polyhedron(
    value: object, at: Mapping[Any, int] | None = None, *, may_have_parameters: bool = False
) -> cones.polyhedron.Polyhedron:
    """`require_polyhedron` for a user's argument, which may also be one convex set of islpy's, sympy's or in text."""
    if not isinstance(value, cones.polyhedron.Polyhedron):
        from barvinok.formats.objects import polyhedron_or_set

        value = polyhedron_or_set(value)
    return require_polyhedron(value, at, may_have_parameters=may_have_parameters)


def _slack_rows(matrix: Any, sides: Any, matrix_role: str, sides_role: str) -> list[list[Number]]:
    rows = exact_matrix(matrix, matrix_role)
    constants = [] if sides is None else exact_vector(sides, sides_role)
    if len(rows) != len(constants):
        raise InputError(f"{matrix_role} has {len(rows)} rows, but {sides_role} has {len(constants)} entries")
    return [[constant, *(-entry for entry in row)] for constant, row in zip(constants, rows)]
