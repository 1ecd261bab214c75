"""The error for a series that is too large."""

from cones.errors import LimitError
from ehrhart.jobs import MAX_PERIOD


class SeriesTooLarge(LimitError):
    """The series is too large to write out. `cause` names the limit, and `ehrhart_terms` still gives its terms."""

    def __str__(self) -> str:
        return (
            f"{self.source + ': ' if self.source else ''}the series is too large to write out: {self.cause}; "
            "single dilations still work (--terms, --dilation, barvinok.prepare), "
            "and so do the highest coefficients (--top)"
        )


def period_too_large(digits: str) -> SeriesTooLarge:
    """For a vertex whose denominator has these decimal digits."""
    shown = digits if len(digits) <= 30 else f"of {len(digits)} digits"
    return SeriesTooLarge(f"a vertex has the denominator {shown}, and the limit is {MAX_PERIOD}")
