"""The public `ScalarProduct`."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any, Protocol

from flint import fmpq, fmpz_poly

from barvinok.model.arrays import exact_integer
from barvinok.model.cached import cached
from barvinok.model.options import RunOptions
from barvinok.scalar_products.equations import DifferentialEquation, DifferentialSystem, Recurrence
from barvinok.scalar_products.exponentials import System
from barvinok.scalar_products.problems import Problem, Statement, problem_of
from barvinok.scalar_products.recurrence import Shifts, Unrolling
from barvinok.scalar_products.statement import valid_index
from cones.errors import InputError, LimitError
from ehrhart.algebra.laurent import from_flint

if TYPE_CHECKING:
    from barvinok.scalar_products.asymptotics.result import Asymptotics
    from barvinok.scalar_products.general import HammondSystem

# Even terms of one digit would take seconds to unroll beyond this number.
MAX_TERMS = 1_000_000


class Auditor(Protocol):
    """Checks each answer before it is handed out, and raises `CheckError` if it is wrong."""

    def equation(self, equation: list[fmpz_poly]) -> None: ...

    def terms(self, terms: list[fmpq]) -> None:
        """Those that were found without an equation."""

    def system(self, system: System) -> None: ...

    def hammond(self, system: "HammondSystem") -> None: ...


class ScalarProduct:
    """The scalar product of two symmetric functions: a power series y(t), the sum of a(n) t^n/n!.

    The numbers a(n) are its terms. Each part is computed when it is first asked for, and is then kept. A pickle
    holds only the question, so pickle a part such as `ode` to keep that. The equations print as text, and have
    `latex()` and `as_expr()`.
    """

    def __init__(self, problem: Problem, options: RunOptions, auditor: Auditor | None = None) -> None:
        self._problem, self._options, self._auditor = problem, options, auditor
        self._expanded: list[fmpq] = []
        self._expansion: Iterator[fmpq] | None = None

    @cached
    def ode(self) -> DifferentialEquation:
        """A linear differential equation of y. `ode[i][j]` is the coefficient of t^j before the i-th derivative.

        It has an `order` and a `degree`. The order need not be the least possible.
        """
        return DifferentialEquation._of(self._equation)

    @cached
    def recurrence(self) -> Recurrence:
        """Polynomials q_s such that the sum of q_s(n) a(n - s)/(n - s)! over s <= n is 0 for each n >= 0.

        `recurrence[s][j]` is the coefficient of n^j in q_s.
        """
        return Recurrence._of(self._shifts.all())

    @property
    def initial_values(self) -> dict[int, int | Fraction]:
        """The terms that the recurrence leaves free, by their index. The term a(n) is the n-th derivative at 0."""
        return {n: from_flint(self._free_term(n)) for n in self._shifts.free_places()}

    @cached
    def system(self) -> DifferentialSystem:
        """The first-order system from which the equation comes, if both sides are exponentials of polynomials.

        It has `numerators`, a `denominator` and `monomials`. The unknown y_i is <F, m_i G>, and m_0 = 1.
        """
        system = self._problem.system(self._options)
        if self._auditor:
            self._auditor.system(system)
        return DifferentialSystem._of(system.numerators, system.denominator, system.monomials)

    def terms(self, n: int) -> list[int | Fraction]:
        """The first n terms, from a(0). A few terms need no equation."""
        if (number := exact_integer(n, "the number of terms", 0)) > MAX_TERMS:
            raise LimitError(f"the number of terms may be at most {MAX_TERMS}")
        return list(map(from_flint, self._terms(number)))

    def asymptotics(self) -> "Asymptotics":
        """Numerical formulas a(n) ~ C n!^alpha rho^n exp(beta sqrt(n)) n^gamma, one for each residue class of n.

        The result has a `period`. Its `classes` have the fields `residue`, `constant`, `alpha`, `rho`, `beta` and
        `gamma`.

        Raises:
            LimitError: The terms do not settle on that shape.
        """
        return self._asymptotics

    def hammond(self, k: int | None = None) -> "HammondSystem":
        """Partial differential equations of the first side's Hammond series <F, exp(t1 h1 + ... + tk hk)>.

        By default k is the largest index in the second side. The result prints, and has `latex()`.
        """
        k = self._problem.largest_index() if k is None else valid_index(k, "the number of variables", 1)
        system = self._problem.hammond(k, self._options)
        if self._auditor:
            self._auditor.hammond(system)
        return system

    def latex(self) -> str:
        """The differential equation as LaTeX, without dollar signs."""
        return self.ode.latex()

    def as_expr(self, variable: Any = "t", function: Any = "y") -> Any:
        """The left side of the differential equation, as a sympy expression."""
        return self.ode.as_expr(variable, function)

    def __str__(self) -> str:
        return str(self.ode)

    def __repr__(self) -> str:
        """It starts no computation."""
        return f"<ScalarProduct: {self.ode!r}>" if "_equation" in vars(self) else "<ScalarProduct>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._problem.statement,)

    @cached
    def _equation(self) -> list[fmpz_poly]:
        equation = self._problem.equation(self._options)
        if self._auditor:
            self._auditor.equation(equation)
        return equation

    @cached
    def _shifts(self) -> Shifts:
        return Shifts(self._equation)

    @cached
    def _unrolling(self) -> Unrolling:
        return Unrolling(self._shifts, self._free_term)

    @cached
    def _asymptotics(self) -> "Asymptotics":
        from barvinok.scalar_products.asymptotics.search import asymptotics

        return asymptotics(lambda number: self._unrolling.terms(number, self._options), self._shifts)

    def _terms(self, number: int) -> list[fmpq]:
        """By the expansion or by the equation, whichever is quicker. If one is refused, the other may still do."""
        problem = self._problem
        is_tried = not self._auditor and "_equation" not in vars(self) and problem.is_expansion_quick(number)
        if is_tried:
            with suppress(InputError):
                return self._expanded_terms(number)
        try:
            unrolling = self._unrolling
        except LimitError as refusal:
            if not is_tried and problem.is_expansion_in_reach(number):
                with suppress(InputError):
                    terms = self._expanded_terms(number)
                    if self._auditor:
                        self._auditor.terms(terms)
                    return terms
            raise LimitError(f"{refusal.cause}; without it, fewer terms are in reach") from None
        return unrolling.terms(number, self._options)

    def _free_term(self, n: int) -> fmpq:
        try:
            return self._expanded_terms(n + 1)[n]
        except InputError as error:
            raise type(error)(f"the equation leaves a({n}) free; {error.cause}") from None

    def _expanded_terms(self, number: int) -> list[fmpq]:
        # An iterator that has raised an exception is spent, so it is kept only while all goes well.
        expansion, self._expansion = self._expansion, None
        if expansion is None:
            expansion = islice(self._problem.expansion(), len(self._expanded), None)
        while len(self._expanded) < number:
            self._expanded.append(next(expansion))
            if progress := self._options.settings.progress:
                # The time of a term grows like a power of its index. For graphs of degree 7 to 9 it is about this.
                progress((len(self._expanded) / number) ** 5)
        self._expansion = expansion
        return self._expanded[:number]


# Pickles name this function.
def _restored(statement: Statement) -> ScalarProduct:
    return ScalarProduct(problem_of(statement), RunOptions())
