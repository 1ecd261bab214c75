"""The geometric backend: Theorem 1 of Xin, "A Euclid style algorithm for MacMahon's partition analysis".

The constant term of L^-b / prod(1 - M_j L^A_j) is the sum of prod(M_j^alpha_j) over the integer points of
{alpha >= 0 : A alpha = b}. That polyhedron is pointed, so Brion's identity holds for it, bounded or not.
"""

from random import Random
from typing import Literal

from barvinok.constant_terms.euclid.budget import BudgetError
from barvinok.constant_terms.geometric.kernel_sum import kernel_sum
from barvinok.constant_terms.geometric.symmetry import one_monomial_an_orbit
from barvinok.constant_terms.statement import ConstantTermProblem
from barvinok.model.options import no_long_run
from cones.errors import LimitError
from ehrhart.algebra.laurent import Quotient, Spend
from ehrhart.jobs import Settings
from ehrhart.limit.pole_test import PoleTest


def solve(
    problem: ConstantTermProblem,
    settings: Settings,
    poles: PoleTest | None = None,
    spend: Spend = lambda _: None,
    way: Literal["geometric", "kernel", "plain"] = "geometric",
) -> list[Quotient]:
    """The `way` may insist on the kernel or on the plain cones. Only those tell `spend` of their work."""
    problem = one_monomial_an_orbit(problem)
    if settings.seed:  # the order of the inequalities is that of the perturbation
        columns = Random(settings.seed).sample(problem.columns, len(problem.columns))
        problem = problem._replace(columns=tuple(columns))
    if problem.kept <= 1 and way != "plain":
        # The kernel's results are dense. Where they would be too long, the short sum is still short.
        try:
            quotients = kernel_sum(problem, settings, poles)
        except BudgetError:
            raise
        except LimitError:
            quotients = None
        if quotients is not None:
            settings.note(route="kernel")
            return quotients
    if way == "kernel":
        raise LimitError("the kernel cannot sum these cones")
    if settings.distribute and len(problem.columns) > problem.eliminated + 1:
        raise no_long_run("this function, whose cones are summed in Python")
    from barvinok.constant_terms.geometric.cone_sum import cone_sum

    settings.note(route="plain")
    return cone_sum(problem, settings.seed, poles, spend)
