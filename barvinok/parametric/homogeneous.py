"""The count of a family that consists of the dilates of one polytope.

There are two ways to its formula. The vertex cones usually give few different floor terms, which matters to isl. The
kernel's Ehrhart series gives a floor term for each residue modulo each denominator of a vertex, but it is much
quicker where the cones are many. So the cones are tried first, with a limit on their products of floor terms.
"""

from math import factorial, prod

from flint import fmpq, fmpq_poly

from barvinok.model.options import RunOptions
from barvinok.model.question import Question
from barvinok.parametric.contributions import MAX_PRODUCTS, contributions
from barvinok.parametric.floors import FloorTable
from cones.chambers.vertices import Vertex
from cones.errors import LimitError
from cones.faces import cddlib
from cones.integers import Rows, dot, primitive
from cones.polyhedron import Polyhedron
from ehrhart.algebra.steps import Terms, add_term, add_terms

# The cones may make this many products for each pair of residues, so that they get more where the series is long.
PRODUCTS_PER_PAIR = 20
# They may always make this many products, which take some hundredths of a second.
FEW_PRODUCTS = 200
# They may never make more than this many, which take a few seconds, if the series can be used instead.
MANY_PRODUCTS = 500_000
# Past this many residues only cones are used, so that no formula grows with the period.
MAX_RESIDUES = 3000


def count_of_dilates(rows: Rows, table: FloorTable, options: RunOptions) -> tuple[int, Terms, int]:
    """The count for rows (0, c, a) on (1, q, y), with one parameter q.

    The results are the sign of the q at which there are points, the count at those q, and the number of cones used.
    """
    rays, _ = cddlib.dual_cone([row[1:] for row in rows], ())
    sign, dimension = (1 if rays[0][0] > 0 else -1), len(rays[0]) - 1
    vertices = []
    for ray in rays:
        normals = tuple(primitive(row[2:]) for row in rows if not dot(row[1:], ray))
        vertices.append(Vertex(tuple((0, sign * entry) for entry in ray[1:]), abs(ray[0]), normals, ()))
    residues = sum({vertex.denominator for vertex in vertices})
    limit = max(FEW_PRODUCTS, min(PRODUCTS_PER_PAIR * residues**2, MANY_PRODUCTS))
    if residues > MAX_RESIDUES:
        limit = MAX_PRODUCTS
    # A vertex has a cone for each normal past a basis, at least.
    if sum(len(vertex.normals) - dimension + 1 for vertex in vertices) <= limit:
        try:
            parts, cones = contributions(vertices, table, limit)
        except LimitError:
            if residues > MAX_RESIDUES:
                raise
        else:
            terms: Terms = {}
            for part in parts:
                add_terms(terms, part)
            return sign, terms, cones
    names = tuple(f"y{i}" for i in range(dimension))
    polytope = Polyhedron(names, tuple((sign * row[1], *row[2:]) for row in rows))
    return sign, _by_series(polytope, sign, table, options), 0


# t = r modulo m exactly if floor((t - r) / m) - floor((t - r - 1) / m) is 1, and else that is 0.
def _by_series(polytope: Polyhedron, sign: int, table: FloorTable, options: RunOptions) -> Terms:
    """The count of the dilate by sign * q, from the partial fractions of the Ehrhart series."""
    from barvinok.questions.series import series
    from ehrhart.algebra.cyclotomic import expanded

    numerator, poles = series(Question.about(polytope, "series", options), options).lowest_terms()
    whole, dilation = fmpq_poly(expanded(poles)), table.polynomial((0, sign))
    terms: Terms = {}
    for period, power in poles.items():
        factor = fmpq_poly(expanded({period: power}))
        _, inverse, _ = (whole // factor % factor).xgcd(factor)
        binomial = fmpq_poly([1, *[0] * (period - 1), -1]) ** power
        top = fmpq_poly(list(numerator)) * inverse % factor * (binomial // factor)
        constituents = [_constituent(top, residue, period, power) for residue in range(period)]
        for residue in range(period + 1):
            here = constituents[residue] if residue < period else fmpq_poly([])
            jump = here - constituents[residue - 1] if residue else here
            coefficient = sum((c * dilation**n for n, c in enumerate(jump.coeffs())), table.ring.constant(0))
            step = table.ceiling((1 - residue - period, sign), period)
            add_term(terms, (), coefficient * table.polynomial(step.affine))
            if step.sign:
                add_term(terms, (step.number,), coefficient * step.sign)
    return terms


# The coefficient of q^t in q^j / (1 - q^m)^e is binomial((t - j) / m + e - 1, e - 1), if m divides t - j.
def _constituent(top: fmpq_poly, residue: int, period: int, power: int) -> fmpq_poly:
    """The polynomial in t that gives the coefficients of top / (1 - q^period)^power in this residue class."""
    total = fmpq_poly([])
    for j in range(residue, period * power, period):
        rising = (fmpq_poly([i * period - j, 1]) for i in range(1, power))
        total += prod(rising, start=fmpq_poly([top[j]]))
    return total * fmpq(1, period ** (power - 1) * factorial(power - 1))
