"""A second opinion on the highest coefficients: their values at some dilations, by another formula."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb, factorial, prod
from random import Random

from flint import fmpq, fmpq_poly, fmpz, nmod, nmod_poly

from barvinok.checks.policy import Check
from barvinok.model.options import RunOptions
from barvinok.model.question import Question
from barvinok.top.bases import bases_from_vertices
from barvinok.top.expansion import Expansion, top_expansion
from barvinok.top.periodic import value_of
from barvinok.top.polytope import power_sums, strict_flags
from cones.decomposition.unimodular import signed_decomposition
from cones.faces import cddlib
from cones.integers import Row, dot, plus, primitive
from cones.lattices.matrices import adjugate, column_basis
from ehrhart.limit.slack_limit import series_without_pole

PATCHING = "the patched sums over all faces of low codimension, at some dilations and modulo a fresh prime"
REORDERED = "a second run with the rows in another order, at some dilations"

# The patched sums give up after so many cones, each counted once for each linear form. That takes some seconds.
MOST_CONES = 30_000
# They need the lattice form, which a knapsack does without. In more coordinates than this it takes seconds.
MOST_COORDINATES = 40


def checked_expansion(question: Question, count: int, options: RunOptions) -> Expansion:
    """The expansion, once a second run has confirmed its values."""
    check = Check(options)
    found = top_expansion(question, count, check.first)
    second = check.second(prefers_cones=False).with_settings(progress=None)
    question, random = question.under(second), Random(0)
    scales = [0, 1, -1, *(random.getrandbits(bits) for bits in (8, 64, 1024))]
    values = _values(found, scales)
    if found.degree >= 0 and _suits_patching(question, count):
        prime = next(n for n in iter(lambda: random.getrandbits(62) | 1 << 61, 0) if fmpz(n).is_prime())
        patched = _Patching(question, found.degree, len(found.coefficients) - 1, scales, prime).values(random)
        if patched is not None:
            residues = [[nmod(value, prime) for value in row] for row in values]
            agrees = question.geometry.polytope.step == found.step and patched == residues
            check.confirm(agrees, "a coefficient", PATCHING)
            return found
    again = top_expansion(question, count, second)
    agrees = (again.degree, again.step, _values(again, scales)) == (found.degree, found.step, values)
    check.confirm(agrees, "a coefficient", REORDERED)
    return found


def _values(expansion: Expansion, scales: Sequence[int]) -> list[list[fmpq]]:
    """At t = step s for each scale s, the coefficients of the powers of s."""
    degree, step, coefficients = expansion
    return [
        [value_of(function, step * s) * step ** (degree - drop) for drop, function in enumerate(coefficients)]
        for s in scales
    ]


def _suits_patching(question: Question, count: int) -> bool:
    if question.polyhedron.ambient_dimension > MOST_COORDINATES or (form := question.geometry.form) is None:
        return False
    faces = sum(comb(form.dimension, size) for size in range(min(count, form.dimension + 1)))
    has_few_vertices = cddlib.conversion_work(len(form.rows), form.dimension) <= cddlib.INTERRUPTIBLE_WORK
    return has_few_vertices and faces * (form.dimension + 1) <= MOST_CONES


# Baldoni, Berline, De Loera, Köppe and Vergne, "Computation of the highest coefficients of weighted Ehrhart
# quasi-polynomials of rational polyhedra". In a simplicial cone, sum over the slacks of a set J of its d rows and
# integrate over the others. The sum of these over all J of at most k rows, each times
# (-1)^(k - |J|) C(d - |J| - 1, k - |J|), agrees with the cone's generating function in its k + 1 lowest degrees.
class _Patching:
    """It uses no supports, no moments and no formulas in the dilation."""

    def __init__(
        self, question: Question, degree: int, depth: int, scales: Sequence[int], prime: int
    ) -> None:
        self._question, self._degree, self._depth = question, degree, depth
        self._scales, self._prime, self._cones = scales, prime, 0
        self._form, self._flags = question.geometry.polytope, strict_flags(question)

    def values(self, random: Random) -> list[list[nmod]] | None:
        """For each scale s the coefficients of the powers of s; None if that would take too long."""
        size, degree, prime = self._form.dimension, self._degree, self._prime
        generic = (0, *(random.getrandbits(64) for _ in range(size)))
        powers = [
            (part.power, plus(generic, form), coefficient)
            for part in power_sums(self._question, degree - size - self._depth)
            for form, coefficient in zip(part.forms, part.coefficients)
        ]
        totals = [[nmod(0, prime)] * (self._depth + 1) for _ in self._scales]
        for basis in bases_from_vertices(self._form, self._flags, self._question.geometry.source):
            rows = [self._form.rows[number] for number in basis]
            inverse, index = adjugate([row[1:] for row in rows]) if rows else ((), 1)
            for power, form, coefficient in powers:
                # These are the slopes and the height for x scaled by the index.
                slopes = [dot(form[1:], column) for column in zip(*inverse)]
                height = nmod(form[0] * index - dot(slopes, (row[0] for row in rows)), prime)
                factor = nmod(coefficient, prime) / index ** (power + 1)
                if (patched := self._patched(basis, slopes)) is None:
                    return None
                for total, series in zip(totals, patched):
                    for drop in range(degree - size - power, self._depth + 1):
                        p = degree - drop
                        total[drop] += factor * height**p / factorial(p) * series[size + power - p]
        return totals

    def _patched(self, basis: Row, slopes: Sequence[int]) -> list[nmod_poly] | None:
        """For each scale, x^d times the cone's sum of exp(x slopes.slacks), times its index."""
        size, depth = len(basis), min(self._depth, len(basis))
        sums = [nmod_poly([], self._prime) for _ in self._scales]
        for codimension in range(depth + 1) if depth < size else [size]:
            spare = depth - codimension
            multiplicity = (-1) ** spare * comb(size - codimension - 1, spare) if spare else 1
            for places in combinations(range(size), codimension):
                integral = fmpq(multiplicity, prod(-c for j, c in enumerate(slopes) if j not in places))
                for series, heights in self._face([basis[j] for j in places], [slopes[j] for j in places]):
                    self._cones += 1
                    if self._cones > MOST_CONES:
                        return None
                    reduced = nmod_poly(
                        [nmod(c, self._prime) for c in (series * integral).coeffs()], self._prime
                    )
                    for number, height in enumerate(heights):
                        sums[number] += reduced.mul_low(self._exponential(height), self._depth + 1)
        return sums

    def _face(self, numbers: Sequence[int], slopes: Sequence[int]) -> Iterator[tuple[fmpq_poly, list[int]]]:
        """The sum over these rows' slacks, as the series of unimodular cones and their heights at each scale."""
        if not numbers:
            yield fmpq_poly([1]), [0] * len(self._scales)
            return
        normals = column_basis([self._form.rows[number][1:] for number in numbers])
        constants, flags = [self._form.rows[n][0] for n in numbers], [self._flags[n] for n in numbers]
        inverse, index = adjugate(normals)
        apexes = [[dot(row, flags) - s * dot(row, constants) for row in inverse] for s in self._scales]
        form = [dot(slopes, column) for column in zip(*normals)]
        for sign, walls, rays in signed_decomposition(tuple(map(primitive, normals))):
            along = [dot(form, ray) for ray in rays]
            heights = [
                s * dot(slopes, constants) + dot(along, (-(-dot(wall, apex) // index) for wall in walls))
                for s, apex in zip(self._scales, apexes)
            ]
            yield series_without_pole(along, self._depth) * (sign * index), heights

    def _exponential(self, height: int) -> nmod_poly:
        terms = [nmod(1, self._prime)]
        for n in range(1, self._depth + 1):
            terms.append(terms[-1] * height / n)
        return nmod_poly(terms, self._prime)
