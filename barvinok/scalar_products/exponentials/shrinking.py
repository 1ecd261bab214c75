"""Removes power sums from <exp f, exp S> without changing its value."""

from math import comb

from flint import fmpq_mpoly

# A power sum stays if removing it might make more terms than this. No table of relations could hold them.
MAX_TERMS = 10_000


def shrunk(left: fmpq_mpoly, right: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Two exponents with the same product, in which the same power sums occur, and as few as the rules leave."""
    while True:
        indices = power_sums(left, right)
        # A monomial is orthogonal to all those that lack one of its power sums.
        if unmatched := [m for m in indices if left.degrees()[m] <= 0 or right.degrees()[m] <= 0]:
            left, right = (each.subs(dict.fromkeys(unmatched, 0)) for each in (left, right))
            continue
        for index in reversed(indices):
            if pair := _without(index, left, right):
                left, right = pair
                break
            if pair := _without(index, right, left):
                right, left = pair
                break
        else:
            return left, right


def power_sums(*polynomials: fmpq_mpoly) -> list[int]:
    """The m for which p_m occurs."""
    return sorted({m for each in polynomials for m, degree in enumerate(each.degrees()) if m and degree > 0})


# In one power sum, <F(p_m), exp(c p_m)> = F(m c). This removes p_m from S = c p_m + S_0 in two cases. If c is free of
# power sums, then m c takes the place of p_m in f. If f = u(p_m) + f_0, and u has no other power sum, then
# u(m c) moves over to S.
def _without(index: int, other: fmpq_mpoly, linear: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly] | None:
    if linear.degrees()[index] != 1:
        return None
    slope = linear.derivative(index)
    degree = int(other.degrees()[index])
    if degree > MAX_TERMS or comb(len(slope) + degree - 1, degree) > MAX_TERMS:
        return None
    images = list(linear.context().gens())
    images[index] = index * slope
    if not power_sums(slope):
        return other.compose(*images), linear.subs({index: 0})
    rest = other.subs({index: 0})
    if power_sums(other - rest) == [index]:
        return rest, linear.subs({index: 0}) + (other - rest).compose(*images)
    return None
