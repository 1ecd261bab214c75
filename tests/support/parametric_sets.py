"""Random polyhedra with parameters, their counts by brute force, and a reader of printed formulas."""

import re
from fractions import Fraction
from itertools import product
from math import floor, inf

import pytest

from barvinok import Polyhedron
from ehrhart.algebra.polynomial import added_up, joined, normalized

BOX = 4


def random_set(random, *, boxed=True):
    """With `boxed`, no coordinate is beyond BOX in size. Small entries make many of them degenerate."""
    variables, parameters = random.randint(1, 3), random.randint(1, 3)
    size, reach = variables + parameters, random.choice([1, 1, 2, 3, 5])
    sparse = random.choice([0, 0.3, 0.6])

    def row():
        entries = [0 if random.random() < sparse else random.randint(-reach, reach) for _ in range(size)]
        return [random.randint(-2, 5), *entries]

    def rows(*numbers):
        return [row() for _ in range(random.choice(numbers))]

    inequalities = rows(1, 2, 3) if boxed else rows(1, 2, 3, 4, 5)
    if random.random() < 0.2:
        inequalities.append(
            [random.choice([0, 0, 1]) - inequalities[0][0], *(-a for a in inequalities[0][1:])]
        )
    if boxed:
        inequalities += [
            [random.randint(1, BOX), *(sign * (i == j) for j in range(size))]
            for i in range(variables)
            for sign in (1, -1)
        ]
    return Polyhedron(
        inequalities=inequalities,
        equations=rows(0, 0, 0, 1, 1, 2),
        strict=rows(0, 0, 1),
        congruences=[[*each, random.randint(2, 4)] for each in rows(0, 0, 0, 1, 2)],
        parameters="nmk"[:parameters],
        ambient_dimension=size,
    )


def random_nest(random, most_variables=4):
    """Loops with one or two bounds on each side, among which are strides, equations and floors."""
    variables, parameters = random.randint(1, most_variables), random.randint(1, 3)
    size, rows = variables + parameters, []

    def form(level, slope):
        entries = [random.randint(-3, 6)] + [0] * size
        for _ in range(random.randint(0, 2)):
            column = random.choice([*range(level), *range(variables, size)])
            entries[1 + column] = random.choice([1, 1, 1, -1, 2, slope, 2 * slope])
        entries[1 + level] = slope
        return entries

    for level in range(variables):
        if random.random() < 0.35:
            modulus = random.choice([1, 2, 3, 4])
            rest = form(level, -modulus)
            width = random.choice([modulus - 1, modulus - 1, 0, 1, 2 * modulus - 1])
            rows += [rest, [width - rest[0], *(-a for a in rest[1:])]]
            sides = random.choice([[], [], [1], [-1]])
        else:
            sides = [1, -1, *random.choice([[], [], [1], [-1]])]
        for side in sides:
            upper = form(level, -random.choice([1, 1, 1, 2, 4]))
            rows.append(upper if side < 0 else [upper[0] + 3, *(-a for a in upper[1:])])
    if random.random() < 0.3:
        context = form(variables, -1)
        rows += [context, [random.choice([0, 0, 9]) - context[0], *(-a for a in context[1:])]]
    congruences = [[*form(random.randrange(size), 1), random.randint(2, 3)]] * (random.random() < 0.15)
    return Polyhedron(inequalities=rows, congruences=congruences, parameters="nmk"[:parameters])


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, slow))]


def random_weight(random, size):
    def form():
        entries = [random.choice([0, 0, 1, -1, 2]) for _ in range(size + 1)]
        entries[random.randint(1, size)] = 1
        return normalized(tuple(entries))[1]

    products = (joined((form(), 1) for _ in range(random.randint(0, 2))) for _ in range(random.randint(1, 3)))
    return added_up((each, random.randint(-3, 3)) for each in products)


def total(pieces, values):
    return sum(piece.value(values) for piece in pieces if piece.contains(values))


def brute_force(polyhedron, values, coordinates=range(-BOX, BOX + 1)):
    return len(lattice_points(polyhedron, values, coordinates))


def lattice_points(polyhedron, values, coordinates=range(-BOX, BOX + 1)):
    """The points (1, variables, parameters) at these values of the parameters."""

    def holds(point):
        def value(row):
            return sum(a * x for a, x in zip(row, point))

        return (
            all(value(row) == 0 for row in polyhedron.equations)
            and all(value(row) >= 0 for row in polyhedron.inequalities)
            and all(value(row) > 0 for row in polyhedron.strict)
            and all(value(row) % row[-1] == 0 for row in polyhedron.congruences)
        )

    variables = polyhedron.ambient_dimension - len(values)
    return list(filter(holds, ((1, *point, *values) for point in product(coordinates, repeat=variables))))


def printed_value(text, values):
    """Evaluates a formula in isl's syntax as Python, trying unknowns from -30 to 30."""
    names, body = re.fullmatch(r"\[(.*?)\] -> \{(.*)\}", text, re.DOTALL).groups()
    scope = dict(
        zip(names.split(", "), map(Fraction, values)), floor=floor, infty=inf, F=Fraction, product=product
    )
    found = []
    for piece in body.split(";"):
        piece = re.sub(r"\b(\d+)/", r"F(\1)/", piece).replace("^", "**").replace(" mod ", " % ")
        piece = re.sub(r"exists \((.*?) : (.*)\)", _search, piece.replace(" = ", " == "))
        value, _, condition = piece.partition(" : ")
        if eval(condition.strip() or "True", scope):
            found.append(eval(value.strip(), scope))
    assert len(found) <= 1
    return sum(found)


def _search(match):
    return f"any({match[2]} for {match[1]}, in product(range(-30, 31), repeat={match[1].count(',') + 1}))"
