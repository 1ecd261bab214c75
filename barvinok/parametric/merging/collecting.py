"""Tidies a sum of pieces without cutting any of them. The work grows only in proportion to their number."""

from collections.abc import Iterable

from barvinok.model.options import RunOptions
from barvinok.model.question import Question
from barvinok.parametric.family import lattice_of
from barvinok.parametric.merging.cutting import Cutout, weak_rows
from barvinok.parametric.merging.work import Work
from barvinok.parametric.merging.zones import Zone, zone_of
from barvinok.parametric.pieces import Piece, everywhere, intersection
from barvinok.parametric.rewriting import Rewriter, pulled_back, whole_lattice
from barvinok.questions.count import count
from cones.errors import LimitError
from cones.forms.lattice_form import closed_dilate
from cones.integers import Rows
from cones.polyhedron import Polyhedron
from cones.rows import never_holds, tightened
from ehrhart.algebra.steps import StepPolynomial, Terms, add_terms

# The work for removing one domain's redundant rows. It is enough for a few hundred vertices. A domain with more, such
# as a box in many parameters, is left as it is.
DOMAIN_WORK = 50_000

_Key = tuple[Rows, Rows, Rows]


def collected(names: tuple[str, ...], pieces: Iterable[Piece]) -> list[Piece]:
    """The same sum, in which no two finite pieces have the same domain, and none is plainly 0."""
    rewriter, unlimited = Rewriter(whole_lattice(names)), Work()
    tidied: dict[_Key, tuple[Polyhedron, Zone | None] | None] = {}
    groups: dict[_Key, tuple[Polyhedron, Zone | None, list[tuple[StepPolynomial, ...]]]] = {}
    infinite: dict[tuple[_Key, object], Piece] = {}
    for domain, factors, witness in pieces:
        if witness is not None and witness.ambient_dimension == len(names):
            domain, witness = _without_unknowns(domain, witness)
        if (key := _key(domain)) not in tidied:
            tidied[key] = _tidy(domain, names)
        if (found := tidied[key]) is None:
            continue
        key = _key(found[0])
        if witness is not None:
            infinite[key, (*_key(witness), witness.strict)] = Piece(found[0], witness=witness)
        elif (product := rewriter.tidy(factors)) is not None:
            groups.setdefault(key, (*found, []))[2].append(product)
    result = []
    for domain, zone, products in groups.values():
        product = products[0]
        if len(products) > 1:
            total: Terms = {}
            for each in products:
                add_terms(total, unlimited.expanded(each))
            product = (rewriter.table.step_polynomial(total),) if total else None
        if product is not None and zone is not None:
            product = zone.simplified(product)
        if product is not None:
            result.append(Piece(domain, product))
    return [*result, *infinite.values()]


def occupied(pieces: Iterable[Piece]) -> list[Piece]:
    """The pieces whose domains have a lattice point."""

    def is_occupied(domain: Polyhedron) -> bool:
        try:
            return has_points(domain, Work(DOMAIN_WORK))
        except LimitError:
            return bool(count(Question.about(domain, "count", RunOptions()), RunOptions()))

    return [piece for piece in pieces if is_occupied(piece.domain)]


def has_points(domain: Polyhedron, work: Work) -> bool:
    cell = Cutout.of(weak_rows(domain), 1 + len(domain.names), work)
    zone = None if cell is None else zone_of(cell, domain.congruences, domain.names)
    return zone is not None and zone.has_points()


def _without_unknowns(domain: Polyhedron, witness: Polyhedron) -> tuple[Polyhedron, Polyhedron]:
    return intersection(domain, closed_dilate(witness, 1)), everywhere(domain.names)


def _key(domain: Polyhedron) -> _Key:
    return domain.inequalities, domain.equations, domain.congruences


def _tidy(domain: Polyhedron, names: tuple[str, ...]) -> tuple[Polyhedron, Zone | None] | None:
    """The domain without redundant rows, and its zone if that was found; None if it is plainly empty."""
    work = Work(DOMAIN_WORK)
    try:
        cell = Cutout.of(weak_rows(domain), 1 + len(names), work)
        if cell is None or (zone := zone_of(cell, domain.congruences, names)) is None:
            return None
        tidy = zone.domain()
    except LimitError:
        if (lattice := lattice_of(domain.equations, domain.congruences, names)) is None:
            return None
        rows = tightened(pulled_back(row, lattice.basis) for row in domain.inequalities)
        return None if any(map(never_holds, rows)) else (lattice.domain(rows), None)
    work.lift()
    return tidy, zone
