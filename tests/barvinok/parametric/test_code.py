"""The Python and C text of a formula is run, and compared with brute force and with the raw data of random sums."""

import json
import shutil
import subprocess
from fractions import Fraction
from math import inf
from random import Random

import numpy
import pytest
from formula_samples import formula, grid, random_sum
from parametric_sets import brute_force, random_set
from result_samples import overlapping_formulas

from barvinok import InputError, PiecewiseQuasiPolynomial, count, vector_partition_function
from barvinok.cli.main import main

COMPILER = shutil.which("cc") or shutil.which("gcc") or shutil.which("clang")
FLAGS = ["-Wall", "-Wextra", "-pedantic", "-Wshadow", "-Wconversion", "-Werror"]
ODD_NAMES = [
    "lambda",
    "int",
    "total",
    "index",
    "a[1]",
    "a_1_",
    "\N{GREEK SMALL LETTER ALPHA}",
    "*/",
    "f1",
    "linux",
]
OVERFLOW = "overflow"


def python_function(function):
    scope = {}
    exec(function.as_python("f"), scope)
    return scope["f"]


def c_values(cases, folder, *flags):
    """Compiles all the formulas into one program, and gives the values of each at its points."""
    if COMPILER is None:
        pytest.skip("there is no C compiler")
    sources, calls = [], []
    for number, (function, points) in enumerate(cases):
        sources.append(source := function.as_c(f"g{number}"))
        results = ["&top", "&bottom"] if "*denominator" in source else ["&top"]
        for point in points:
            arguments = ["INT64_MIN" if value == -(2**63) else str(value) for value in point]
            calls.append(f"show(g{number}({', '.join(arguments + results)}));")
    show = 'printf("%d %lld %lld\\n", status, (long long)top, (long long)bottom); bottom = 1;'
    sources += [
        "#include <stdio.h>",
        "static int64_t top, bottom = 1;",
        f"static void show(int status) {{ {show} }}",
    ]
    (folder / "f.c").write_text("\n".join([*sources, "int main(void) {", *calls, "return 0; }\n"]))
    subprocess.run([COMPILER, *FLAGS, *flags, "f.c", "-o", "f"], cwd=folder, check=True, timeout=300)
    lines = iter(subprocess.check_output([folder / "f"], text=True, timeout=60).splitlines())

    def value(status, top, bottom):
        assert status or Fraction(top, bottom).denominator == bottom
        return (Fraction(top, bottom), OVERFLOW, inf)[status]

    return [[value(*map(int, next(lines).split())) for _ in points] for _, points in cases]


@pytest.fixture(params=["statements", "table"])
def style(request, monkeypatch):
    if request.param == "table":
        monkeypatch.setattr("barvinok.parametric.code.c.MAX_STATEMENTS", 0)


@pytest.fixture(scope="module")
def cases():
    """Formulas, each with some points and the values there."""
    found = []
    for seed in range(16):
        random = Random(f"code {seed}")
        if seed % 3:
            function, expected = random_sum(random, "nmk"[: 1 + seed % 4 % 3], 4, infinite=0.3 * (seed % 2))
        else:
            polyhedron = random_set(random)
            function, expected = count(polyhedron), lambda *point, p=polyhedron: brute_force(p, point)
        points = random.sample(grid(len(function.parameters)), 12)
        found.append((function, points, [expected(*point) for point in points]))
    sums = [sum(max(0, n + k * m - k * k + 1) for k in range(-9, 10)) for n, m in grid(2, 2)]
    found.append((overlapping_formulas() / 6, grid(2, 2), [Fraction(total, 6) for total in sums]))
    found.append((overlapping_formulas(), grid(2, 2), sums))
    found += [(PiecewiseQuasiPolynomial.constant(v), [()], [v]) for v in (0, 5, Fraction(-1, 3), inf)]
    found.append((PiecewiseQuasiPolynomial.constant(3, ["unused"]), [(1,)], [3]))
    pairs = vector_partition_function(
        [[int(j // 2 == i) for j in range(20)] for i in range(10)], names=ODD_NAMES
    )
    found.append((pairs, [tuple(range(10))], [3628800]))
    return found


def test_python_gives_the_values(cases):
    for function, points, expected in cases:
        found = [python_function(function)(*point) for point in points]
        assert found == expected
        assert [type(value) for value in found] == [type(function(*point)) for point in points]


@pytest.mark.parametrize("flags", [["-std=c99"], ["-std=c11", "-U__SIZEOF_INT128__"]], ids=["wide", "narrow"])
def test_c_gives_the_values(cases, flags, style, tmp_path):
    assert c_values([case[:2] for case in cases], tmp_path, *flags) == [case[2] for case in cases]


@pytest.mark.parametrize("flags", [["-O2"], ["-O2", "-U__SIZEOF_INT128__"]], ids=["wide", "narrow"])
def test_c_reports_every_overflow(flags, style, tmp_path):
    line = formula("[n] -> { [x] : 1 <= x <= n }") - formula("[n] -> { [x] : n <= x <= -1 }")
    triangle = formula("[n] -> { [x, y] : 1 <= x <= y <= n }")
    steps = formula(f"[n] -> {{ [x] : 1 <= {3**45}x <= {2**70}n }}")
    functions = [
        line,
        triangle,
        line**3 - line**2 * (line - 1),
        line / 3,
        steps,
        line * 2**200,
        line / 2**200,
    ]
    sizes = [0, 1, 2**31, 2**32 - 1, 2**32, 2**42, 2**43, 2**62, 2**63 - 1]
    points = [(sign * size,) for size in sizes for sign in (1, -1)] + [(-(2**63),)]
    found = c_values([(function, points) for function in functions], tmp_path, *flags)
    for function, values in zip(functions, found):
        assert all(value in (OVERFLOW, function(*point)) for point, value in zip(points, values))
    assert OVERFLOW not in found[0][:-3] and found[1][points.index((2**32,))] == OVERFLOW
    if len(flags) == 1:  # the value fits in 64 bits, and its double does not
        assert found[1][points.index((2**32 - 1,))] in (
            2**31 * (2**32 - 1),
            OVERFLOW * (numpy.intp().itemsize < 8),
        )


def test_python_is_exact_for_any_size_and_needs_integers():
    triangle = formula("[n] -> { [x, y] : 1 <= x <= y <= n }")
    assert "Fraction" not in triangle.as_python() and triangle.as_python().count("//") == 1
    function = python_function(triangle * 10**5000)
    assert function(n=numpy.int64(2**62)) == 10**5000 * 2**61 * (2**62 + 1)
    with pytest.raises(TypeError):
        function(2.5)


def test_thousands_of_terms_do_not_nest(tmp_path):
    size = 70
    n, m = (formula(f"[{name}] -> {{ [x] : 1 <= x <= {name} }}") for name in "nm")
    long = sum(n**k for k in range(1, size + 1)) * sum(m**k for k in range(1, size + 1)) + n * m
    assert python_function(long)(2, 1) == (2 ** (size + 1) - 2) * size + 2
    assert c_values([(long, [(1, 1), (3, 3)])], tmp_path) == [[size**2 + 1, OVERFLOW]]


@pytest.mark.parametrize("name", ["", "a b", "1st", "while", "f(); g", None])
def test_a_bad_function_name_is_refused(name):
    function = formula("[n] -> { [x] : 0 <= x <= n }")
    for method in (function.as_python, function.as_c):
        with pytest.raises(InputError, match="name of a function"):
            method(name)


@pytest.mark.parametrize(
    ("text", "flags", "point", "value"),
    [
        ("[n] -> { [x] : 0 <= 2x <= n }", [], (7,), 4),
        ("[n] -> { [x] : 0 <= 2x <= n }", ["--at", "n=7"], (), 4),
        ("0 <= x <= 2", ["--weight", "x/2"], (), Fraction(3, 2)),
        ("x >= 0", [], (), inf),
    ],
)
def test_the_command_prints_functions(text, flags, point, value, tmp_path, capsys):
    (file := tmp_path / "set").write_text(text)
    main(["count", str(file), "--python", *flags])
    exec(capsys.readouterr().out, scope := {})
    assert scope["count"](*point) == value
    main(["count", str(file), "--c", *flags])
    source = capsys.readouterr().out
    main(["count", str(file), "--c", "--json", *flags])
    fields = json.loads(capsys.readouterr().out)
    assert fields["c"] + "\n" == source and "int count(" in source and ("isl" if point else "count") in fields


def test_functions_of_many_polyhedra_need_json(tmp_path, capsys):
    (file := tmp_path / "set").write_text("0 <= x <= 2")
    arguments = ["count", str(file), str(file), "--python", "--threads", "1"]
    assert main(arguments) == 2 and "add --json" in capsys.readouterr().err
    assert main([*arguments, "--json"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [json.loads(line)["python"] for line in lines] == ["def count():\n    return 3"] * 2
