"""Exact geometry: polyhedra, lattices, vertex cones and their decompositions. Internal to `barvinok`."""
