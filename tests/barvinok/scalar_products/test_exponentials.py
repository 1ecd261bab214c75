"""Systems and equations of <exp f, exp S>. The expected series are expanded directly from the definition."""

import threading
from math import factorial
from random import Random

import pytest
from flint import fmpq, fmpq_poly, fmpz_poly

from barvinok.model.options import RunOptions
from barvinok.scalar_products import exponentials
from barvinok.scalar_products.expansion import ExponentialPairing, exponential_coefficients, first_terms
from barvinok.scalar_products.exponentials import proof
from barvinok.scalar_products.exponentials.shrinking import power_sums, shrunk
from barvinok.scalar_products.exponentials.tables import smallest_table
from barvinok.scalar_products.models import GraphModel, tableaux
from barvinok.scalar_products.symmetric import complete, ring
from cones.errors import InputError, LimitError

OPTIONS = RunOptions()
t, p1, p2, p3 = ring(3).gens()
ZERO = 0 * t
x = fmpz_poly([0, 1])


def assert_annihilates(equation, f, s, terms):
    """Each term of the series enters one more coefficient of the left-hand side."""
    series = fmpq_poly([term / factorial(n) for n, term in enumerate(first_terms(f, s, terms))])
    total, shifts = fmpq_poly(), []
    for order, multiplier in enumerate(equation):
        total, series = total + series * multiplier, series.derivative()
        shifts += [power - order for power, value in enumerate(multiplier.coeffs()) if value]
    assert total.truncate(max(0, terms + min(shifts))) == 0
    common = fmpz_poly()
    for multiplier in equation:
        common = common.gcd(multiplier)
    assert common == 1 and equation[-1].leading_coefficient() > 0


def shape(equation):
    return len(equation) - 1, max(multiplier.degree() for multiplier in equation)


def test_the_cubic_graphs_have_the_equation_of_chyzak_mishna_and_salvy():
    q = x**4 + 2 * x**2 - 2
    middle = 3 * (x**10 + 6 * x**8 + 3 * x**6 - 6 * x**4 - 26 * x**2 + 8)
    expected = [-(x**3) * q**2, middle, 9 * x**3 * q]
    assert exponentials.equation(*GraphModel((3,)).exponents(), OPTIONS) == expected


@pytest.mark.parametrize("degrees", [(0,), (1,), (0, 2), (1, 3), (2, 4), (1, 2, 3, 4), (5,)], ids=str)
@pytest.mark.parametrize("multi", [False, True])
@pytest.mark.parametrize("loops", [0, 1, 2])
def test_graphs_of_every_kind(degrees, multi, loops):
    f, s = GraphModel(degrees, multi, loops).exponents()
    assert_annihilates(exponentials.equation(f, s, OPTIONS), f, s, 8)


# The orders for regular graphs are those of Chyzak and Mishna. The degrees are from a separate implementation.
@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (GraphModel((6,)), (6, 145)),
        (tableaux(6), (10, 425)),
        pytest.param(GraphModel((7,)), (20, 1683), marks=pytest.mark.slow),
        pytest.param(GraphModel((8,)), (19, 1793), marks=pytest.mark.slow),
    ],
)
def test_large_models(model, expected):
    f, s = model.exponents()
    equation = exponentials.equation(f, s, OPTIONS)
    assert shape(equation) == expected
    assert_annihilates(equation, f, s, 7)


@pytest.mark.parametrize(
    ("f", "s", "expected"),
    [
        (ZERO, ZERO, [0, 1]),
        (ZERO, t * p1**3, [0, 1]),
        (p1**2 + p2, ZERO, [0, 1]),
        (p1**2, t * p2**2, [0, 1]),
        (p1 * p2, t * p1**2, [0, 1]),
        (t**2 + p3, t, [-2 * x - 1, 1]),
        (p2, t * p2, [-2, 1]),
        (t * p3, t * p3**2, [-27 * x**2, 1]),
        # The sum of t^n n!^2 / n!^2, and that of t^n (2n)! / n!^2.
        (p1 * p2, t * p1 * p2 / 2, [1, x - 1]),
        (p1**2, t * p1**2, [2, 4 * x - 1]),
    ],
)
def test_closed_forms(f, s, expected):
    assert exponentials.equation(f, s, OPTIONS) == expected
    assert exponentials.equation(s, f, OPTIONS) == expected


def test_a_product_that_is_constant_by_cancellation():
    # exp(t p1) shifts p1 by t, and <exp(u p2 p3), exp(v p2 p3)> = 1/(1 - 6 u v) is then constant if u = 0.
    f, s = (p1 - t) * p2 * p3, t * p1 + t * p2 * p3
    assert exponentials.equation(f, s, OPTIONS) == [0, 1]


def random_polynomial(random, count, degree, powers_of_t):
    terms = {}
    for _ in range(random.randint(2, 3)):
        exponents = [0] * count
        for _ in range(random.randint(1, degree)):
            exponents[random.randrange(count)] += 1
        terms[random.choice(powers_of_t), *exponents] = fmpq(
            random.choice([-2, -1, 1, 3]), random.randint(1, 3)
        )
    return ring(count).from_dict(terms)


@pytest.mark.parametrize("seed", range(20))
def test_random_exponents(seed):
    random = Random(seed)
    count, degree = random.choice([(1, 4), (2, 3), (2, 3), (3, 2)])
    f = random_polynomial(random, count, degree, random.choice([[0], [0, 1], [1]]))
    s = random_polynomial(random, count, degree, [1, 1, 2])
    equation = exponentials.equation(*((f, s) if seed % 3 else (s, f)), OPTIONS)
    assert_annihilates(equation, f, s, len(equation) + 7)


@pytest.mark.parametrize(
    ("f", "s"),
    [
        (t * complete(3, 3), t * complete(3, 3)),
        (p1**3 + p1 * p2, t * (p1**2 * p2 + p2**2)),
        # The table that is likely to be needed is too long, but a shorter one is enough.
        pytest.param(
            p1 * (p2**2 * p3 - p1 - 1), t * (3 * p1 * p2 * p3 + p1 - p2 * p3**2 - p3), marks=pytest.mark.slow
        ),
    ],
)
def test_exponents_that_are_not_gaussian(f, s):
    assert_annihilates(exponentials.equation(f, s, OPTIONS), f, s, 12)


@pytest.mark.parametrize(
    ("f", "s"), [tableaux(4).exponents(), GraphModel((2, 5)).exponents(), (p1**3 + p2, t * p1**2 * (1 + p2))]
)
def test_each_unknown_is_the_product_with_its_monomial(f, s):
    system, pairing, terms = exponentials.system(f, s, OPTIONS), ExponentialPairing(f), 7
    coefficients = [each for each, _ in zip(exponential_coefficients(s), range(terms + 1))]
    unknowns = [
        fmpq_poly([pairing(each * f.context().from_dict({(0, *monomial): 1})) for each in coefficients])
        for monomial in system.monomials
    ]
    assert not any(system.monomials[0]) and len(unknowns) > 1
    for unknown, row in zip(unknowns, system.numerators, strict=True):
        right = sum(other * entry for other, entry in zip(unknowns, row, strict=True))
        assert (unknown.derivative() * system.denominator - right).truncate(terms) == 0


def test_graphs_keep_half_of_their_power_sums():
    assert power_sums(*shrunk(*GraphModel((7,)).exponents())) == [1, 2, 3]


def test_wrong_factors_prove_nothing(monkeypatch):
    table = smallest_table(*shrunk(*GraphModel((4,)).exponents()), Random(0), lambda: None)
    reduced_system, offered = proof.reduced_system, []
    monkeypatch.setattr(
        proof, "reduced_system", lambda *given: offered.append(given) or reduced_system(*given)
    )
    proof.proved_system(table, Random(0), lambda _: None)
    _, factors, progress = offered[-1]
    factors.numerators[0] += 1
    assert reduced_system(table, factors, progress) is None


def test_seeds_and_threads_change_nothing_and_progress_rises():
    f, s = GraphModel((3, 5), loops=1).exponents()
    fractions, report, found = [], {}, []
    options = OPTIONS.with_settings(seed=5, threads=3, progress=fractions.append, report=report)
    thread = threading.Thread(target=lambda: found.append(exponentials.equation(f, s, options)), daemon=True)
    thread.start()
    thread.join()
    assert found == [exponentials.equation(f, s, OPTIONS.with_settings(threads=1))]
    assert fractions == sorted(fractions) and fractions[0] >= 0 and 0.9 < fractions[-1] <= 1
    assert report == {"verification": "proved"}


def test_an_interrupt_leaves_no_thread():
    before = set(threading.enumerate())

    def interrupt(_):
        if set(threading.enumerate()) - before:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        exponentials.equation(*tableaux(6).exponents(), OPTIONS.with_settings(threads=2, progress=interrupt))
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize(
    ("f", "s", "limit"),
    [
        (*GraphModel((9,)).exponents(), "1,000 monomials"),
        (*tableaux(8).exponents(), "35 unknowns"),
        (p1 ** (10**9), t * p1, "exponent above 200"),
        (p1**2, t ** (10**9) * p1**2, "powers of t above"),
        (p1**15, t * p1**14, "the limit is 100"),
    ],
    ids=range(5),
)
def test_limits(f, s, limit):
    with pytest.raises(LimitError, match=limit):
        exponentials.equation(f, s, OPTIONS)


def test_a_divergent_product_is_refused():
    with pytest.raises(InputError, match="not defined"):
        exponentials.equation(p1**2 / 2, p1**2 / 2 + t * p1, OPTIONS)
