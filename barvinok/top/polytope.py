"""Any polytope, by its simplicial vertex cones."""

from collections.abc import Iterator, Sequence
from random import Random

from flint import fmpq, fmpq_mat, fmpz_mat

from barvinok.model.options import RunOptions
from barvinok.model.question import Question
from barvinok.top.bases import bases_by_walk, bases_from_vertices
from barvinok.top.budget import Budget
from barvinok.top.slacks import Corner, Coset, Quotient
from barvinok.top.supports import ConeSupports
from cones.errors import LimitError
from cones.integers import Row, dot, plus
from cones.lattices.matrices import column_basis, to_rows
from ehrhart.algebra.polynomial import homogeneous_parts, without_constants
from ehrhart.jobs import PowerSum
from ehrhart.kernel.problems import count_problem
from ehrhart.kernel.surveys import survey
from ehrhart.weights.powers import as_powers

# The size of the generic linear form's entries. With a million different edges, one attempt in a thousand fails.
_FORM_BITS = 30
# A simplicial vertex cone takes about a millisecond in 10 to 20 dimensions, so this many take half an hour or more.
MAX_BASES = 2_000_000


def strict_flags(question: Question) -> list[int]:
    """For each row of the lattice form, 1 if it is strict and else 0."""
    return [1] * len(question.geometry.polytope.rows) if question.interior else question.open_facets


def power_sums(question: Question, least_degree: int) -> list[PowerSum]:
    """The weight's homogeneous parts from this degree on, in the dilation and the lattice form's coordinates."""
    origin = (0,) * (question.geometry.polytope.dimension + 1)
    return [
        as_powers(part) if degree else PowerSum(0, (origin,), (part[()],))
        for degree, given in homogeneous_parts(without_constants(question.weight)).items()
        if degree >= least_degree and (part := question._replace(weight=given).in_form.weight)
    ]


class PolytopeSlacks:
    """The slacks of the rows of a question's lattice form, with its weight's parts from `least_degree` on."""

    def __init__(
        self, question: Question, least_degree: int, depth: int, budget: Budget, options: RunOptions
    ) -> None:
        self._question, self._settings = question, options.settings
        self._rows, self._flags = question.geometry.polytope.rows, strict_flags(question)
        self._normals = tuple(row[1:] for row in self._rows)
        self._supports = ConeSupports(self._normals, depth, budget)
        self._powers = [
            (part.power, form, coefficient)
            for part in power_sums(question, least_degree)
            for form, coefficient in zip(part.forms, part.coefficients)
        ]

    # With the slacks z = W y + s b - flags, a form l.y + k s is c.z + (k - c.b) s + c.flags, where c = l W^-1. The
    # slopes c become integers if x is scaled by their denominator.
    def corners(self, attempt: int) -> Iterator[Corner]:
        if not self._powers:
            return
        random, size = Random(f"{self._settings.seed} {attempt}"), self._question.geometry.polytope.dimension
        generic = tuple(random.getrandbits(_FORM_BITS + attempt) for _ in range(size))
        forms = fmpq_mat(_columns([plus(generic, form[1:]) for _, form, _ in self._powers], size))
        for rows in self._bases():
            normals = _columns([self._normals[row] for row in rows], size)
            index = abs(int(normals.det()))
            scaled, scale = fmpq_mat(normals).solve(forms).numer_denom()
            constants, flags = [self._rows[row][0] for row in rows], [self._flags[row] for row in rows]
            quotients = [
                Quotient(
                    fmpq(coefficient, index * scale**power),
                    power,
                    form[0] * int(scale) - dot(slopes, constants),
                    dot(slopes, flags),
                    slopes,
                )
                for (power, form, coefficient), slopes in zip(self._powers, to_rows(scaled.transpose()))
            ]
            yield Corner(rows, quotients, self._supports(rows, index))

    def coset(self, rows: Row) -> Coset:
        return Coset(
            column_basis([self._normals[row] for row in rows]),
            tuple(self._rows[row][0] for row in rows),
            tuple(-self._flags[row] for row in rows),
        )

    def _bases(self) -> Iterator[Row]:
        form = self._question.geometry.polytope
        if form.outline.has_all_vertices:
            yield from bases_from_vertices(form, self._flags, self._question.geometry.source)
            return
        predicted = survey(count_problem(form, 1), "count").bases
        for done, basis in enumerate(bases_by_walk(form, self._flags)):
            if max(done, predicted) > MAX_BASES:
                raise LimitError(
                    f"the highest coefficients are limited to {MAX_BASES} simplicial vertex cones, and this "
                    f"polytope has about {max(done, predicted):.2g}"
                )
            if self._settings.progress:
                self._settings.progress(done / (max(done, predicted) + 1))
            yield basis


def _columns(vectors: Sequence[Row], size: int) -> fmpz_mat:
    return fmpz_mat(len(vectors), size, [entry for vector in vectors for entry in vector]).transpose()
