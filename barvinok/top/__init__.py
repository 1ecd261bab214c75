"""The highest coefficients of an Ehrhart quasi-polynomial, for polytopes whose whole series is out of reach.

At a vertex, write the points by the slacks z of the d rows that are tight there. The slacks of the lattice points are
a coset of a sublattice of Z^d, so the cone's sum of exp(c.z) is a sum over the characters g of the quotient group:

    1 / index * sum over g of (a root of unity that depends on t) * prod_j 1 / (1 - g_j exp(c_j)).

The *support* of g is the set of the rows j with g_j != 1. Each of them takes away one order of the pole at c = 0, and
so one power of t. The K highest coefficients therefore need only the supports of fewer than K rows, and Barvinok's
decomposition sums those in fewer than K dimensions. K - 1 is called the *depth* here.
"""
