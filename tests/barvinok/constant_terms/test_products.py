"""Constant terms of products that are not multiplied out, against plain expansion, the backends and closed forms."""

import warnings
from collections import Counter
from fractions import Fraction
from math import inf
from random import Random

import pytest

from barvinok.constant_terms import products
from barvinok.constant_terms.evaluation import Evaluation
from barvinok.constant_terms.products import multiplication, plans, powers, trinomials, windows
from barvinok.constant_terms.statement import Statement
from barvinok.model.options import RunOptions
from ehrhart.algebra.comparison import same_function
from ehrhart.jobs import Settings
from ehrhart.kernel.sweeps import finished

SEEDS = range(20)
COEFFICIENTS = [1, 1, 1, -1, -1, -1, 2, -3, Fraction(1, 2), Fraction(-2, 3)]


def stated(text, eliminate=None, nonnegative=None, order=None):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return Statement(text, eliminate, nonnegative, order)


def written(monomials, names):
    terms = ("*".join([f"({c})", *(f"{x}^({k})" for x, k in zip(names, e))]) for e, c in monomials.items())
    return f"({' + '.join(terms)})"


def times(left, right, is_wanted=lambda exponent: True):
    total = Counter()
    for e, c in left.items():
        for f, d in right.items():
            if is_wanted(exponent := tuple(a + b for a, b in zip(e, f))):
                total[exponent] += c * d
    return total


def operated_on(monomials, statement):
    total = Counter()
    for e, c in monomials.items():
        if not any(e[i] for i in statement.eliminated) and all(e[i] >= 0 for i in statement.nonnegative):
            total[tuple(e[i] for i in statement.kept)] += c
    return {e: c for e, c in total.items() if c}


def by_every_plan(statement, seed):
    """The monomials of the result, once for each plan. The function must be one product, without a denominator left."""
    (term,) = statement.summands
    ((lead, _),) = term.unit.monomials()
    found = plans.plans_for(statement, lead, term.powers, seed)
    assert found
    for plan in found:
        inside = finished(plan.work(Settings(seed=seed), 1 << 30))
        numerator, denominator = plans.whole_summand(statement, term, plan, inside)
        assert not denominator
        yield dict(numerator.monomials())


@pytest.fixture(params=["as tuned", "by the recurrence", "by binary splitting"])
def thresholds(request, monkeypatch):
    """Small inputs take the paths of large ones: factoring, halves, single steps, and products cut in pieces."""
    if request.param == "as tuned":
        return
    monkeypatch.setattr(plans, "_QUICK_SECONDS", -1.0)
    monkeypatch.setattr(multiplication, "_powering_seconds", lambda stage: inf)
    monkeypatch.setattr(multiplication, "_FEW_PAIRS", 4)
    monkeypatch.setattr(trinomials, "seconds", lambda stage: inf)
    if request.param == "by binary splitting":
        is_split = lambda stage: trinomials.split_place(stage.power, stage.window) is not None  # noqa: E731
        monkeypatch.setattr(trinomials, "seconds", lambda stage: 0.0 if is_split(stage) else inf)
    monkeypatch.setattr(powers, "_LAYERS_BETWEEN_TRIMS", 2)
    monkeypatch.setattr(windows, "_SECONDS_PER_CUT", 1e-6)
    monkeypatch.setattr(windows, "_LONGEST_CALL", 1e-5)
    monkeypatch.setattr(windows, "SECONDS_PER_PAIRED_TERM", 1e-7)
    monkeypatch.setattr(windows, "_TERMS_AT_ONCE", 3)


def random_roles(random, names, roles):
    chosen = [random.choice(roles) for _ in names]
    return [[x for x, role in zip(names, chosen) if role == wanted] for wanted in "en"]


@pytest.mark.usefixtures("thresholds")
@pytest.mark.parametrize("seed", SEEDS)
def test_polynomials_agree_with_plain_expansion(seed):
    random = Random(seed)
    names = "wxyz"[: random.randint(1, 4)]
    longest = random.choice([2, 2, 4])
    whole = {tuple(random.randint(-1, 1) for _ in names): random.choice(COEFFICIENTS)}
    parts = [written(whole, names)]
    for _ in range(random.randint(1, 8 // longest + 1)):
        exponents = (tuple(random.choice([-2, -1, 0, 0, 0, 1, 1]) for _ in names) for _ in range(longest))
        base, power = {e: random.choice(COEFFICIENTS) for e in exponents}, random.randint(1, 4)
        parts.append(f"{written(base, names)}^{power}")
        for _ in range(power):
            whole = times(whole, base)
    statement = stated("*".join(parts), *random_roles(random, names, "eenk"), list(names))
    expected = operated_on(whole, statement)
    for found in by_every_plan(statement, seed % 2):
        assert found == expected


@pytest.mark.usefixtures("thresholds")
@pytest.mark.parametrize("seed", SEEDS)
def test_series_agree_with_plain_expansion(seed):
    """Each step is small, and has a positive degree under weights that are known in advance."""
    random = Random(seed)
    names, weights = "xyzt", (3, 2, 1, 0)
    steps = [
        (1, 0, 0),
        (0, 1, 0),
        (0, 0, 1),
        (1, -1, 0),
        (0, 1, -1),
        (1, 0, -1),
        (1, 0, -2),
        (0, 0, 2),
        (1, -2, 2),
    ]

    def is_wanted(exponent):
        return sum(a * b for a, b in zip(exponent, weights)) <= 0

    whole = {(-random.randint(0, 2), -random.randint(-1, 2), -random.randint(0, 3), 0): 1}
    parts = [written(whole, names)]
    for _ in range(random.randint(2, 5)):
        chosen = random.sample(steps, random.choice([1, 1, 1, 2, 3]) if seed % 3 else 1)
        small = {
            (*step, random.choice([-1, 0, 0, 1]) * (seed % 2)): random.choice(COEFFICIENTS) for step in chosen
        }
        power = random.choice([-1, -1, -1, -2, -3, 2])
        parts.append(f"(1 - {written(small, names)})^({power})")
        for _ in range(abs(power)):
            term, whole = whole, Counter(whole)
            if power > 0:
                whole.subtract(times(term, small, is_wanted))
            while power < 0 and (term := times(term, small, is_wanted)):
                whole.update(term)
    statement = stated("*".join(parts), "x,y,z", None, list(names))
    expected = operated_on(whole, statement)
    for found in by_every_plan(statement, seed % 4 // 2):
        assert found == expected


@pytest.mark.usefixtures("thresholds")
@pytest.mark.parametrize("seed", SEEDS)
def test_a_coefficient_of_one_power_agrees_with_plain_expansion(seed):
    random = Random(seed)
    names, levels = "xyz"[: random.randint(1, 3)], random.sample(range(-3, 4), random.choice([3, 3, 4]))
    exponents = (
        (x, *(random.randint(-1, 1) for _ in names[1:])) for x in [*levels, *random.sample(levels, 2)]
    )
    base, power = {e: random.choice(COEFFICIENTS) for e in exponents}, random.randint(4, 12 - 2 * len(names))
    lead = whole = {tuple(-sum(column) for column in zip(*random.choices(list(base), k=power))): 1}
    for _ in range(power):
        whole = times(whole, base)
    eliminate, nonnegative = random_roles(random, names[1:], "eenk")
    text = f"{written(lead, names)} * {written(base, names)}^{power}"
    statement = stated(text, ["x", *eliminate], nonnegative, list(names))
    expected = operated_on(whole, statement)
    for found in by_every_plan(statement, seed % 2):
        assert found == expected


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_sums_of_elliott_functions_agree_with_both_backends(seed):
    random, names = Random(seed), "txy"

    def monomial(low, high):
        return written({tuple(random.randint(low, high) for _ in names): random.choice(COEFFICIENTS)}, names)

    def summand():
        factors = (f"(1 - {monomial(-1, 1)}*t^2)^({random.choice([-2, -1, -1, 2])})" for _ in range(3))
        return f"{monomial(-2, 2)}*{'*'.join(factors)}/(1 - t)"

    while True:
        statement = stated(f"{summand()} - {summand()}", *random_roles(random, "xy", "een"), list(names))
        if products.seconds(statement) < inf and (found := products.quotients(statement, RunOptions())):
            break
    for backend in ("geometric", "algebraic"):
        options = RunOptions(backend=backend, is_backend_forced=True)
        assert same_function(found, Evaluation(statement, options).quotients(), 1)
