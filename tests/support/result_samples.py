"""One of each public result, with a use of it that fills its caches and gives plain values."""

import barvinok
from barvinok import Polyhedron

TRIANGLE = "x, y >= 0, 2x + 3y <= 7"
PARAMETRIC = "[n, m] -> { [x, y] : x >= 0 and y >= 0 and 2x + 3y <= n and x <= m }"
REMAINDERS = "{ [x] : 0 <= x <= 20 and x mod 5 <= 1 }"
PROJECTION = "[n] -> { [x] : x <= n and x mod 4 != 1 and exists a, b : a, b >= 0 and x = 3a + 7b }"


def triangle():
    return Polyhedron.parse(TRIANGLE)


def series(**options):
    return barvinok.ehrhart_series(triangle(), **options)


def formula(text=PARAMETRIC):
    return barvinok.count(Polyhedron.parse(text))


def overlapping_formulas():
    return sum(formula(f"[n, m] -> {{ [x] : 0 <= x <= n + {k}m - {k * k} }}") for k in range(-9, 10))


def use_series(result):
    return str(result), result.numerator, result(10**9), str(result.quasipolynomial())


def use_points(points):
    return list(points), len(points), points[3], points.index(points[2]), points.sample(3, seed=1)


def use_formula(function):
    return str(function), function.latex(), [function(*[n] * len(function.parameters)) for n in range(-1, 12)]


def use_polyhedron(polyhedron):
    counted = barvinok.count(polyhedron, at=dict.fromkeys(polyhedron.parameters, 9) or None)
    return repr(polyhedron), polyhedron.remainders, polyhedron.halfspaces, counted


def use_scalar_product(product):
    return str(product), product.recurrence, product.initial_values, product.terms(12)


def raised(function, *arguments):
    try:
        function(*arguments)
    except barvinok.BarvinokError as error:
        return error
    raise AssertionError("no error was raised")


def symbolic_constant_term():
    import sympy

    x, t = sympy.symbols("x t", positive=True)
    return barvinok.constant_term(1 / ((1 - x * t**2) * (3 - 3 * x / t)), nonnegative=[t])


SAMPLES = {
    "polyhedron": (
        lambda: Polyhedron(vertices=[[0, 0], [3, 0], [0, 2]], names="ab"),
        lambda polytope: (polytope.names, polytope.halfspaces, barvinok.count(polytope)),
    ),
    "polyhedron with every kind of row": (
        lambda: Polyhedron(
            inequalities=[[9, -1, -1, 0]],
            equations=[[0, 1, 0, -1]],
            strict=[[0, 1, 0, 0]],
            congruences=[[0, 0, 1, 0, 2]],
            excluded_faces=[[0, 0, 1, 0]],
            nonnegative=True,
        ),
        lambda polytope: (use_polyhedron(polytope), str(barvinok.ehrhart_series(polytope))),
    ),
    "polyhedron with rays and lines": (lambda: Polyhedron(rays=[[1, 2]], lines=[[0, 1]]), use_polyhedron),
    "polyhedron with parameters": (lambda: Polyhedron.parse(PARAMETRIC), use_polyhedron),
    "polyhedron with remainders": (lambda: Polyhedron.parse(REMAINDERS), use_polyhedron),
    "series": (series, use_series),
    "denominator": (lambda: series().denominator, dict),
    "weighted series": (lambda: series(weight="x/7"), use_series),
    "quasi-polynomial": (lambda: series().quasipolynomial(), lambda f: (str(f), f(-5))),
    "weighted quasi-polynomial": (lambda: series(weight="x/7").quasipolynomial(), lambda f: (str(f), f(5))),
    "top coefficients": (
        lambda: barvinok.top_coefficients(Polyhedron.parse("x, y, z >= 0, 4x + 6y + 200z = 1"), 3),
        lambda top: (str(top), top.powers, top.step, top.coefficient(0, 10**9 + 2)),
    ),
    "short sum": (lambda: barvinok.generating_function(triangle()), lambda f: (str(f), f.terms[0].rays)),
    "rational sum": (
        lambda: barvinok.constant_term("1/((1 - x*a^2)*(1 - y/a^3))", eliminate=["a"]),
        lambda f: (str(f), f.series(12)),
    ),
    "algebraic series": (
        lambda: barvinok.constant_term("1/(1 - x - t/x)", eliminate="x"),
        lambda f: (str(f), f.minimal_polynomial, f.series(12)),
    ),
    "truncated series": (
        lambda: barvinok.constant_term("1/(1 - x - t/x)", eliminate="x", terms=9),
        lambda f: (str(f), f.coefficients(), str(f.closed_form)),
    ),
    "formula": (formula, use_formula),
    "formula with odd names": (
        lambda: barvinok.vector_partition_function([[2, 3]], names=["mod"]),
        use_formula,
    ),
    "infinite formula": (lambda: formula("[n] -> { [x] : x >= 0 and n >= 2 }"), use_formula),
    "formula with a witness": (
        lambda: formula("[n] -> { [x, y] : y >= 0 and 1 <= 3x - n <= 2 }"),
        use_formula,
    ),
    "constant formula": (lambda: formula("[n] -> { [x] : 0 <= x <= 3 and n >= 1 }"), use_formula),
    "zero formula": (lambda: formula("[n] -> { [x] : n < x < n }"), use_formula),
    "sum that prints merged": (lambda: formula() + formula("[n] -> { [x] : 3 <= x <= n }"), use_formula),
    "sum that prints as one": (overlapping_formulas, use_formula),
    "formula with fractions": (lambda: formula() / 7, use_formula),
    "piece": (lambda: formula().pieces[0], lambda piece: (repr(piece), piece.contains((9, 9)))),
    "points": (
        lambda: barvinok.lattice_points(triangle(), 40, interior=True, progress=lambda _: 0),
        use_points,
    ),
    "points with remainders": (
        lambda: barvinok.lattice_points(Polyhedron.parse(REMAINDERS), check=True),
        use_points,
    ),
    "set": (
        lambda: barvinok.IntegerSet.parse(PROJECTION),
        lambda s: (str(s), barvinok.count(s, at={"n": 30})),
    ),
    "formula of a set": (lambda: barvinok.count(PROJECTION, weight="floor(x/2)"), use_formula),
    "points of a set": (
        lambda: barvinok.lattice_points(barvinok.IntegerSet.parse(PROJECTION).at({"n": 30}), check=True),
        use_points,
    ),
    "plain points": (lambda: barvinok.lattice_points(triangle(), 40), use_points),
    "symmetries": (
        lambda: barvinok.symmetries(Polyhedron.parse("x, y >= 0, 2x + 2y >= 1")),
        lambda group: (str(group), group.orbits, group.generators[0]((1, 2))),
    ),
    "symmetries with fractions": (
        lambda: barvinok.symmetries(Polyhedron.parse("x, y >= 0, x + 2y <= 4, x = 0 mod 2")),
        lambda group: (repr(group), group.generators),
    ),
    "scalar product": (lambda: barvinok.scalar_product("exp(e2 + p1/3)", "exp(t h2)"), use_scalar_product),
    "scalar product of a model": (lambda: barvinok.scalar_product(graphs=[1, 2]), use_scalar_product),
    "general scalar product": (
        lambda: barvinok.scalar_product(["d1 - 2"], "1/(1 - t h1)"),
        use_scalar_product,
    ),
    "plain counter": (lambda: barvinok.prepare(triangle()), lambda counter: counter(5)),
    "counter": (
        lambda: barvinok.prepare(triangle(), threads=1, progress=lambda _: 0),
        lambda counter: (counter(5), counter(10**20, interior=True)),
    ),
}
# These pickles name classes that are not in `barvinok.__all__`.
OTHER_SAMPLES = {
    "term": (lambda: barvinok.generating_function(Polyhedron(rays=[[1, 0], [1, 1]])).terms[0], tuple),
    "rational sum of sympy symbols": (symbolic_constant_term, lambda f: (f.as_expr(), f.series(5))),
}
ERRORS = {
    "error": lambda: barvinok.BarvinokError("no"),
    "check error": lambda: barvinok.CheckError("no"),
    "input error": lambda: barvinok.InputError("no", "file", 3),
    "limit error": lambda: barvinok.LimitError("no", "file", 3),
    "unbounded error": lambda: barvinok.UnboundedError("no", "file", 3),
    "series too large": lambda: raised(
        barvinok.ehrhart_series, Polyhedron(inequalities=[[0, 1], [1, -(10**40)]])
    ),
}


def used(name):
    make, use = (SAMPLES | OTHER_SAMPLES)[name]
    use(result := make())
    return result
