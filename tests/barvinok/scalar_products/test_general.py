"""Closed forms, annihilators and Hammond series, against a plain expansion and the method for exponentials."""

import json
import pickle
from fractions import Fraction
from itertools import islice, product
from math import factorial, prod
from random import Random

import pytest
import sympy
from flint import fmpq, fmpq_poly, fmpz_poly

from barvinok.model.options import RunOptions
from barvinok.scalar_products import exponentials
from barvinok.scalar_products.general import (
    GeneralProduct,
    UnknownTerms,
    hammond_system,
    is_operators,
    solving,
)
from barvinok.scalar_products.general import product as product_module
from barvinok.scalar_products.reading import polynomial_of, side_tree
from barvinok.scalar_products.symmetric import complete, monomials, ring, squared_norm
from cones.errors import CheckError, InputError, LimitError
from ehrhart.jobs import Settings

pytestmark = pytest.mark.filterwarnings("ignore:the .* side is taken to be free")

GRAPHS = "exp(p1^2/2 - p2/2 - p2^2/4)"
GRAPH_OPERATORS = ["d1 - p1", "2 d2 + p2 + 1", "3 d3 - p3", "4 d4 + p4 - 1"]
GRAPH_EXPONENTS = ["p1^2/2", "-p2/2 - p2^2/4", "p3^2/6", "p4/4 - p4^2/8"]
TOO_FEW = "(1 - t h2) d1 - t p1, (1 - t h2) d2 - t/2, (1 - t h2) dt - h2"
THE_REST = "d1 - 2 p1 d2, t dt - 2 h2 d2, 2 d2 - t^2 dt - t"
TWO_REGULAR = [1, 0, 0, 1, 3, 12, 70, 465, 3507, 30016]


@pytest.fixture(autouse=True)
def short_comparisons(monkeypatch):
    monkeypatch.setattr(product_module, "COMPARISON_STEPS", 20_000)


def equation(first, second, initial=None, **settings):
    return GeneralProduct(first, second, initial).equation(RunOptions(Settings(**settings)))


def terms(first, second, number, initial=None):
    return list(islice(GeneralProduct(first, second, initial).terms(), number))


def polynomial(text, k=2):
    return polynomial_of(side_tree(text), k)


def solves(found, values):
    series, total = fmpq_poly([fmpq(1, factorial(n)) * value for n, value in enumerate(values)]), 0
    for multiplier in found:
        total, series = total + series * multiplier, series.derivative()
    return not any(total.coeffs()[: max(0, len(values) - len(found) + 1)])


def text_of(side):
    """A side is a list of summands: a factor, an exponent, and pairs (u, a) that stand for (1 + u)^a."""
    return " + ".join(
        f"({factor}) exp({exponent})" + "".join(f" (1 + {u})^({a})" for u, a in powers)
        for factor, exponent, powers in side
    )


def expanded(side, degree, weight, k=2):
    """By the exponential and the binomial series, up to this degree in t and this weight."""

    def cut(value):
        kept = {m: c for m, c in monomials(value).items() if m[0] <= degree and weight_of(m) <= weight}
        return ring(k).from_dict(kept)

    def series(u, ratio):
        total, term, n = ring(k).constant(0), ring(k).constant(1), 0
        while term:
            total, term, n = total + term, cut(term * polynomial(u, k) * ratio(n)), n + 1
        return total

    total = ring(k).constant(0)
    for factor, exponent, powers in side:
        value = polynomial(factor, k) * series(exponent, lambda n: fmpq(1, n + 1))
        for u, a in powers:
            value = cut(value * series(u, lambda n, a=a: (fmpq(a) - n) / (n + 1)))
        total += cut(value)
    return total


def weight_of(exponents):
    return sum(i * power for i, power in enumerate(exponents))


def plain_terms(first, second, number):
    right = monomials(expanded(second, number - 1, 10**6))
    left = expanded(first, number - 1, max(map(weight_of, right), default=0))
    return [
        factorial(n)
        * sum(c * squared_norm(m) * left[(n - m[0], *m[1:])] for m, c in right.items() if m[0] <= n)
        for n in range(number)
    ]


def random_side(random, is_finite):
    def small():
        names = (
            ["t p1", "t p2", "t h2", "t e2", "t", "t^2 p1"]
            if is_finite
            else ["p1", "p2", "h2", "p1^2", "t p1"]
        )
        return f"({random.choice([-2, -1, 1, 3])}) {random.choice(names)}"

    return [
        (
            random.choice(["1", "1", "2 - p1", "h2", "t + p2"]),
            random.choice(["0", small(), small()]),
            [(small(), random.choice(["-1", "-2", "1/2", "-1/3"])) for _ in range(random.choice([0, 1, 1]))],
        )
        for _ in range(random.choice([1, 1, 1, 2]))
    ]


@pytest.mark.parametrize("seed", range(12))
def test_random_closed_forms(seed):
    random = Random(seed)
    sides = [random_side(random, False), random_side(random, True)]
    expected = plain_terms(*sides, 9)
    texts = random.sample([text_of(side) for side in sides], 2)
    assert terms(*texts, 9) == expected
    found = equation(*texts, seed=seed)
    assert solves(found, terms(*texts, len(found) + 12))


def test_two_bases_need_an_ansatz():
    sides = [("1", "p1^2/2 - p2", [])], [("1", "0", [("-t h2", "1/2"), ("-t e2", "-1")])]
    assert solves(equation(*map(text_of, sides)), plain_terms(*sides, 13))


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_regular_graphs_from_annihilators(k):
    second = [f"{i} d{i} - t h{k - i}" for i in range(1, k + 1)] + [f"dt - h{k}"]
    exponents = polynomial("+".join(GRAPH_EXPONENTS[:k]), k), polynomial(f"t h{k}", k)
    report = {}
    assert equation(GRAPH_OPERATORS[:k], second, report=report) == exponentials.equation(
        *exponents, RunOptions()
    )
    assert report["verification"].startswith("proved")


@pytest.mark.parametrize(
    ("k", "shape", "matrices"), [(2, (1, 3), [1, 1, 3, 21, 282]), (3, (2, 9), [1, 1, 4, 55, 2008])]
)
def test_t_on_both_sides(k, shape, matrices):
    side, exponent = f"exp(t h{k})", polynomial(f"t h{k}", k)
    found = equation(side, side)
    assert (len(found) - 1, max(entry.degree() for entry in found)) == shape
    assert found == exponentials.equation(exponent, exponent, RunOptions())
    assert [
        a * factorial(n) ** 2 / factorial(2 * n) for n, a in enumerate(terms(side, side, 9)[::2])
    ] == matrices


@pytest.mark.parametrize("second", ["1/(1 - t h2)", f"{TOO_FEW}; {THE_REST}", THE_REST])
def test_ordinary_series_of_two_regular_graphs(second):
    found, expected = equation(GRAPHS, second), [a * factorial(n) for n, a in enumerate(TWO_REGULAR)]
    assert (len(found) - 1, max(entry.degree() for entry in found)) == (3, 5)
    assert solves(found, expected)
    assert terms(GRAPHS, second, 10) == expected


def test_a_large_system_is_confirmed_at_a_fresh_point(monkeypatch):
    expected, report = equation(GRAPHS, "1/(1 - t h2)"), {}
    monkeypatch.setattr(solving, "MAX_MULTIPLIERS", 0)
    assert equation(GRAPHS, "1/(1 - t h2)", report=report) == expected
    assert "fresh random prime" in report["verification"]


def test_a_wrong_equation_is_caught(monkeypatch):
    monkeypatch.setattr(
        product_module, "equation_of_sum", lambda *_: [fmpz_poly([0, 0, 1]), fmpz_poly([2, 2])]
    )
    with pytest.raises(CheckError):
        equation(GRAPHS, "exp(t h2)")


def test_too_few_annihilators(monkeypatch):
    monkeypatch.setattr(solving, "HOPELESS_STEPS", 200_000)
    with pytest.raises(LimitError, match=r"up to degree \d+.*must be holonomic.*second side are not"):
        equation(GRAPHS, TOO_FEW)


def test_annihilators_of_the_second_order_on_both_sides():
    # The sum of (t p1)^n / n!^2, whose product with itself is the sum of t^(2n) / n!^3.
    side = "t dt^2 + dt - p1, t dt - p1 d1"
    expected = [fmpq(factorial(n), factorial(n // 2) ** 3) * (1 - n % 2) for n in range(14)]
    assert terms(side, side, 14) == expected
    assert solves(equation(side, side), expected)


def test_terms_from_combinations_of_the_annihilators():
    # Only the difference of the two, divided by t, shows that t and p1 have equal exponents in 1/(1 - t p1).
    assert terms("d1 - 1", "t p1 d1 - d1 + t, t^2 dt - d1 + t", 6) == [factorial(n) for n in range(6)]


def test_initial_terms():
    # Both cosh p1 and sinh p1 are solutions.
    sides = "d1^2 - 1", "exp(t p1)"
    assert equation(*sides) == [fmpz_poly([-1]), fmpz_poly(), fmpz_poly([1])]
    with pytest.raises(UnknownTerms, match=r"a_0 is unknown.*first side"):
        terms(*sides, 1)
    assert terms(*sides, 2, "0, 1/2") == terms(*sides, 2, [0, Fraction(1, 2)]) == [0, fmpq(1, 2)]
    with pytest.raises(InputError, match="a_2 contradict"):
        equation(*sides, [0, 1, 1])
    assert terms("d1 - 2", "exp(t p1)", 4, [3]) == [3, 6, 12, 24]
    with pytest.raises(InputError, match="a_0 is given as 3"):
        terms("exp(2 p1)", "exp(t p1)", 1, [3])


@pytest.mark.parametrize("side", ["p1 d1 - 1", "p1 d1^2 - 6 d1 - 1", "p1 d1 - p2 d2"])
def test_no_terms_are_made_up(side):
    with pytest.raises(UnknownTerms):
        terms(side, "exp(t h2)", 1)


def test_a_product_that_vanishes():
    assert (
        equation("exp(p2)", "p1 exp(t p1)") == equation("exp(p1) - exp(p1)", "exp(t p1)") == [fmpz_poly([1])]
    )


def test_spellings_of_annihilators():
    p1, p2, d1, d2 = sympy.symbols("p1 p2 d1 d2")
    x, d = sympy.symbols("p1 d1", commutative=False)
    expected = equation("(1 - p1)^(-1) exp(p2)", "exp(t h2)")
    for side in [
        "(1 - p1) d1 - 1, d2 - 1",
        "d_1 (1 - h1) = 0; d_{2} - 1 = 0",
        "[d1 - d1 p1, d2 - 1]",
        "d1 -\n d1 p1\nd2 - 1\n",
        ((1 - p1) * d1 - 1, d2 - 1 + 0 * p2),
        [d * (1 - x), "d2 - 1"],
    ]:
        assert is_operators(side)
        assert equation(side, "exp(t h2)") == expected
        again = pickle.loads(pickle.dumps(GeneralProduct(side, sympy.exp(sympy.Symbol("t") * p2), [2])))
        assert list(islice(again.terms(), 3)) == [2, 4, 8]
    assert not is_operators("exp(t h2)")


def test_an_absent_power_sum_is_noted():
    with pytest.warns(UserWarning, match="first side is taken to be free of p2"):
        GeneralProduct("d1 - p1", "exp(t h2)")


@pytest.mark.parametrize(
    ("spelling", "plain"),
    [
        ("(1 - t^2 p1^2)/(1 - t p1)", "1 + t p1"),
        ("1/(1 + 1/(1 - t h2))", "(1 - t h2)/(2 - t h2)"),
        ("sqrt(4 - 4 t h2)^(-2)", "1/(4 - 4 t h2)"),
        ("(exp(t p1) + 1)^2", "exp(2 t p1) + 2 exp(t p1) + 1"),
        ("exp(h2)^t/(1 - t)", "exp(t h2)/(1 - t)"),
    ],
)
def test_spellings_of_closed_forms(spelling, plain):
    assert terms(GRAPHS, spelling, 7) == terms(GRAPHS, plain, 7)
    assert equation(GRAPHS, spelling) == equation(GRAPHS, plain)


@pytest.mark.parametrize(
    ("side", "cause"),
    [
        ("1/h2", "no power series"),
        ("1/(1 - p1)", "each power of t must have a polynomial"),
        ("sqrt(2 - t h2)", "not rational"),
        ("log(1 - t h2)", "give its annihilators"),
        ("exp(1/(1 - t h2))", "must be a polynomial"),
        ("h1 exp(1 + t)", "constant term"),
        ("1/(1 + exp(t h2))", "natural number"),
        ("(1 + t)^p1", "no number"),
        ("1/(exp(t) - exp(t))", "division by zero"),
        ("d1 - p1, d1 - 1", "contradict"),
        ("d1 - x", "annihilator 1: x is unknown"),
        ("d1, 1/d2", "annihilator 2: a derivative"),
        ("d1, d2 +", "annihilator 2"),
        ("d1^(-1)", "exponent"),
        ("d0", "unknown"),
        ("d1 - d1", "are 0"),
        ("d99", "at most 12"),
        ([], "empty"),
    ],
)
def test_refusals(side, cause):
    with pytest.raises(InputError, match=cause):
        equation(GRAPHS, side)


def test_progress_can_interrupt():
    def interrupt(fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        equation(GRAPHS, TOO_FEW, progress=interrupt)


@pytest.mark.parametrize(
    ("side", "k", "given"),
    [
        ([("1", "+".join(GRAPH_EXPONENTS[:3]), [])], 3, None),
        ([("1", "+".join(GRAPH_EXPONENTS[:3]), [])], 3, GRAPH_OPERATORS[:3]),
        ([("1", "p1 p2 + p3", [("-h3", "-1/2")])], 2, None),
        ([("h2", "p1^2", []), ("1", "p2", [])], 2, None),
    ],
)
def test_the_hammond_system_annihilates_the_series(side, k, given):
    system, size = hammond_system(given or text_of(side), k, RunOptions()), 7
    left, variables = expanded(side, 0, k * size, 3), ring(k).gens()[1:]
    series = ring(k).constant(0)
    for powers in product(range(size + 1), repeat=k):
        if sum(powers) <= size:
            right = prod(complete(j, 3) ** m / factorial(m) for j, m in enumerate(powers, 1))
            value = sum(c * squared_norm(m) * left[m] for m, c in monomials(right).items())
            series += value * prod(map(pow, variables, powers))
    equations = json.loads(json.dumps(system.json()))["equations"]
    assert len(equations) >= k
    for line in equations:
        total = ring(k).constant(0)
        for term in line:
            image = series
            for j, order in enumerate(term["derivative"], 1):
                for _ in range(order):
                    image = image.derivative(j)
            total += image * int(term["coefficient"]) * prod(map(pow, variables, term["powers"]))
        exact = size - max(sum(term["derivative"]) - sum(term["powers"]) for term in line)
        assert all(sum(m) > exact for m in monomials(total))
    specialized = [series[(0,) * k + (n,)] * factorial(n) for n in range(size + 1)]
    assert solves(system.equation(RunOptions()), specialized)


def test_the_hammond_system_of_graphs():
    system = hammond_system(polynomial("+".join(GRAPH_EXPONENTS), 4), 2, RunOptions())
    assert str(system) == "dt1^2*H - 2*dt2*H - (t2 + 1)*H = 0\n(t2 - 1)*dt1*H + t1*H = 0"
    assert r"(t_{2} - 1) \partial_{t_{1}} H + t_{1} H &= 0" in system.latex()
    # The product of H with 1 sets t1 to 0.
    restricted = equation("1", "d1^2 - 2 dt - t - 1, (t - 1) d1 + p1")
    assert system.equation(RunOptions()) == restricted == [fmpz_poly([0, 0, 1]), fmpz_poly([-2, 2])]


@pytest.mark.parametrize(
    ("side", "k", "cause"),
    [
        ("exp(t p1)", 2, "not hold t"),
        ("d1 - t", 1, "not hold t"),
        ("d3 - 1", 2, "needs 3"),
        ("1", 13, "at most"),
    ],
)
def test_hammond_refusals(side, k, cause):
    with pytest.raises(InputError, match=cause):
        hammond_system(side, k, RunOptions())


def test_a_hammond_system_from_too_few_annihilators_is_noted():
    with pytest.warns(UserWarning, match="holonomic"):
        assert len(hammond_system("d1 - p2", 2, RunOptions()).equations) == 1
