"""Second opinions on a scalar product: its first terms by direct expansion, and as counts of lattice points."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations, combinations_with_replacement, count, islice
from math import factorial, perm, prod
from time import monotonic
from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpq_poly, fmpz_poly

from barvinok.checks.policy import Check
from barvinok.model.options import RunOptions
from barvinok.model.question import Question
from barvinok.questions.answer import answer
from barvinok.scalar_products.expansion import ExponentialPairing, expanded_terms
from barvinok.scalar_products.exponentials import System
from barvinok.scalar_products.models import GraphModel
from barvinok.scalar_products.problems import Exponentials, General, Graphs, Problem
from barvinok.scalar_products.reading import constant_of
from barvinok.scalar_products.recurrence import Shifts, Unrolling
from barvinok.scalar_products.symmetric import complete, ring
from cones.errors import InputError
from cones.integers import Row, minus, plus, unit_rows
from cones.polyhedron import Polyhedron

if TYPE_CHECKING:
    from barvinok.scalar_products.general import HammondSystem

# No way of checking goes beyond this many terms.
MOST_TERMS = 25
# Nor does the check of a Hammond system go beyond this many coefficients.
MOST_DERIVATIVES = 100
# A way stops after the term with which it passes this many seconds. The next term could take ten times as long.
SECONDS = 0.5


class ProductAuditor:
    def __init__(self, problem: Problem, options: RunOptions) -> None:
        self._problem, self.check = problem, Check(options)

    def equation(self, equation: list[fmpz_poly]) -> None:
        """The expansion here is of the sides as they were given, whereas the equation comes from shrunk ones."""
        problem = self._problem
        expansion = (
            expanded_terms(problem.f, problem.s) if isinstance(problem, Exponentials) else problem.expansion()
        )
        self._compare(equation, _affordable(expansion), "direct expansion")
        if isinstance(problem, Graphs):
            self._compare(equation, self._counts(problem.model, MOST_TERMS), "counts of lattice points")

    def terms(self, terms: list[fmpq]) -> None:
        if not isinstance(self._problem, Graphs):
            warnings.warn("without an equation, these terms cannot be checked", stacklevel=1)
            return
        counts = self._counts(self._problem.model, len(terms))
        way = f"counts of lattice points for n < {len(counts)}"
        self.check.confirm(counts == terms[: len(counts)], "a term", way)

    def _counts(self, model: GraphModel, number: int) -> list[fmpq]:
        options = self.check.second(prefers_cones=False).with_settings(progress=None, check_poles=False)
        return _affordable(fmpq(_graph_count(model, n, options)) for n in range(number))

    def system(self, system: System) -> None:
        problem = self._problem
        assert isinstance(problem, Exponentials)
        factors = [problem.f.context().term(1, (0, *monomial)) for monomial in system.monomials]
        rows = _affordable(zip(*(expanded_terms(problem.f, problem.s, factor=factor) for factor in factors)))
        series = [fmpq_poly([a / factorial(n) for n, a in enumerate(terms)]) for terms in zip(*rows)]
        residues = (
            y.derivative() * system.denominator
            - sum((z * entry for z, entry in zip(series, row)), fmpq_poly())
            for y, row in zip(series, system.numerators)
        )
        agrees = not any(residue.truncate(len(rows) - 1) for residue in residues)
        self.check.confirm(agrees, "the system", f"direct expansion of its unknowns for n < {len(rows)}")

    # The derivative of the Hammond series at 0 by t^m is <F, h^m>. That of t^u times the derivative by t^v is
    # m!/(m - u)! times <F, h^(m - u + v)>.
    def hammond(self, system: "HammondSystem") -> None:
        value = cache(self._pairing(system.k))

        def holds(m: Row) -> bool:
            return not any(
                sum(
                    c * ways * value(plus(minus(m, u), v))
                    for v, u, c in terms
                    if (ways := prod(map(perm, m, u)))
                )
                for terms in system.equations
            )

        places = range(system.k)
        picks = (picked for size in count() for picked in combinations_with_replacement(places, size))
        if tests := _affordable(
            (holds(tuple(map(picked.count, places))) for picked in picks), MOST_DERIVATIVES
        ):
            way = f"direct expansion of {len(tests)} coefficients of each equation"
            self.check.confirm(all(tests), "the Hammond system", way)
        else:
            warnings.warn("the Hammond series cannot be expanded, so its system is not checked", stacklevel=1)

    def _pairing(self, k: int) -> Callable[[Row], fmpq]:
        """Takes m to <F, h1^m1 ... hk^mk>."""
        problem = self._problem
        if not isinstance(problem, Exponentials):
            first = problem.statement[1]
            return lambda m: next(
                General(first, "*".join(f"h{j}^{power}" for j, power in enumerate(m, 1)), None).expansion()
            )
        f = problem.first_exponent(k)
        wide = ring(max(k, f.context().nvars() - 1))
        pairing = ExponentialPairing(f.project_to_context(wide) - constant_of(f))
        h = [complete(j, wide.nvars() - 1) for j in range(1, k + 1)]
        return lambda m: pairing(prod(map(pow, h, m), start=wide.constant(1)))

    def _compare(self, equation: list[fmpz_poly], terms: Sequence[fmpq], way: str) -> None:
        shifts = Shifts(equation)
        if len(terms) <= sum(n < len(terms) for n in shifts.free_places()):
            warnings.warn(f"too few terms are known by {way} to check the equation", stacklevel=1)
            return
        unrolling = Unrolling(shifts, lambda n: next(islice(self._problem.expansion(), n, None)))
        agrees = unrolling.terms(len(terms), RunOptions()) == terms
        self.check.confirm(agrees, "a term", f"{way} for n < {len(terms)}")


def _affordable(terms: Iterator[Any], most: int | None = None) -> list[Any]:
    """As many of the first ones as are known and come quickly."""
    found, deadline = [], monotonic() + SECONDS
    with suppress(InputError):
        for term in islice(terms, most or MOST_TERMS):
            found.append(term)
            if monotonic() > deadline:
                break
    return found


def _graph_count(model: GraphModel, n: int, options: RunOptions) -> int:
    found: int = answer(Question.about(_graphs(model, n), "count", options), options) if n else 1
    return found


def _graphs(model: GraphModel, n: int) -> Polyhedron:
    """A variable for each edge and each loop, and an equation for each vertex.

    Each vertex also has a variable for each degree but the least, which is 1 if the vertex has that degree.
    """
    least, *others = model.degrees
    edges = [dict.fromkeys(pair, 1) for pair in combinations(range(n), 2)]
    edges += [{vertex: model.loops} for vertex in range(n) if model.loops]
    choices = [{vertex: least - degree} for vertex in range(n) for degree in others]
    columns = edges + choices
    equations = tuple((-least, *(column.get(vertex, 0) for column in columns)) for vertex in range(n))

    def at_most_one(places: Sequence[int]) -> Row:
        return (1, *(-(place in places) for place in range(len(columns))))

    bounds = [] if model.multi else [at_most_one([place]) for place in range(len(edges))]
    for vertex in range(n if others else 0):
        first = len(edges) + vertex * len(others)
        bounds.append(at_most_one(range(first, first + len(others))))
    names = tuple(f"x{place}" for place in range(len(columns)))
    return Polyhedron(names, (*unit_rows(len(columns) + 1)[1:], *bounds), equations)
