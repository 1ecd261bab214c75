"""Divided differences of a sum of quotients.

See section 4 of Garsia, Musiker, Wallach and Xin, "Invariants, Kronecker products, and combinatorics of some
remarkable Diophantine systems".
"""

from collections.abc import Sequence

from barvinok.constant_terms.quotient_sums import moved, product
from cones.integers import minus, negated, unit_rows
from ehrhart.algebra.laurent import Laurent, Quotient, collected, over_binomials


# (f - f') / (x - y) = (f - f') / (x (1 - y/x)), where f' is f with x and y exchanged. So the sum at most doubles.
# The product rule would spare the terms their pole at x = y, but for the doubled Hdd system of the 3-cube it gives
# 34,637 terms in place of 256.
def divided_difference(quotients: Sequence[Quotient], first: int, second: int, size: int) -> list[Quotient]:
    """In the variables x and y, which are at two different places."""
    places = [{first: second, second: first}.get(place, place) for place in range(size)]
    x, y = (unit_rows(size)[place] for place in (first, second))
    exchanged = moved(quotients, places, size)
    change = collected([*quotients, *(Quotient(-top, bottom) for top, bottom in exchanged)])
    return product(change, [over_binomials(Laurent.monomial(negated(x)), [minus(y, x)])])
