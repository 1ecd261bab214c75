"""The public function for scalar products of symmetric functions."""

from collections.abc import Iterable
from typing import Any, Unpack

from barvinok.model.options import Options
from barvinok.request import Request
from barvinok.scalar_products.result import ScalarProduct
from barvinok.scalar_products.statement import stated_problem
from cones.errors import InputError


def scalar_product(
    F: Any = None,
    G: Any = None,
    *,
    graphs: int | Iterable[int] | None = None,
    multi: bool = False,
    loops: int = 0,
    tableaux: int | None = None,
    initial: Any = None,
    **options: Unpack[Options],
) -> ScalarProduct:
    """The scalar product of two symmetric functions that depend on t, as a differential equation and its series.

    This only reads the question. The result computes each of its parts when that is asked for, with the options
    that are given here. No route can be forced, and there are no checkpoints.

    >>> product = scalar_product("exp(p1^2/2 - p2/2 - p2^2/4)", "exp(t h2)")
    >>> print(product.ode)
    2*(t - 1)*y' + t**2*y = 0
    >>> scalar_product(graphs=3).terms(9)
    [1, 0, 0, 0, 1, 0, 70, 0, 19355]

    Args:
        F: The first side, as text or a sympy expression in t and p1, h2, e3 and so on, or as its annihilators.
        G: The second side, in the same forms.
        graphs: In place of the sides, a degree or several. The term a(n) then counts the graphs on n labelled
            vertices in which each vertex has one of these degrees.
        multi: Whether those graphs may have multiple edges.
        loops: 1 or 2 if they may have loops, each of which adds so much to the degree of its vertex.
        tableaux: In place of the sides, a number k. The term a(n) then counts the semistandard Young tableaux in
            which each of 1, ..., n occurs k times.
        initial: The first terms, for annihilators that do not determine them.

    Raises:
        InputError: A side cannot be read, or the product is no power series with rational coefficients.
    """
    request = Request(options)
    request.refuse_long_run("scalar products")
    run = request.options
    if (run.route, run.vertices, run.backend) != ("auto", "auto", "geometric"):
        raise InputError("scalar products have their own method, so they take no route, vertices or backend")
    problem = stated_problem(F, G, graphs, multi, loops, tableaux, initial)
    if not request.is_checked:
        return ScalarProduct(problem, run)
    from barvinok.checks.scalar_products import ProductAuditor

    auditor = ProductAuditor(problem, run)
    return ScalarProduct(problem, auditor.check.first, auditor)
