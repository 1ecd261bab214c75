"""The limit on the work for the highest coefficients, which grows exponentially with their number."""

from cones.errors import LimitError

# A term takes 3 to 20 microseconds, and about half a kilobyte if no like term absorbs it.
MAX_TERMS = 5_000_000


class Budget:
    """Counts terms before they are made, so that a refusal is quick."""

    def __init__(self, count: int) -> None:
        self._count, self.spent = count, 0

    def spend(self, terms: int) -> None:
        self.expect(terms)
        self.spent += terms

    def expect(self, terms: int) -> None:
        """Refuses to go on unless there is room for so many more terms."""
        if self.spent + terms > MAX_TERMS:
            raise LimitError(
                f"the {self._count} highest coefficients would take more than {MAX_TERMS} terms; ask for fewer"
            )
