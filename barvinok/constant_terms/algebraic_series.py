"""`AlgebraicSeries`, a series with its minimal polynomial, and the proof that the polynomial is that.

To make one, call `algebraic_or_rational` with an equation that the series is known to satisfy and a `Recipe`
that expands it. `equations.py` builds equations for sums and products of roots.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from itertools import count
from math import gcd, lcm
from typing import Any, NamedTuple

from barvinok.constant_terms.equations import Equation, irreducible_equations, primitive_part, scaled
from barvinok.constant_terms.expansion.graded import below, graded
from barvinok.constant_terms.expansion.terms import EndlessDegree, Terms
from barvinok.constant_terms.result import RationalSum
from barvinok.constant_terms.text import LaurentWriter
from barvinok.constant_terms.truncated_series import TruncatedSeries, grading_of, polynomial_expression
from barvinok.constant_terms.work import Work
from barvinok.model.arrays import exact_integer
from cones.errors import CheckError, LimitError
from cones.integers import Number, Row, dot, negated
from ehrhart.algebra.combine import combined
from ehrhart.algebra.laurent import Laurent, Monomials, Quotient, power, split_unit
from ehrhart.printing import TEXT, Notation, Printable

# The module and the function for each kind of recipe. Pickles hold the kind and the data, so a kind must stay, and
# its function must go on taking that data. The function may move.
_EXPANDERS = {
    "constant term": ("barvinok.constant_terms.expansion.terms", "fraction_terms"),
}

# A series prints whole degrees until it has shown this many monomials, or has worked for this many seconds.
_MONOMIALS_SHOWN = 6
_SECONDS_TO_SHOW = 1.0


class Recipe(NamedTuple):
    """How to expand a series, as plain data.

    The function that `_EXPANDERS` lists for the `kind` is called as `f(*data, weights, degree, work)`. It gives
    all monomials whose degree under those weights is less than `degree`, as {exponents: coefficient}, by ascending
    degree. It raises `EndlessDegree` for weights under which it cannot.
    """

    kind: str
    data: tuple[Any, ...]
    weights: Row
    """Weights under which it can, for the proof and for printing."""
    lowest: int = 0
    """About the degree of the first monomial. This only saves time."""

    def terms(self, weights: Row, degree: int, work: Work) -> Terms:
        module, name = _EXPANDERS[self.kind]
        function: Callable[..., Terms] = getattr(import_module(module), name)
        return function(*self.data, weights, degree, work)


class AlgebraicSeries(Printable):
    """A series that is not rational, but is a root of a polynomial whose coefficients are polynomials.

    `str()` gives its first terms, which say which root it is, and that equation. Two of these in the same
    variables are equal if they are the same series.
    """

    __slots__ = ("_coefficients", "_names", "_recipe", "_symbols")

    def __init__(
        self,
        names: Sequence[str],
        coefficients: Sequence[Monomials],
        recipe: Recipe,
        symbols: Mapping[str, Any],
    ) -> None:
        self._names, self._coefficients = tuple(names), tuple(coefficients)
        self._recipe, self._symbols = recipe, dict(symbols)

    @property
    def names(self) -> tuple[str, ...]:
        """The variables of the series."""
        return self._names

    @property
    def unknown(self) -> str:
        """Its name in the equation: the first of `z`, `z0`, `z1` and so on that is not a variable."""
        return next(name for n in count(-1) if (name := "z" if n < 0 else f"z{n}") not in self._names)

    @property
    def degree(self) -> int:
        """The degree of the minimal polynomial in the unknown."""
        return len(self._coefficients) - 1

    @property
    def minimal_polynomial(self) -> str:
        """The irreducible polynomial that vanishes on the series, as text that sympy reads.

        Its coefficients are integers without a common factor. It is proved, not guessed from the first terms.
        """
        return self._polynomial_text(TEXT)

    def minimal_polynomial_expr(self) -> Any:
        """The same as a sympy expression, in the input's own symbols and `Symbol(unknown)`."""
        monomials = [((*e, n), c) for n, part in enumerate(self._coefficients) for e, c in part]
        symbols = {name: symbol for name, symbol in self._symbols.items() if name in self._names}
        return polynomial_expression((*self._names, self.unknown), monomials, symbols)

    def series(self, degree: int, *, weights: Mapping[Any, int] | None = None) -> dict[Row, Number]:
        """The monomials whose degree is less than `degree`, as {exponents: coefficient}.

        A variable's degree is 1, unless `weights` gives it another.
        """
        return self._recipe.terms(grading_of(self._names, weights), exact_integer(degree, "degree"), Work())

    def series_text(self, degree: int) -> str:
        """The monomials of `series(degree)` as a polynomial, by ascending degree."""
        return LaurentWriter(self._names).polynomial(tuple(self.series(degree).items()))

    def first_terms(self) -> TruncatedSeries:
        """The few terms that `str()` shows."""
        weights, lowest = self._recipe.weights, self._recipe.lowest
        work, terms, known = Work(_SECONDS_TO_SHOW), {}, None
        with suppress(LimitError):
            for degree in growing_degrees(lowest):
                terms, known = self._recipe.terms(weights, degree, Work() if known is None else work), degree
                if len(terms) >= _MONOMIALS_SHOWN:
                    known = sorted(dot(weights, e) for e in terms)[_MONOMIALS_SHOWN - 1] + 1
                    break
        if known is None:
            raise LimitError("the first terms of the series are too large to expand")
        return TruncatedSeries(self._names, terms, known, dict(zip(self._names, weights)), self._symbols)

    def _equation(self) -> Equation:
        return [Laurent.of(part, len(self._names)) for part in self._coefficients]

    # If P(a) = P(b) = 0, then (a - b) Q(a, b) = 0, and Q(a, b) is as close to P'(a) as a is to b.
    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AlgebraicSeries):
            return NotImplemented
        if (self._names, self._coefficients) != (other._names, other._coefficients):
            return False
        derivative = [scaled(c, n) for n, c in enumerate(self._equation())][1:]
        own, theirs, work = self._recipe, other._recipe, Work()
        for weights, lowest in (own[2:], theirs[2:]):
            with suppress(EndlessDegree):
                for degree in growing_degrees(lowest):
                    if (terms := own.terms(weights, degree, work)) != theirs.terms(weights, degree, work):
                        return False
                    if is_refuted(derivative, terms, weights, degree, work):
                        return True
        return False

    def __hash__(self) -> int:
        return hash((self._names, self._coefficients))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._names, self._coefficients, tuple(self._recipe), self._symbols)

    def _polynomial_text(self, notation: Notation) -> str:
        writer, unknown = LaurentWriter((*self._names, self.unknown), notation), notation.name(self.unknown)
        terms = []
        for n, part in reversed(list(enumerate(self._coefficients))):
            if n and len(part) > 1:
                sign = 1 if part[0][1] > 0 else -1
                bracket = writer.polynomial(tuple((e, sign * c) for e, c in part))
                terms.append((sign, notation.product([f"({bracket})", notation.power(unknown, n)])))
            else:
                terms += [(1 if c > 0 else -1, writer.monomial((*e, n), c)) for e, c in part]
        return notation.sum(terms)

    def _written(self, notation: Notation) -> str:
        where = r", \quad " if notation.latex else ", where "
        first = self.first_terms()._written(notation)
        return f"{notation.name(self.unknown)} = {first}{where}{self._polynomial_text(notation)} = 0"


def _restored(
    names: Sequence[str], coefficients: Sequence[Monomials], recipe: Sequence[Any], symbols: Mapping[str, Any]
) -> AlgebraicSeries:
    """Pickles name this function, so its place and its arguments must stay."""
    return AlgebraicSeries(names, coefficients, Recipe(*recipe), symbols)


def algebraic_or_rational(
    names: Sequence[str],
    equation: Equation,
    recipe: Recipe,
    work: Work,
    symbols: Mapping[str, Any] | None = None,
) -> AlgebraicSeries | RationalSum:
    """The series of the recipe, on which the equation must be known to vanish. The equation may be reducible."""
    return root_of(names, vanishing_factor(irreducible_equations(equation), recipe, work), recipe, symbols)


def root_of(
    names: Sequence[str], minimal: Equation, recipe: Recipe, symbols: Mapping[str, Any] | None = None
) -> AlgebraicSeries | RationalSum:
    """The series of the recipe, whose minimal polynomial is known."""
    if len(minimal) == 2:
        return RationalSum(names, [combined([fraction_of(-minimal[0], minimal[1])], len(names))], symbols)
    return AlgebraicSeries(names, _normal_form(minimal), recipe, symbols or {})


def fraction_of(numerator: Laurent, divisor: Laurent, multiplicity: int = 1) -> Quotient:
    """numerator / divisor^multiplicity."""
    lead, scale, factor = split_unit(divisor.monomials())
    unit = Laurent.monomial(negated(lead), power(scale, -1)) ** multiplicity
    return Quotient(numerator * unit, ((factor, multiplicity),) if len(factor) > 1 and multiplicity else ())


def vanishing_factor(factors: Iterable[Equation], recipe: Recipe, work: Work) -> Equation:
    """Of irreducible equations, among which one is known to vanish on the series, that one."""
    left = list({_normal_form(factor): factor for factor in factors}.values())
    degrees = growing_degrees(recipe.lowest)
    while True:
        degree = next(degrees)
        terms = recipe.terms(recipe.weights, degree, work)
        left = [factor for factor in left if not is_refuted(factor, terms, recipe.weights, degree, work)]
        if not left:
            raise CheckError("the series does not satisfy the equation that was found for it")
        if len(left) == 1:
            return left[0]


def growing_degrees(lowest: int) -> Iterator[int]:
    span = 1
    while True:
        yield lowest + span
        span += 1 + span // 2


# Let the series be a + r, where r has the degree N or more, and both have the degree v or more. Then the degree of
# c_k ((a + r)^k - a^k) is at least deg c_k + (k - 1) v + N, and below that the equation's value is the same at a.
def is_refuted(equation: Equation, terms: Terms, weights: Row, degree: int, work: Work) -> bool:
    """Whether a series' terms below a degree prove that the equation does not vanish on it."""
    known, coefficients = graded(terms.items(), weights), [graded(c.monomials(), weights) for c in equation]
    first = known.shift[0] if known else degree
    exact = degree + min(c.shift[0] + (k - 1) * first for k, c in enumerate(coefficients) if k and c)
    value = graded((), weights)
    for k, coefficient in reversed(list(enumerate(coefficients))):
        value = below(work.product(value, known) + coefficient, exact - k * first)
    return bool(value)


def _normal_form(equation: Equation) -> tuple[Monomials, ...]:
    """With coprime integer coefficients, and a last polynomial that begins with a positive one."""
    parts = [c.monomials() for c in primitive_part(equation)]
    numbers = [c for part in parts for _, c in part]
    multiple, divisor = lcm(*(c.denominator for c in numbers)), gcd(*(c.numerator for c in numbers))
    divisor = divisor if parts[-1][0][1] > 0 else -divisor
    return tuple(tuple((e, int(c * multiple) // divisor) for e, c in part) for part in parts)
