"""From an equation that is proved for the walks to their generating function."""

from itertools import count

from barvinok.constant_terms.algebraic_series import AlgebraicSeries, Recipe, root_of, vanishing_factor
from barvinok.constant_terms.equations import (
    Equation,
    constant,
    irreducible_equations,
    primitive_part,
    with_roots_moved,
)
from barvinok.constant_terms.expansion.terms import Terms
from barvinok.constant_terms.result import RationalSum
from barvinok.constant_terms.walks.counts import Counting
from barvinok.constant_terms.walks.problem import Walks
from barvinok.constant_terms.work import Work
from cones.integers import Number, Row
from ehrhart.algebra.laurent import Laurent

NAMES = ("t",)


def paid_counts(walks: Walks, terms: int, work: Work) -> list[Number]:
    counting = Counting(walks, terms)
    work.spend(int(counting.method.seconds * 1e6))
    return counting.counts()


class _Counted(Recipe):
    """Its data are the walks. It serves to choose among the factors of the equation, and is never stored."""

    def terms(self, weights: Row, degree: int, work: Work) -> Terms:
        return {(n,): c for n, c in enumerate(paid_counts(self.data[0], degree, work)) if c}


def series_root(equation: Equation, walks: Walks, work: Work) -> AlgebraicSeries | RationalSum:
    """The generating function of the walks, on which the equation is known to vanish. It may be reducible."""
    counted = _Counted("walks", (walks,), (1,))
    minimal = vanishing_factor(irreducible_equations(equation), counted, work)
    return root_of(NAMES, minimal, counted if len(minimal) == 2 else _as_constant_term(minimal, walks, work))


# Write the series as f + t^k w, with so many terms in f that w is the only root of its equation Q that tends to 0.
# Then the series is the constant term in w of (f + t^k w) w Q'/Q, and so needs no walks to be expanded.
def _as_constant_term(minimal: Equation, walks: Walks, work: Work) -> Recipe:
    equation, counts = minimal, paid_counts(walks, 8, work)
    for k in count():
        if k == len(counts):
            counts = paid_counts(walks, 2 * k, work)
        equation = with_roots_moved(equation, Laurent.monomial((0,), -counts[k]), constant(1, 1), work)
        if any(exponent == (0,) for exponent, _ in equation[1].monomials()):
            break
        equation = primitive_part([c * Laurent.monomial((n,)) for n, c in enumerate(equation)])
    monomials = tuple(sorted(((e, n), c) for n, part in enumerate(equation) for (e,), c in part.monomials()))
    known = tuple(((n, 0), c) for n, c in enumerate(counts[: k + 1]) if c)
    derivative = tuple((exponent, exponent[1] * c) for exponent, c in monomials if exponent[1])
    factors = (((*known, ((k, 1), 1)), 1), (derivative, 1), (monomials, -1))
    return Recipe("constant term", (factors, (0,)), (1,))
