"""The modular machinery, on inputs that are built from their answers, and against plain integer arithmetic."""

from random import Random

import numpy as np
import pytest
from flint import fmpz_poly, nmod_mat, nmod_poly

from barvinok.scalar_products.modular import batches, minors, reconstruction, systems
from barvinok.scalar_products.modular.deflation import deflated
from barvinok.scalar_products.modular.lifting import Lifting, random_prime
from barvinok.scalar_products.modular.matrices import BlockSolver, primitive
from barvinok.scalar_products.modular.reconstruction import Fractions, UnluckyChoice, reconstruct
from barvinok.scalar_products.modular.systems import System, first_equation
from cones.errors import CheckError, LimitError
from ehrhart.jobs import Settings
from ehrhart.kernel.primes import small_primes

x, ONE, ZERO = fmpz_poly([0, 1]), fmpz_poly([1]), fmpz_poly()


def polynomial(random, degree, bits):
    return fmpz_poly([random.randrange(-(2**bits), 2**bits) or 1 for _ in range(degree + 1)])


def values_of(fractions):
    def modulo(prime):
        *above, below = (nmod_poly(each, prime) for each in (*fractions.numerators, fractions.denominator))
        return lambda point: [int(each(point) / below(point)) for each in above]

    return modulo


def random_fractions(random, bits):
    entries = [polynomial(random, random.randint(-1, 20), bits) for _ in range(6)]
    *numerators, denominator = primitive(
        [*entries, ZERO, polynomial(random, random.randint(0, 12), bits // 4)]
    )
    return Fractions(numerators, denominator)


@pytest.mark.parametrize("seed", range(12))
def test_rational_functions_come_back(seed):
    random = Random(seed)
    fractions = random_fractions(random, random.choice([4, 70, 400]))
    assert reconstruct(values_of(fractions), random) == fractions


@pytest.mark.parametrize("numerators", [[], [ZERO, ZERO], [ONE]])
def test_constants_come_back(numerators):
    assert reconstruct(values_of(Fractions(numerators, ONE)), Random(0)) == (numerators, ONE)


@pytest.mark.parametrize("unlucky", [0, 1, 2])
def test_unlucky_primes_and_points_are_discarded(unlucky, monkeypatch):
    random = Random(1)
    primes = [random_prime(random) for _ in range(40)]
    # Modulo one prime a degree drops, modulo the next an entry vanishes, and the third is refused outright.
    first, second, third = primes[unlucky : unlucky + 3]
    fractions = Fractions([first * x**5 + 3**200, second * x, ONE], x**2 + 7)
    monkeypatch.setattr(reconstruction, "random_prime", lambda _: primes.pop(0))

    def modulo(prime):
        at_point = values_of(fractions)(prime)
        return None if prime == third else lambda point: at_point(point) if point % 5 else None

    assert reconstruct(modulo, random) == fractions


def test_nothing_is_returned_without_its_verification():
    with pytest.raises(UnluckyChoice):
        reconstruct(values_of(Fractions([x], ONE)), Random(0), lambda _: False)
    with pytest.raises(UnluckyChoice):
        reconstruct(lambda prime: lambda point: None, Random(0))


def test_values_of_no_rational_function_are_refused(monkeypatch):
    monkeypatch.setattr(reconstruction, "MAX_DEGREE", 50)
    with pytest.raises(LimitError, match="degree above"):
        reconstruct(lambda prime: lambda point: [pow(3, point, prime)], Random(0))
    monkeypatch.setattr(reconstruction, "MAX_PRIMES", 10)
    with pytest.raises(LimitError, match="10 primes"):
        reconstruct(lambda prime: lambda point: [pow(3, prime // 5, prime)], Random(0))


@pytest.mark.parametrize("seed", range(20))
def test_a_denominator_that_cancels_in_the_combination_is_found(seed):
    random = Random(seed)
    numerators, lifting = [30, 15, 10, -6, random.getrandbits(200)], Lifting(5, random)
    while (found := lifting.numerators()) is None:
        prime = random_prime(random)
        lifting.add(prime, [each * pow(30, -1, prime) % prime for each in numerators])
    assert found == numerators


def test_blocks_give_the_solution_of_the_whole():
    random, size = Random(2), 45
    prime, point = random_prime(random), 12345
    rows = [
        {
            j: {0: random.randint(1, 99), 2: random.randint(-9, 9)}
            for j in range(i // 15 * 15 * (i < size), size)
        }
        for i in range(size + 2)
    ]
    dense = [[sum(c * point**n for n, c in row.get(j, {}).items()) for j in range(size)] for row in rows]
    factors = BlockSolver(rows[:size], rows[size:], range(size), prime).factors_at(point)
    assert nmod_mat(size, 2, factors, prime).transpose() * nmod_mat(dense[:size], prime) == nmod_mat(
        dense[size:], prime
    )


@pytest.mark.parametrize("least", [1, 100, 1800, systems.MAX_DEGREE_SUM + 2])
def test_values_at_many_points_are_exact(least):
    random, sides = Random(least), batches.grid(least)
    assert sides[0] * sides[1] >= least
    assert (
        max(*sides, systems.MAX_ORDER + 1) * (batches.PRIMES.stop // 2 + 2) ** 2 < 2**53 - batches.PRIMES.stop
    )
    _, (prime,), (root,) = small_primes(sides[0] * sides[1], batches.PRIMES, 1, ())
    polynomials = [polynomial(random, least - 1, 47), fmpz_poly([prime // 2] * least), -(2**47) * ONE, ZERO]
    points, residues = batches.Points(sides, prime, root, 5), batches.Coefficients(polynomials).modulo(prime)
    values = points.values(residues)
    for i in random.sample(range(points.count), 5):
        expected = [int(nmod_poly(each, prime)(5 * pow(root, i, prime))) for each in polynomials]
        assert (values[:, i] % prime).tolist() == expected
    assert not np.any((points.interpolated(values)[:, :least] - residues) % prime)


def random_system(random, size, step):
    """Its entries have only the powers of t that allow x = t^step."""
    offsets = [random.randrange(step) for _ in range(size)]
    numerators = [
        [
            polynomial(random, random.randint(-1, 2), 5).inflate(step).left_shift((a - b) % step)
            for b in offsets
        ]
        for a in offsets
    ]
    return System(numerators, (2 * x * (x - 1) ** 2 * (3 * x + 2)).inflate(step) * x)


def assert_follows(equation, system):
    """By differentiating y_0 again and again over the denominator d^k, with no cancellation."""
    size, d = len(system.numerators), system.denominator
    row, totals = [ONE] + [ZERO] * (size - 1), [ZERO] * size
    for k, multiplier in enumerate(equation):
        totals = [total * d + multiplier * entry for total, entry in zip(totals, row)]
        row = [
            entry.derivative() * d
            - k * entry * d.derivative()
            + sum(a * b[j] for a, b in zip(row, system.numerators))
            for j, entry in enumerate(row)
        ]
    assert not any(totals) and equation[-1].leading_coefficient() > 0


@pytest.mark.parametrize("seed", range(18))
def test_both_eliminations_give_the_equation(seed, monkeypatch):
    random, step = Random(seed), 1 + seed % 3
    system = random_system(random, random.randint(2, 5), step)
    assert deflated(system.numerators, system.denominator)[0] % step == 0
    equation = first_equation(system, Settings())
    assert_follows(equation, system)
    monkeypatch.setattr(systems, "SMALL_WORK", 0)
    assert first_equation(system, Settings(threads=1 + seed % 2, seed=seed)) == equation


@pytest.mark.parametrize("small_work", [0, 10**9])
def test_the_order_may_be_below_the_size(small_work, monkeypatch):
    monkeypatch.setattr(systems, "SMALL_WORK", small_work)
    # Airy's equation, with y' split in two halves. The multiplier of y' is zero.
    rows = [[ZERO, ONE, ONE], [x + 1, ONE, ZERO], [ZERO, -ONE, ZERO]]
    assert first_equation(System(rows, ONE), Settings()) == [-x - 1, 0, 1]
    assert first_equation(System([[ZERO]], ONE), Settings()) == [0, 1]


def test_a_wrong_equation_is_never_returned(monkeypatch):
    monkeypatch.setattr(systems, "SMALL_WORK", 0)
    system, honest, lies = random_system(Random(3), 3, 1), minors.dependency_by_points, [1]

    def lying(*arguments):
        found, known = honest(*arguments)
        return [found[0] + (lies.pop() if lies else 0), *found[1:]], known

    monkeypatch.setattr(minors, "dependency_by_points", lying)
    assert_follows(first_equation(system, Settings()), system)
    lies += [1] * 10
    with pytest.raises(CheckError):
        first_equation(system, Settings())


@pytest.mark.parametrize(
    ("module", "name", "message"),
    [
        (systems, "MAX_ORDER", "order"),
        (systems, "MAX_DEGREE_SUM", "degree"),
        (minors, "MAX_BYTES", "too large"),
    ],
)
def test_limits_of_the_equation(module, name, message, monkeypatch):
    monkeypatch.setattr(systems, "SMALL_WORK", 0)
    monkeypatch.setattr(module, name, 2)
    with pytest.raises(LimitError, match=message):
        first_equation(random_system(Random(3), 4, 1), Settings())
