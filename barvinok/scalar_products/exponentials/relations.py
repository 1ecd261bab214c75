"""The identities among the products [s] = <exp f, s exp S>, where s is a polynomial.

The adjoint of p_j is j d/dp_j. On s exp S it acts as D_j = j (d/dp_j + dS/dp_j) acts on s, and the D_j commute. So

    [p_i s / i - (df/dp_i)(D) s] = 0    and    d[s]/dt = [ds/dt + (dS/dt) s + (df/dt)(D) s].
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import mul

from flint import fmpq_mpoly, fmpz_mat

from barvinok.scalar_products.exponentials.shrinking import power_sums
from barvinok.scalar_products.symmetric import monomials

# The exponents of p1, p2, ...
Monomial = tuple[int, ...]

# The most monomials that are listed in order to find those that matter. That takes a fifth of a second.
MAX_COUNT = 32_000


class Relations:
    """The identities for one pair of exponents, and a weight for each power sum by which they are listed."""

    def __init__(self, left: fmpq_mpoly, right: fmpq_mpoly, weights: Sequence[int]) -> None:
        self.ring, self.indices, self._weights = left.context(), power_sums(left, right), weights
        # Place 0 is that of t.
        self._left = {i: left.derivative(i) for i in (0, *self.indices)}
        self._right = {i: right.derivative(i) for i in (0, *self.indices)}
        self._exponents = left, right
        gains = [self.heaviest(self._right[j]) if j in self._right else 0 for j in range(1, len(weights) + 1)]

        def gain(operator: fmpq_mpoly) -> int:
            return max((sum(map(mul, term[1:], gains)) for term in monomials(operator)), default=0)

        # The most weight that each relation adds to s, and that the derivative adds.
        self.gains = {i: max(weights[i - 1], gain(self._left[i])) for i in self.indices}
        self.derivative_gain = max(self.heaviest(self._right[0]), gain(self._left[0]))

    def weight(self, monomial: Monomial) -> int:
        return sum(map(mul, monomial, self._weights))

    def heaviest(self, polynomial: fmpq_mpoly) -> int:
        return max((self.weight(term[1:]) for term in monomials(polynomial)), default=0)

    # If the heaviest parts of the relations have no common zero but the origin, then by Macaulay's bound they
    # reduce every monomial that is heavier than the sum of gain_i - weight_i.
    def likely_weight(self) -> int:
        """The weight up to which the relations are likely to be needed."""
        return sum(gain - self._weights[i - 1] for i, gain in self.gains.items()) + self.derivative_gain

    def monomial_count(self, most: int) -> int:
        """How many there are up to this weight, or a number above `MAX_COUNT` if they are more than that."""
        if self.indices and most > MAX_COUNT * self._weights[self.indices[0] - 1]:
            return most
        counts = [1] + [0] * most
        for index in self.indices:
            for weight in range(self._weights[index - 1], most + 1):
                counts[weight] += counts[weight - self._weights[index - 1]]
        return sum(counts)

    def up_to(self, most: int) -> Iterator[Monomial]:
        """The monomials up to this weight."""

        def completed(start: Monomial, left: int) -> Iterator[Monomial]:
            if len(start) == len(self._weights):
                yield start
                return
            weight = self._weights[len(start)]
            for power in range(left // weight + 1 if len(start) + 1 in self.gains else 1):
                yield from completed((*start, power), left - power * weight)

        return completed((), most) if most >= 0 else iter(())

    @cached_property
    def _lattice(self) -> list[list[int]]:
        """A basis, in echelon form, of what the exponents of the power sums in f and S span."""
        vectors = {term[1:] for each in self._exponents for term in monomials(each)}
        hermite = fmpz_mat(sorted(vectors)).hnf().tolist() if self.indices else []
        return [list(map(int, row)) for row in hermite if any(row)]

    # The identities never join monomials whose exponents differ modulo the lattice that those of f and S span. For
    # graphs of an even degree that leaves half of the monomials.
    def matters(self, monomial: Monomial) -> bool:
        """Whether the identities can join it to 1."""
        rest = list(monomial)
        for row in self._lattice:
            pivot = next(place for place, entry in enumerate(row) if entry)
            times = rest[pivot] // row[pivot]
            rest = [entry - times * step for entry, step in zip(rest, row)]
        return not any(rest)

    def polynomial(self, monomial: Monomial) -> fmpq_mpoly:
        return self.ring.from_dict({(0, *monomial): 1})

    def relation(self, index: int, s: fmpq_mpoly) -> fmpq_mpoly:
        """A polynomial r with [r] = 0."""
        return self.ring.gen(index) * s / index - self._applied(self._left[index], s)

    def derivative(self, s: fmpq_mpoly) -> fmpq_mpoly:
        """A polynomial r with [r] = d[s]/dt."""
        return s.derivative(0) + self._right[0] * s + self._applied(self._left[0], s)

    def _applied(self, operator: fmpq_mpoly, s: fmpq_mpoly) -> fmpq_mpoly:
        """operator(D) s."""
        images: dict[tuple[int, ...], fmpq_mpoly] = {(): s}
        total = self.ring.constant(0)
        for term, coefficient in monomials(operator).items():
            word: tuple[int, ...] = ()
            for j in self.indices:
                for _ in range(term[j]):
                    image, word = images[word], (*word, j)
                    if word not in images:
                        images[word] = j * (image.derivative(j) + self._right[j] * image)
            total += coefficient * self.ring.gen(0) ** term[0] * images[word]
        return total
