"""A few rows of every power of the step polynomial, without the other rows."""

from collections.abc import Iterator, Mapping

from barvinok.constant_terms.walks.packed_series import Polynomial


# Let S be the sum of the A_k y^k, and S^n that of the c_m y^m. Since S (S^n)' = n S' S^n, the sum of the
# (m - n k) A_k c_m over all m + k = j is 0. So as many consecutive c_m as the steps' heights span give the next one on
# either side, and then the same rows of S^(n + 1). The work for N powers is that of some N rows, not N^2.
def free_rows(steps: Mapping[int, Polynomial], wanted: range, terms: int) -> Iterator[list[Polynomial]]:
    """The wanted c_m for each n below `terms`. `steps` has the nonzero A_k."""
    lowest, highest = min(steps), max(steps)
    one = steps[lowest] ** 0
    zero = one - one
    kept = range(wanted.start, max(wanted.stop, wanted.start + highest - lowest))
    rows = {m: one if m == 0 else zero for m in kept}

    def following(n: int, m: int, extreme: int) -> Polynomial:
        if not n * lowest <= m <= n * highest:
            return zero
        if m == n * extreme:
            return steps[extreme] ** n
        j = m + extreme
        known = sum((rows[j - k] * (row * (j - k - n * k)) for k, row in steps.items() if k != extreme), zero)
        return known / (steps[extreme] * (n * extreme - m))

    for n in range(terms):
        yield [rows[m] for m in wanted]
        for m in range(kept.stop, kept.stop - lowest):
            rows[m] = following(n, m, lowest)
        for m in range(kept.start - 1, kept.start - 1 - highest, -1):
            rows[m] = following(n, m, highest)
        rows = {j: sum((rows[j - k] * row for k, row in steps.items()), zero) for j in kept}
