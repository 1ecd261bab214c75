"""No file is taken in silence for what it is not: bare matrices, titles, and formats that are not read."""

import io
import pickle
import random
import re
import tarfile

import pytest
from format_points import points
from format_random import vector
from format_samples import TRIANGLES
from format_writers import save

from barvinok import InputError
from barvinok.formats import extent, parse, read
from barvinok.model.polyhedra import polyhedron_of
from cones.faces import cddlib

SEGMENT = "2 2\n0 1\n3 -1\n"
PALP_ROWS = "4 3\n1 0 0\n0 1 0\n0 0 1\n-1 -1 -1\n"


@pytest.mark.parametrize(
    ("suffix", "text", "named"),
    [
        ("txt", PALP_ROWS, ["palp", "4ti2"]),
        ("txt", "2 3\n2 -1 -1\n-1 2 -1", ["palp", "4ti2"]),
        ("txt", "2 3\n1 1 0\n1 -1 5", ["latte-v", "polylib", "palp", "4ti2"]),
        ("txt", "3 3\n1 0 0\n1 3 0\n2 0 3", ["latte-v", "4ti2"]),
        ("txt", "3 3\n0 1 0\n0 0 1\n-1 -1 -1", ["4ti2"]),
        ("txt", "2 2\n1/2 1\n-1 1", []),
        ("txt", "3 3\n0 1 0\n0 0 1\n3 -1 -1", []),
        ("poly", "4 3\n0 1 0\n0 0 1\n1 -1 0\n1 0 -1", ["latte", "latte-v", "palp", "4ti2"]),
        ("poly", "2 3\n1 1 0\n1 -1 5", []),
        ("poly", "2 3\n1 1 0 x >= 0\n1 -1 5\n0 2", []),
        ("poly", SEGMENT, []),
        ("latte", "2 3\n0 1 0\n0 0 1", []),
        ("vrep", SEGMENT, ["latte", "4ti2"]),
        ("txt", "2 3\n1 0 -1\n0 1 -1\n" * 3, ["palp"]),
    ],
)
def test_the_readings_that_a_note_names(suffix, text, named, tmp_path, recwarn):
    read(save(tmp_path, {suffix: text}))
    assert re.findall(r"\(format (\S+)\)", "".join(str(note.message) for note in recwarn)) == named


def test_the_readings_themselves(tmp_path):
    assert len(points(parse(PALP_ROWS, "palp"))) == 5
    assert len(points(read(save(tmp_path, {"poly": "2 3\n1 1 0\n1 -1 5"})))) == 6
    assert len(points(read(save(tmp_path, {"poly": "3 3\n0 1 0\n0 0 1\n3 -1 -1"})))) == 10


def test_a_list_of_bare_matrices_is_refused_by_palps_name():
    with pytest.raises(InputError, match="format palp"):
        parse(PALP_ROWS * 2)


@pytest.mark.filterwarnings("error")
def test_a_stated_format_is_never_doubted():
    assert not points(parse(PALP_ROWS, "latte"))
    assert len(points(parse("3\n2\n0 1 3\n-1 9 0\n", "latte"))) == 4


def test_the_quick_look_agrees_with_double_description():
    rng = random.Random(14)
    for _ in range(300):
        size = rng.randint(1, 4)
        rows = [(rng.randint(-1, 6), *vector(rng, size)) for _ in range(rng.randint(1, 3 * size))]
        generators, lines = cddlib.generators(rows, (), size)
        is_polytope = generators and not lines and all(row[0] for row in generators)
        assert extent.is_empty_or_unbounded(polyhedron_of(inequalities=rows)) == (not is_polytope)


def test_the_quick_look_at_very_many_rows():
    parabola = [(k * k, -2 * k, 1) for k in range(-500, 501)]
    assert (
        extent.is_empty_or_unbounded(polyhedron_of(inequalities=[parabola[0], (9, 0, -1), *parabola]))
        is False
    )
    wedge = [(k, k, 1 - k) for k in range(-500, 501)]
    assert extent.is_empty_or_unbounded(polyhedron_of(inequalities=wedge))


@pytest.mark.parametrize(
    "title", ["CONV_SECTION", "amb_space 2", "inhom_equations 1", "linearity 1 1", "_type Cone"]
)
@pytest.mark.parametrize("name", sorted(TRIANGLES))
def test_no_title_swallows_a_keyword(name, title):
    format = "latte-v" if name == "latte-v" else name.split("-")[0]
    own = {"cdd": "linearity", "normaliz": "amb_space", "polymake": "_type"}
    if title.startswith(own.get(format, "?")):
        title = "INEQUALITIES_SECTION"
    with pytest.raises(InputError, match="cannot be part of a title") as caught:
        parse(f"A triangle\n{title}\n{TRIANGLES[name]}", format)
    assert caught.value.line == 2


@pytest.mark.parametrize(
    "text",
    [
        "DIM = 1\n" + SEGMENT,
        "Equations\n" + SEGMENT,
        "V-representation\n" + SEGMENT + "nonnegative 1 1",
        "nonnegative\namb_space 1 inhom_inequalities 2 1 0 -1 3",
        "Subject To\n0 <= x <= 3\nBounds: x >= 0",
        "{ [x] : x >= 2 }\n" + SEGMENT,
    ],
)
def test_a_title_that_may_be_a_keyword_gets_a_note(text, recwarn):
    assert len(points(parse(text))) == 4
    assert any("not as a keyword of" in str(note.message) for note in recwarn)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{title}\n{SEGMENT}"
            for title in ("Inequalities", "H-representation", "Convex hull of 2 points in 1-d:")
        ),
        *(
            f"{title}\n{SEGMENT}"
            for title in ("# CONV_SECTION\n# linearity 1 1", "/*\nOFF\np cnf 1 1\n*/", "off")
        ),
        "INEQUALITIES\n3 3\n0 1 0\n0 0 1\n3 -1 -4",
        "1 2\n1 0\ninhom_inequalities\n1 1\n1\ninequalities\n1 2\n-1 3\ninhom_inequalities",
        "maximum: x <= 3; minimum: x >= 0;",
        "dim = 3\n0 <= x <= dim",
    ],
)
def test_what_only_resembles_another_format_is_read(text):
    assert len(points(parse(text))) == 4


def tar_archive():
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w") as archive:
        archive.addfile(tarfile.TarInfo("cube.ine"))
    return data.getvalue()


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("* #variable= 2 #constraint= 1\n+1 x1 +1 x2 >= 1 ;", "OPB"),
        ("min: +1 x1 -2 x2 ;\n+1 x1 +1 x2 >= 1 ;", "OPB"),
        ("c a formula\np cnf 2 1\n1 2 0\n-1", "DIMACS CNF"),
        ("p edge 2 1\ne 1 2", "graph in the DIMACS"),
        ("lexmin [n] -> { [x] : 0 <= x <= n };", "iscc"),
        ("var x integer >= 0;\ns.t. c: x <= 3;\nsolve;", "AMPL or GMPL"),
        ("g3 1 1 0 # problem a\n2 1 1 0 0", ".nl"),
        ("var x integer;\nsubto c: x <= 3;", "ZIMPL"),
        ("var 0..3: x;\nconstraint x <= 2;\nsolve satisfy;", "MiniZinc"),
        ("Integer Variable x;\nEquation c;\nc.. x =l= 3;", "GAMS"),
        ("/* Objective */\nmax: ;\nc1: x + y <= 3;", "lp_solve"),
        ("c1: x + y <= 3;\nint x, y;", "lp_solve"),
        ("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2", "OFF"),
        ("ply\nformat ascii 1.0\nend_header\n1 2 3\n4", "PLY"),
        ("solid a\n facet normal 0 0 1\n  outer loop", "STL"),
        ("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3", "OBJ"),
        ("2\n3\n0 0\n3 0\n0 3\n", "Qhull"),
        ("2 rbox c D2\n4\n-1 -1\n-1 1\n1 -1\n1 1", "Qhull"),
        ("2\n3 3 3\n0 0\n1 0\n0 1\n2 0 1\n2 1 2\n2 2 0", "Qhull"),
        ("{a*e - b*d,\na*f - c*d}", "Gfan"),
        ("Names:\nx y\nInequalities:\nx + y <= 1", "PANDA"),
        ("Q[x,y]\n{x+y, x-y}", "Gfan"),
        ("[[0,0,1],[1,0,1],[0,1,1]]", "TOPCOM"),
        ('needsPackage "Polyhedra"\nP = convexHull matrix {{0,1},{1,0}}', "Macaulay2"),
        ('LIB "polymake.lib";\nintmat M[2][2] = 1,0,1,3;', "Singular"),
        ("P = Polyhedron(vertices=[[0, 0], [3, 0]])", "Sage"),
        ("P := Polytope([[0,0],[3,0]]);", "Magma"),
        ('LoadPackage("NConvex");\nP := Polytope([[0,0],[3,0]]);', "GAP"),
        ("using Oscar\nP = cube(3)", "Julia"),
        ("$p = new Polytope(POINTS=>[[1,0],[1,3]]);", "polymake script"),
        (
            "2 extreme rays\n\nembedding dimension = 2\n\n" + "*" * 71 + "\n2 extreme rays:\n1 2\n1 3",
            "Normaliz's output",
        ),
        ("%%MatrixMarket matrix array integer general\n2 2\n0\n3\n1\n-1", "Matrix Market"),
        (pickle.dumps([[0, 1]]), "pickle"),
        (b"\x93NUMPY\x01\x00", "NumPy"),
        (b"BZh41AY&SY", "bzip2"),
        pytest.param(tar_archive(), "tar archive", id="tar"),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_format_that_is_not_read_is_refused_by_its_name(text, name):
    with pytest.raises(InputError, match=name):
        parse(text)


def test_opb_is_known_by_its_suffix(tmp_path):
    with pytest.raises(InputError, match="OPB"):
        read(save(tmp_path, {"opb": "+1 x1 +1 x2 >= 1 ;"}))
