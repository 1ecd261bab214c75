"""A scalar product as it was asked for, with the methods that apply to its kind of sides."""

from collections.abc import Iterator
from math import comb
from typing import TYPE_CHECKING, Any, Protocol

from flint import fmpq, fmpq_mpoly, fmpz_poly

from barvinok.model.options import RunOptions
from barvinok.scalar_products import exponentials
from barvinok.scalar_products.expansion import MAX_MONOMIALS, expanded_terms
from barvinok.scalar_products.exponentials.shrinking import power_sums, shrunk
from barvinok.scalar_products.models import GraphModel
from barvinok.scalar_products.symmetric import monomials, ring
from cones.errors import InputError

if TYPE_CHECKING:
    from barvinok.scalar_products.general import HammondSystem

# The kind of a problem and its arguments, as plain data. Pickles hold this form.
Statement = tuple[Any, ...]

# By the number of power sums that are left after shrinking: how many monomials can be expanded in the time that the
# equation usually takes. With three power sums that is between 0.1 s and 10 s, and the highest weight decides.
_MONOMIALS_PER_EQUATION = {0: 0, 1: 0, 2: 2_000, 3: 10_000, 4: 2_000_000}
_HEAVY_WEIGHT, _MONOMIALS_PER_HEAVY_EQUATION = 7, 600_000
# The expansion of a general product is tried first for at most the first number of terms, and at all for the second.
_FEW_TERMS, _MOST_TERMS = 8, 100


class Problem(Protocol):
    statement: Statement

    def equation(self, options: RunOptions) -> list[fmpz_poly]: ...

    def system(self, options: RunOptions) -> exponentials.System: ...

    def hammond(self, k: int, options: RunOptions) -> "HammondSystem":
        """The system of the first side's Hammond series."""

    def largest_index(self) -> int:
        """Of the symmetric functions in the second side."""

    def expansion(self) -> Iterator[fmpq]:
        """The terms, without the equation. It raises an `InputError` at the first one that it cannot give."""

    def is_expansion_quick(self, number: int) -> bool:
        """Whether so many terms are likely to come sooner from the expansion than from the equation."""

    def is_expansion_in_reach(self, number: int) -> bool: ...


class Exponentials:
    """<exp f, exp s>."""

    def __init__(self, f: fmpq_mpoly, s: fmpq_mpoly) -> None:
        self.statement: Statement = ("exponentials", f.context().nvars() - 1, _plain(f), _plain(s))
        self._given = f
        origin = (0,) * f.context().nvars()
        if constant := f[origin] + s[origin]:
            raise InputError(
                f"the constants in the exponents give the factor exp({constant}), which is not rational; "
                "leave them out"
            )
        self.f, self.s = f - f[origin], s - s[origin]
        if shared := set(power_sums(self.f.subs({"t": 0}))) & set(power_sums(self.s.subs({"t": 0}))):
            raise InputError(
                f"both exponents hold p{min(shared)} at t = 0, so the scalar product is an infinite sum there; "
                "multiply one exponent by t"
            )

    def equation(self, options: RunOptions) -> list[fmpz_poly]:
        return exponentials.equation(self.f, self.s, options)

    def system(self, options: RunOptions) -> exponentials.System:
        return exponentials.system(self.f, self.s, options)

    def hammond(self, k: int, options: RunOptions) -> "HammondSystem":
        from barvinok.scalar_products.general import hammond_system

        return hammond_system(self.first_exponent(k), k, options)

    def first_exponent(self, k: int) -> fmpq_mpoly:
        """f as it was given, with all its terms in p1, ..., pk."""
        return self._given

    def largest_index(self) -> int:
        return max(power_sums(self.s), default=1)

    def expansion(self) -> Iterator[fmpq]:
        return expanded_terms(*self._shrunk())

    def _shrunk(self) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """The expansion is quickest if the side that grows with t is the second."""
        f, s = shrunk(self.f, self.s)
        return (s, f) if len(f.derivative(0)) > len(s.derivative(0)) else (f, s)

    def is_expansion_quick(self, number: int) -> bool:
        f, s = self._shrunk()
        indices = power_sums(f, s)
        budget = _MONOMIALS_PER_EQUATION.get(len(indices), MAX_MONOMIALS)
        if len(indices) == 3 and _weight_per_term(s) >= _HEAVY_WEIGHT:
            budget = _MONOMIALS_PER_HEAVY_EQUATION
        return _fits(f, s, number, budget)

    def is_expansion_in_reach(self, number: int) -> bool:
        return _fits(*self._shrunk(), number, MAX_MONOMIALS)


def _fits(f: fmpq_mpoly, s: fmpq_mpoly, number: int, budget: int) -> bool:
    """Whether the expansion of so many terms is predicted to take at most `budget` monomials."""
    indices = power_sums(f, s)
    sizes = zip(_sizes(f, indices, number), _sizes(s, indices, number))
    return number * number <= budget and sum(left * right for left, right in sizes) <= budget


def _weight_per_term(exponent: fmpq_mpoly) -> int:
    """The most by which the weight of the exponential's coefficients rises with each power of t."""
    weights = (-(-sum(i * m for i, m in enumerate(key)) // key[0]) for key in monomials(exponent) if key[0])
    return max(weights, default=0)


def _sizes(exponent: fmpq_mpoly, indices: list[int], number: int) -> Iterator[int]:
    """Bounds on the numbers of monomials in the first coefficients of the exponential, but for its part at t = 0."""
    weight, terms = _weight_per_term(exponent), len(exponent.derivative(0))
    by_weight = [1] * (weight * number + 1)  # the numbers of monomials of at most each weight
    for index in indices:
        for total in range(index, len(by_weight)):
            by_weight[total] += by_weight[total - index]
    for n in range(number):
        yield min(by_weight[weight * n], comb(n + terms, n))


class Graphs(Exponentials):
    def __init__(self, model: GraphModel) -> None:
        super().__init__(*model.exponents())
        self.model, self.statement = model, ("graphs", *model)

    def first_exponent(self, k: int) -> fmpq_mpoly:
        return self.model._replace(degrees=(k,)).exponents()[0]


class General:
    """Sides that are other closed forms, or are given by annihilators."""

    def __init__(self, first: Any, second: Any, initial: Any) -> None:
        from barvinok.scalar_products.general import GeneralProduct

        self._product = GeneralProduct(first, second, initial)
        _, texts = self._product.__reduce__()
        self.statement: Statement = ("general", *texts)

    def equation(self, options: RunOptions) -> list[fmpz_poly]:
        return self._product.equation(options)

    def system(self, options: RunOptions) -> exponentials.System:
        raise InputError("there is a first-order system only if both sides are exponentials of polynomials")

    def hammond(self, k: int, options: RunOptions) -> "HammondSystem":
        from barvinok.scalar_products.general import hammond_system

        return hammond_system(self.statement[1], k, options)

    def largest_index(self) -> int:
        from barvinok.scalar_products.general import is_operators
        from barvinok.scalar_products.reading import largest_index, side_tree

        if is_operators(second := self.statement[2]):
            raise InputError(
                "with annihilators for the second side, the Hammond series needs its number of variables"
            )
        return largest_index([side_tree(second)])

    def expansion(self) -> Iterator[fmpq]:
        return self._product.terms()

    def is_expansion_quick(self, number: int) -> bool:
        return number <= _FEW_TERMS

    def is_expansion_in_reach(self, number: int) -> bool:
        return number <= _MOST_TERMS


def _plain(polynomial: fmpq_mpoly) -> tuple[tuple[tuple[int, ...], int, int], ...]:
    return tuple((key, int(value.p), int(value.q)) for key, value in monomials(polynomial).items())


def problem_of(statement: Statement) -> Problem:
    kind, *arguments = statement
    if kind == "graphs":
        return Graphs(GraphModel(*arguments))
    if kind == "general":
        return General(*arguments)
    k, *sides = arguments
    return Exponentials(*(ring(k).from_dict({key: fmpq(p, q) for key, p, q in side}) for side in sides))
