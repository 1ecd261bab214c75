"""Constant-term problems from the literature, as text that `constant_term` and `barvinok ct` read.

They are from Garsia, Musiker, Wallach and Xin, "Invariants, Kronecker products, and combinatorics of some
remarkable Diophantine systems", and Garsia, Wallach, Xin and Zabrocki, "Kronecker coefficients via symmetric
functions and constant term identities". The products of Dyson and Morris are as in Xin's thesis.
"""

from collections.abc import Sequence
from itertools import combinations, pairwise, permutations, product

from barvinok.constant_terms.text import LaurentWriter
from barvinok.model.arrays import exact_integer
from cones.errors import InputError, LimitError
from cones.integers import Row, decimal, negated, unit_rows

_MOST_FACTORS = 12  # a problem in k factors has 2^k binomials
_MOST_VARIABLES = 100  # a product over all pairs of them has about 10,000 factors


def hdd(k: int) -> str:
    """The problem whose answer is the series G_k(q).

    Its coefficient of q^n counts the ways to put natural numbers with the sum n on the vertices of a k-dimensional
    cube, so that all facets have the same sum.
    """
    return _cube(k, "G", has_numerator=False)


def sdd(k: int) -> str:
    """The problem whose answer is W_k(q), the Hilbert series of the invariants of k qubits under SL(2)^k."""
    return _cube(k, "W", has_numerator=True)


def _cube(k: int, letter: str, *, has_numerator: bool) -> str:
    names = _numbered("a", k)
    squares = [(0, *(2 * entry for entry in unit)) for unit in unit_rows(len(names))]
    corners = [(1, *signs) for signs in product((1, -1), repeat=len(names))]
    fraction = _fraction(["q", *names], "1", squares if has_numerator else [], corners)
    return f"# {letter}_{k}(q)\neliminate: {', '.join(names)}\n{fraction}"


# The coefficient of q^m y^r in  prod(1 - y_i) / prod over subsets S of (1 - q y^S)  is the multiplicity of
# the trivial character in the product of the characters (m - r_i, r_i) of S_m, provided that m >= 2 max(r).
def kronecker(*second_rows: int, m: int | None = None) -> str:
    """The Kronecker coefficient of the partitions (m - r, r), one for each r given.

    Without `m` it is their series in q, over all m >= 2 max(r).
    """
    rows = [exact_integer(row, "a second row", 0) for row in second_rows]
    names = _numbered("y", len(rows))
    least = 2 * max(rows)
    if m is not None and exact_integer(m, "m", 0) < least:
        raise InputError(f"m must be at least {decimal(least)}, for every (m - r, r) to be a partition")
    shapes = ", ".join(f"({'m' if m is None else decimal(m)} - {decimal(r)}, {decimal(r)})" for r in rows)
    # Without m, t marks m - 2 max(r), and its negative powers are dropped.
    marks = (1, 1) if m is None else (1,)
    writer = LaurentWriter(["q", "t"][: len(marks)] + names)
    lead = writer.monomial(negated((0, least, *rows) if m is None else (m, *rows)), 1)
    units = [(0,) * len(marks) + unit for unit in unit_rows(len(rows))]
    corners = [marks + subset for subset in product((0, 1), repeat=len(rows))]
    listed = ", ".join(names)
    header = f"eliminate: {listed}\nnonnegative: t" if m is None else f"eliminate: q, {listed}"
    return f"# Kronecker coefficient of {shapes}\n{header}\n{_fraction(writer.names, lead, units, corners)}"


def kronecker_series(k: int, *, ordered: bool = False) -> str:
    """The problem whose answer is F_k, the series of all Kronecker coefficients of k partitions with two rows.

    The coefficient for the partitions (m - r_i, r_i) stands at q^m y^r. If `ordered` is true, the sum runs only over
    descending r.
    """
    kept, marks = _numbered("y", k), _numbered("t", k)
    units = unit_rows(len(kept))

    # The exponents of the marks are m - 2 r_i, or else m - 2 r_1 and the r_(i-1) - r_i.
    def marked(m: int, r: Row) -> Row:
        gaps = (m - 2 * r[0], *(a - b for a, b in pairwise(r))) if ordered else (m - 2 * a for a in r)
        return (m, *r, *gaps)

    corners = [marked(1, subset) for subset in product((0, 1), repeat=len(kept))]
    fraction = _fraction(["q", *kept, *marks], "1", [marked(0, unit) for unit in units], corners)
    title = f"# Series of the Kronecker coefficients of {k} two-row partitions"
    return f"{title}\nnonnegative: {', '.join(marks)}\n{fraction}"


def dyson(*exponents: int) -> str:
    """Dyson's product of the (1 - z_i/z_j)^a_i over all i != j, for the exponents a_i that are given.

    Its constant term is the multinomial coefficient of the a_i.
    """
    powers = [exact_integer(exponent, "an exponent", 0) for exponent in exponents]
    names = _numbered("z", len(powers), "variables", _MOST_VARIABLES)
    pairs = permutations(zip(names, powers), 2)
    factors = [_raised(f"(1 - {z}/{other})", a) for (z, a), (other, _) in pairs] or [f"{names[0]}^0"]
    title = f"# The Dyson product with the exponents {', '.join(map(decimal, powers))}"
    return f"{title}\neliminate: {', '.join(names)}\norder: {', '.join(names)}\n{_lines(factors)}"


# For i < j, the series of 1/(x_i - x_j) must be in powers of x_j/x_i. So x_r is the smallest variable, and comes first.
def morris(r: int, k1: int, k2: int, k3: int) -> str:
    """Morris's product of the x_i^(1 - k1), the (1 - x_i)^(-k2) and, for i < j, the (x_i - x_j)^(-k3), in r variables.

    Each factor x_i - x_j is expanded in powers of x_j/x_i. With k1 = 1, k2 = 2 and k3 = 1, the constant term is the
    normalized volume of a polytope of Chan, Robbins and Yuen, which is the product of the first r Catalan numbers.
    """
    names = _numbered("x", r, "variables", _MOST_VARIABLES)
    k1, k2, k3 = (exact_integer(k, name, 0) for k, name in ((k1, "k1"), (k2, "k2"), (k3, "k3")))
    factors = [_raised(x, k1 - 1) for x in names if k1 != 1]
    factors += [_raised(f"(1 - {x})", k2) for x in names]
    factors += [_raised(f"({x} - {y})", k3) for x, y in combinations(names, 2)]
    title = f"# The Morris product with r = {len(names)} and k = {', '.join(map(decimal, (k1, k2, k3)))}"
    header = f"eliminate: {', '.join(names)}\norder: {', '.join(reversed(names))}"
    return f"{title}\n{header}\n1 / (\n  {_lines(factors)}\n)"


def _raised(base: str, exponent: int) -> str:
    return base if exponent == 1 else f"{base}^{decimal(exponent) if exponent >= 0 else f'({exponent})'}"


def _lines(factors: Sequence[str]) -> str:
    return " *\n  ".join(" * ".join(factors[i : i + 4]) for i in range(0, len(factors), 4))


def _numbered(stem: str, count: int, what: str = "factors", most: int = _MOST_FACTORS) -> list[str]:
    count = exact_integer(count, f"the number of {what}", 1)
    if count > most:
        raise LimitError(f"at most {most} {what} are supported")
    return [f"{stem}{i}" for i in range(1, count + 1)]


def _fraction(names: Sequence[str], lead: str, above: Sequence[Row], below: Sequence[Row]) -> str:
    writer = LaurentWriter(names)
    top, bottom = ([f"(1 - {writer.monomial(row, 1)})" for row in rows] for rows in (above, below))
    return f"{' * '.join(top if top and lead == '1' else [lead, *top])} / (\n  {_lines(bottom)}\n)"
