"""The unimodular cones whose points add up to the natural slacks of a support's rows."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from math import comb
from typing import NamedTuple

from flint import fmpz_mat

from barvinok.top.budget import Budget
from barvinok.top.periodic import lowest_terms
from barvinok.top.slacks import Coset, Slacks
from cones.decomposition.unimodular import signed_decomposition
from cones.integers import Row, Rows, dot, primitive
from cones.lattices.matrices import adjugate

# Supports of one size are taken from the easiest on. The cheapest of the last so many predicts each of the rest.
_SAMPLE = 3


class SlackCone(NamedTuple):
    """The points sum_i (f_i + n_i) rays_i for natural n_i, with a sign. Each f_i in [0, 1) is periodic in s."""

    sign: int
    rays: Rows
    starts: tuple[tuple[int, Row | None, int], ...]  # each f_i times the index, as `lowest_terms` writes it


class Decomposition(NamedTuple):
    lattice_index: int  # of the slacks among all integer vectors
    cones: list[SlackCone]


def decompositions(
    slacks: Slacks, supports: Iterable[Row], depth: int, budget: Budget
) -> dict[Row, Decomposition]:
    """For supports that are not empty. The largest come first, also in the result."""
    found = {}
    for size, run in groupby(sorted(supports, key=len, reverse=True), len):
        cosets = {support: slacks.coset(support) for support in run}
        # Finding a cone takes about as long as 2 size^2 terms, and it is evaluated at each of the support's points.
        overhead, costs = 2 * size**2 + comb(depth - 1, size - 1) * (depth + 1), []
        for support in sorted(cosets, key=lambda support: _difficulty(cosets[support])):
            inverse, index = adjugate(cosets[support].basis)
            found[support], before = Decomposition(index, []), budget.spent
            for cone in _cones(cosets[support], inverse, index):
                remainders = len({remainder for _, remainder, _ in cone.starts if remainder})
                budget.spend(overhead + comb(depth + remainders, depth))
                found[support].cones.append(cone)
            costs.append(budget.spent - before)
            if len(costs) >= _SAMPLE:
                budget.expect(min(costs[-_SAMPLE:]) * (len(cosets) - len(costs)))
    return found


def _difficulty(coset: Coset) -> int:
    """The index of the cone that is decomposed. The number of its pieces grows with that."""
    return abs(int(fmpz_mat(list(map(primitive, coset.basis))).det()))


# The slacks are z = B (y - v) with the apex v = -B^-1 (s drift + offset). In a unimodular cone with the normals w_i
# and the rays r_i, the lattice points are y = v + sum_i (f_i + n_i) r_i, where f_i is the fractional part of -w_i.v.
def _cones(coset: Coset, inverse: Rows, index: int) -> Iterator[SlackCone]:
    drift, offset = ([dot(row, vector) for row in inverse] for vector in (coset.drift, coset.offset))

    @cache
    def start(normal: Row) -> tuple[int, Row | None, int]:
        return lowest_terms(dot(normal, drift), dot(normal, offset), index)

    @cache
    def slacks_of(ray: Row) -> Row:
        return tuple([dot(row, ray) for row in coset.basis])

    for sign, normals, rays in signed_decomposition(tuple(map(primitive, coset.basis))):
        yield SlackCone(sign, tuple(map(slacks_of, rays)), tuple(map(start, normals)))
