"""The count of a set, or the sum of its weights: a number, or the summands of a formula."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import inf, isqrt, prod
from typing import NamedTuple

from barvinok.model.options import RunOptions
from barvinok.model.question import Question
from barvinok.model.sets import Part, PresburgerSet
from barvinok.parametric.pieces import Piece
from barvinok.questions.answer import answer
from barvinok.sets.polyhedra import Decomposition, SignedCell, with_rows
from cones.errors import UnboundedError
from cones.integers import dot, negated, quotient, unit_rows
from cones.polyhedron import Polyhedron
from ehrhart.algebra.polynomial import ONE, Polynomial

# The sum of a weight over a polyhedron's lattice points, or infinity if they are infinitely many.
Summer = Callable[[Polyhedron, Polynomial, RunOptions], int | float]


def set_sum(points: PresburgerSet, summer: Summer, options: RunOptions) -> int | float | Fraction:
    """For a set without parameters. Without weights it may be infinity."""
    total, cells, is_infinite = Fraction(0), 0, False
    for part in points.parts:
        terms = Decomposition(part, ()).signed()
        found, cells = _part_sum(part, terms, summer, options), cells + len(terms)
        if found != inf:
            total += Fraction(int(found), part.weight.divisor if part.weight else 1)
        elif any(part.weight for part in points.parts):
            raise UnboundedError("a weight cannot be summed over infinitely many lattice points")
        else:
            is_infinite = True
    options.settings.note(route="cells", cells=cells)
    return inf if is_infinite else quotient(total, 1)


def plain_sum(polyhedron: Polyhedron, weight: Polynomial, options: RunOptions) -> int | float:
    """The `Summer` of a run without a checkpoint."""
    found: int | float = answer(Question.about(polyhedron, "count", options, weight=weight), options)
    return found


def _part_sum(part: Part, terms: Sequence[SignedCell], summer: Summer, options: RunOptions) -> int | float:
    sums = [summer(term.polyhedron, term.weight, quiet) for term, quiet in _in_turn(terms, options)]
    endless = [term for term, found in zip(terms, sums) if found == inf]
    total = sum(term.factor * int(found) for term, found in zip(terms, sums) if found != inf)
    if not endless:
        return total
    if (box := _holding_box(terms, endless, len(part.coordinates), summer, options)) is None:
        return inf
    return total + (_total(box.terms, summer, options) if part.weight else box.points)


def finite_terms(terms: Sequence[SignedCell], width: int, options: RunOptions) -> list[SignedCell] | None:
    """Terms without weights that have the same sum, and finitely many points each; None if the sum has not.

    The sum is a set in the first `width` coordinates.
    """
    endless = [term for term in terms if plain_sum(term.polyhedron, ONE, options) == inf]
    if not endless:
        return list(terms)
    if (box := _holding_box(terms, endless, width, plain_sum, options)) is None:
        return None
    size = _total([term for term in terms if term not in endless], plain_sum, options) + box.points
    # That box is vast, and a small one makes every later count quicker.
    radius = 16
    while _total(found := [_boxed(term, width, radius) for term in terms], plain_sum, options) < size:
        radius *= max(16, isqrt(radius))
    return found


class _Box(NamedTuple):
    """Terms that are cut off at a box, and the signed number of their points."""

    terms: list[SignedCell]
    points: int


def _holding_box(
    terms: Sequence[SignedCell],
    endless: Sequence[SignedCell],
    width: int,
    summer: Summer,
    options: RunOptions,
) -> _Box | None:
    """Those of the terms that are `endless`, in a box outside which all the terms cancel; None if there is none."""
    if all(term.factor > 0 for term in endless):
        return None
    radius = _decisive_radius(terms)
    inner, outer = ([_boxed(term, width, reach) for term in endless] for reach in (radius, 2 * radius))
    counts = [_total([term._replace(weight=ONE) for term in box], summer, options) for box in (inner, outer)]
    return _Box(inner, counts[0]) if counts[0] == counts[1] else None


def _total(terms: Sequence[SignedCell], summer: Summer, options: RunOptions) -> int:
    turns = _in_turn(terms, options)
    return sum(term.factor * int(summer(term.polyhedron, term.weight, quiet)) for term, quiet in turns)


def _boxed(term: SignedCell, size: int, radius: int) -> SignedCell:
    """The term with its first `size` coordinates at most `radius` in absolute value."""
    given = term.polyhedron
    normals = unit_rows(given.ambient_dimension)[:size]
    box = [(radius, *side) for normal in normals for side in (normal, negated(normal))]
    return term._replace(polyhedron=with_rows(given, tuple(box)))


# Let g(N) be the number of the set's points in the box of radius N. Each term adds to the series of g that of a cone
# in (1, N, x), whose rays have entries of at most H by Hadamard's inequality. If there are R rays in all and at most D
# coordinates, then the series of g(N) - g(N - 1) is a quotient of polynomials of degree at most M = (R + D + 3) H.
# Past M its coefficients obey a recurrence of order at most M. So the set is finite exactly if g(M) = g(2 M), and it
# then lies in the box of radius M.
def _decisive_radius(terms: Sequence[SignedCell]) -> int:
    rays, height, size = 0, 1, 0
    for _, polyhedron, _ in terms:
        rows, dimension = polyhedron.inequalities + polyhedron.equations, polyhedron.ambient_dimension
        # The box's rows, and the one that keeps the first coordinate positive, have a length below 2.
        lengths = [isqrt(dot(row, row)) + 1 for row in rows] + [2] * (2 * dimension + 1)
        rays += 2 ** len(lengths)
        height, size = max(height, prod(sorted(lengths)[-dimension - 1 :])), max(size, dimension)
    return (rays + size + 3) * height


def set_summands(points: PresburgerSet, options: RunOptions) -> list[Piece]:
    """For a set with parameters: pieces that may overlap, and whose sum is the formula."""
    pieces: list[Piece] = []
    cells = 0
    for part in points.parts:
        decomposition = Decomposition(part, points.parameters)
        terms = decomposition.signed()
        try:
            pieces += _summands(part, terms, options)
        except UnboundedError:
            # Infinities cannot be subtracted, but disjoint cells need no subtraction.
            if all(term.factor == 1 for term in terms):
                raise
            terms = decomposition.disjoint()
            pieces += _summands(part, terms, options)
        cells += len(terms)
    options.settings.note(route="cells", cells=cells)
    return pieces


def _summands(part: Part, terms: Sequence[SignedCell], options: RunOptions) -> list[Piece]:
    from barvinok.parametric.summands import summands

    pieces: list[Piece] = []
    divisor = part.weight.divisor if part.weight else 1
    for (factor, polyhedron, weight), quiet in _in_turn(terms, options):
        scaled = {product: abs(factor) * coefficient for product, coefficient in weight.items()}
        pieces += summands(polyhedron, scaled, divisor if factor > 0 else -divisor, quiet)
    return pieces


def _in_turn(terms: Sequence[SignedCell], options: RunOptions) -> Iterator[tuple[SignedCell, RunOptions]]:
    """Each term, with the options of its count. Of several terms, the progress is the share that is done."""
    progress = options.settings.progress
    quiet = options.with_settings(report=None, progress=progress if len(terms) == 1 else None)
    for done, term in enumerate(terms, 1):
        yield term, quiet
        if progress is not None:
            progress(done / len(terms))
