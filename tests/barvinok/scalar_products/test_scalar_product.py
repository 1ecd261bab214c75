"""The public function: what it reads and refuses, the parts of its result, and its checks."""

import pickle
from fractions import Fraction
from math import factorial
from random import Random

import pytest
import sympy
from flint import fmpz_poly

from barvinok import CheckError, InputError, LimitError, scalar_product
from barvinok.scalar_products import expansion, exponentials, models, problems

CYCLES = "exp(p1^2/2 - p2/2 - p2^2/4)", "exp(t h2)"
t, p1, p2, h2, n = sympy.symbols("t p1 p2 h2 n")


@pytest.mark.parametrize(
    "sides",
    [
        CYCLES,
        CYCLES[::-1],
        ("exp(e2)/exp(p2^2/4)", "e^(t h_2)"),
        ("sqrt(exp(p[1]\u00b2 \u2212 p_{2} - 0.5 p2**2))", "exp(h1^2 - e2)^t"),
        ("exp(1 + e2 - p2^2/4 + p7)", "exp(t h2 - 1)"),
        (sympy.exp(p1**2 / 2 - p2 / 2 - p2**2 / 4), sympy.exp(t * h2)),
        ("d1 - p1, 2 d2 + p2 + 1", "exp(t h2)"),
    ],
)
def test_many_spellings_of_one_product(sides):
    product = scalar_product(*sides)
    assert str(product) == "2*(t - 1)*y' + t**2*y = 0"
    assert product.terms(7) == [1, 0, 0, 1, 3, 12, 70]


@pytest.mark.parametrize(
    ("sides", "keywords", "cause"),
    [
        (("exp(p1)", "exp(p1 + t)"), {}, "both exponents hold p1 at t = 0"),
        (("exp(1 + p1)", "exp(t p1)"), {}, r"the factor exp\(1\), which is not rational"),
        (("exp(x)", "exp(t p1)"), {}, "the first side: x is unknown"),
        (("exp(p1)", "exp(t p0)"), {}, "the second side: p0 is unknown"),
        (("exp(p1)", "exp(t\n* * p1)"), {}, "the second side, line 2"),
        (("exp(h2[e2])", "1"), {}, "plethysm"),
        (("exp(p1/0)", "1"), {}, "division by zero"),
        (("exp(h31)", "1"), {}, "past the limit of 30"),
        (("exp(p1^1001)", "1"), {}, "at most 1000"),
        ((sympy.exp(0.5 * p1), "1"), {}, "not exact"),
        (("exp(p1)",), {}, "two sides"),
        ((), {}, "give either"),
        (CYCLES, {"graphs": 2}, "give either"),
        (CYCLES, {"initial": [1]}, "no initial values"),
        ((), {"tableaux": 2, "multi": True}, "only to graphs"),
        ((), {"graphs": []}, "at least one degree"),
        ((), {"graphs": [1, -1]}, "at least 0"),
        ((), {"graphs": 2, "loops": 3}, "1 or 2"),
        ((), {"graphs": 2, "route": "dual"}, "no route"),
    ],
)
def test_refusals(sides, keywords, cause):
    with pytest.raises(InputError, match=cause):
        scalar_product(*sides, **keywords)


def terms_by_definition(f, s, number):
    """Expands both exponentials in sympy. At t = 0 only f may differ from 0, and it is cut at the degree needed."""
    ring, *_ = sympy.ring([t, p1, p2], sympy.QQ)

    def exponential(exponent, degree):
        total = power = ring(1)
        for m in range(1, number + degree):
            power = ring({key: c for key, c in (power * ring(exponent) / m).items() if key[0] < number})
            power = ring({key: c for key, c in power.items() if sum(key[1:]) <= degree})
            total += power
        return total

    left, right, found = exponential(f, 2 * number), exponential(s, 2 * number), [0] * number
    for (i, a, b), coefficient in left.items():
        for j in range(number - i):
            norm = factorial(a) * 2**b * factorial(b)
            found[i + j] += coefficient * right.get((j, a, b), 0) * norm * factorial(i + j)
    return [Fraction(int(x.numerator), int(x.denominator)) for x in found]


@pytest.mark.parametrize("seed", range(12))
def test_random_exponentials_against_the_definition(seed):
    random = Random(seed)

    def polynomial(monomials, size):
        return sum(
            sympy.Rational(random.choice([-2, -1, 1, 3]), 2) * m for m in random.sample(monomials, size)
        )

    f = polynomial([p1, p2, p1**2, p1 * p2, t * p1, t * p2], 3)
    s = polynomial([t * p1, t * p2, t * p1**2, t**2 * p1 * p2, t], 3)
    expected = terms_by_definition(f, s, 5)
    product = scalar_product(sympy.exp(f), sympy.exp(s))
    assert product.ode.order >= 1
    assert product.terms(5) == expected
    sides = problems.problem_of(product.__reduce__()[1][0])
    assert list(map(str, expansion.first_terms(sides.f, sides.s, 5))) == list(map(str, expected))


def test_both_sides_may_start_with_different_power_sums():
    # In each power sum, <exp(a p_m), exp(b p_m)> = exp(m a b).
    assert scalar_product("exp(p1 + t p2)", "exp(p2 + t p1)", check=True).terms(6) == [3**m for m in range(6)]


def test_every_free_term_is_expanded():
    product = scalar_product("exp(p1)", "(1 + t^5) exp(t h1)")
    assert product.terms(30) == [1 + (factorial(m) // factorial(m - 5) if m >= 5 else 0) for m in range(30)]
    assert scalar_product("exp(p1)", "t^5 exp(t h1)").initial_values == {5: 120}


def test_a_free_term_past_the_limit_leaves_the_equation(monkeypatch):
    monkeypatch.setattr(exponentials, "equation", lambda *_: [fmpz_poly([-40]), fmpz_poly([0, 1])])
    monkeypatch.setattr(problems, "expanded_terms", lambda f, s: expansion.expanded_terms(f, s, 200))
    product = scalar_product(graphs=4)
    assert str(product) == "t*y' - 40*y = 0"
    for _ in range(2):
        with pytest.raises(LimitError, match=r"leaves a\(40\) free; .* limit of 200 monomials"):
            product.terms(41)


def test_too_many_terms_are_refused():
    with pytest.raises(LimitError, match="memory"):
        scalar_product(graphs=3, memory=10**6).terms(50_000)
    with pytest.raises(LimitError, match="at most"):
        scalar_product(graphs=0).terms(10**7)


@pytest.mark.parametrize("model", [{"graphs": 3}, {"tableaux": 2}])
def test_the_printed_equations_hold(model):
    product = scalar_product(**model)
    terms, a = product.terms(14), sympy.Function("a")
    series = sum(term * t**m / factorial(m) for m, term in enumerate(map(sympy.Integer, terms)))
    left = product.as_expr().subs(sympy.Function("y")(t), series).doit()
    assert min(sympy.Poly(left, t).monoms())[0] >= 12
    text = str(product.recurrence).removesuffix(" = 0 for n >= 1")
    for expression in (sympy.sympify(text), product.recurrence.as_expr()):
        values = [expression.subs(n, m).replace(a, lambda k: terms[k]).doit() for m in range(1, 14)]
        assert values == [0] * 13
    for m in range(14):
        rows = list(enumerate(product.recurrence))[: m + 1]
        assert not sum(int(fmpz_poly(list(q))(m)) * Fraction(terms[m - s], factorial(m - s)) for s, q in rows)


def test_the_system_of_cycles():
    system = scalar_product(*CYCLES).system
    assert sympy.cancel(system.as_expr()[0] - t**2 / (2 - 2 * t)) == 0
    assert (str(system), system.monomials) == ("2*(t - 1)*y0' = -t**2*y0", ((0, 0),))


def test_the_parts_pickle_too():
    product = scalar_product(tableaux=3)
    for part in (product.ode, product.recurrence, product.system, product.asymptotics()):
        twin = pickle.loads(pickle.dumps(part))
        assert (type(twin), twin, twin.latex()) == (type(part), part, part.latex())


@pytest.mark.parametrize("model", [{"graphs": [0, 1, 3], "loops": 2}, {"tableaux": 3}])
def test_a_check_names_its_ways(model, monkeypatch):
    monkeypatch.setattr("barvinok.checks.scalar_products.MOST_TERMS", 6)
    monkeypatch.setattr("barvinok.checks.scalar_products.MOST_DERIVATIVES", 20)
    product = scalar_product(**model, check=True, report=(report := {}))
    assert product.terms(2)[0] == 1
    assert product.system.denominator
    assert product.hammond().k == 3
    ways = ["direct expansion for", "counts of lattice", "direct expansion of its", "direct expansion of"]
    assert [check[: len(way)] for check, way in zip(report["checks"], ways, strict=True)] == ways


def test_a_check_finds_a_wrong_equation(monkeypatch):
    monkeypatch.setattr(exponentials, "equation", lambda *_: [fmpz_poly([0, 0, 1]), fmpz_poly([-2, 3])])
    with pytest.raises(CheckError, match="direct expansion"):
        scalar_product(*CYCLES, check=True).terms(3)


def test_a_check_finds_a_wrong_model(monkeypatch):
    monkeypatch.setattr("barvinok.checks.scalar_products.MOST_TERMS", 5)
    right = models.GraphModel.exponents
    monkeypatch.setattr(models.GraphModel, "exponents", lambda model: right(model._replace(multi=True)))
    with pytest.raises(CheckError, match="lattice points"):
        str(scalar_product(graphs=2, check=True))


def test_a_check_finds_a_wrong_system(monkeypatch):
    right = exponentials.system
    monkeypatch.setattr(
        exponentials, "system", lambda *given: right(*given)._replace(denominator=fmpz_poly([1]))
    )
    with pytest.raises(CheckError, match="the system"):
        str(scalar_product(graphs=3, check=True).system)


def test_an_interrupted_unrolling_goes_on():
    calls = []

    def progress(fraction):
        calls.append(fraction)
        if len(calls) == 50:
            raise KeyboardInterrupt

    product = scalar_product("exp(p1/3)", "exp(t p1)", progress=progress)
    with pytest.raises(KeyboardInterrupt):
        product.terms(100)
    assert product.terms(100) == [Fraction(1, 3**m) for m in range(100)]
