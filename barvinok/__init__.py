"""Exact lattice-point counts, Ehrhart series and MacMahon constant terms.

The names in `__all__` are the public interface. Each is imported when it is first used: start-up is most of a
small job.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from barvinok import installation as _installation  # noqa: F401 (it must run before `cones` is imported)
from barvinok.model.version import VERSION as _VERSION
from cones.errors import BarvinokError, CheckError, InputError, LimitError, UnboundedError

if TYPE_CHECKING:
    from barvinok import families
    from barvinok.api import (
        constant_term,
        count,
        ehrhart_series,
        ehrhart_terms,
        estimate,
        generating_function,
        hilbert_series,
        lattice_points,
        prepare,
        symmetries,
        vector_partition_function,
        volume,
    )
    from barvinok.constant_terms.result import RationalSum
    from barvinok.files import Entry, read, read_all, write
    from barvinok.integer_set import IntegerSet
    from barvinok.long_runs.estimate import Estimate
    from barvinok.model.options import Options
    from barvinok.option_values import choices
    from barvinok.parametric.piecewise import PiecewiseQuasiPolynomial
    from barvinok.pictures import plot
    from barvinok.points.sequence import LatticePoints
    from barvinok.polyhedron import Polyhedron
    from barvinok.questions.prepared import PreparedCounter
    from barvinok.questions.symmetry_group import SymmetryGroup
    from ehrhart.errors import SeriesTooLarge
    from ehrhart.quasipolynomial import QuasiPolynomial
    from ehrhart.series import EhrhartSeries
    from ehrhart.short_sum import ShortSum
    from ehrhart.weighted_series import WeightedSeries

__version__ = _VERSION

_HOMES = {
    "EhrhartSeries": "ehrhart.series",
    "Entry": "barvinok.files",
    "Estimate": "barvinok.long_runs.estimate",
    "IntegerSet": "barvinok.integer_set",
    "LatticePoints": "barvinok.points.sequence",
    "Options": "barvinok.model.options",
    "PiecewiseQuasiPolynomial": "barvinok.parametric.piecewise",
    "Polyhedron": "barvinok.polyhedron",
    "PreparedCounter": "barvinok.questions.prepared",
    "QuasiPolynomial": "ehrhart.quasipolynomial",
    "RationalSum": "barvinok.constant_terms.result",
    "SeriesTooLarge": "ehrhart.errors",
    "ShortSum": "ehrhart.short_sum",
    "SymmetryGroup": "barvinok.questions.symmetry_group",
    "WeightedSeries": "ehrhart.weighted_series",
    "choices": "barvinok.option_values",
    "constant_term": "barvinok.api",
    "count": "barvinok.api",
    "ehrhart_series": "barvinok.api",
    "ehrhart_terms": "barvinok.api",
    "estimate": "barvinok.api",
    "generating_function": "barvinok.api",
    "hilbert_series": "barvinok.api",
    "lattice_points": "barvinok.api",
    "plot": "barvinok.pictures",
    "prepare": "barvinok.api",
    "read": "barvinok.files",
    "read_all": "barvinok.files",
    "symmetries": "barvinok.api",
    "vector_partition_function": "barvinok.api",
    "volume": "barvinok.api",
    "write": "barvinok.files",
}

__all__ = [
    "BarvinokError",
    "CheckError",
    "EhrhartSeries",
    "Entry",
    "Estimate",
    "InputError",
    "IntegerSet",
    "LatticePoints",
    "LimitError",
    "Options",
    "PiecewiseQuasiPolynomial",
    "Polyhedron",
    "PreparedCounter",
    "QuasiPolynomial",
    "RationalSum",
    "SeriesTooLarge",
    "ShortSum",
    "SymmetryGroup",
    "UnboundedError",
    "WeightedSeries",
    "choices",
    "constant_term",
    "count",
    "ehrhart_series",
    "ehrhart_terms",
    "estimate",
    "families",
    "generating_function",
    "hilbert_series",
    "lattice_points",
    "plot",
    "prepare",
    "read",
    "read_all",
    "symmetries",
    "vector_partition_function",
    "volume",
    "write",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "families":
            return import_module("barvinok.families")
        if name not in _HOMES:
            raise AttributeError(f"module 'barvinok' has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(_HOMES[name]), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
