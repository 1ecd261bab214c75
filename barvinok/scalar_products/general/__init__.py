"""Scalar products whose sides are closed forms or are given by annihilators, and Hammond series.

A side is one of these, on the command line as in Python.

- A closed form, as text or sympy: a sum of products of rational powers of polynomials and of exponentials of
  polynomials, such as `1/(1 - t h2)`, `(1 - t h1)^(-1/2) exp(t h2)` or `h2 exp(t h3) + 1`.
- Annihilators, which are operators that take the side to 0. They are polynomials in t, p1, h2, e3, ... and the
  derivatives `dt` and `d1`, `d2`, ... (or `d_t`, `d_1`), where di differentiates by pi. Products keep their order.
  One text separates them by commas, semicolons or lines: `"d1 - p1, 2 d2 + p2 + 1"`. In Python they may also be a
  list or tuple of texts or sympy expressions. The side depends only on the variables that they mention.

`is_operators(side)` tells the second kind from the first, and must be asked before `reading.side_tree(side)`.
Whatever is not a pair of exponentials of polynomials goes to `GeneralProduct`, with the sides as the user gave them:

    product = GeneralProduct(first, second, initial)  # reads and refuses, but computes nothing; it pickles
    product.equation(options)  # list[fmpz_poly], verified; notes `verification`
    product.terms()  # an iterator of fmpq: n! times the coefficient of t^n, found without the equation

`terms()` raises `UnknownTerms`, an `InputError`, at the first term that the input does not determine. If that is
an initial value that the equation needs, only the equation and the recurrence can be shown. `initial` (`--initial
1,0,1/2` on the command line) is None or the first terms, as numbers or as that text. `terms()` then starts with
them, and `equation` refuses them if they contradict it. Like `expanded_terms`, `terms()` raises `LimitError` when
the expansion grows too large.

`barvinok scalar F --hammond K` takes one side, which is free of t:

    system = hammond_system(side, k, options)  # of <F, exp(t1 h1 + ... + tk hk)>
    str(system), system.latex(), system.json()  # one equation a line, and a dictionary for `json.dumps`
    system.equation(options)  # list[fmpz_poly], in t = tk where the other variables are 0

That equation is one of <F, exp(t hk)>. `side` may also be the `fmpq_mpoly` f, which stands for exp f.
"""

from barvinok.scalar_products.general.hammond import HammondSystem, hammond_system
from barvinok.scalar_products.general.product import GeneralProduct, UnknownTerms
from barvinok.scalar_products.general.sides import is_operators

__all__ = ["GeneralProduct", "HammondSystem", "UnknownTerms", "hammond_system", "is_operators"]
