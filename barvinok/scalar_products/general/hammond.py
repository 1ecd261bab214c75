"""The Hammond series H = <F, exp(t1 h1 + ... + tk hk)>, and its partial differential equations (Algorithm 2).

The operators of the system live in `algebra(k)`, where p_j and d_j stand for t_j and the derivative by it.
"""

import warnings
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpz, fmpz_poly

from barvinok.model.arrays import exact_integer
from barvinok.model.options import RunOptions
from barvinok.scalar_products.general import sides
from barvinok.scalar_products.general.annihilators import (
    MAX_UNKNOWNS,
    growing_products,
    ideal_of,
    vanishing_combinations,
)
from barvinok.scalar_products.general.closed_forms import Summand
from barvinok.scalar_products.general.effort import Effort, Exhausted
from barvinok.scalar_products.general.ideals import Ideal, NormalForms
from barvinok.scalar_products.general.operators import Algebra, Operator, algebra
from barvinok.scalar_products.general.pieces import consistent_ideal
from barvinok.scalar_products.general.product import GeneralProduct
from barvinok.scalar_products.general.writing import operator_text, powers_text, signed_sum
from barvinok.scalar_products.symmetric import Exponents, monomials, ring
from cones.errors import InputError, LimitError

# The steps for the annihilators of a sum, and for translating annihilators. They are about 10 s.
STEPS = 10_000_000


class HammondSystem:
    """Each equation is a list of terms: the orders of the derivatives by t1, ..., tk, their powers, and an integer."""

    def __init__(
        self, equations: list[list[tuple[Exponents, Exponents, int]]], side: list[str], k: int
    ) -> None:
        self.equations, self.k = equations, k
        self._side = side

    def __str__(self) -> str:
        return "\n".join(f"{self._written(equation, False)} = 0" for equation in self.equations)

    def latex(self) -> str:
        lines = " \\\\\n".join(f"{self._written(equation, True)} &= 0" for equation in self.equations)
        return f"\\begin{{aligned}}\n{lines}\n\\end{{aligned}}"

    def json(self) -> dict[str, Any]:
        equations = [
            [
                {"derivative": list(orders), "powers": list(powers), "coefficient": str(fmpz(c))}
                for orders, powers, c in terms
            ]
            for terms in self.equations
        ]
        return {"variables": [f"t{j}" for j in range(1, self.k + 1)], "equations": equations}

    def _written(self, equation: list[tuple[Exponents, Exponents, int]], latex: bool) -> str:
        variables = [f"t_{{{j}}}" if latex else f"t{j}" for j in range(1, self.k + 1)]
        derivatives = [f"\\partial_{{{name}}}" if latex else f"d{name}" for name in variables]
        groups: dict[Exponents, list[tuple[fmpq, list[str]]]] = {}
        for orders, powers, coefficient in equation:
            groups.setdefault(orders, []).append((fmpq(coefficient), powers_text(variables, powers, latex)))
        terms = []
        for orders, group in groups.items():
            scale, factors = group[0]
            if len(group) > 1:
                scale = fmpq(1 if scale > 0 else -1)
                factors = [f"({signed_sum([(c * scale, rest) for c, rest in group], latex)})"]
            terms.append((scale, [*factors, *powers_text(derivatives, orders, latex), "H"]))
        return signed_sum(terms, latex)

    def equation(self, options: RunOptions) -> list[fmpz_poly]:
        """An equation of H(0, ..., 0, t), which is <F, exp(t hk)>.

        This is the elimination that ends Algorithm 2. It is done in the power sums, where the operators are shorter.
        """
        return GeneralProduct(self._side, f"exp(t h{self.k})").equation(options)


def hammond_system(side: Any, k: int, options: RunOptions) -> HammondSystem:
    """The system is exact. `side` is F, or the polynomial f if F = exp f."""
    k = exact_integer(k, "the number of variables of a Hammond series", 1)
    if k > sides.MAX_INDEX:
        raise LimitError(f"a Hammond series may have at most {sides.MAX_INDEX} variables")
    operators, effort = algebra(k), Effort(options.settings)
    try:
        annihilators = _annihilators(side, operators, effort)
        effort.allow(STEPS)
        translation = _Translation(operators, effort)
        equations = [_integer_terms(translation(operator), operators) for operator in annihilators]
    except Exhausted:
        raise LimitError("the system of the Hammond series is past the limit of work") from None
    options.settings.note(verification="proved")
    return HammondSystem(equations, [operator_text(operator, operators) for operator in annihilators], k)


def _annihilators(side: Any, operators: Algebra, effort: Effort) -> list[Operator]:
    """Those of F in p1, ..., pk alone, where the later power sums are 0."""
    k, with_t = operators.k, InputError("the side of a Hammond series must not hold t")
    if isinstance(side, fmpq_mpoly):
        summands = [Summand(side**0, side, [])]
    elif (read := sides.read_side(side)).is_operators:
        if (index := sides.index_of([read])) > k:
            raise InputError(
                f"the annihilators mention p{index}, so the Hammond series needs {index} variables"
            )
        given = sides.annihilators(read, operators)
        given = [op for op in given if op / op.leading_coefficient() != operators.derivatives[0]]
        mentioned = operators.mentioned(given)
        if 0 in mentioned:
            raise with_t
        given += [operators.derivatives[i] for i in range(1, k + 1) if i not in mentioned]
        if not consistent_ideal([*given, operators.derivatives[0]], operators, effort).is_holonomic():
            note = "the annihilators are not seen to be holonomic, so the system may not determine the series"
            warnings.warn(note, stacklevel=3)
        return given
    else:
        summands = sides.closed_form(read, max(k, sides.index_of([read])))
    if any(
        p.degrees()[0] > 0 for s in summands for p in (s.factor, s.exponent, *(base for base, _ in s.powers))
    ):
        raise with_t
    summands = [cut for summand in summands if (cut := _restricted(summand, k)).factor]
    if not summands:
        return [operators.one]
    ideals = [ideal_of(summand, operators, effort) for summand in summands]
    is_plain = len(summands) == 1 and summands[0].factor.is_constant()
    ideal = ideals[0] if is_plain else _ideal_of_sum(summands, ideals, effort)
    rules = sorted(ideal.rules, key=lambda rule: rule.monomial[::-1], reverse=True)
    return [rule.operator for rule in rules if not operators.mentioned([rule.operator]) & {0}]


def _restricted(summand: Summand, k: int) -> Summand:
    def cut(polynomial: fmpq_mpoly) -> fmpq_mpoly:
        padding = (0,) * (k + 1)
        terms = monomials(polynomial).items()
        return ring(k).from_dict({(key + padding)[: k + 1]: c for key, c in terms if not any(key[k + 1 :])})

    powers = [(base, power) for whole, power in summand.powers if not (base := cut(whole)).is_one()]
    return Summand(cut(summand.factor), cut(summand.exponent), powers)


# An operator annihilates the sum of the P_i F_i if its product with each P_i reduces to 0 by the ideal of F_i.
def _ideal_of_sum(summands: list[Summand], ideals: list[Ideal], effort: Effort) -> Ideal:
    operators = ideals[0].algebra
    forms = [NormalForms(operators, ideal.rules, effort) for ideal in ideals]
    factors = [operators.of_polynomial(summand.factor) for summand in summands]
    ideal = Ideal(operators, effort)
    ideal.extend(operators.derivatives[:1])
    generators = [*operators.variables[1:], *operators.derivatives[1:]]
    for products in growing_products(generators, operators.one, 2 * MAX_UNKNOWNS):
        effort.allow(STEPS)
        images = [
            {
                (i, key): value
                for i, (form, factor) in enumerate(zip(forms, factors))
                for key, value in monomials(form.of(operators.product(operator, factor)).numerator).items()
            }
            for operator in products
        ]
        ideal.extend(vanishing_combinations(products, images))
        if ideal.is_holonomic():
            return ideal
    raise LimitError(
        "no holonomic annihilators of this closed form were found within the limit; give them instead"
    )


# On E = exp(t1 h1 + ... + tk hk), multiplying by h_j is the derivative by t_j, and Newton's identities make p_i a
# polynomial P_i in those. Also i d_i acts as Q_i = t_i + the sum of t_(i+j) d/dt_j. Taking the adjoint reverses
# products, and so does this. So an annihilator of F gives one of H if p_i becomes Q_i and d_i becomes P_i / i.
class _Translation:
    def __init__(self, operators: Algebra, effort: Effort) -> None:
        self._algebra, self._effort = operators, effort
        t, d, k = operators.variables, operators.derivatives, operators.k
        self._q = [t[i] + sum(t[i + j] * d[j] for j in range(1, k - i + 1)) for i in range(1, k + 1)]
        self._p: list[Operator] = []
        for n in range(1, k + 1):
            self._p.append(d[n] * n - sum(p * d[n - i] for i, p in enumerate(self._p, 1)))

    def __call__(self, operator: Operator) -> Operator:
        total = self._algebra.zero
        for powers, orders, coefficient in self._algebra.terms(operator):
            term = self._algebra.one * coefficient
            factors = [p / i for i, p in enumerate(self._p, 1) for _ in range(orders[i])]
            for factor in factors + [q for i, q in enumerate(self._q, 1) for _ in range(powers[i])]:
                self._effort.spend(50 + 5 * len(term) * len(factor))
                term = self._algebra.product(factor, term)
            total += term
        return total


def _integer_terms(operator: Operator, operators: Algebra) -> list[tuple[Exponents, Exponents, int]]:
    """Without a common factor, from the highest derivative down. The first is positive."""
    terms = [(orders[1:], powers[1:], c) for powers, orders, c in operators.terms(operator)]
    terms.sort(key=lambda term: (sum(term[0]), term[0], sum(term[1]), term[1]), reverse=True)
    scale = fmpq()
    for *_, coefficient in terms:
        scale = scale.gcd(coefficient)
    scale = scale if terms[0][2] > 0 else -scale
    return [(orders, powers, int((c / scale).p)) for orders, powers, c in terms]
