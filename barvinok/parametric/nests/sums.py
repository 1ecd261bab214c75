"""Sums all the variables of a nest, and turns what is left into pieces."""

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from itertools import combinations
from operator import mul

from flint import fmpq, fmpq_mpoly

from barvinok.parametric.bounds import lattice_point
from barvinok.parametric.family import ParameterLattice, lattice_of
from barvinok.parametric.floors import FloorTable
from barvinok.parametric.intervals import Factors, pieces_of
from barvinok.parametric.nests.elimination import Peeled, next_sums, peeled
from barvinok.parametric.nests.nest import Nest
from barvinok.parametric.nests.ring import NotNestedError
from barvinok.parametric.pieces import Piece
from barvinok.parametric.regions import reading_order, region_of
from barvinok.parametric.rewriting import pulled_back
from cones.integers import Row, Rows
from cones.lattices.matrices import transposed
from cones.rows import tightened
from ehrhart.algebra.steps import Terms, add_terms

# Where disjoint pieces are wanted, so many splits may depend on variables. Their cases seldom turn out disjoint.
MAX_OVERLAPS = 1


def nested_pieces(first: Peeled, names: tuple[str, ...], most_cases: int, *, disjoint: bool) -> list[Piece]:
    """Pieces that add up to the sum. NotNestedError is raised if splits add more than `most_cases` cases."""
    pending, finished, overlaps = [first], [], 0
    while pending:
        state = pending.pop()
        if not state.sides:
            finished.append(state.nest)
            continue
        nests, may_overlap = next_sums(state)
        most_cases -= max(len(nests) - 1, 0)
        overlaps += disjoint and may_overlap
        if most_cases < 0 or overlaps > MAX_OVERLAPS:
            raise NotNestedError
        pending += filter(None, map(peeled, reversed(nests)))
    if overlaps and any(_may_clash(*pair) for pair in combinations(finished, 2)):
        raise NotNestedError
    return _pieces(finished, names)


def _may_clash(one: Nest, other: Nest) -> bool:
    """Whether the domains of two nests without variables may be neither the same nor disjoint."""
    if (set(one.rows), one.equations, one.congruences) == (
        set(other.rows),
        other.equations,
        other.congruences,
    ):
        return False
    width = one.ring.width
    return lattice_point(tightened(row[:width] for row in one.rows + other.rows), width) != "empty"


def _pieces(finished: Sequence[Nest], names: tuple[str, ...]) -> list[Piece]:
    """For nests without variables. Those with the same domain are added."""
    groups: dict[ParameterLattice, dict[Rows, list[Nest]]] = defaultdict(lambda: defaultdict(list))
    for nest in finished:
        if lattice := lattice_of(nest.equations, nest.congruences, names):
            rows = tightened(_on_lattice(row[: nest.ring.width], lattice) for row in nest.rows)
            groups[lattice][tuple(sorted(rows, key=reading_order))].append(nest)
    pieces: list[Piece] = []
    for lattice, group in groups.items():
        table, formulas = FloorTable(lattice), []
        for rows, nests in group.items():
            if region := region_of(rows, len(lattice.basis)):
                formulas.append((region, total_of(nests, table)))
        pieces += pieces_of(formulas, table)
    return pieces


def _on_lattice(form: Row, lattice: ParameterLattice) -> Row:
    return form if lattice.is_whole else pulled_back(form, lattice.basis)


def total_of(nests: Sequence[Nest], table: FloorTable) -> Factors:
    """The sum of the weights of nests, in which no variable is left. A single weight stays a product."""
    if len(nests) == 1:
        scalar, factors = fmpq(1), []
        for terms in _step_terms(nests[0], nests[0].factors, table):
            if not terms:
                return (table.constant(0),)
            if len(terms) == 1 and () in terms and terms[()].is_constant():
                scalar *= terms[()].leading_coefficient()
            else:
                factors.append(terms)
        if scalar != 1 and len(factors) == 1:
            return (table.step_polynomial({key: part * scalar for key, part in factors[0].items()}),)
        return (*[table.constant(scalar)] * (scalar != 1), *map(table.step_polynomial, factors))
    total: Terms = {}
    for nest in nests:
        (terms,) = _step_terms(nest, [reduce(mul, nest.factors, nest.ring.one)], table)
        add_terms(total, terms)
    return (table.step_polynomial(total),)


def _step_terms(nest: Nest, polynomials: Sequence[fmpq_mpoly], table: FloorTable) -> list[Terms]:
    """The nest's polynomials in the table's floor terms."""
    ring, lattice = nest.ring, table.lattice

    def in_parameters(form: Row) -> fmpq_mpoly:
        return (
            ring.affine(form)
            if lattice.is_whole
            else ring.affine(lattice.numerator(form)) / lattice.denominator
        )

    values = list(ring.columns)
    if not lattice.is_whole and polynomials:
        values[: ring.width] = map(in_parameters, transposed(lattice.basis))
    # The generator that stands for each floor term.
    columns: dict[int, int] = {}
    for column, form, modulus in nest.ceilings:
        affine, sign, number = table.ceiling(_on_lattice(form, lattice), modulus)
        values[column] = in_parameters(affine)
        if sign:
            values[column] += ring.columns[columns.setdefault(number, column)] * sign
    floors, found = sorted(columns.items()), []
    for polynomial in polynomials:
        if nest.ceilings or not lattice.is_whole:
            polynomial = polynomial.compose(*values[1:])
        parts: dict[Row, dict[Row, fmpq]] = defaultdict(dict)
        for exponents, coefficient in polynomial.terms():
            key = tuple([number for number, column in floors for _ in range(exponents[column - 1])])
            parts[key][exponents[: ring.width - 1]] = coefficient
        terms = {key: table.ring.from_dict(part) for key, part in parts.items()}
        degree = max(map(len, terms), default=0)
        found.append(table.reduced(terms, degree) if degree > 1 else terms)
    return found
