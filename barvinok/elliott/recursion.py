"""The Hdd and Sdd generating functions, by the recursion of divided differences.

These are Algorithms 4.3 and 4.4 of Garsia, Musiker, Wallach and Xin, "Invariants, Kronecker products, and
combinatorics of some remarkable Diophantine systems". A complete generating function has the variables x1, x2, ...,
one for each factor of the denominator of `problems.hdd(k)`, in the same order. There it takes the place of q.
"""

from barvinok.constant_terms.euclid.budget import Budget
from barvinok.constant_terms.euclid.solver import solve
from barvinok.constant_terms.quotient_sums import moved, product
from barvinok.constant_terms.result import RationalSum
from barvinok.constant_terms.statement import Statement
from barvinok.model.arrays import exact_integer
from cones.errors import LimitError
from cones.integers import unit_rows
from ehrhart.algebra.expansion import Support
from ehrhart.algebra.laurent import Laurent, over_binomials

# The complete function for k = 4 has some 500 terms, and the 16 differences of the next step each double them.
_LARGEST_K = 4

# What each step multiplies by before it takes the constant term in a.
_HDD, _SDD = "1", "1 - a^2"


def complete_hdd(k: int) -> RationalSum:
    """The complete generating function of the Hdd problem, for k from 1 to 4.

    It is one fraction up to k = 3, and a sum of fractions for k = 4.

    >>> complete_hdd(2)
    1/((1 - x1*x4)*(1 - x2*x3))
    """
    return _complete(_valid(k), _HDD)


def complete_sdd(k: int) -> RationalSum:
    """The complete generating function of the Sdd problem, for k from 1 to 4.

    It is one fraction up to k = 3, and a sum of fractions for k = 4.

    >>> complete_sdd(1)
    (1 - x2**2)/(1 - x1*x2)
    """
    return _complete(_valid(k), _SDD)


def hdd_series(k: int) -> RationalSum:
    """The series G_k(q), for k from 1 to 4, from the complete function for k - 1."""
    return _series(_valid(k), _HDD)


def sdd_series(k: int) -> RationalSum:
    """The series W_k(q), for k from 1 to 4, from the complete function for k - 1."""
    return _series(_valid(k), _SDD)


def _valid(k: int) -> int:
    if (k := exact_integer(k, "k", 1)) > _LARGEST_K:
        advice = "constant_term computes G_5 and W_5 from problems.hdd(5) and problems.sdd(5)"
        raise LimitError(f"the recursion reaches only k = {_LARGEST_K}; {advice}")
    return k


# The difference of 1/(1 - x A) in x and y is A/((1 - x A)(1 - y A)), and the monomials A of all the cube's vertices
# multiply to 1. So the differences double each factor. Then x a and y/a tell the two halves of the next cube apart.
def _complete(k: int, factor: str) -> RationalSum:
    if k == 0:
        return RationalSum(["x1"], [over_binomials(Laurent.monomial((0,)), [(1,)])])
    function, half = _complete(k - 1, factor), 2 ** (k - 1)
    values: dict[str, str] = {}
    for i in range(1, half + 1):
        function = function.divided_difference(f"x{i}", f"x{i + half}")
        values |= {f"x{i}": f"x{i}*a", f"x{i + half}": f"x{i + half}/a"}
    function = _constant_term(function.substitute(values) * factor)
    return function.combined() if k < _LARGEST_K else function


# A pair of variables gets its values right after its difference, which lets terms with like denominators merge.
def _series(k: int, factor: str) -> RationalSum:
    function, half = _complete(k - 1, factor), 2 ** (k - 1)
    for i in range(1, half + 1):
        x, y = f"x{i}", f"x{i + half}"
        function = function.divided_difference(x, y).substitute({x: "q*a", y: "q/a"})
    return _constant_term(function.combined() * factor).combined()


def _constant_term(function: RationalSum) -> RationalSum:
    """In a, of a power series in the other variables.

    The terms go to the backend as they are. Reading them back from text would take five times as long as all else.
    """
    field = Statement("*".join(function.names), "a", None, None)
    names, size = field.names, len(field.names)
    quotients = []
    for term in moved(function._quotients, list(map(names.index, function.names)), size):
        problem, outside = field.problem(term, field.kept)
        quotients += product(solve(problem, Budget(None)), [outside])
    support = Support(frozenset([(0,) * (size - 1)]), frozenset(unit_rows(size - 1)))
    return RationalSum(names[:-1], quotients, support=support)
