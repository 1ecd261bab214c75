"""Congruences in a merge: summands that they keep apart, and the complement of some of them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import gcd

from barvinok.parametric.merging.witnesses import MAX_CASES, too_many_cases
from barvinok.parametric.merging.work import Work
from barvinok.parametric.merging.zones import common_congruences
from barvinok.parametric.pieces import Piece, intersection
from cones.integers import Row, Rows
from cones.polyhedron import Polyhedron

# If the summands name at least this many remainders of one modulus, and at least half of them all, then each
# remainder gets its own pieces. Otherwise every formula would hold a floor term for each remainder.
MANY_REMAINDERS = 5


def residue_classes(pieces: Sequence[Piece], work: Work) -> Iterator[Sequence[Piece]]:
    """Sums that add up to this one, such that congruences keep the pieces of different sums from overlapping."""
    work.spend(3 * len(pieces))
    # For each linear form, the congruence on it of each piece that has one.
    by_form: dict[Row, dict[int, Row]] = defaultdict(dict)
    for number, piece in enumerate(pieces):
        for row in piece.domain.congruences:
            by_form[row[1:-1]][number] = row
    for rows in by_form.values():
        if len(rows) == len(pieces):
            modulus, classes = gcd(*(row[-1] for row in rows.values())), defaultdict(list)
            for number, row in rows.items():
                classes[-row[0] % modulus].append(pieces[number])
            if len(classes) > 1:
                for remainder in sorted(classes):
                    yield from residue_classes(classes[remainder], work)
                return
    for form, rows in by_form.items():
        by_modulus: dict[int, set[int]] = defaultdict(set)
        for row in rows.values():
            by_modulus[row[-1]].add(row[0])
        for modulus, constants in by_modulus.items():
            if len(constants) >= MANY_REMAINDERS and 2 * len(constants) >= modulus:
                yield from _by_remainder(pieces, rows, form, modulus, work)
                return
    yield pieces


def _by_remainder(
    pieces: Sequence[Piece], rows: dict[int, Row], form: Row, modulus: int, work: Work
) -> Iterator[Sequence[Piece]]:
    own, shared = defaultdict(list), []
    for number, piece in enumerate(pieces):
        if number in rows and rows[number][-1] == modulus:
            own[-rows[number][0] % modulus].append(piece)
        else:
            shared.append(piece)
    for remainder in range(modulus):
        work.spend(100 * len(shared))
        coset = Polyhedron(pieces[0].domain.names, congruences=((-remainder, *form, modulus),))
        yield own[remainder] + [piece._replace(domain=intersection(piece.domain, coset)) for piece in shared]


def cosets_outside(coset: Rows, others: Sequence[Rows], names: tuple[str, ...], work: Work) -> list[Rows]:
    """Disjoint systems of congruences for the points that satisfy `coset`, and none of the other systems."""
    left = [coset]
    for other in others:
        work.spend(100 * len(left))
        left = [part for each in left for part in _difference(each, other, names, work)]
        if len(left) > MAX_CASES:
            raise too_many_cases()
    return left


def _difference(coset: Rows, other: Rows, names: tuple[str, ...], work: Work) -> Iterator[Rows]:
    if common_congruences(coset + other, names) is None:
        yield coset
        return
    for place, row in enumerate(other):
        if common_congruences((*coset, *other[: place + 1]), names) == common_congruences(
            coset + other[:place], names
        ):
            continue
        for failing in _failures(row):
            work.spend(100)
            if (part := common_congruences((*coset, *other[:place], failing), names)) is not None:
                yield part


# Write m as a product of primes. If m does not divide x, there is a first prime p such that the product d of the
# primes before it divides x, and d p does not.
def _failures(congruence: Row) -> Iterator[Row]:
    """Disjoint congruences, of which one holds exactly if this one fails."""
    constant, *form, modulus = congruence
    divisor, prime = 1, 2
    while divisor < modulus:
        while modulus // divisor % prime:
            if (prime := prime + 1) > MAX_CASES:
                raise too_many_cases()
        for multiple in range(1, prime):
            yield (constant - multiple * divisor, *form, divisor * prime)
        divisor *= prime
