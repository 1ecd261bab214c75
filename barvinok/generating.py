"""The generating function of a polyhedron's lattice points."""

from barvinok.counting import count_rows
from barvinok.method import Method, require_polyhedron
from barvinok.polyhedron import Polyhedron
from cones.errors import UnboundedError
from cones.lattice_form import closed_dilate, lattice_form
from cones.lattices import rank
from ehrhart.short_sum import ShortSum, short_sum


def generating_function(polyhedron: Polyhedron) -> ShortSum:
    """The sum of x^p over the lattice points p, as a short sum of rational functions.

    The polyhedron may be unbounded, but must not contain a line.

    >>> generating_function(Polyhedron(inequalities=[[-2, 1]]))
    x1**2/(1 - x1)
    """
    require_polyhedron(polyhedron)
    form = lattice_form(closed_dilate(polyhedron, 1))
    if form is not None and rank([row[1:] for row in form.rows]) < form.dimension:
        if form.step == 1 and count_rows(form.rows, form.dimension, 1, False, Method()):
            raise UnboundedError("the polyhedron contains a line, so its points' sum converges nowhere")
        form = None
    return short_sum(form, polyhedron.names)
