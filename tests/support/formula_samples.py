"""Random sums of pieces, each with a plain Python function that gives its values."""

from fractions import Fraction
from itertools import product
from math import inf, prod

from flint import fmpq

from barvinok import PiecewiseQuasiPolynomial, Polyhedron, count
from barvinok.parametric.floors import ring_of
from barvinok.parametric.pieces import Piece, everywhere
from cones.polyhedron import Polyhedron as Rows
from ehrhart.algebra.steps import Floor, StepPolynomial


def formula(text):
    return count(Polyhedron.parse(text))


def grid(size, reach=None):
    reach = reach or {1: 30, 2: 7, 3: 3}[size]
    return list(product(range(-reach, reach + 1), repeat=size))


def random_sum(random, names, summands, *, congruences=0.3, equations=0.15, infinite=0.0, merge=False):
    """A formula, and the same function evaluated from the raw data. The keywords are probabilities."""
    pairs = [_summand(random, tuple(names), congruences, equations, infinite) for _ in range(summands)]
    pieces, functions = zip(*pairs)

    def expected(*point):
        return sum(function(point) for function in functions)

    return PiecewiseQuasiPolynomial._sum_of(names, pieces, merge), expected


def _at(row, point):
    return sum(a * x for a, x in zip(row, (1, *point)))


def _summand(random, names, congruences, equations, infinite):
    def row(size=0):
        reach = random.choice([1, 1, 2, 3])
        return (random.randint(-6, 6), *(random.randint(-reach, reach) for _ in range(size + len(names))))

    domain = Rows(
        names,
        tuple(row() for _ in range(random.randint(0, 1 + len(names)))),
        (row(),) * (random.random() < equations),
        congruences=tuple(
            (*row(), random.randint(2, 6)) for _ in range(2) if random.random() < congruences / 2
        ),
    )

    def applies(point):
        return (
            all(_at(each, point) >= 0 for each in domain.inequalities)
            and all(_at(each, point) == 0 for each in domain.equations)
            and all(_at(each, point) % each[-1] == 0 for each in domain.congruences)
        )

    if random.random() < infinite:
        witness, has_point = _witness(random, names, row)
        return Piece(domain, witness=witness), lambda point: inf if applies(point) and has_point(point) else 0
    factors = [_factor(random, names, row) for _ in range(random.choice([0, 1, 1, 1, 2]))]
    piece = Piece(domain, tuple(factor for factor, _ in factors))
    return piece, lambda point: prod(value(point) for _, value in factors) if applies(point) else 0


def _factor(random, names, row):
    ring, floors = ring_of(names), [Floor(row(), random.randint(1, 4)) for _ in range(2)]
    keys = random.sample([(), (), (), (0,), (1,), (0, 1), (0, 0)], random.randint(1, 2))
    data = {
        key: (
            Fraction(random.choice([-2, -1, 1, 1, 3]), random.choice([1, 1, 1, 2])),
            random.randint(-2, len(names) - 1),
        )
        for key in keys
    }
    terms = {
        key: ring.constant(fmpq(c.numerator, c.denominator)) * (ring.gen(j) if j >= 0 else 1)
        for key, (c, j) in data.items()
    }

    def value(point):
        steps = [_at(form, point) // modulus for form, modulus in floors]
        return sum(
            c * (point[j] if j >= 0 else 1) * prod(steps[i] for i in key) for key, (c, j) in data.items()
        )

    return StepPolynomial(terms, floors), value


def _witness(random, names, row):
    """Each unknown e lies in an interval low <= a e <= low + width, and one more row ties all together."""
    size = random.choice([0, 1, 1, 2])
    if not size:
        return everywhere(names), lambda point: True
    bounds = [(row(), random.randint(2, 4), random.randint(0, 4)) for _ in range(size)]
    rows = [tie := row(size)]
    for i, (low, a, width) in enumerate(bounds):
        unit = [a * (i == j) for j in range(size)]
        rows += [(-low[0], *unit, *(-x for x in low[1:])), (low[0] + width, *(-x for x in unit), *low[1:])]
    witness = Rows((*(f"e{i}" for i in range(size)), *names), tuple(rows))
    witness.parameters = names

    def has_point(point):
        ranges = [
            range(-(-_at(low, point) // a), (_at(low, point) + width) // a + 1) for low, a, width in bounds
        ]
        return any(_at(tie, (*unknowns, *point)) >= 0 for unknowns in product(*ranges))

    return witness, has_point
