"""Sums over a polyhedron with parameters as nested sums, one variable after another.

This needs no linear program, no chamber and no cone, so it is the quick way for loop nests. It is not always
possible. The method is that of Pugh, "Counting solutions to Presburger formulas: how and why".
"""
