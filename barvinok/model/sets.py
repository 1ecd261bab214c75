"""Sets of integer points that need not be convex, as readers return them."""

from typing import NamedTuple

from barvinok.model.logic import Condition
from barvinok.model.step_forms import Form
from ehrhart.algebra.polynomial import Polynomial


class StepWeight(NamedTuple):
    """A polynomial in the values of some step forms, over a positive divisor.

    The polynomial's own forms are rows on (1, arguments).
    """

    arguments: tuple[Form, ...]
    polynomial: Polynomial
    divisor: int = 1


class Part(NamedTuple):
    """The integer values of the coordinates that satisfy a condition. Each counts for its weight, or else for 1.

    The condition's free variables, and the weight's, are among the coordinates and the parameters of the whole set.
    """

    label: str  # the S of isl's S[i, j]; it may be empty
    coordinates: tuple[str, ...]
    condition: Condition
    weight: StepWeight | None = None


class PresburgerSet:
    """Parts whose counts add up.

    Parts without weights lie in different spaces: they differ in their label or in their number of coordinates. A map
    is the set of the images of a point, whose coordinates are the last parameters.
    """

    def __init__(self, parameters: tuple[str, ...], parts: tuple[Part, ...]) -> None:
        self.parameters = parameters
        self.parts = parts
