"""The recurrence that a differential equation gives for the terms of its series, and the terms that follow."""

from collections.abc import Callable, Sequence
from math import inf

from flint import fmpq, fmpz, fmpz_poly

from barvinok.model.options import RunOptions
from cones.errors import CheckError, LimitError

# From this term on, the length of a term over its index predicts the memory that the later ones need.
MANY_TERMS = 1000


# With y the sum of c(n) t^n, the coefficient of t^m in t^j y^(i) is k (k - 1) ... (k - i + 1) c(k), where
# k = m + i - j. Let n be the largest such k, and let s = n - k.
class Shifts:
    """The polynomials q_s for which the sum of q_s(n) c(n - s) is 0 at every integer n. Each is made on demand."""

    def __init__(self, equation: Sequence[fmpz_poly]) -> None:
        self._equation = equation
        present = [(i, multiplier) for i, multiplier in enumerate(equation) if multiplier]
        self._top = max(i - valuation(multiplier) for i, multiplier in present)
        self.span = self._top - min(i - multiplier.degree() for i, multiplier in present)
        self._known: list[fmpz_poly] = []
        self._sign = 1 if self._polynomial(0).leading_coefficient() > 0 else -1

    def first(self, number: int) -> list[fmpz_poly]:
        """q_0, q_1, ..., but no more than `number` of them. The leading coefficient of q_0 is positive."""
        while len(self._known) < min(number, self.span + 1):
            self._known.append(self._polynomial(len(self._known)) * self._sign)
        return self._known[:number]

    def all(self) -> list[fmpz_poly]:
        return self.first(self.span + 1)

    def free_places(self) -> list[int]:
        """The n >= 0 at which q_0 vanishes, so that the recurrence does not determine c(n)."""
        return sorted(int(root) for root, _ in self.first(1)[0].roots() if root >= 0)

    def _polynomial(self, s: int) -> fmpz_poly:
        total = fmpz_poly()
        for i in reversed(range(len(self._equation))):
            j = i + s - self._top
            total = total * fmpz_poly([-s - i, 1]) + (self._equation[i][j] if j >= 0 else 0)
        return total


def valuation(polynomial: fmpz_poly) -> int:
    """The lowest power in a polynomial that is not 0."""
    return next(power for power in range(polynomial.length()) if polynomial[power])


# The terms a(n) = n! c(n) satisfy: the sum of q_s(n) n (n - 1) ... (n - s + 1) a(n - s) is 0. By Horner's rule the
# falling factorials are never formed, and every product has one short factor.
class Unrolling:
    """The terms of one solution. `free_term` gives those at the `free_places`, when they are reached."""

    def __init__(self, shifts: Shifts, free_term: Callable[[int], fmpq]) -> None:
        self._shifts, self._free_term = shifts, free_term
        self._terms: list[fmpq] = []
        # The last terms, from the latest back, times a common denominator.
        self._window: list[fmpz] = []
        self._denominator = fmpz(1)

    def terms(self, number: int, options: RunOptions) -> list[fmpq]:
        leading, *others = self._shifts.first(max(number, 1))
        progress = options.settings.progress
        memory = options.memory_limit() if number > MANY_TERMS else inf
        for n in range(len(self._terms), number):
            total = fmpz()
            for s in range(min(len(self._window), len(others)), 0, -1):
                if (earlier := self._window[s - 1]) and others[s - 1]:
                    total += others[s - 1](n) * earlier
                total *= n - s + 1
            if divisor := leading(n):
                whole, rest = divmod(-total, divisor)
                self._append(fmpq(-total, divisor) if rest else fmpq(whole))
            elif total:
                raise CheckError(f"the equation contradicts the initial values before the term {n}")
            else:
                self._append(self._free_term(n) * self._denominator)
            if n > MANY_TERMS and (needed := self._terms[-1].height_bits() * number**2 // (16 * n)) > memory:
                raise LimitError(
                    f"so many terms would fill at least {needed >> 20} MB, which is past the limit of the memory"
                )
            if progress:
                # A step takes time in proportion to the length of the terms.
                progress((n / number) ** 2)
        return self._terms[:number]

    def _append(self, scaled: fmpq) -> None:
        window = self._window[: max(self._shifts.span - 1, 0)]
        window = [scaled.p, *(window if scaled.q == 1 else (value * scaled.q for value in window))]
        term, denominator = scaled / self._denominator, self._denominator * scaled.q
        # Nothing slow comes between these two lines, so an interrupted run can be taken up again.
        self._window, self._denominator = window, denominator
        self._terms.append(term)
