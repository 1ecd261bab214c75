"""Sums over roots of unity, against values in cyclotomic fields, closed forms and reciprocity laws."""

import pickle
from fractions import Fraction
from math import gcd, prod
from random import Random

import pytest
import sympy
from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from barvinok import CheckError, InputError, LimitError, constant_term, dedekind_sum, root_sum
from barvinok.checks import root_sums as checks
from barvinok.constant_terms.roots import evaluation
from ehrhart.algebra.laurent import Laurent, Quotient

HUGE = 10**18 + 9
WAYS = ({}, {"backend": "geometric"}, {"backend": "algebraic"})
X = fmpq_poly([0, 1])


def fraction(number):
    return Fraction(int(number.p), int(number.q))


def direct_sum(top, bottom, n, include_one):
    """The traces of the reduced fraction's values in the fields Q(u); None at a pole."""
    common, total = top.gcd(bottom), fmpq(0)
    top, bottom = top // common, bottom // common
    for order in (d for d in range(2 - include_one, n + 1) if n % d == 0):
        modulus = fmpq_poly(fmpz_poly.cyclotomic(order))
        if not bottom % modulus:
            return None
        value = top * bottom.xgcd(modulus)[1] % modulus
        total += sum((value * X**i % modulus)[i] for i in range(modulus.degree()))
    return fraction(total)


def random_function(random, *, general=False, kept=False):
    """A sum of fractions as text, and as a numerator and a denominator at y = 3/7."""
    y = fmpq(3, 7)

    def factor():
        a, b = random.randint(1, 9), random.randint(2, 5)
        kinds = [(f"1 - x^{a}", 1 - X**a)] * 3 + [
            (f"1 + x^{a}", 1 + X**a),
            (f"x^{a} - 2", X**a - 2),
            (f"2 - x^{a}", 2 - X**a),
            (f"1 + x^{b} + x^{2 * b}", 1 + X**b + X ** (2 * b)),
        ]
        if general:
            kinds += [
                (f"1 - x - x^{b}", 1 - X - X**b),
                (f"(1 - x^{b})*(3 + x + x^2) + 0", (1 - X**b) * (3 + X + X**2)),
            ]
        if kept:
            kinds += [
                (f"1 - y*x^{a}", 1 - y * X**a),
                (f"y^2 + x^{a}", y**2 + X**a),
                ("1 - y - y^2", X**0 - y - y**2),
            ]
        if general and kept:
            kinds += [("x - y*(1 + x^2)", X - y * (1 + X**2)), ("1 + x + y*x", 1 + X + y * X)]
        return random.choice(kinds)

    texts, top, bottom = [], fmpq_poly(), fmpq_poly([1])
    for _ in range(random.choice([1, 1, 2])):
        above = [factor() for _ in range(random.randint(0, 2))]
        below = [factor() for _ in range(random.randint(1, 2))]
        below += below[:1] * (random.random() < 0.3)
        shift, scale = random.randint(-12, 12), random.choice([1, -1, 3])
        texts.append(
            f"{scale}*x^({shift})"
            + "".join(f"*({t})" for t, _ in above)
            + "".join(f"/({t})" for t, _ in below)
        )
        p = scale * X ** max(shift, 0) * prod(f for _, f in above)
        q = X ** max(-shift, 0) * prod(f for _, f in below)
        top, bottom = top * q + p * bottom, bottom * q
    return " + ".join(texts), top, bottom


def compare(text, top, bottom, n, include_one, ways):
    expected = direct_sum(top, bottom, n, include_one)
    for way in ways:
        if expected is None:
            with pytest.raises(InputError, match="has a pole at one of the summed roots"):
                root_sum(text, "x", n, include_one=include_one, **way)
            continue
        found = root_sum(text, "x", n, include_one=include_one, check=True, **way)
        if "y" in text:
            found = found.substitute({"y": Fraction(3, 7)})
        assert found == expected, (text, n, include_one, way)
    return expected is not None


@pytest.mark.parametrize("kept", [False, True])
@pytest.mark.parametrize("general", [False, True])
def test_random_functions(general, kept, cases=40, seed=0):
    random, values = Random(seed), 0
    for _ in range(cases):
        function = random_function(random, general=general, kept=kept)
        n = random.choice([1, 2, 3, 4, 6, 7, 11, 12, 13] + [23, 30, 49] * (not kept))
        values += compare(*function, n, random.random() < 0.3, WAYS[:1] if general else WAYS)
    assert values > cases / 3


@pytest.mark.slow
@pytest.mark.parametrize("kept", [False, True])
@pytest.mark.parametrize("general", [False, True])
def test_many_random_functions(general, kept):
    test_random_functions(general, kept, 400, 1)


@pytest.mark.parametrize("n", [2, 6, 12, 35, 60])
@pytest.mark.parametrize(
    ("text", "top", "bottom"),
    [
        ("(1 - x^12)/((1 - x^4)(1 - 2x))", 1 - X**12, (1 - X**4) * (1 - 2 * X)),
        ("(1 - x^6)^2/((1 - x^2)(1 + x^3))", (1 - X**6) ** 2, (1 - X**2) * (1 + X**3)),
        ("(1 - x^6)/((1 - x^2)(1 + x^3))", 1 - X**6, (1 - X**2) * (1 + X**3)),
        ("1/(1 - x) - 2/(1 - x^2)", X - 1, 1 - X**2),
        ("2/(1 - x^4) - 1/(1 + x^2) - 1/(1 + x)/2", 1 + X, 2 * (1 - X**2)),
        ("(1 + x + x^2 + x^3 + x^4 + x^5)/(1 - x^6)", X**0, 1 - X),
        ("(1 - x^6)^2/((1 - x^2)^2 (1 - x - x^2))", (1 - X**6) ** 2, (1 - X**2) ** 2 * (1 - X - X**2)),
        ("1/(2 - x - x^2) - 1/(1 - x)/3 + 1/(3 + x + x^2)", 9 + 4 * X + X**2, 3 * (2 + X) * (3 + X + X**2)),
    ],
)
def test_removable_singularities_and_poles(text, top, bottom, n):
    for include_one in (False, True):
        compare(text, top, bottom, n, include_one, WAYS)


def test_huge_cosets_of_removable_singularities():
    g = HUGE
    for way in WAYS:
        # The function is 1 + x^g + x^2g, and only the first monomial has a nonzero sum.
        assert root_sum(f"(1 - x^{3 * g})/(1 - x^{g})", "x", 5 * g, include_one=True, **way) == 5 * g
        assert root_sum(f"1/(1 - x^{g}) + 1/(1 - x^-{g})", "x", 2 * g, **way) == 2 * g - 1
    with pytest.raises(InputError, match=rf"where x\*\*{g} = 1"):
        root_sum(f"(1 - x^{3 * g + 3})/(1 - x^{g})", "x", 6 * g)
    assert root_sum(f"(1 - x^{7 * g})/((1 - x)(1 - x - x^2))", "x", 7, include_one=True, check=True) == -7 * g


def test_classical_sums_against_flint():
    random = Random(2)
    for digits in (1, 2, 4, 9, 19, 60):
        n = random.randrange(2, 10**digits)
        h = next(h for h in range(random.randrange(-n, n), 2 * n) if gcd(h, n) == 1)
        for way in WAYS:
            assert -dedekind_sum(n, [1, h], **way) / (4 * n) == fraction(fmpq.dedekind_sum(fmpz(h), fmpz(n)))


@pytest.mark.parametrize(
    ("n", "a", "value"),
    [
        (101, [2, 3, 5, 7], 10704),
        (HUGE, [1, 123456789012345678], 45707920793016235689612),
        (10**12 + 39, [2, 3, 5, 7], 105820105836613756614676296296321060317460618),
        (1, [1, 1], 0),
        (9, [], 8),
        (HUGE, [1, 5, 7], 0),
    ],
)
def test_known_sums(n, a, value):
    """The first three values come from floating-point sums, Euclid's algorithm and Zagier's reciprocity law."""
    for way in WAYS:
        assert dedekind_sum(n, a, **way) == value


def test_zagiers_reciprocity_law():
    """The d(a_j; the others) / a_j add up to 1 - L_2 / prod(a), where L_2 is Hirzebruch's polynomial."""
    a = [1009, 2003, 317, 4001, 64]
    p1 = sum(k**2 for k in a)
    p2 = (p1**2 - sum(k**4 for k in a)) // 2
    total = sum(dedekind_sum(n, [k for k in a if k != n]) / n for n in a)
    assert total == 1 - Fraction(7 * p2 - p1**2, 45 * prod(a))


def test_closed_forms_with_a_huge_modulus():
    n, a = HUGE, 123456789012345678
    for way in WAYS:
        # The sums of the second and fourth powers of the cosecant.
        assert root_sum(f"4/(2 - x^{a} - x^-{a})", "x", n, **way) == Fraction(n**2 - 1, 3)
        assert root_sum(f"16/(2 - x^{a} - x^-{a})^2", "x", n, **way) == Fraction((n**2 - 1) * (n**2 + 11), 45)
        assert root_sum(f"1/(1 + x^{3 * a})", "x", 3 * n, include_one=True, **way) == Fraction(3 * n, 2)
        assert root_sum(f"x^{5 * n} + 2 x^{a}", "x", n, **way) == n - 3


def test_lucas_numbers():
    """The sum is n F_2n / (L_2n - 2), in Fibonacci and Lucas numbers."""
    n = 20_001
    expected = Fraction(n * int(fmpz.fib_ui(2 * n)), int(fmpz.fib_ui(2 * n - 1) + fmpz.fib_ui(2 * n + 1)) - 2)
    assert root_sum("1/(3 - x - 1/x)", "x", n, include_one=True, check=True) == expected


def test_kept_variables():
    # Closed walks on a cycle, from any of its vertices.
    walks = root_sum("1/(1 - t (x + 1/x))", "x", 9, include_one=True, check=True).series(14)
    counts = {k: sum(sympy.binomial(k, j) for j in range(k + 1) if (2 * j - k) % 9 == 0) for k in range(14)}
    assert walks == {(k,): 9 * count for k, count in counts.items() if count}
    # The pairs (i, j) with i + a j divisible by n, where a = -2.
    pairs = root_sum(f"1/((1 - s x)(1 - t x^{HUGE - 2}))", "x", HUGE, include_one=True, check=True)
    assert pairs.series(7) == {(0, 0): HUGE, (2, 1): HUGE, (4, 2): HUGE}
    assert pickle.loads(pickle.dumps(pairs)).series(4) == pairs.series(4)


def test_sympy_input_and_the_order():
    x, s, t = sympy.symbols("x s t", positive=True)
    found = root_sum(1 / (s - t * x), x, 3, include_one=True, order=[t])
    assert found.names == ("t", "s")
    assert sympy.cancel(found.as_expr() - 3 * s**2 / (s**3 - t**3)) == 0
    with pytest.warns(UserWarning, match="does not contain x"):
        assert root_sum("1/(1 - t)", "x", 5, check=True) == constant_term("4/(1 - t) + a", eliminate="a")
    assert root_sum("x - x", "x", 5, check=True) == 0


@pytest.mark.parametrize(
    ("text", "n", "route"),
    [
        ("1/((1 - x)(1 - x^123456789))", HUGE, "geometric"),
        ("1/(1 - x)^16", HUGE, "residues"),
        ("1/((1 - x)(1 - x^77)(1 + x^301)(1 - x^555)(1 - x^900)(1 - x^1234))", 3001, "convolution"),
    ],
)
def test_routes_and_their_checks(text, n, route):
    report = {}
    root_sum(text, "x", n, check=True, report=report)
    assert report["route"] == route
    assert report["checks"] == [checks.DIRECT if n < HUGE else "the algebraic backend"]


def test_other_checks(monkeypatch):
    report = {}
    dedekind_sum(HUGE, [1, 123456789], check=True, backend="algebraic", report=report)
    assert report["checks"] == ["the geometric backend"]
    monkeypatch.setattr(checks, "ALGEBRAIC_BUDGET", 0)
    dedekind_sum(HUGE, [1, 123456789], check=True, report=report)
    assert report["checks"] == ["the cones of another polyhedron"]


@pytest.mark.parametrize("n", [101, HUGE])
def test_a_wrong_sum_is_noticed(monkeypatch, n):
    errors = [[Quotient(Laurent.monomial(()), ())], []]
    monkeypatch.setattr(checks, "evaluated", lambda *given: evaluation.evaluated(*given) + errors.pop(0))
    with pytest.raises(CheckError, match="the sum differs"):
        dedekind_sum(n, [1, 37], check=True)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: root_sum("1/(1 - x)", "x", 5, include_one=True), InputError, "where x = 1"),
        (lambda: root_sum("1/(1 + x)", "x", 2 * HUGE), InputError, "where x = -1"),
        (lambda: root_sum("1/((1 + x + x^2)(1 - x - x^2))", "x", 300), InputError, r"1 \+ x \+ x\*\*2 = 0"),
        (lambda: root_sum("exp(x)", "x", 3), InputError, "not a rational function"),
        (lambda: root_sum("x t", "x", 3, order="1/t"), InputError, "not of monomials"),
        (lambda: root_sum("x", "x", 0), InputError, "the modulus must be at least 1"),
        (lambda: root_sum("x", "x, y", 3), InputError, "one variable"),
        (lambda: root_sum("x y", "x", 3, order="x"), InputError, "x is summed over"),
        (lambda: root_sum("eliminate: y\nx y", "x", 3), InputError, "no line 'eliminate:'"),
        (lambda: root_sum("x", "x", 3, checkpoint="folder"), InputError, "do not apply"),
        (lambda: root_sum("1/(1 - 2x)", "x", HUGE), LimitError, "too large"),
        (lambda: root_sum("1/(1 - 2x)", "x", HUGE, backend="geometric"), LimitError, "too large"),
        (lambda: root_sum("1/(1 - x - x^2)", "x", HUGE), LimitError, "too large"),
        (lambda: root_sum("1/(1 - t x - t/x)", "x", HUGE), LimitError, "too large"),
        (lambda: root_sum("1/(3 - x - x^123456789)", "x", HUGE), LimitError, "at most 2000"),
        (lambda: dedekind_sum(7, 3), InputError, "the classical sum"),
        (lambda: dedekind_sum(6, [1, 3]), InputError, "prime to the modulus, and 3 is not"),
        (lambda: dedekind_sum(7, [Fraction(1, 2)]), InputError, "must be an integer"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
