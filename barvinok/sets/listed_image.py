"""A projection of a polytope with few lattice points, by listing them."""

from collections.abc import Sequence
from itertools import chain, islice, pairwise
from math import gcd

from barvinok.model.logic import FALSE, Condition, all_of, is_multiple
from barvinok.model.step_forms import Form, exact_quotient, variable
from barvinok.sets.intervals import between, outside_gaps
from barvinok.sets.projection import Constraint, matrix_of
from cones.enumeration.coordinates import fitted
from cones.enumeration.lines import LineSearch
from cones.forms.lattice_form import form_of_rows
from cones.integers import Rows, negated, unit_rows
from cones.lattices.matrices import multiplied, transposed
from cones.rows import tightened

# The search is given up when it has found no point for this many seconds. Other ways are then likely to be quicker.
PATIENCE_SECONDS = 2.0


def listed_image(
    inequalities: Sequence[Constraint], equations: Sequence[Constraint], most_points: int, most_intervals: int
) -> Condition | None:
    """The condition that the constraints have a solution; None if they have more points, or it has more intervals."""
    opposites = [Constraint(row.known.times(-1), negated(row.normal)) for row in equations]
    atoms, rows = matrix_of([*inequalities, *equations, *opposites])
    if (images := _images(rows, len(atoms), most_points)) is None:
        return None
    if not images:
        return FALSE
    # The images are numbered by their places in the least box around them.
    conditions: list[Condition] = []
    place, places, length = Form(0), [0] * len(images), 1
    for atom, column in zip(reversed(atoms), reversed(transposed(images))):
        low = min(column)
        step = gcd(*(entry - low for entry in column)) or 1
        value, last = variable(atom).shifted(-low), (max(column) - low) // step
        digit = exact_quotient(value, step)
        conditions += [is_multiple(value, step), between(digit, 0, last)]
        places = [before + length * ((entry - low) // step) for before, entry in zip(places, column)]
        place, length = place.plus(digit, length), length * (last + 1)
    gaps = [(a + 1, b) for a, b in pairwise([-1, *sorted(places), length]) if b > a + 1]
    return all_of([*conditions, outside_gaps(place, gaps)]) if len(gaps) <= most_intervals else None


def _images(rows: Rows, known: int, most_points: int) -> Rows | None:
    """The first `known` coordinates of the lattice points; None if there are more points, or they are hard to find."""
    used = [j for j, column in enumerate(zip(*rows)) if j <= known or any(column)]
    form = form_of_rows(tightened(tuple(row[j] for j in used) for row in rows), len(used) - 1)
    if form is None or form.step != 1:
        return ()
    if not form.outline.bounded:
        return None
    fitted_rows, chart = fitted(form)
    forms = multiplied(unit_rows(len(used))[: 1 + known], transposed(chart))
    stalls: list[float] = []

    def is_too_long(seconds: float) -> bool:
        stalls.extend([seconds] * (seconds > PATIENCE_SECONDS))
        return bool(stalls)

    points = chain.from_iterable(LineSearch(fitted_rows, form.dimension, forms).lines((), is_too_long))
    images = set(islice(points, most_points))
    return None if next(points, None) or stalls else tuple(image[1:] for image in images)
