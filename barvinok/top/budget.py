"""The limit on the work for the highest coefficients, which grows exponentially with their number."""

from cones.allowance import Allowance
from cones.errors import LimitError

# A term takes 3 to 20 microseconds, and about half a kilobyte if no like term absorbs it.
MAX_TERMS = 5_000_000


class Budget(Allowance):
    """Its unit is a term."""

    def __init__(self, count: int) -> None:
        super().__init__(MAX_TERMS)
        self._count = count

    def refusal(self) -> LimitError:
        return LimitError(
            f"the {self._count} highest coefficients would take more than {MAX_TERMS} terms; ask for fewer"
        )
