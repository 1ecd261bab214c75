"""The natural solutions of one equation or inequality with positive weights. They need no lattice form."""

from collections.abc import Iterator
from math import gcd
from random import Random
from typing import NamedTuple

from flint import fmpq

from barvinok.model.question import Question
from barvinok.top.budget import Budget
from barvinok.top.slacks import Corner, Coset, Quotient
from barvinok.top.supports import supports_by_subgroups
from cones.integers import Row, dot, negated, primitive, times
from cones.lattices.matrices import solution_lattice, transposed


class Knapsack(NamedTuple):
    """The natural z with weights . z = total s - taken, where s = t / step. The weights have no common factor."""

    weights: Row
    total: int
    taken: int
    step: int

    @classmethod
    def of(cls, question: Question, seed: int) -> "Knapsack | None":
        """None unless the rows are written as those of a knapsack. A positive seed shuffles the weights."""
        polyhedron, size = question.polyhedron, question.polyhedron.ambient_dimension
        if question.is_weighted or polyhedron.generators is not None or polyhedron.congruences:
            return None
        is_open = dict.fromkeys(map(primitive, polyhedron.inequalities), question.interior)
        is_open |= dict.fromkeys(map(primitive, question.open_faces), True)
        signs = {row.index(1): row for row in is_open if row.count(0) == size and 1 in row[1:]}
        others = list(is_open.keys() - signs.values())
        if not size or len(signs) < size or len(others) + len(polyhedron.equations) != 1:
            return None
        row = (
            others[0] if others else primitive(max(polyhedron.equations[0], negated(polyhedron.equations[0])))
        )
        if row[0] <= 0 or max(row[1:]) >= 0:
            return None
        # The slack of an inequality is one more unknown, of the weight 1.
        items = [(-row[j], is_open[signs[j]]) for j in range(1, size + 1)] + [(1, is_open[r]) for r in others]
        if seed:
            Random(seed).shuffle(items)
        weights, flags = zip(*items)
        return cls(primitive(weights), row[0], dot(primitive(weights), flags), gcd(*weights))


class KnapsackSlacks(NamedTuple):
    knapsack: Knapsack
    depth: int
    budget: Budget

    # The count is the coefficient of q^n in 1 / prod_j (1 - q^(a_j)), and so minus the sum of the residues of
    # q^(-n - 1) times that at the roots of unity g. With q = g exp(x), all the vertices act as one corner.
    def corners(self, attempt: int) -> Iterator[Corner]:
        weights, total, taken, _ = self.knapsack
        supports = supports_by_subgroups(weights, 0, gcd, self.depth, self.budget)
        yield Corner(tuple(range(len(weights))), [Quotient(fmpq(-1), -1, -total, taken, weights)], supports)

    # The other unknowns, as integers, make up any multiple of the gcd of their weights.
    def coset(self, rows: Row) -> Coset:
        weights, total, taken, _ = self.knapsack
        modulus = gcd(*(weight for j, weight in enumerate(weights) if j not in rows))
        congruence = (-1, *(weights[j] for j in rows), modulus)
        unit, *basis = (row[1:] for row in solution_lattice((), [congruence], len(rows) + 1))
        return Coset(transposed(basis), times(total, unit), times(-taken, unit))
