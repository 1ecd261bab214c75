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
    from barvinok.api.operators import constant_term, partial_fractions
    from barvinok.api.polyhedra import (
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
    from barvinok.api.root_sums import dedekind_sum, root_sum
    from barvinok.api.scalar_products import scalar_product
    from barvinok.api.top_terms import top_coefficients
    from barvinok.api.walks import unique_factorization, walks
    from barvinok.constant_terms.algebraic_series import AlgebraicSeries
    from barvinok.constant_terms.result import RationalSum
    from barvinok.constant_terms.truncated_series import TruncatedSeries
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
    from barvinok.scalar_products.result import ScalarProduct
    from barvinok.top.result import TopCoefficients
    from ehrhart.errors import SeriesTooLarge
    from ehrhart.quasipolynomial import QuasiPolynomial
    from ehrhart.series import EhrhartSeries
    from ehrhart.short_sum import ShortSum
    from ehrhart.weighted_series import WeightedSeries

__version__ = _VERSION

_HOMES = {
    "AlgebraicSeries": "barvinok.constant_terms.algebraic_series",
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
    "ScalarProduct": "barvinok.scalar_products.result",
    "SeriesTooLarge": "ehrhart.errors",
    "ShortSum": "ehrhart.short_sum",
    "SymmetryGroup": "barvinok.questions.symmetry_group",
    "TopCoefficients": "barvinok.top.result",
    "TruncatedSeries": "barvinok.constant_terms.truncated_series",
    "WeightedSeries": "ehrhart.weighted_series",
    "choices": "barvinok.option_values",
    "constant_term": "barvinok.api.operators",
    "count": "barvinok.api.polyhedra",
    "dedekind_sum": "barvinok.api.root_sums",
    "ehrhart_series": "barvinok.api.polyhedra",
    "ehrhart_terms": "barvinok.api.polyhedra",
    "estimate": "barvinok.api.polyhedra",
    "generating_function": "barvinok.api.polyhedra",
    "hilbert_series": "barvinok.api.polyhedra",
    "lattice_points": "barvinok.api.polyhedra",
    "partial_fractions": "barvinok.api.operators",
    "plot": "barvinok.pictures",
    "prepare": "barvinok.api.polyhedra",
    "read": "barvinok.files",
    "read_all": "barvinok.files",
    "root_sum": "barvinok.api.root_sums",
    "scalar_product": "barvinok.api.scalar_products",
    "symmetries": "barvinok.api.polyhedra",
    "top_coefficients": "barvinok.api.top_terms",
    "unique_factorization": "barvinok.api.walks",
    "vector_partition_function": "barvinok.api.polyhedra",
    "volume": "barvinok.api.polyhedra",
    "walks": "barvinok.api.walks",
    "write": "barvinok.files",
}

__all__ = [
    "AlgebraicSeries",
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
    "ScalarProduct",
    "SeriesTooLarge",
    "ShortSum",
    "SymmetryGroup",
    "TopCoefficients",
    "TruncatedSeries",
    "UnboundedError",
    "WeightedSeries",
    "choices",
    "constant_term",
    "count",
    "dedekind_sum",
    "ehrhart_series",
    "ehrhart_terms",
    "estimate",
    "families",
    "generating_function",
    "hilbert_series",
    "lattice_points",
    "partial_fractions",
    "plot",
    "prepare",
    "read",
    "read_all",
    "root_sum",
    "scalar_product",
    "symmetries",
    "top_coefficients",
    "unique_factorization",
    "vector_partition_function",
    "volume",
    "walks",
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
