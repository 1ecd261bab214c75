"""Exact lattice-point counts, Ehrhart series and MacMahon constant terms."""

from barvinok.polyhedron import Polyhedron
from cones.errors import BarvinokError, CheckError, InputError, LimitError, UnboundedError

__version__ = "0.1.0"

__all__ = ["BarvinokError", "CheckError", "InputError", "LimitError", "Polyhedron", "UnboundedError"]
