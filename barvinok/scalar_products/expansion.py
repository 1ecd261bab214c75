"""The first terms of a scalar product, by expanding both sides in the power sums. No equation is involved."""

from collections.abc import Iterator
from itertools import count, islice
from math import factorial, prod

from flint import fmpq, fmpq_mpoly

from barvinok.scalar_products.symmetric import Exponents, monomials, powers_of_t, squared_norm
from cones.errors import LimitError

# The monomials that one expansion may pair. So many take about half a minute.
MAX_MONOMIALS = 5_000_000
# A monomial that is handled in Python takes as long as this many in FLINT, and counts so.
_PYTHON_COST = 5


def first_terms(f: fmpq_mpoly, s: fmpq_mpoly, number: int) -> list[fmpq]:
    """The first `number` of the `expanded_terms`."""
    return list(islice(expanded_terms(f, s), number))


# Let f0 and s0 be the exponents at t = 0. If exp(f - f0) is the sum of A_i t^i and exp(s - s0) that of B_j t^j, the
# product is the sum of t^(i+j) <A_i exp f0, B_j exp s0>. The adjoint of A_i takes B_j exp s0 to C exp s0, with a
# polynomial C. No power sum of s0 occurs in f0, so <exp f0, C exp s0> = <exp f0, C>.
def expanded_terms(
    f: fmpq_mpoly, s: fmpq_mpoly, limit: int = MAX_MONOMIALS, factor: fmpq_mpoly | int = 1
) -> Iterator[fmpq]:
    """n! times the coefficient of t^n in <exp f, factor exp s>, for n = 0, 1, ...

    At t = 0 the exponents have no constant term and share no power sum, and `factor` is free of t. Past `limit`
    monomials in all, this raises `LimitError`.
    """
    f0, s0 = f.subs({"t": 0}), s.subs({"t": 0})
    pairing = ExponentialPairing(f0)
    left, right = exponential_coefficients(f - f0), exponential_coefficients(s - s0)
    lefts: list[dict[Exponents, fmpq]] = []
    rights: list[fmpq_mpoly] = []
    work = 0
    for n in count():
        lefts.append(monomials(next(left)))
        rights.append(next(right) * factor)
        total = f.context().constant(0)
        for terms, polynomial in zip(lefts, reversed(rights)):
            work += len(terms) * (_PYTHON_COST + (len(polynomial) // _PYTHON_COST if f0 or s0 else 0))
            if work > limit:
                raise _too_many(n, limit)
            total += adjoint_applied(terms, polynomial, s0) if f0 or s0 else _paired(terms, polynomial)
        work += max(len(total), len(rights[-1]))
        if work + _PYTHON_COST * pairing.size > limit:
            raise _too_many(n, limit)
        yield pairing(total) * factorial(n)


def _paired(terms: dict[Exponents, fmpq], polynomial: fmpq_mpoly) -> fmpq:
    shared = ((key, value * other) for key, value in terms.items() if (other := polynomial[key]))
    return sum((value * squared_norm(key) for key, value in shared), fmpq())


def _too_many(n: int, limit: int) -> LimitError:
    return LimitError(f"expanding the sides as far as t^{n} takes more than the limit of {limit} monomials")


# E = exp s satisfies E' = s' E, so n E_n is the sum of i s_i E_(n-i).
def exponential_coefficients(s: fmpq_mpoly) -> Iterator[fmpq_mpoly]:
    """The coefficients of 1, t, t^2, ... in exp s, where s vanishes at t = 0."""
    parts = powers_of_t(s)
    known = [s.context().constant(1)]
    for n in count(1):
        yield known[-1]
        total = s.context().constant(0)
        for i, part in parts.items():
            if i <= n:
                total += part * fmpq(i, n) * known[n - i]
        known.append(total)


# The adjoint of multiplying by p_i is i d/dp_i.
def adjoint_applied(
    factor: dict[Exponents, fmpq], polynomial: fmpq_mpoly, exponent: fmpq_mpoly | None = None
) -> fmpq_mpoly:
    """The adjoint of multiplying by `factor`, which is given by its `monomials`, applied to a polynomial.

    With an `exponent` it is applied to the polynomial times that exponential, which is then divided out.
    """
    total = polynomial.context().constant(0)
    for exponents, coefficient in factor.items():
        image = polynomial
        for i, power in enumerate(exponents[1:], 1):
            coefficient *= i**power
            for _ in range(power):
                image = image.derivative(i) + (image * exponent.derivative(i) if exponent else 0)
        total += image * coefficient
    return total


class ExponentialPairing:
    """Takes a polynomial to its scalar product with exp f. Neither holds t, and f has no constant term."""

    def __init__(self, f: fmpq_mpoly) -> None:
        terms = monomials(f)
        # exp f is a product over groups of power sums, no two of which share a monomial of f.
        groups = [{i} for i in range(1, f.context().nvars())]
        for exponents in terms:
            joined = [group for group in groups if any(exponents[i] for i in group)]
            groups = [group for group in groups if group not in joined] + [set().union(*joined)]
        factors = [_Factor(sorted(group), terms) for group in groups]
        self._single = {factor.group[0]: factor for factor in factors if len(factor.group) == 1}
        self._joint = [factor for factor in factors if len(factor.group) > 1]
        self._paired = 0

    @property
    def size(self) -> int:
        """How many monomials, of exp f and of the polynomials, have been handled one by one."""
        return self._paired + sum(
            len(factor.coefficients) for factor in (*self._single.values(), *self._joint)
        )

    def __call__(self, polynomial: fmpq_mpoly) -> fmpq:
        # The last power sums have the lowest degrees, so they take the fewest passes over the whole polynomial.
        for index in sorted(self._single, reverse=True):
            polynomial = self._without(index, polynomial)
        total = fmpq()
        self._paired += len(polynomial)
        for exponents, coefficient in monomials(polynomial).items():
            total += prod((factor.moment(exponents) for factor in self._joint), start=coefficient)
        return total

    def _without(self, index: int, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Puts its moment in place of each power of one power sum."""
        ring = polynomial.context()
        total, exponents = ring.constant(0), [0] * ring.nvars()
        while polynomial:
            polynomial, lowest = divmod(polynomial, ring.gen(index))
            if lowest and (moment := self._single[index].moment(tuple(exponents))):
                total += lowest * moment
            exponents[index] += 1
        return total


class _Factor:
    """The exponential of the terms of f that lie in one group of power sums."""

    def __init__(self, group: list[int], terms: dict[Exponents, fmpq]) -> None:
        self.group = group
        self._terms = {
            key: value for exponents, value in terms.items() if any(key := self._within(exponents))
        }
        self.coefficients = {(0,) * len(group): fmpq(1)}
        self._moments: dict[Exponents, fmpq] = {}

    def _within(self, exponents: Exponents) -> Exponents:
        return tuple([exponents[i] for i in self.group])

    def moment(self, exponents: Exponents) -> fmpq:
        """The scalar product with the part of a monomial that lies in the group."""
        key = self._within(exponents)
        if (moment := self._moments.get(key)) is None:
            own = tuple(power * (i in self.group) for i, power in enumerate(exponents))
            moment = self._moments[key] = self._coefficient(key) * squared_norm(own)
        return moment

    # Differentiating exp f by p_i gives m_i c(m) = sum of u_i f_u c(m - u), over the monomials u of f.
    def _coefficient(self, wanted: Exponents) -> fmpq:
        known, pending = self.coefficients, [wanted]
        while wanted not in known:
            key = pending[-1]
            i = next(i for i, power in enumerate(key) if power)
            steps = [
                (rest, value * step[i])
                for step, value in self._terms.items()
                if step[i] and min(rest := tuple(m - u for m, u in zip(key, step))) >= 0
            ]
            if missing := [rest for rest, _ in steps if rest not in known]:
                pending += missing
            else:
                known[pending.pop()] = sum((known[rest] * value for rest, value in steps), fmpq()) / key[i]
        return known[wanted]
