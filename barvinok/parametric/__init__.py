"""Counts of polyhedra with parameters, as piecewise quasi-polynomials.

The method is that of Verdoolaege, Seghir, Beyls, Loechner and Bruynooghe, "Counting integer points in
parametric polytopes using Barvinok's rational functions".
"""

from barvinok.parametric.counting import parametric_count
from barvinok.parametric.substitution import substituted

__all__ = ["parametric_count", "substituted"]
