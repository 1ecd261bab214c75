"""The kernel and the plain algorithm on rows just as they are: no basis reduction, no blocks and no planner."""

from cones.integers import unit_rows
from cones.lattice_form import LatticeForm
from cones.outline import outline
from cones.point_bound import PointBound
from ehrhart.dual_cones import count_problem, series_problem
from ehrhart.jobs import Settings
from ehrhart.passes import weighted_count
from ehrhart.series_pass import quasipolynomial_series
from ehrhart.short_sum import short_sum
from ehrhart.slack_limit import value_at_one

# Each side, decomposed all the way, as far as the cost model says, and as little as is allowed.
WAYS = [
    {"side": side, "max_leaf_index": index}
    for side in ("dual", "primal", "either")
    for index in (1, None, 1 << 15)
]


def raw_form(polytope, source="cdd"):
    """Of a full-dimensional polytope that is given by inequalities."""
    rows, size = tuple(row for row in polytope.inequalities if any(row[1:])), polytope.ambient_dimension
    return LatticeForm(rows, unit_rows(size + 1), outline(rows, size, source))


def kernel_count(form, scale=1, **settings):
    return weighted_count(count_problem(form, scale), PointBound(form)(abs(scale)), Settings(**settings))


def kernel_series(form, **settings):
    return quasipolynomial_series(series_problem(form), PointBound(form), Settings(**settings))


def plain_count(form):
    return value_at_one(short_sum(form, ("x",) * form.dimension))
