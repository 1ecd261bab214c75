"""The first terms of a scalar product, by expanding both sides in the power sums. No equation is involved."""

from collections.abc import Iterator
from itertools import count, islice
from math import factorial

from flint import fmpq, fmpq_mpoly

from barvinok.scalar_products.symmetric import Exponents, monomials, powers_of_t, squared_norm
from cones.errors import LimitError

# The monomials that one expansion may pair. A million take about 5 s.
MAX_MONOMIALS = 2_000_000


def first_terms(f: fmpq_mpoly, s: fmpq_mpoly, number: int) -> list[fmpq]:
    """The first `number` of the `expanded_terms`."""
    return list(islice(expanded_terms(f, s), number))


# With f0 = f(t = 0), the product is the sum of t^(i+j) <exp(f0) A_i, B_j>, where exp(f - f0) is the sum of A_i t^i
# and exp s is the sum of B_j t^j. The adjoint of A_i takes the polynomial B_j to another.
def expanded_terms(f: fmpq_mpoly, s: fmpq_mpoly, limit: int = MAX_MONOMIALS) -> Iterator[fmpq]:
    """n! times the coefficient of t^n in <exp f, exp s>, for n = 0, 1, ...

    f has no constant term, and s vanishes at t = 0. Past `limit` monomials in all, this raises `LimitError`.
    """
    start = f.subs({"t": 0})
    pairing = ExponentialPairing(start)
    left, right = exponential_coefficients(f - start), exponential_coefficients(s)
    lefts: list[dict[Exponents, fmpq]] = []
    rights: list[fmpq_mpoly] = []
    work = 0
    for n in count():
        lefts.append(monomials(next(left)))
        rights.append(next(right))
        total = f.context().constant(0)
        for factor, polynomial in zip(lefts, reversed(rights)):
            # A derivative in FLINT costs about a thirtieth of what pairing a monomial costs in Python.
            work += 1 + len(factor) + len(factor) * len(polynomial) // 30
            if work + pairing.size > limit:
                raise _too_many(n, limit)
            total += adjoint_applied(factor, polynomial)
        work += len(total)
        if work + pairing.size > limit:
            raise _too_many(n, limit)
        yield pairing(total) * factorial(n)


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
def adjoint_applied(factor: dict[Exponents, fmpq], polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """The adjoint of multiplying by `factor`, which is given by its `monomials`, applied to a polynomial."""
    total = polynomial.context().constant(0)
    for exponents, coefficient in factor.items():
        image = polynomial
        for i, power in enumerate(exponents[1:], 1):
            coefficient *= i**power
            for _ in range(power):
                image = image.derivative(i)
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
        self._factors = [_Factor(sorted(group), terms) for group in groups]

    @property
    def size(self) -> int:
        """How many coefficients of the factors of exp f have been computed."""
        return sum(len(factor.coefficients) for factor in self._factors)

    def __call__(self, polynomial: fmpq_mpoly) -> fmpq:
        total = fmpq()
        for exponents, coefficient in monomials(polynomial).items():
            for factor in self._factors:
                if not (moment := factor.moment(exponents)):
                    break
                coefficient *= moment
            else:
                total += coefficient
        return total


class _Factor:
    """The exponential of the terms of f that lie in one group of power sums."""

    def __init__(self, group: list[int], terms: dict[Exponents, fmpq]) -> None:
        self._group = group
        self._terms = {
            key: value for exponents, value in terms.items() if any(key := self._within(exponents))
        }
        self.coefficients = {(0,) * len(group): fmpq(1)}
        self._moments: dict[Exponents, fmpq] = {}

    def _within(self, exponents: Exponents) -> Exponents:
        return tuple([exponents[i] for i in self._group])

    def moment(self, exponents: Exponents) -> fmpq:
        """The scalar product with the part of a monomial that lies in the group."""
        key = self._within(exponents)
        if (moment := self._moments.get(key)) is None:
            own = tuple(power * (i in self._group) for i, power in enumerate(exponents))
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
