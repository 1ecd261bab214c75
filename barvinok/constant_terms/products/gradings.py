"""Gradings under which no given monomial has a negative degree. They prove where a series may be cut."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cones.integers import Row


class Grading(NamedTuple):
    weights: Row
    degrees: list[int]  # of the steps


# Suppose that no step has a negative degree under w, and that those of degree 0 have entries of one sign s at the place
# i. Then M w + s e_i has no negative degree either, if M is large enough. The least such M gives the cuts of a network,
# which are sharp, but it lets a step fall back to the degree 0. One more keeps every positive degree positive.
def gradings(steps: Sequence[Row], places: Sequence[int], *, strict: bool) -> Iterator[Grading]:
    """Gradings by the variables at these places. If they are `strict`, a step that is once positive stays so.

    If each step's first entry that is not 0 is positive, among these places, then all are positive under the last
    strict grading.
    """
    columns = list(zip(*steps))
    weights, degrees = [0] * len(columns), [0] * len(steps)
    unused = list(places)
    while level := [j for j, degree in enumerate(degrees) if not degree]:
        for place in unused:
            entries = [columns[place][j] for j in level]
            if (min(entries) < 0) != (max(entries) > 0):
                break
        else:
            return
        unused.remove(place)
        sign = 1 if max(entries) > 0 else -1
        added = [sign * entry for entry in columns[place]]
        against = ((entry, degree) for entry, degree in zip(added, degrees) if entry < 0)
        scale = max((-e // d + 1 if strict else -(e // d) for e, d in against), default=1)
        weights = [scale * weight for weight in weights]
        weights[place] += sign
        degrees = [scale * degree + entry for degree, entry in zip(degrees, added)]
        yield Grading(tuple(weights), degrees)
