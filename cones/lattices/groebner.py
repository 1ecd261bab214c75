"""Gröbner bases of a lattice L in Z^m, whose only vector without a negative entry is 0.

A *fibre* is a set of all the vectors of natural numbers that are congruent modulo L. It is finite. Put its points in
the order of one coordinate, with ties broken by the next ones. A Gröbner basis is a finite set G of lattice vectors
such that from every point but the last, some step -g with g in G leads to a later point of the fibre. So the last
points are those that are, for no g, at least g in every coordinate. See Sturmfels, "Gröbner bases and convex
polytopes", chapters 5 and 12.
"""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from operator import sub
from typing import NamedTuple

from cones.integers import Row, Rows, negated
from cones.lattices.matrices import lll


class _Move(NamedTuple):
    vector: Row
    # The positive entries with their positions, and the bit mask of those positions.
    head: tuple[tuple[int, int], ...]
    support: int


class _OutOfWork(Exception):
    pass


# The binomials of a lattice basis generate the lattice's ideal once they are saturated by every variable. A
# completion in the order of one coordinate saturates by that variable (Hoşten and Sturmfels, "GRIN: an implementation
# of Gröbner bases for integer programming"). From then on each completion gives a Gröbner basis of the lattice.
def groebner_bases(basis: Rows, most_work: int) -> Iterator[Rows]:
    """Gröbner bases for one order after another.

    They end early once about `most_work` pairs of moves were compared, or twice as many as for the first basis.
    """
    size = len(basis[0])
    if len(basis) == 1:
        yield from (basis, (negated(basis[0]),))
        return
    completion, vectors = _Completion(most_work), lll(basis)[0]
    try:
        for turn in range(2 * size - 1):
            vectors = completion.of(vectors, [(turn + j) % size for j in range(size)])
            if turn == size - 1:
                completion.work_left = min(completion.work_left, most_work - completion.work_left)
            if turn >= size - 1:
                yield vectors
    except _OutOfWork:
        return


class _Completion:
    """Buchberger's algorithm on vectors."""

    def __init__(self, most_work: int) -> None:
        self.work_left = most_work

    def of(self, vectors: Rows, order: Sequence[int]) -> Rows:
        moves: dict[Row, _Move] = {}
        ages = count()
        # Each waiting vector has its size, its age, and the moves whose difference it is.
        waiting: list[tuple[int, int, Row, Rows]] = [(0, next(ages), vector, ()) for vector in vectors]
        while waiting:
            _, _, vector, parents = heappop(waiting)
            if not all(parent in moves for parent in parents):
                continue
            if (new := self._reduced(vector, moves, order)) is None:
                continue
            for old in list(moves.values()):
                if not new.support & ~old.support and all(old.vector[j] >= entry for j, entry in new.head):
                    del moves[old.vector]
                    heappush(waiting, (0, next(ages), old.vector, ()))
                elif new.support & old.support:
                    difference = tuple(map(sub, new.vector, old.vector))
                    pair = (new.vector, old.vector)
                    heappush(waiting, (sum(map(abs, difference)), next(ages), difference, pair))
            moves[new.vector] = new
        return tuple(moves)

    def _reduced(self, vector: Row, moves: dict[Row, _Move], order: Sequence[int]) -> _Move | None:
        """The vector less moves, until the positive part of no move fits into its own; None if nothing is left."""
        while any(vector):
            self.work_left -= len(moves) + len(vector)
            if self.work_left < 0:
                raise _OutOfWork
            if next(vector[j] for j in order if vector[j]) > 0:
                vector = negated(vector)
            head = tuple([pair for pair in enumerate(vector) if pair[1] > 0])
            support = sum([1 << j for j, _ in head])
            for move in moves.values():
                if not move.support & ~support and (
                    times := min([vector[j] // entry for j, entry in move.head])
                ):
                    vector = tuple([a - times * b for a, b in zip(vector, move.vector)])
                    break
            else:
                return _Move(vector, head, support)
        return None
