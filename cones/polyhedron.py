"""A rational polyhedron and the lattice to count in, as integer rows."""

from functools import cached_property

from cones import cddlib
from cones.integers import Rows


class Polyhedron:
    """The intersection of some constraints with, if `generators` is not None, the hull of generators.

    A constraint (b, a) says that b + a.x is >= 0, = 0 or > 0; a congruence (b, a, m) that m divides b + a.x.
    Dilation by t multiplies every b by t. A generator (q, v) is the point v/q, or a ray if q = 0, and a line
    is (0, v). `excluded_faces` are strict inequalities for the Ehrhart series and weak ones otherwise.
    """

    def __init__(
        self,
        names: tuple[str, ...],
        inequalities: Rows = (),
        equations: Rows = (),
        strict: Rows = (),
        congruences: Rows = (),
        generators: Rows | None = None,
        lines: Rows = (),
        excluded_faces: Rows = (),
    ) -> None:
        self.names = names
        self.inequalities = inequalities
        self.equations = equations
        self.strict = strict
        self.congruences = congruences
        self.generators = generators
        self.lines = lines
        self.excluded_faces = excluded_faces

    @property
    def ambient_dimension(self) -> int:
        return len(self.names)

    @cached_property
    def halfspaces(self) -> tuple[Rows, Rows]:
        """All weak inequalities and all equations, those of the generators' hull included."""
        inequalities = self.inequalities + self.excluded_faces
        if self.generators is None:
            return inequalities, self.equations
        if not any(row[0] for row in self.generators):
            return ((-1,) + (0,) * self.ambient_dimension,), ()
        facets, equations = cddlib.halfspaces(self.generators, self.lines)
        return facets + inequalities, equations + self.equations
