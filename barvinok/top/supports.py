"""The small sets of rows that are supports of characters, or unions of such. All other sets add nothing."""

from collections.abc import Callable, Hashable, Sequence
from functools import cache
from itertools import chain, combinations
from math import comb, prod
from typing import TypeVar

from barvinok.top.budget import Budget
from cones.integers import Row, Rows, times, unit_rows
from cones.lattices.matrices import adjugate, column_basis, hermite_basis, missing_unit_vectors, transposed

_Subgroup = TypeVar("_Subgroup", bound=Hashable)
_Element = TypeVar("_Element")

# So many sets of a cone's rows are looked up faster than the cone's group is found.
_FEW_SETS = 2000
# The test of one set, or one step of the search through subgroups, takes about as long as so many terms.
_TERMS_PER_TEST = 20


# The characters that are 1 outside a set J are those of the quotient by the subgroup that the other rows generate.
# For a knapsack these subgroups are the gcds of its weights, and this is the poset of Baldoni, Berline, De Loera,
# Dutra, Köppe and Vergne, "Coefficients of Sylvester's denumerant".
def supports_by_subgroups(
    elements: Sequence[_Element],
    trivial: _Subgroup,
    extended: Callable[[_Subgroup, _Element], _Subgroup],
    depth: int,
    budget: Budget,
) -> list[Row]:
    """For each subgroup that all but at most `depth` of the elements generate, the places of those outside it."""
    fewest_left_out = {trivial: 0}
    for element in elements:
        budget.expect(_TERMS_PER_TEST * len(fewest_left_out))
        before, fewest_left_out = fewest_left_out, {}
        for subgroup, left_out in before.items():
            for successor, number in ((extended(subgroup, element), left_out), (subgroup, left_out + 1)):
                if number < fewest_left_out.get(successor, depth + 1):
                    fewest_left_out[successor] = number
    outside = (
        tuple(j for j, element in enumerate(elements) if extended(subgroup, element) != subgroup)
        for subgroup in fewest_left_out
    )
    return list(outside)


class ConeSupports:
    """Finds the supports in the simplicial cones of one polytope, whose rows have these normals."""

    def __init__(self, normals: Rows, depth: int, budget: Budget) -> None:
        self._normals, self._depth, self._budget = normals, depth, budget
        # Whether a set is a support depends on its own rows alone, and many cones share them.
        self._index, self._is_support = cache(self._index_of), cache(self._needs_every_row)

    def __call__(self, rows: Row, index: int) -> list[Row]:
        """The supports among these ascending numbers of rows, whose determinant is the index or its negative."""
        if index == 1 or not self._depth:
            return [()]
        sizes = range(min(self._depth, len(rows)) + 1)
        sets = sum(comb(len(rows), size) for size in sizes)
        if sets > _FEW_SETS:
            normals = [self._normals[row] for row in rows]
            generators = missing_unit_vectors(normals)
            # With r generators, the search meets about so many subgroups at each row.
            if comb(len(generators) + self._depth, self._depth) * len(rows) < sets:
                places = self._by_subgroups(normals, generators)
                return [tuple(rows[j] for j in support) for support in places]
            self._budget.expect(_TERMS_PER_TEST * sets)
        return list(filter(self._is_support, chain.from_iterable(combinations(rows, size) for size in sizes)))

    # The rows of W^-1 at the generators generate the characters, as vectors modulo Z^d. So the columns of those
    # rows, times the index and modulo it, stand for the unit slacks in the group.
    def _by_subgroups(self, normals: Sequence[Row], generators: Rows) -> list[Row]:
        inverse, index = adjugate(normals)
        elements = transposed([inverse[unit.index(1)] for unit in generators])
        trivial = tuple(times(index, unit) for unit in unit_rows(len(generators)))
        return supports_by_subgroups(
            elements,
            trivial,
            lambda basis, element: hermite_basis((*basis, element)),
            self._depth,
            self._budget,
        )

    def _index_of(self, rows: Row) -> int:
        """The number of characters that are 1 outside these rows."""
        basis = column_basis([self._normals[row] for row in rows])
        return prod(row[j] for j, row in enumerate(basis))

    def _needs_every_row(self, rows: Row) -> bool:
        index = self._index(rows)
        return all(self._index(rows[:j] + rows[j + 1 :]) < index for j in range(len(rows)))
