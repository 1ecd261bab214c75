"""The sets that users pass in: our own, islpy's, sympy's conditions, and text in isl's syntax."""

import re
from typing import TYPE_CHECKING

from barvinok import formats
from barvinok.formats.detection import ISL_START
from barvinok.model.arguments import require_polyhedron
from cones.errors import InputError
from cones.polyhedron import Polyhedron

if TYPE_CHECKING:
    from barvinok.formats import AnySet

# The classes of islpy that print as what they mean. An affine function, say, prints as a map, but is a weight.
_ISL_CLASSES = frozenset(
    (
        *("Point", "BasicSet", "Set", "UnionSet", "BasicMap", "Map", "UnionMap"),
        *("MultiAff", "PwMultiAff", "UnionPwMultiAff", "QPolynomial", "PwQPolynomial", "UnionPwQPolynomial"),
    )
)


def polyhedron_or_set(value: object) -> "AnySet":
    """Neither islpy nor sympy is imported to recognise its objects."""
    if isinstance(value, Polyhedron):
        return value
    if isinstance(value, str):
        is_isl = "{" in value and "}" in value and re.search(ISL_START, value.replace("\t", " "))
        return formats.parse(value, "isl") if is_isl else require_polyhedron(value)
    for kind in type(value).__mro__:
        package = str(kind.__module__).partition(".")[0]
        if package == "islpy":
            if kind.__name__ not in _ISL_CLASSES:
                raise InputError(
                    f"expected a set, a map or a quasi-polynomial of islpy, not its {kind.__name__}"
                )
            return formats.parse(str(value), "isl")
        if package == "sympy" and kind.__name__ in ("Relational", "BooleanFunction", "BooleanAtom"):
            from barvinok.formats import sympy_relations

            return sympy_relations.read(value, None)
    from barvinok.model.sets import PresburgerSet

    return value if isinstance(value, PresburgerSet) else require_polyhedron(value)
