"""The kernel's sweep through the chambers, against the algebraic backend."""

from itertools import permutations
from random import Random

import pytest

from barvinok import RationalSum, constant_term
from barvinok.constant_terms.evaluation import quotients_of
from barvinok.constant_terms.statement import Statement
from barvinok.elliott.problems import sdd
from barvinok.model.options import RunOptions
from ehrhart.jobs import Settings
from ehrhart.kernel import passes


def random_text(seed):
    """One kept variable or none; bounded or not; numerators both close together and far apart."""
    random = Random(seed)
    gone = "abc"[: random.randint(1, 3)]
    style = random.choice(["graded", "bounded", "mixed", "symmetric", "number"])

    def monomial(degree, exponents):
        return f"q^{degree * (style != 'number')}" + "".join(f"*{v}^{e}" for v, e in zip(gone, exponents))

    columns = []
    while len(columns) < len(gone) + 3:
        exponents = [random.randint(-2, 2) for _ in gone]
        degree = random.choice([1, 1, 2] if style in ("graded", "symmetric") else [0, 1, 2, 3])
        if style in ("bounded", "number") or degree == 0:
            exponents[0] = random.randint(1, 3)
        if style == "symmetric":
            exponents = [max(-1, min(1, e)) for e in exponents]
            images = set(permutations(exponents)) if len(gone) > 1 else {(exponents[0],), (-exponents[0],)}
            columns += (monomial(degree, image) for image in sorted(images))
        else:
            columns.append(monomial(degree, exponents))
    reach = random.choice([1, 2, 12])
    base = [-random.choice([0, 5, 20]) * (i == 0) for i in range(len(gone))]
    numerator = " + ".join(
        f"{random.choice([1, -1, 2])}*"
        + monomial(random.randint(0, 2), [b + random.randint(-reach, reach) for b in base])
        for _ in range(random.choice([1, 2, 6]))
    )
    denominator = "".join(f"(1 {random.choice('-' * 12 + '+')} {column})" for column in columns)
    upper = gone[1:] if random.random() < 0.3 else ""
    header = f"eliminate: {' '.join(v for v in gone if v not in upper)}\nnonnegative: {' '.join(upper)}"
    return f"{header}\n({numerator})/({denominator})".replace("q^0*", "")


def runs_in_kernel_and_agrees(seed):
    text, report = random_text(seed), {}
    statement = Statement(text, None, None, None)
    quotients = quotients_of(
        statement, RunOptions(Settings(1, seed % 2, report=report), is_backend_forced=True)
    )
    result = RationalSum([statement.names[i] for i in statement.kept], quotients, {}, statement.support())
    assert result == constant_term(text, backend="algebraic"), text
    return report.get("route") == "kernel" and result != 0


@pytest.mark.parametrize("first", range(0, 90, 30))
def test_sweep_agrees_with_the_algebraic_backend(first):
    assert sum(map(runs_in_kernel_and_agrees, range(first, first + 30))) >= 15


def test_a_long_polynomial_is_the_gaussian_binomial():
    factors = "".join(f"(1 - a q^{i})" for i in range(5))
    closed = "".join(f"*(1 - q^{300 + i})/(1 - q^{i})" for i in range(1, 5))
    result = constant_term(f"1/(a^300 {factors})", eliminate="a")
    assert result == constant_term(f"(1 + a){closed}", eliminate="a")


def test_a_numerator_goes_through_the_kernel_whole(monkeypatch):
    jobs = []
    sum_here = passes.sum_here
    monkeypatch.setattr(passes, "sum_here", lambda job, settings: jobs.append(job) or sum_here(job, settings))
    constant_term(sdd(4))
    assert len({job.problem for job in jobs}) == 1
    # A change of variables hides the symmetry, and leaves all 16 monomials.
    jobs.clear()
    disguised = sdd(4).partition("a4\n")[2].replace("a1", "(a1 a2)").replace("a3", "(a3 a4^2)")
    assert constant_term(disguised, eliminate="a1 a2 a3 a4") == constant_term(sdd(4), backend="algebraic")
    assert {len(job.problem.shifts) for job in jobs} == {16}
    assert len({job.problem for job in jobs}) == 1
