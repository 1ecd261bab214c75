"""Generalized Dedekind sums: a rational function summed over roots of unity. See section 2-4b of Xin's thesis.

In this package the variable x that runs through the roots is at place 0, and the kept variables follow it. So a
binomial that holds x is 1 - c x^a y^e with a > 0. Results are in the kept variables alone.
"""
