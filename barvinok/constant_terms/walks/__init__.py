"""Lattice walks with any steps: their numbers, and their generating functions."""
