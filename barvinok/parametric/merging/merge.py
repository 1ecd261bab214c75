"""Turns a sum of pieces into disjoint pieces."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import gcd, inf

from barvinok.parametric.family import lattice_of
from barvinok.parametric.intervals import Factors
from barvinok.parametric.merging.collecting import collected, has_points, occupied
from barvinok.parametric.merging.cutting import Cutout, weak_rows
from barvinok.parametric.merging.joining import Patch, joined_patches
from barvinok.parametric.merging.overlay import overlay
from barvinok.parametric.merging.residues import cosets_outside, residue_classes
from barvinok.parametric.merging.witnesses import solvable_domains
from barvinok.parametric.merging.work import Work
from barvinok.parametric.merging.zones import common_congruences, enclosing_congruences
from barvinok.parametric.pieces import Piece, everywhere, intersection
from barvinok.parametric.rewriting import Rewriter, pulled_back, whole_lattice
from cones.errors import LimitError
from cones.faces.incidence import members
from cones.integers import Row, Rows
from ehrhart.algebra.steps import Terms, add_terms, degree_of, monomial_count

# The work up to which a sum is merged without being asked. It takes some hundredths of a second, which a reader does
# not notice, and it is enough for about a dozen polygons.
CHEAP_WORK = 30_000
# With one parameter the work grows little faster than the number of summands. This much more is then allowed for
# each, which is about what a summand of a union of simplices or of a semigroup takes to compute.
WORK_PER_INTERVAL = 8000
# A merged formula is not preferred if it is more than four times as long as the sum, plus this many monomials and rows.
SHORT_FORMULA = 60


def pieces_if_cheap(names: tuple[str, ...], summands: Sequence[Piece]) -> list[Piece] | None:
    """The `disjoint_pieces`, if they are quickly found and are not much longer than the summands."""
    try:
        pieces = disjoint_pieces(
            names, summands, CHEAP_WORK + WORK_PER_INTERVAL * len(summands) * (len(names) == 1)
        )
    except LimitError:
        return None
    return pieces if _length(pieces) <= 4 * _length(summands) + SHORT_FORMULA else None


def disjoint_pieces(names: tuple[str, ...], summands: Sequence[Piece], budget: float = inf) -> list[Piece]:
    """The sum of `collected` pieces as disjoint ones, each of which has a lattice point."""
    if len(summands) < 2:
        return occupied(summands)
    work = Work(budget)
    plain, lone = [], []
    for piece in summands:
        if piece.witness is None or piece.witness.ambient_dimension == len(names):
            plain.append(piece)
        elif any(
            other is not piece and has_points(intersection(piece.domain, other.domain), work)
            for other in summands
        ):
            domains = (intersection(piece.domain, part) for part in solvable_domains(piece.witness, work))
            plain += collected(names, (Piece(domain, witness=everywhere(names)) for domain in domains))
        elif has_points(piece.domain, work):
            lone.append(piece)
    patches = [
        patch
        for each in residue_classes(plain, work)
        for patch in joined_patches(_Sum(names, each, work).patches())
    ]
    return [*filter(None, map(_piece, sorted(patches, key=_place))), *lone]


class _Sum:
    """Summands that are finite, or infinite on their whole domains."""

    def __init__(self, names: tuple[str, ...], summands: Sequence[Piece], work: Work) -> None:
        self._names, self._work, self._rewriter = names, work, Rewriter(whole_lattice(names))
        self._summands: list[Patch] = []
        for domain, factors, witness in summands:
            work.spend(50 + sum(10 * len(factor.terms) for factor in factors))
            congruences = common_congruences(domain.congruences, names)
            product = self._rewriter.tidy(factors) if witness is None else ()
            if congruences is not None and product is not None:
                rows = _aligned(weak_rows(domain), congruences, names)
                if (cell := Cutout.of(rows, 1 + len(names), work)) is not None:
                    self._summands.append(Patch(cell, congruences, product, names))
        self._infinite = sum(1 << i for i, summand in enumerate(self._summands) if not summand.factors)
        self._expansions: dict[int, Terms] = {}
        # For each system of congruences, the sum of the summands in the mask `_added` that have it.
        self._totals: dict[Rows, Terms] = defaultdict(dict)
        self._added = 0

    def patches(self) -> Iterator[Patch]:
        """The sum as disjoint patches."""
        summands = self._summands
        covering = sum(1 << i for i in members(self._infinite) if not summands[i].congruences)
        cells = list(overlay([each.cell for each in summands], covering, self._work)) if summands else []
        # A summand that meets no other is kept whole, however the others' walls have cut it.
        crowded = -1 if covering else 0
        for _, active in cells:
            crowded |= active if active.bit_count() > 1 else 0
        yield from (summand for i, summand in enumerate(summands) if not crowded >> i & 1)
        for cell, active in cells:
            if active & covering:
                yield Patch(cell, (), (), self._names)
            elif active & crowded:
                yield from self._on_cell(cell, active)

    def _on_cell(self, cell: Cutout, active: int) -> Iterator[Patch]:
        names, work = self._names, self._work
        infinite = list(
            dict.fromkeys(self._summands[i].congruences for i in members(active & self._infinite))
        )
        for place, coset in enumerate(infinite):
            for congruences in cosets_outside(coset, infinite[:place], names, work):
                yield Patch(cell, congruences, (), names)
        if (finite := self._finite(active & ~self._infinite)) is not None:
            for congruences in cosets_outside(finite[0], infinite, names, work):
                yield Patch(cell, congruences, finite[1], names)

    def _finite(self, active: int) -> tuple[Rows, Factors] | None:
        """The congruences that all these summands satisfy, and their sum, in which the others are floor terms.

        The congruences must be the strongest ones, because they keep the result apart from other residue classes.
        """
        if active.bit_count() == 1:
            summand = self._summands[active.bit_length() - 1]
            return summand.congruences, summand.factors
        work, table = self._work, self._rewriter.table
        for i in members(active ^ self._added):
            if i not in self._expansions:
                self._expansions[i] = work.expanded(self._summands[i].factors)
            work.spend(2 * len(self._expansions[i]))
            add_terms(self._totals[self._summands[i].congruences], self._expansions[i], active >> i & 1 or -1)
        self._added = active
        totals = {congruences: terms for congruences, terms in self._totals.items() if terms}
        if not totals:
            return None
        shared = enclosing_congruences(tuple(totals), self._names)
        work.spend(20 * len(totals))
        total: Terms = {}
        for congruences, terms in totals.items():
            work.spend(5 + len(terms))
            indicators = [self._rewriter.indicator(row) for row in congruences if row not in shared]
            add_terms(total, work.expanded([table.step_polynomial(terms), *indicators]))
        if len(totals) > 1:
            table.reduced(total, degree_of(total))
        return (shared, (table.step_polynomial(total),)) if total else None


def _length(pieces: Sequence[Piece]) -> int:
    rows = sum(len(d.inequalities) + len(d.equations) + len(d.congruences) for d, _, _ in pieces)
    return rows + sum(monomial_count(factor.terms) for piece in pieces for factor in piece.factors)


def _aligned(rows: Rows, congruences: Rows, names: tuple[str, ...]) -> Iterator[Row]:
    """Rows with the same solutions among those of the congruences. Opposite rows that leave none out then touch."""
    lattice = lattice_of((), congruences, names)
    assert lattice is not None
    for row in rows:
        constant, *slopes = pulled_back(row, lattice.basis)
        step = gcd(*slopes) or 1
        slack = step - 1 if row[1:] < (0,) * len(names) else 0
        yield (row[0] - constant % step + slack, *row[1:])


def _place(patch: Patch) -> list[Fraction]:
    """A point of the cell, by which the pieces are sorted."""
    scale, *middle = map(sum, zip(*patch.cell.generators))
    return [Fraction(entry, scale) for entry in middle]


def _piece(patch: Patch) -> Piece | None:
    """The patch as a piece; None if it has no lattice point or is plainly 0."""
    if (zone := patch.zone) is None or not zone.has_points():
        return None
    if not patch.factors:
        return Piece(zone.domain(), witness=everywhere(patch.names))
    if (patch.sample is None or not patch.sample[1]) and any(map(zone.is_plainly_zero, patch.factors)):
        return None
    factors = zone.simplified(patch.factors)
    return None if factors is None else Piece(zone.domain(), factors)
