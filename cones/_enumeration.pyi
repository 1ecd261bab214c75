from collections.abc import Sequence

def survey(
    rows: Sequence[Sequence[int]], thorough: bool, /
) -> tuple[list[float], list[float], list[tuple[int, int]] | None] | None:
    """About how far each row varies over the polytope, about its centre, and a proved box around its lattice
    points if one was found. None if it looks empty or unbounded, or takes too long. Entries are below 2^62.
    The ranges are rough unless `thorough`."""

class Search:
    """The lattice points of a box that satisfy rows. OverflowError if a row may reach 2^62 on the box."""

    def __init__(self, rows: Sequence[Sequence[int]], box: Sequence[tuple[int, int]], /) -> None: ...
    def estimate_work(self, population: int, /) -> float:
        """The work of the whole search, from a sample of so many nodes at each level."""

    def run(self, seconds: float, threads: int, /) -> tuple[int, int] | None:
        """Searches on for so long. At the end, the high and the low 64 bits of the count."""
