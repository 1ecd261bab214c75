"""How the commands print a sum of rational functions."""

import warnings

from barvinok import LimitError, RationalSum

# A fraction with more monomials than this, some megabytes of text, says less than the short sum does.
_MOST_MONOMIALS = 200_000


def combined_unless_huge(result: RationalSum) -> RationalSum:
    try:
        return result.combined(limit=_MOST_MONOMIALS)
    except LimitError as error:
        # The error says whether the fraction is known to be too large, or was only given up.
        warnings.warn(f"{error}, so the result stays a short sum", stacklevel=1)
        return result
