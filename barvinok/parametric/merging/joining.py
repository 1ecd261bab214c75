"""Joins neighbouring cells whose union is convex, if one formula is right on both."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from math import prod

from flint import fmpq

from barvinok.parametric.intervals import MAX_COMPARED, Factors
from barvinok.parametric.merging.cutting import Cutout
from barvinok.parametric.merging.zones import MAX_SLICES, Zone, zone_of
from cones.integers import Row, Rows
from cones.rows import complement
from ehrhart.algebra.steps import StepPolynomial, add_terms

# A thin patch is compared with neighbours of other formulas only if at most this many patches lie across the wall.
# Otherwise the comparisons would grow with the square of the number of patches.
MAX_NEIGHBOURS = 24


class Patch:
    """A formula on the lattice points of a cell that satisfy some congruences. Without factors it is infinite."""

    def __init__(self, cell: Cutout, congruences: Rows, factors: Factors, names: tuple[str, ...]) -> None:
        self.cell, self.congruences, self.factors, self.names = cell, congruences, factors, names

    @cached_property
    def zone(self) -> Zone | None:
        return zone_of(self.cell, self.congruences, self.names)

    @cached_property
    def fingerprint(self) -> int | None:
        """The formula's value at one point without a pattern. It only tells which formulas are worth comparing."""
        point = tuple(pow(48271, j + 2, 2**31 - 1) for j in range(len(self.names)))
        return int(self.value(point).floor()) if self.factors else None

    @cached_property
    def is_thin(self) -> bool:
        most = MAX_COMPARED if len(self.names) == 1 else MAX_SLICES
        most *= max((row[-1] for row in self.congruences), default=1)
        return any((top := self.cell.top(row)) is not None and top < most for row in self.cell.walls)

    @cached_property
    def sample(self) -> tuple[Row, fmpq] | None:
        """A point of the patch and the value there, if one is easily found."""
        if self.zone is None or self.zone.cell.inner_point is None:
            return None
        point = self.zone.lattice.point(self.zone.cell.inner_point)
        return point, self.value(point)

    def value(self, point: Row) -> fmpq:
        self.cell.work.spend(sum(10 + 5 * len(factor.terms) for factor in self.factors))
        return prod((factor(point) for factor in self.factors), start=fmpq(1))

    def accepts(self, other: "Patch") -> bool:
        """Whether the other's formula is plainly right here too."""
        if self.zone is None:
            return True
        if not self.factors or not other.factors:
            return not self.factors and not other.factors
        if [factor.terms for factor in self.factors] == [factor.terms for factor in other.factors]:
            return True
        if self.sample is not None and other.value(self.sample[0]) != self.sample[1]:
            return False
        difference = dict(self.cell.work.expanded(self.factors))
        add_terms(difference, self.cell.work.expanded(other.factors), -1)
        return self.zone.is_plainly_zero(StepPolynomial(difference, self.factors[0].floors))


def joined_patches(patches: Iterable[Patch]) -> list[Patch]:
    """The same function in fewer patches. Their formulas must have the same floors."""
    kept: dict[Patch, None] = {}
    on_wall: dict[tuple[Rows, Row], dict[Patch, None]] = defaultdict(dict)

    def union_with_a_neighbour(patch: Patch) -> Patch | None:
        for wall in patch.cell.walls:
            others = on_wall.get((patch.congruences, across := complement(wall)), {})
            patch.cell.work.spend(3 + len(others))
            are_few = len(others) <= MAX_NEIGHBOURS
            for other in others:
                if patch.fingerprint == other.fingerprint or (are_few and (patch.is_thin or other.is_thin)):
                    if (union := _union(patch, other, wall, across)) is None:
                        continue
                    del kept[other]
                    for row in other.cell.walls:
                        del on_wall[other.congruences, row][other]
                    return union
        return None

    for patch in patches:
        while (union := union_with_a_neighbour(patch)) is not None:
            patch = union
        kept[patch] = None
        for row in patch.cell.walls:
            on_wall[patch.congruences, row][patch] = None
    return list(kept)


def _union(one: Patch, other: Patch, wall: Row, across: Row) -> Patch | None:
    """One patch for two that lie on both sides of a wall, if there is one."""
    sides = ((one.cell, other.cell, wall), (other.cell, one.cell, across))
    for own, opposite, between in sides:
        for row in own.walls:
            if row != between and opposite.side(row) < 0:
                return None
    shared = [row for own, opposite, _ in sides for row in own.walls if opposite.side(row) > 0]
    broken = [[row for row in own.walls if not opposite.side(row)] for own, opposite, _ in sides]
    # The shared rows hold on both cells. They describe the union if each side of the wall then has no other points.
    hull = Cutout.of(dict.fromkeys(shared), len(wall), one.cell.work)
    if hull is None:
        return None
    for (_, _, between), rows in zip(sides, broken):
        if rows and (half := hull.cut(between)) is not None and any(half.side(row) < 1 for row in rows):
            return None
    # The formula of the wider patch is tried first.
    for wide, narrow in ((one, other), (other, one))[:: -1 if one.is_thin and not other.is_thin else 1]:
        if narrow.accepts(wide):
            return Patch(hull, one.congruences, wide.factors, one.names)
    return None
