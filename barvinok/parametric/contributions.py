"""What each vertex adds to a count or a sum, wherever it is a vertex."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from math import comb
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from barvinok.parametric.floors import FloorTable, Rounded
from cones.chambers.vertices import Vertex
from cones.decomposition.unimodular import signed_decomposition
from cones.decomposition.vertex_cones import triangulation
from cones.errors import LimitError
from cones.integers import Row, Rows, dot, plus
from cones.lattices.matrices import transposed
from ehrhart.algebra.polynomial import ONE, Polynomial, highest_degree, homogeneous_parts
from ehrhart.algebra.steps import Terms, add_term
from ehrhart.limit.slack_limit import generic_form, in_height, series_without_pole
from ehrhart.weights.powers import as_powers

# The most products of floor terms in a formula, counted before like ones are collected. This bounds the memory:
# each one that is kept takes about half a kilobyte.
MAX_PRODUCTS = 20_000_000


class _MovingCone(NamedTuple):
    """A unimodular cone whose corner moves with the parameters. It counts with a sign.

    Its lattice points are sum_j (corner_j + n_j) rays_j, for natural numbers n_j.
    """

    sign: int
    corner: tuple[Rounded, ...]
    rays: Rows


def contributions(
    vertices: Sequence[Vertex],
    table: FloorTable,
    limit: int,
    advance: Callable[[], None] = lambda: None,
    weight: Polynomial = ONE,
) -> tuple[list[Terms], int]:
    """What each of these vertices of one polytope adds to the sum, and the number of unimodular cones in all.

    The weight is on (1, q, y). More than `limit` products of floor terms raise a LimitError.
    `advance` is called twice for each vertex.
    """
    dimension, width = len(vertices[0].position), len(vertices[0].position[0])
    degree, powers = dimension + highest_degree(weight), _powers_of(weight, width + dimension)
    decompositions: list[list[_MovingCone]] = []
    products = 0
    for vertex in vertices:
        decompositions.append([])
        for cone in _cones(vertex, table):
            decompositions[-1].append(cone)
            floors = len({part.number for part in cone.corner if part.sign})
            if (products := products + comb(floors + degree, floors) * len(powers)) > limit:
                raise LimitError(
                    f"the formula would have over {limit} terms; give the parameters values instead"
                )
        advance()
    rays = {ray for cones in decompositions for cone in cones for ray in cone.rays}
    generic = (0,) * width + generic_form(rays, dimension, [form[width:] for form in powers])
    found = []
    for cones in decompositions:
        terms: Terms = {}
        for form, multiples in powers.items():
            _add_constant_terms(terms, cones, plus(generic, form), multiples, table)
        found.append(table.reduced(terms, degree))
        advance()
    return found, sum(map(len, decompositions))


def _powers_of(weight: Polynomial, size: int) -> dict[Row, dict[int, int]]:
    """Forms f with their multiples {m: c}. For every linear form l, the weight is the sum of the c (l + f)^m / m!."""
    powers: dict[Row, dict[int, int]] = defaultdict(dict)
    for degree, part in homogeneous_parts(weight).items():
        _, forms, coefficients = as_powers(part) if degree else (0, ((0,) * size,), (part[()],))
        for form, coefficient in zip(forms, coefficients):
            powers[form][degree] = coefficient
    return powers


# With W unimodular, {y : W y >= W v} has the lattice points W^-1 (ceil(W v) + N^d). W does not depend on q.
def _cones(vertex: Vertex, table: FloorTable) -> Iterable[_MovingCone]:
    columns = transposed(vertex.position)

    @cache
    def corner(normal: Row) -> Rounded:
        return table.ceiling(tuple(dot(normal, column) for column in columns), vertex.denominator)

    for cell in triangulation(vertex.normals, len(vertex.position)):
        for sign, normals, rays in signed_decomposition(cell):
            yield _MovingCone(sign, tuple(map(corner, normals)), rays)


# Over a cone, the sum of exp(s f) is exp(s h) / prod_j (1 - exp(s f.ray_j)), where the height h is the value of f
# at the apex sum_j corner_j ray_j. The coefficient of s^m, which stands for the sum of f^m / m!, is a polynomial
# in h. Cones of the same height are added before it is taken.
def _add_constant_terms(
    terms: Terms, cones: Sequence[_MovingCone], form: Row, multiples: dict[int, int], table: FloorTable
) -> None:
    """Adds the sum of c form^m / m! over the cones, for each of the multiples {m: c} of a form on (1, q, y)."""
    dimension = len(cones[0].rays)
    offset, linear, degree = form[:-dimension], form[-dimension:], dimension + max(multiples)

    @cache
    def slope_of(ray: Row) -> int:
        return dot(linear, ray)

    by_height: dict[tuple[Row, Rows], fmpq_poly] = {}
    for sign, corner, rays in cones:
        slopes = list(map(slope_of, rays))
        floors: dict[int, int] = {}
        for slope, part in zip(slopes, corner):
            if part.sign:
                floors[part.number] = floors.get(part.number, 0) + part.sign * slope
        affine = tuple(dot(slopes, column) for column in zip(*(part.affine for part in corner)))
        height = affine, tuple(sorted(floors.items()))
        known, series = by_height.get(height, 0), series_without_pole(slopes, degree)
        by_height[height] = known + series if sign > 0 else known - series
    # A lower power of s is reached by shifting the series.
    shifts = fmpq_poly([multiples.get(degree - dimension - k, 0) for k in range(degree - dimension + 1)])
    for (affine, steps), series in by_height.items():
        limit = in_height(series.mul_low(shifts, degree + 1), degree)
        _expand(terms, [limit[n] for n in range(degree + 1)], plus(affine, offset), steps, table)


# Taylor: P(a + sum_i c_i f_i) = sum over exponents e of multinomial(e) c^e f^e P^(|e|)(a) / |e|!.
def _expand(terms: Terms, polynomial: list[fmpq], affine: Row, multiples: Rows, table: FloorTable) -> None:
    """Adds the polynomial's value at an affine function plus multiples (number, c) of floor terms."""
    degree, place = len(polynomial) - 1, table.polynomial(affine)
    taylor = [table.ring.constant(coefficient) for coefficient in polynomial]
    for order in range(degree if multiples else 1):
        for n in range(degree - 1, order - 1, -1):
            taylor[n] += taylor[n + 1] * place
    products: list[tuple[Row, int]] = [((), 1)]
    for number, multiple in multiples:
        for key, weight in products[:]:
            for power in range(1, degree - len(key) + 1):
                key += (number,)
                weight = weight * multiple * len(key) // power
                products.append((key, weight))
    for key, weight in products:
        add_term(terms, key, taylor[len(key)] * weight)
