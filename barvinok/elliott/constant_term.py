"""`constant_term`: MacMahon's operators on an Elliott-rational function, by either backend."""

from collections import Counter
from typing import Any, Literal

from barvinok.arrays import exact_integer
from barvinok.elliott import convergence
from barvinok.elliott.result import RationalSum
from barvinok.elliott.statement import Problem, Statement, Variables
from cones.errors import CheckError, InputError, LimitError
from ehrhart.jobs import Settings
from ehrhart.laurent import Quotient, denominator_of
from ehrhart.slack_limit_kept import PoleTest

Backend = Literal["geometric", "algebraic"]

# What the algebraic backend may spend on a check, in seconds: enough for W_5 and G_5.
CHECK_BUDGET = 30


def constant_term(
    function: Any,
    *,
    eliminate: Variables = None,
    nonnegative: Variables = None,
    order: Variables = None,
    backend: Backend = "geometric",
    check: bool = False,
    threads: int | None = None,
) -> RationalSum:
    """The constant term of an Elliott-rational function: a Laurent polynomial over a product of binomials.

    Lists of variables are text such as "a, b", or sequences of names or of sympy symbols.

    Args:
        function: text, or a sympy expression. Text may name the three lists in lines like `eliminate: a, b`.
        eliminate: the variables whose constant term is taken.
        nonnegative: the variables under Omega>=, which drops negative powers and then sets the variable to 1.
        order: the variables that come first in the field of iterated Laurent series. A monomial is small,
            and 1/(1 - m) expands in powers of m, if its first variable has a positive exponent. The rest
            follow: the kept ones alphabetically, then `eliminate`, then `nonnegative`.
        backend: "geometric" for Barvinok's cones, "algebraic" for Xin's partial fractions.
        check: compute the result again by another way, and raise `CheckError` if the two differ.
        threads: how many the kernel may use; all cores by default.

    >>> constant_term("1/((1 - x t^2)(1 - y/t^3))", nonnegative="t").combined()
    (1 + x**2*y)/((1 - x)*(1 - x**3*y**2))
    """
    if backend not in ("geometric", "algebraic"):
        raise InputError(f"unknown backend {backend!r:.40}: choose geometric or algebraic")
    if threads is not None:
        threads = exact_integer(threads, "threads", 1)
    statement = Statement(function, eliminate, nonnegative, order)
    first = _Run(statement, backend, threads, check=check)
    quotients = first.quotients()
    checks = _checks(statement, first, quotients) if check else []
    return RationalSum([statement.names[i] for i in statement.kept], quotients, statement.symbols, checks)


class _Run:
    """One computation of the result. Another `seed` makes every arbitrary choice differently."""

    def __init__(
        self,
        statement: Statement,
        backend: Backend,
        threads: int | None,
        *,
        check: bool,
        seed: int = 0,
        budget: float | None = None,
    ) -> None:
        self.backend, self.threads = backend, threads
        self.poles_tested = False
        self._statement, self._check, self._seed = statement, check, seed
        if backend == "algebraic":
            from barvinok.algebraic.budget import Budget

            self._budget = Budget(budget)

    def quotients(self) -> list[Quotient]:
        statement = self._statement
        suspects = (convergence.suspect_factor(statement, term) for term in statement.terms)
        if (suspect := next(filter(None, suspects), None)) is None:
            return self._keeping(statement.kept)
        if convergence.surely_diverges(statement):
            raise convergence.divergence(statement, suspect)
        # The endless sum may yet cancel, or be empty. Keep the variables of Omega>=, and look at the result.
        wider = sorted(statement.kept + statement.nonnegative)
        value = convergence.at_one(self._keeping(wider), len(wider), [wider.index(i) for i in statement.kept])
        if value is None:
            raise convergence.divergence(statement, suspect)
        return [value]

    def _keeping(self, kept: list[int]) -> list[Quotient]:
        quotients = []
        for term in self._statement.terms:
            problem, outside = self._statement.problem(term, kept)
            for numerator, denominator in self._solved(problem):
                factors = Counter(dict(denominator)) + Counter(dict(outside.denominator))
                quotients.append(Quotient(numerator * outside.numerator, denominator_of(factors)))
        return quotients

    def _solved(self, problem: Problem) -> list[Quotient]:
        poles = PoleTest(problem.kept) if self._check else None
        if self.backend == "algebraic":
            from barvinok.algebraic import solver

            quotients = solver.solve(problem, self._budget, self._seed, poles)
        else:
            from barvinok.elliott import geometric

            quotients = geometric.solve(problem, Settings(self.threads, self._seed), poles)
        if poles and (cancelled := poles.cancelled()) is not None:
            if not cancelled:
                raise CheckError(f"check failed: the poles in s of the {self.backend} backend do not cancel")
            self.poles_tested = True
        return quotients


def _checks(statement: Statement, first: _Run, quotients: list[Quotient]) -> list[str]:
    from barvinok.elliott.comparison import same_function

    other: Backend = "algebraic" if first.backend == "geometric" else "geometric"
    way = f"the {other} backend"
    second = _Run(statement, other, first.threads, check=True, budget=CHECK_BUDGET)
    try:
        again = second.quotients()
    except LimitError:
        way = "another perturbation, linear form and primes" if other == "algebraic" else "other slack powers"
        second = _Run(statement, first.backend, first.threads, check=True, seed=1)
        again = second.quotients()
    except InputError as error:
        raise CheckError(f"check failed: {way} refuses the function: {error}") from None
    if not same_function(quotients, again, len(statement.kept)):
        raise CheckError(f"check failed: the result with {way} is different")
    tested = first.poles_tested or second.poles_tested
    return [f"the same result with {way}", *["the poles in s cancel"] * tested]
