"""The geometric backend for any number of kept variables: unimodular cones, then the slack limit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import prod
from random import Random
from typing import NamedTuple

from barvinok.constant_terms.statement import ConstantTermProblem
from cones.chambers.loosening import groups
from cones.decomposition.unimodular import signed_decomposition
from cones.faces import cddlib
from cones.integers import Number, Row, Rows, dot, negated, plus, primitive
from cones.lattices.matrices import adjugate, multiplied, transposed
from cones.lattices.solutions import Solutions
from ehrhart.algebra.laurent import Quotient, Spend, power
from ehrhart.limit.multivariate_limit import SlackMonomial, SlackTerm, multivariate_limit
from ehrhart.limit.pole_test import PoleTest

# The work in microseconds, measured on diamonds, lecture halls and Kronecker problems. It goes to each entry of a
# cone's rays and apexes, to the cone itself, and to a group of monomials that share their vertices.
_UNITS_AN_ENTRY, _UNITS_A_CONE, _UNITS_A_GROUP = 3, 150, 2000
# The bound on the work of finding those vertices is seldom reached, so only a part of it is charged.
_WORK_A_UNIT = 4


class _Source(NamedTuple):
    """A numerator's monomial. It counts the y with a_j.y + shift_j >= 0; `origin` is the image of 0."""

    coefficient: Number
    shift: Row
    origin: Row


class _SharedCone(NamedTuple):
    """In images: the exponents of the kept variables, then those of the constants, then y itself."""

    apexes: list[tuple[Number, Row]]
    rays: Rows


def cone_sum(
    problem: ConstantTermProblem, seed: int, poles: PoleTest | None, spend: Spend = lambda _: None
) -> list[Quotient]:
    size = problem.kept
    spend(len(problem.columns) ** 3 // 4 + len(problem.numerator) * len(problem.columns) * _UNITS_AN_ENTRY)
    solutions = Solutions([column.eliminated for column in problem.columns], problem.eliminated)
    constants = sorted({column.coefficient for column in problem.columns} - {1})
    # The exponents of the kept variables and of the constants are linear forms in alpha.
    forms = [tuple(column.kept[i] for column in problem.columns) for i in range(size)]
    forms += (tuple(int(column.coefficient == c) for column in problem.columns) for c in constants)
    rows = [j for j, normal in enumerate(solutions.normals) if any(normal)]
    normals = tuple(solutions.normals[j] for j in rows)
    dimension = len(solutions.kernel)
    chart = tuple(
        (*(dot(form, vector) for form in forms), *(int(i == k) for k in range(dimension)))
        for i, vector in enumerate(solutions.kernel)
    )
    sources = []
    for exponent, coefficient in problem.numerator:
        alpha, remainder = solutions.nearest(negated(exponent[size:]))
        if not any(remainder) and all(h >= 0 or any(a) for h, a in zip(alpha, solutions.normals)):
            origin = plus(exponent[:size] + (0,) * len(constants), tuple(dot(form, alpha) for form in forms))
            sources.append(_Source(coefficient, tuple(alpha[j] for j in rows), origin + (0,) * dimension))

    random = Random(seed)
    if dimension and sources:
        cones = [
            cone
            for basis, users in _bases(normals, sources, random, spend)
            for cone in _cones(normals, basis, users, chart, spend)
        ]
    else:
        cones = [_SharedCone([(source.coefficient, source.origin) for source in sources], ())]
    terms = _slack_terms(cones, size, constants, dimension, random)
    if poles:
        for term in terms:
            poles.add(term)
    return multivariate_limit(terms, size, spend)


def _bases(
    normals: Rows, sources: Sequence[_Source], random: Random, spend: Spend
) -> Iterator[tuple[Row, list[_Source]]]:
    """Each set of tight rows that is a vertex for some monomials, once, and those monomials."""
    users: dict[Row, list[_Source]] = defaultdict(list)
    reach = 1 << 8
    nudge = [random.randrange(reach) for _ in normals]
    for group in groups(normals, [source.shift for source in sources]):
        while True:
            spend(cddlib.conversion_work(len(normals) + 1, len(normals[0])) // _WORK_A_UNIT + _UNITS_A_GROUP)
            # An anchor leaves room for less than one more unit. If generic, that makes all vertices simple.
            rows = [
                (entry * reach + extra, *normal) for entry, extra, normal in zip(group.anchor, nudge, normals)
            ]
            vertices = (point for point in cddlib.generators(rows, (), len(normals[0]))[0] if point[0])
            bases = [tuple(j for j, row in enumerate(rows) if not dot(row, vertex)) for vertex in vertices]
            if all(len(basis) == len(normals[0]) for basis in bases):
                break
            reach <<= 8
            nudge = [random.randrange(reach) for _ in normals]
        for basis in bases:
            users[basis] += (sources[i] for i in group.members)
    yield from sorted(users.items(), key=lambda item: item[0])


# A basis N has its vertex at v = -N^-1 h. A unimodular cone W of its decomposition serves every h: its points
# are W^-1 (ceil(W v) + N^d). So the numerator goes into each term whole (Xin's Remark 5).
def _cones(
    normals: Rows, basis: Row, sources: Sequence[_Source], chart: Rows, spend: Spend
) -> Iterator[_SharedCone]:
    tight = tuple(normals[j] for j in basis)
    scaled_inverse, index = adjugate(tight)
    vertices = multiplied(
        [tuple(-source.shift[j] for j in basis) for source in sources], transposed(scaled_inverse)
    )
    for sign, rows, edges in signed_decomposition(tuple(map(primitive, tight))):
        spend(_UNITS_A_CONE + (len(rows) + len(sources)) * len(chart[0]) * _UNITS_AN_ENTRY)
        rays = multiplied(edges, chart)
        corners = [tuple(-(-dot(row, vertex) // index) for row in rows) for vertex in vertices]
        apexes = zip(sources, multiplied(corners, rays))
        yield _SharedCone(
            [(sign * source.coefficient, plus(source.origin, apex)) for source, apex in apexes], rays
        )


def _slack_terms(
    cones: Sequence[_SharedCone], size: int, constants: Sequence[Number], dimension: int, random: Random
) -> list[SlackTerm]:
    """The cones with the slack exp(s l.y), for a linear form l that leaves no denominator 0."""
    end = size + len(constants)

    def monomial(coefficient: Number, image: Row) -> SlackMonomial:
        return (
            coefficient * prod(map(power, constants, image[size:end])),
            image[:size],
            dot(form, image[end:]),
        )

    reach = 1 << 4
    while True:
        form = [random.randrange(-reach, reach) for _ in range(dimension)]
        factors = {ray: monomial(1, ray) for ray in {ray for cone in cones for ray in cone.rays}}
        if (1, (0,) * size, 0) not in factors.values():
            break
        reach <<= 2
    return [
        SlackTerm([monomial(*apex) for apex in cone.apexes], [factors[ray] for ray in cone.rays])
        for cone in cones
    ]
