"""The public functions on rational functions: constant terms."""

from functools import partial
from typing import Any, Unpack

from barvinok.constant_terms.evaluation import quotients_of
from barvinok.constant_terms.result import RationalSum
from barvinok.constant_terms.statement import Statement, Variables
from barvinok.model.options import Options
from barvinok.request import Request


def constant_term(
    function: Any,
    *,
    eliminate: Variables = None,
    nonnegative: Variables = None,
    order: Variables = None,
    **options: Unpack[Options],
) -> RationalSum:
    """The constant term of an Elliott-rational function, which is a Laurent polynomial over a product of binomials.

    A list of variables is text such as `"a, b"`, or a sequence of names or of sympy symbols.

    >>> constant_term("1/((1 - x t^2)(1 - y/t^3))", nonnegative="t").combined()
    (1 + x**2*y)/((1 - x)*(1 - x**3*y**2))

    Args:
        function: Text or a sympy expression. Text may name the three lists in lines like `eliminate: a, b`.
        eliminate: The variables whose constant term is taken.
        nonnegative: The variables under MacMahon's operator Omega>=, which drops their negative powers and then
            sets them to 1.
        order: The variables that come first in the field of iterated Laurent series. A monomial m is small, and
            1/(1 - m) expands in powers of m, if its first variable has a positive exponent. The other variables
            follow: the kept ones alphabetically, then those of `eliminate`, and then those of `nonnegative`.
        **options: See `Options`.
    """
    request, statement = Request(options), Statement(function, eliminate, nonnegative, order)
    compute = quotients_of
    if request.is_checked:
        from barvinok.checks.constant_terms import checked_quotients as compute
    if request.is_supervised:
        stored = statement.names, statement.eliminated, statement.nonnegative, statement.terms
        quotients = request.supervised("constant term", stored, partial(compute, statement))
    else:
        quotients = compute(statement, request.options)
    names = [statement.names[i] for i in statement.kept]
    return RationalSum(names, quotients, statement.symbols, statement.support())
