"""The lattice points themselves: listed, numbered, drawn at random, and optimized over."""

from barvinok.points.sequence import LatticePoints, lattice_points

__all__ = ["LatticePoints", "lattice_points"]
