"""Large products against their closed forms, `make dyson` and `make morris`, and the limits of the work."""

import re
from fractions import Fraction
from itertools import combinations
from math import comb, factorial, inf, prod
from random import Random

import pytest
from flint import fmpz_poly

from barvinok import InputError, LimitError, constant_term
from barvinok.cli.main import main
from barvinok.constant_terms import products
from barvinok.constant_terms.statement import Statement
from barvinok.elliott.problems import dyson, hdd, morris
from barvinok.model.options import RunOptions
from cones.errors import MemoryLimitError
from ehrhart.jobs import Settings


def monomials(text, options=None, **settings):
    options = (options or RunOptions())._replace(settings=Settings(**settings))
    found = products.quotients(Statement(text, None, None, None), options)
    assert len(found) <= 1
    assert not any(denominator for _, denominator in found)
    return dict(found[0].numerator.monomials()) if found else {}


def value(text, **settings):
    return monomials(text, **settings).get((), 0)


def multinomial(*parts):
    return factorial(sum(parts)) // prod(map(factorial, parts))


def morris_value(r, k1, k2, k3):
    """Theorem 3-5.1 of Xin's thesis. The square roots of pi in its gamma values cancel."""

    def gamma(twice):
        return prod(Fraction(n, 2) for n in range(twice - 2, 0, -2))

    above = prod(gamma(2 + k3) * gamma(2 * (k1 + k2 - 1) + (r + j - 1) * k3) for j in range(r))
    below = prod(gamma(2 + (j + 1) * k3) * gamma(2 * k1 + j * k3) * gamma(2 * k2 + j * k3) for j in range(r))
    return Fraction(above) / below


def disguised(text, seed):
    """With other names for the variables, and the factors in another order."""
    random = Random(seed)
    names = sorted(set(re.findall(r"[xz]\d+", text)))
    renamed = dict(zip(names, random.sample([a + b for a in "uvw" for b in "abcd"], len(names))))
    _, eliminate, order, body = re.sub(r"[xz]\d+", lambda name: renamed[name[0]], text).split("\n", 3)
    is_inverse = body.startswith("1 /")
    factors = [factor.strip() for factor in (body[5:-1] if is_inverse else body).split("*")]
    random.shuffle(factors)
    return f"{eliminate}\n{order}\n({' * '.join(factors)})^{-1 if is_inverse else 1}"


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize(
    "exponents", [(10,) * 5, (1,) * 8, (2,) * 6, (100, 100, 100), (300, 7, 211), (4, 0, 1, 6, 2, 3), (9, 5)]
)
def test_dyson(exponents, seed):
    assert value(disguised(dyson(*exponents), seed), seed=seed) == multinomial(*exponents)


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize(
    "numbers",
    [(9, 1, 1, 1), (8, 1, 2, 1), (5, 2, 2, 2), (6, 3, 1, 1), (3, 9, 14, 11), (2, 1, 1, 3), (1, 4, 3, 2)],
)
def test_morris(numbers, seed):
    assert value(disguised(morris(*numbers), seed), seed=seed) == morris_value(*numbers)


def test_chan_robbins_yuen_is_a_product_of_catalan_numbers():
    assert value(morris(7, 1, 2, 1)) == prod(comb(2 * n, n) // (n + 1) for n in range(1, 8))


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("exponents", [(3, 3, 3, 3), (6, 2, 5), (1, 2, 1, 2, 1)])
def test_q_dyson(exponents, seed):
    """The theorem of Zeilberger and Bressoud: the constant term is the q-multinomial coefficient."""
    factors = []
    for (i, a), (j, b) in combinations(enumerate(exponents), 2):
        factors += [f"(1 - q^{k}*z{i}/z{j})" for k in range(a)]
        factors += [f"(1 - q^{k + 1}*z{j}/z{i})" for k in range(b)]

    def q_factorial(n):
        return prod((fmpz_poly([1] * k) for k in range(1, n + 1)), start=fmpz_poly([1]))

    expected = q_factorial(sum(exponents)) // prod(map(q_factorial, exponents))
    header = "eliminate: " + ", ".join(f"z{i}" for i in range(len(exponents)))
    found = monomials(f"{header}\n{' * '.join(factors)}", seed=seed)
    assert found == {(n,): int(c) for n, c in enumerate(expected.coeffs())}


def closed_walks(dimension, half):
    """On the cubic lattice, with twice so many steps. The sum of the squared multinomial coefficients is convolved."""
    squares = [1] * (half + 1)
    for _ in range(dimension - 1):
        squares = [sum(comb(n, k) ** 2 * squares[k] for k in range(n + 1)) for n in range(half + 1)]
    return comb(2 * half, half) * squares[half]


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize(
    ("names", "function", "expected"),
    [
        ("x, y", "(x + 1/x + y + 1/y)^1000", comb(1000, 500) ** 2),
        ("x, y", "(x + 1/x + y + 1/y)^999", 0),
        ("x, y", "x^-10 * y^4 * (x + 1/x + y + 1/y)^400", comb(400, 203) * comb(400, 207)),
        ("x, y", "(x + y + 1/(x*y))^600", multinomial(200, 200, 200)),
        ("x, y", "(x/2 + 3*y - 1/(x*y))^99", -multinomial(33, 33, 33) * Fraction(3, 2) ** 33),
        ("x, y", "(1 + x + 1/x + y + 1/y)^120", sum(comb(120, 2 * k) * comb(2 * k, k) ** 2 for k in range(61))),
        ("x, y, z", "(x + 1/x + y + 1/y + z + 1/z)^80", closed_walks(3, 40)),
        ("a, b, c, d, e", "(a + 1/a + b + 1/b + c + 1/c + d + 1/d + e + 1/e)^30", closed_walks(5, 15)),
        # Apery's numbers, as a constant term and as the diagonal of a rational function.
        (
            "x, y, z",
            "((x + y)*(z + 1)*(x + y + z)*(y + z + 1)/(x*y*z))^30",
            sum((comb(30, k) * comb(30 + k, k)) ** 2 for k in range(31)),
        ),
        (
            "w, x, y, z",
            "1/((w*x*y*z)^9 * ((1 - w - x)*(1 - y - z) - w*x*y*z))",
            sum((comb(9, k) * comb(9 + k, k)) ** 2 for k in range(10)),
        ),
        ("x, y", "(1 + x + y)^(10^18) / (x*y)^20", comb(10**18, 40) * comb(40, 20)),
        ("x, y", "(1 + x*y)^(10^18) / (x*y)^(10^18 - 3)", comb(10**18, 3)),
        ("x, y", "(x^(10^30) + y^7 + 1/(x^(10^30)*y^7))^30", multinomial(10, 10, 10)),
        ("x", "(1 + x)^599/(x^299 * (2 + x)^300)", sum(
            Fraction(comb(599, 299 - n) * comb(299 + n, n) * (-1) ** n, 2 ** (300 + n)) for n in range(300)
        )),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)  # fmt: skip
def test_powers(names, function, expected, seed):
    assert value(f"eliminate: {names}\n{function}", seed=seed) == expected


def test_walks_that_end_at_nonnegative_points():
    """Along the two diagonals a walk in the plane is two independent walks, which take i and j steps forwards."""
    assert value("nonnegative: x, y\n(x + 1/x + y + 1/y)^200") == sum(
        comb(200, i) * comb(200, j) for i in range(201) for j in range(i + 1) if i + j >= 200
    )
    assert value("nonnegative: x\n(x + 2 + 1/x)^200") == (4**200 + comb(400, 200)) // 2


@pytest.mark.parametrize(
    "text",
    [
        hdd(3),
        "eliminate: x\n1/(1 - t*(x + 1/x))",
        "eliminate: x\n1/(x^3*(1 - t - x))",
        "nonnegative: x\n1/(1 - t*x)",
        "eliminate: x\n(1 + x)^3 + 1/((1 - t*x)*(1 - t/x))",
    ],
)
def test_an_infinite_sum_is_left_to_others(text):
    assert products.seconds(Statement(text, None, None, None)) == inf
    with pytest.raises(InputError, match="finite sum"):
        monomials(text)


@pytest.mark.parametrize("text", ["eliminate: x\norder: 1/x\n1/(1 - x)", "eliminate: x\n(1 + x)^(1/2)/x"])
def test_other_fields_and_irrational_functions_are_left_to_others(text):
    assert products.seconds(Statement(text, None, None, None)) == inf
    with pytest.raises(InputError, match="must be a rational function"):
        monomials(text)


@pytest.mark.parametrize(
    "text",
    [
        dyson(*[30] * 10),
        morris(12, 50, 50, 50),
        "eliminate: x, y\n(1 + x + 1/x + y + 1/y)^(10^9)",
        "eliminate: x\n(x + 1/x)^(10^400)",
        "eliminate: x, y\n1/((x*y)^(10^400) * (1 - x - y/2)^(10^500))",
    ],
    ids=range(5),
)
def test_endless_work_is_refused(text):
    assert products.MOST_SECONDS < products.seconds(Statement(text, None, None, None)) < inf
    with pytest.raises(LimitError, match="the limit is a week"):
        monomials(text)


@pytest.mark.parametrize("memory", [10**3, 10**5])
@pytest.mark.parametrize(
    "text", [dyson(*[10] * 5), "eliminate: x\n(x + 1/x + y + 1/y + 1)^300"], ids=range(2)
)
def test_the_memory_is_limited(text, memory):
    with pytest.raises(MemoryLimitError):
        monomials(text, RunOptions(memory=memory))


@pytest.mark.parametrize(
    "text", [dyson(*[6] * 6), "eliminate: x, y\n(x^2 + x + 1/x + y + y^2 + 1/y + 1)^60"], ids=range(2)
)
def test_progress_rises_and_can_interrupt(text):
    fractions = []
    value(text, progress=fractions.append)
    assert fractions == sorted(fractions)
    assert 0 <= fractions[0] < fractions[-1] <= 1

    def interrupt(fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        value(text, progress=interrupt)


@pytest.mark.parametrize(
    ("arguments", "text", "expected"),
    [
        ("dyson 2 1 3", dyson(2, 1, 3), 60),
        ("dyson 0 0", dyson(0, 0), 1),
        ("dyson 7", dyson(7), 1),
        ("morris 2 1 1 1", morris(2, 1, 1, 1), 1),  # the opposite order would give -1
        ("morris 3 2 1 1", morris(3, 2, 1, 1), morris_value(3, 2, 1, 1)),
        ("morris 2 0 3 2", morris(2, 0, 3, 2), 0),
        ("morris 2 2 3 0", morris(2, 2, 3, 0), 9),
    ],
    ids=range(7),
)
def test_what_is_made_has_its_constant_term(arguments, text, expected, capsys):
    assert main(["make", *arguments.split()]) == 0
    assert capsys.readouterr().out == text + "\n"
    assert str(constant_term(text)) == str(expected)
