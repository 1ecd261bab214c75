"""Scalar products of symmetric functions, as differential equations in t (Chyzak, Mishna and Salvy).

A polynomial is an `fmpq_mpoly` in t and the power sums p1, ..., pk, in the ring that `symmetric.ring(k)` gives.
An equation is a list of `fmpz_poly`, whose entry i multiplies the i-th derivative. The entries have no common
factor, and the last one has a positive leading coefficient. The terms of a series are n! times its coefficients.
"""
