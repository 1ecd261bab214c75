"""Extrapolation from the terms of one residue class, in powers of 1/sqrt(n)."""

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, arb_mat, fmpq


class Exponents(NamedTuple):
    """Of the shape n!^alpha rho^n exp(beta sqrt(n)) n^gamma, where rho is positive."""

    alpha: arb
    rho: arb
    beta: arb
    gamma: arb

    def logarithm(self, n: int) -> arb:
        x = arb(n)
        return (
            self.alpha * (x + 1).lgamma() + self.rho.log() * n + self.beta * x.sqrt() + self.gamma * x.log()
        )


def spread(places: range, number: int) -> list[int]:
    """So many of the places, from the first to the last, at nearly equal distances."""
    return [places[i * (len(places) - 1) // (number - 1)] for i in range(number)]


# log |a(n)| = alpha log n! + n log rho + beta sqrt(n) + gamma log n + a series in 1/sqrt(n). All of this is linear.
def estimated_exponents(terms: Sequence[fmpq], places: Sequence[int]) -> Exponents:
    """Those for which the formula, with as long a series as the places allow, is exact at the places."""
    rows = []
    for n in map(arb, places):
        series = [arb(1)]
        step = (places[-1] / n).sqrt()
        while len(series) < len(places) - 4:
            series.append(series[-1] * step)
        rows.append([(n + 1).lgamma(), n, n.sqrt(), n.log(), *series])
    values = arb_mat([[arb(abs(terms[n])).log()] for n in places])
    alpha, log_rho, beta, gamma = arb_mat(rows).solve(values, algorithm="approx").entries()[:4]
    return Exponents(alpha, log_rho.exp(), beta, gamma)


# Neville's scheme gives the value at 0 of the polynomial through the points (1/sqrt(n), log |a(n)/shape(n)|).
def extrapolated_constant(terms: Sequence[fmpq], places: Sequence[int], exponents: Exponents) -> arb:
    """The limit of |a(n)| over the shape."""
    points = [arb(n).rsqrt() for n in places]
    values = [arb(abs(terms[n])).log() - exponents.logarithm(n) for n in places]
    for gap in range(1, len(places)):
        values = [
            ((far * value - near * following) / (far - near)).mid()
            for near, far, value, following in zip(points, points[gap:], values, values[1:])
        ]
    return values[0].exp()
