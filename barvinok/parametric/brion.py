"""A sum with parameters by cones: blocks, their vertices, the chambers, and Brion's sum in each chamber."""

from collections import Counter
from collections.abc import Callable
from functools import partial, reduce
from itertools import islice
from operator import or_
from typing import TypeVar

from barvinok.model.options import RunOptions
from barvinok.model.question import Question
from barvinok.parametric.bounds import plainly_bounded
from barvinok.parametric.contributions import MAX_PRODUCTS, contributions
from barvinok.parametric.family import Constraints, Family, family_of
from barvinok.parametric.floors import FloorTable
from barvinok.parametric.homogeneous import count_of_dilates
from barvinok.parametric.intervals import pieces_of
from barvinok.parametric.pieces import Piece
from barvinok.parametric.regions import Region, region_of
from barvinok.parametric.shares import blocks_and_terms
from barvinok.parametric.unbounded import has_points, infinite_pieces
from barvinok.questions.count import count
from cones.chambers.chambers import chambers
from cones.chambers.vertices import Vertex, parametric_vertices
from cones.errors import UnboundedError
from cones.faces.incidence import members
from cones.faces.outline import shadow_rows
from cones.integers import Rows, unit_rows
from cones.polyhedron import Polyhedron
from ehrhart.algebra.polynomial import ONE, Polynomial, forms_of, substituted
from ehrhart.algebra.steps import StepPolynomial, Terms, add_terms

_Result = TypeVar("_Result")

# How many of the latest chambers' sums are searched for one to start from. Chambers come in breadth-first order, so
# a neighbour is nearly always among them.
NEARBY_SUMS = 1000


def chamber_pieces(
    constraints: Constraints,
    names: tuple[str, ...],
    weight: Polynomial,
    divisor: int,
    options: RunOptions,
    tally: Counter[str],
) -> list[Piece]:
    """Pieces that add up to the sum of weight / divisor, for a weight on (1, p, x). Those of a count are disjoint.

    The numbers of the chambers and the cones are added to `tally`.
    """
    if (family := family_of(constraints, names)) is None:
        return []
    # The recession cone does not depend on the parameters, so all members are bounded or none is.
    is_bounded = plainly_bounded([row[family.width :] for row in family.rows], family.dimension)
    shadow = None if is_bounded else shadow_rows(family.rows, family.width, family.dimension)
    if shadow is None:
        weight = weight if weight == ONE else substituted(weight, family.chart)
        return _finite_pieces(family, weight, divisor, options, tally) if weight else []
    pieces = infinite_pieces(family, shadow)
    if (weight != ONE or divisor != 1) and any(map(has_points, pieces)):
        raise UnboundedError("the set has infinitely many points, so a weight has no sum over it")
    return pieces if weight == ONE and divisor == 1 else []


def _finite_pieces(
    family: Family, weight: Polynomial, divisor: int, options: RunOptions, tally: Counter[str]
) -> list[Piece]:
    """The pieces of a family of polytopes, for a weight on (1, q, y)."""
    width, table = family.width, FloorTable(family.lattice)
    context = tuple(row[:width] for row in family.rows if not any(row[width:]))
    plain = options._replace(route="auto").with_settings(report=None)
    boundary = context
    systems, terms = blocks_and_terms(family, weight)
    # For each term, the sums over the blocks that have one formula everywhere, and the product of the constant ones.
    common: list[list[StepPolynomial]] = [[] for _ in terms]
    scalars = [table.value(term.common) / divisor for term in terms]
    # The other blocks, as bit masks of their vertices, each with its share in every term.
    blocks: dict[int, list[Polynomial]] = {}
    vertices: list[Vertex] = []
    for number, rows in enumerate(systems):
        shares = [term.shares[number] for term in terms]
        if not any(any(row[1:width]) for row in (*rows, *(f for share in shares for f in forms_of(share)))):
            totals = _once_each(shares, partial(_fixed_sum, rows, width, plain))
            scalars = [scalar * total for scalar, total in zip(scalars, totals)]
        elif width == 2 and not any(row[0] for row in rows) and _is_count_of_dilates(rows, shares):
            sign, found, cones = count_of_dilates(rows, table, plain)
            for factors in common:
                factors.append(table.step_polynomial(found))
            boundary += ((0, sign),)
            tally["cones"] += cones
        else:
            padding = (0,) * (len(rows[0]) - width)
            corners = parametric_vertices(rows + tuple(row + padding for row in context), width)
            blocks[((1 << len(corners.vertices)) - 1) << len(vertices)] = shares
            vertices += corners.vertices
            boundary += corners.boundary
    if not any(scalars):
        return []
    cells = []
    for chamber in chambers([vertex.walls for vertex in vertices], boundary, width):
        tally["chambers"] += 1
        if region := Region(chamber.rows) if chamber.is_wide else region_of(chamber.rows, width):
            cells.append((chamber.vertices, region))
    if not cells:
        return []
    sums = _brion_sums(vertices, blocks, [valid for valid, _ in cells], table, options, tally)
    pieces: list[Piece] = []
    for number, scalar in enumerate(scalars):
        first = (table.step_polynomial({(): scalar} if scalar else {}),) * (not scalar.is_one())
        formulas = [
            (region, (*first, *common[number], *(table.step_polynomial(s[number].over(valid)) for s in sums)))
            for valid, region in cells
        ]
        pieces += pieces_of(formulas, table)
    return pieces


def _is_count_of_dilates(rows: Rows, shares: list[Polynomial]) -> bool:
    return any(row[1] for row in rows) and all(share == ONE for share in shares)


def _once_each(shares: list[Polynomial], compute: Callable[[Polynomial], _Result]) -> list[_Result]:
    """The result for each share. Many terms have the same share in a block."""
    keys = [frozenset(share.items()) for share in shares]
    results = {key: compute(share) for key, share in dict(zip(keys, shares)).items()}
    return [results[key] for key in keys]


def _fixed_sum(rows: Rows, width: int, options: RunOptions, weight: Polynomial) -> int:
    """The sum over a block in which neither the rows nor the weight have a parameter."""
    fixed = Polyhedron(("y",) * (len(rows[0]) - width), tuple((row[0], *row[width:]) for row in rows))
    first, *units = unit_rows(len(rows[0]))
    weight = substituted(weight, (first, *units[width - 1 :]))
    return int(count(Question.about(fixed, "count", options, weight=weight), options)) if weight else 0


def _brion_sums(
    vertices: list[Vertex],
    blocks: dict[int, list[Polynomial]],
    cells: list[int],
    table: FloorTable,
    options: RunOptions,
    tally: Counter[str],
) -> list[list["_ChamberSums"]]:
    """For each block, the sums of its shares. Blocks and the chambers in `cells` are bit masks of vertices."""
    used = reduce(or_, cells)
    done, progress = 0, options.settings.progress
    steps = sum(2 * (block & used).bit_count() * len(shares) for block, shares in blocks.items())

    def advance() -> None:
        nonlocal done
        done += 1
        if progress is not None:
            progress(done / steps)

    def sums(block: int, share: Polynomial) -> _ChamberSums:
        numbers = list(members(block & used))
        found, cones = contributions([vertices[i] for i in numbers], table, MAX_PRODUCTS, advance, share)
        tally["cones"] += cones
        return _ChamberSums(block, dict(zip(numbers, found)))

    return [_once_each(shares, partial(sums, block)) for block, shares in blocks.items()]


class _ChamberSums:
    """Sums of vertices' contributions. Neighbouring chambers share most vertices, so a sum starts from a near one."""

    def __init__(self, block: int, parts: dict[int, Terms]) -> None:
        self._block, self._parts = block, parts
        self._known: dict[int, Terms] = {0: {}}

    def over(self, vertices: int) -> Terms:
        """The sum over the block's vertices in this bit mask."""
        vertices &= self._block
        if vertices not in self._known:
            recent = [0, *islice(reversed(self._known), NEARBY_SUMS)]
            distances = [(known ^ vertices).bit_count() for known in recent]
            near = recent[distances.index(min(distances))]
            total = dict(self._known[near])
            for i in members(near ^ vertices):
                add_terms(total, self._parts[i], 1 if vertices >> i & 1 else -1)
            self._known[vertices] = total
        return self._known[vertices]
