"""Changes the variable of a differential system from t to x = t^step, which divides all degrees by the step.

That is possible if there are offsets a_i for which all z_i = y_i / t^(a_i) satisfy a system in t^step alone. Graphs of
an odd degree have an even number of vertices, so their step is 2.
"""

from collections.abc import Sequence
from math import gcd

from flint import fmpz_poly

from barvinok.scalar_products.modular.matrices import primitive

Matrix = list[list[fmpz_poly]]


# x dz_i/dx = (the sum over j of t^(1 + a_j - a_i) M_ij z_j - a_i z_i) / step.
def deflated(numerators: Matrix, denominator: fmpz_poly) -> tuple[int, Matrix, fmpz_poly]:
    """The largest step, and the system in x of the unknowns on which y_0 depends. Its first unknown is y_0."""
    lowest, *others = _exponents(denominator)
    step, offsets, reached = gcd(*(power - lowest for power in others)), {0: 0}, [0]
    for i in reached:
        for j, entry in enumerate(numerators[i]):
            for power in _exponents(entry):
                if j not in offsets:
                    offsets[j] = offsets[i] + lowest - power - 1
                    reached.append(j)
                step = gcd(step, power - lowest + 1 + offsets[j] - offsets[i])
    reached.sort()
    if step <= 1:
        return 1, [[numerators[i][j] for j in reached] for i in reached], denominator
    offsets = {i: offset % step for i, offset in offsets.items()}
    # Everything is multiplied by t^spare, which makes each exponent a multiple of the step, and none negative.
    spare = step + -lowest % step
    below = denominator.left_shift(spare)
    entries = [
        numerators[i][j].left_shift(spare + 1 + offsets[j] - offsets[i])
        - below * (offsets[i] if i == j else 0)
        for i in reached
        for j in reached
    ]
    *flat, last = primitive(
        [fmpz_poly(each.coeffs()[::step]) for each in (*entries, below.left_shift(step) * step)]
    )
    return step, [flat[start : start + len(reached)] for start in range(0, len(flat), len(reached))], last


# (step d/dx)^k is the sum over j of b_kj t^(j - step k) (d/dt)^j, with b_(k+1)j = (j - step k) b_kj + b_k(j-1).
def inflated(equation: Sequence[fmpz_poly], step: int) -> list[fmpz_poly]:
    """An equation in x, written in t."""
    if step == 1:
        return list(equation)
    order, factors = len(equation) - 1, [1]
    sums = [fmpz_poly() for _ in equation]
    for k, multiplier in enumerate(equation):
        for j, factor in enumerate(factors):
            sums[j] += multiplier.left_shift(order - k) * (factor * step ** (order - k))
        factors = [(j - step * k) * a + b for j, (a, b) in enumerate(zip([*factors, 0], [0, *factors]))]
    return primitive([total.inflate(step).left_shift(j) for j, total in enumerate(sums)])


def _exponents(polynomial: fmpz_poly) -> list[int]:
    return [power for power, coefficient in enumerate(polynomial.coeffs()) if coefficient]
