"""Sets that are not convex, in isl, iscc, PolyLib, plain text and sympy. Each count is found by brute force."""

import gzip
import pickle
import warnings
from fractions import Fraction

import pytest
from format_points import points
from set_brute_force import part_points, set_total

import barvinok
from barvinok import InputError, IntegerSet, LimitError, Polyhedron
from barvinok.cli.main import main
from barvinok.formats import parse
from barvinok.formats.objects import polyhedron_or_set
from barvinok.model.sets import PresburgerSet
from barvinok.polyhedron import given_polyhedron

INTERVALS = "2\n2 3\n1 1 0\n1 -1 2\n2 3\n1 1 -2\n1 -1 5\n"

# Each text, the values of its parameters, and its count or sum. All points and witnesses lie in -6..6.
TOTALS = [
    ("{ [x] : 0 <= x <= 2; [y] : 2 <= y <= 4; }", {}, 5),
    ("{ S[x] : 0 <= x <= 2; T[x] : 0 <= x <= 2; S[x, 0] : 0 <= x <= 2 }", {}, 9),
    ("{ [[0:1] -> [0:1]]; [0:1, 0:1]; [A[0:1] -> [0:1]]; [[0, 0] -> []] }", {}, 13),
    ("{ [i, j] : 0 <= i < j <= 2; [j, i] : 0 <= i < j <= 2 }", {}, 6),
    ("{ [x] : 0 <= x <= 5 and (x = 1 or x = 2 implies x = 2) }", {}, 5),
    ("{ [x] : 0 <= x <= 5 and (x > 0 implies x > 1 implies x > 4) }", {}, 3),
    ("{ [x] : not x >= 1 and x >= -3 and ! x = -1 }", {}, 3),
    ("{ [x] : 0 <= x <= 6 and not exists a : x = 2a and x > 0 or x = 3 }", {}, 3),
    ("{ [x] : 0 <= x <= 6 and forall a = x/2 : a > 1 }", {}, 5),
    ("{ [x] : 0 <= x <= 6 and exists (a = floor(x/2), b : a = 2b and x != 4) }", {}, 3),
    ("{ [x, y] : -1 <= x, y <= 1 and x, y != 0 }", {}, 4),
    ("{ [x, y] : 0 <= x, y <= 2 and 0, 1 <<= x, y << 2, 1 }", {}, 6),
    ("{ [x, y] : 0 <= x, y <= 2 and x, y >> 1, 1 }", {}, 4),
    ("{ [x, y = x > 0 ? 1 : x < -1 ? 2 : 3] : -3 <= x <= 3 and y >= 2 }", {}, 4),
    ("{ [x] : -3 <= x <= 3 and ((x > 0 and x != 2 ? x : -x) + 1) > 1 }", {}, 5),
    ("{ [x, (x : x > 0; -x : x < -1)] : -3 <= x <= 3 }", {}, 5),
    ("{ [x] : 0 <= x and floor(max(x/2, 1)) <= 1 }", {}, 4),
    ("[n] -> { : n < 0 or n > 3 }", {"n": 4}, 1),
    ("[n = 0:3] -> { [0]; [1] }", {"n": 4}, 0),
    ("[n] -> { S[i, j] -> S[i', j'] : 0 <= j' <= i' < n and i', j' << i, j }", {"n": 4, "i": 2, "j": 1}, 4),
    ("{ [i, i] -> [0:i] }", {"i": 2, "x2": 2}, 3),
    ("{ [i, i] -> [0:i] }", {"i": 2, "x2": 1}, 0),
    ("{ [0] -> A[0:1]; [k] -> B[0:k] }", {"k": 0}, 3),
    ("{ [i] -> [j] : 0 <= j <= i; [j] -> [i] : -j <= i <= 0 }", {"i": 2}, 5),
    ("{ [x] -> [x/2] }", {"x": 3}, 0),
    ("{ [x] -> [x/2]^2 : 0 <= x <= 5 }", {}, 10),
    ("{ [x] -> 2x mod 3 + 1/2 x^2 - ceil(x/2) : 0 <= x <= 3 }", {}, 9),
    ("{ [x] -> x : 1 <= x <= 3; [y] -> 1/2 : 3 <= y <= 5 }", {}, Fraction(15, 2)),
    ("{ S[x] -> x : 0 <= x <= 3; T[x, y] -> y : 0 <= x, y <= 2 }", {}, 15),
    ("{ [[i] -> [j]] -> i * j : 0 <= j <= i }", {"i": 3}, 18),
    ("[n] -> { n^2 - floor(n/2) : n > 0 }", {"n": 5}, 23),
    ("card { [0]; [1] };", {}, 2),
    ("A title\nS :=\n { [0]; [1] };\nT := S;\nc := card(T); print c;", {}, 2),
    ("sum [n] -> { [i] -> i : 0 <= i <= n };", {"n": 3}, 6),
    ("0 <= x <= 5, x < 2 or x > 3", {}, 4),
    ("(0 <= x, y, z <= 1) or (x = 2, y, z = 0)", {}, 9),
    ("0 <= x <= 2; 0 <= y <= 2; 1 <= x or y <= 0", {}, 7),
    ("0 <= x <= 2; 0 <= y <= 2; (1 <= x and y <= 1) or x = 0", {}, 7),
    ("0 <= x <= 2; 0 <= y <= 2; x, y != 1", {}, 4),
    ("0 <= x <= 6, x != 1 mod 3, x <> 0", {}, 4),
    ("exists a, b :\n x = 2a + 3b, a, b >= 0, x <= 6", {}, 6),
    ("variables x\nparameters n\nexists a : 0 <= a <= n, a <= x <= a + 1", {"n": 2}, 4),
    ("0 <= x <= 6, forall (a : x != 2a)", {}, 3),
    ("0 <= x <= 6 \u2227 \xac \u2203 a : x = 3a \u2228 x = 1", {}, 3),
    ("(x = 1\n or\n x = 2\n)", {}, 2),
    ("|x| >= 4, |x| <= 5", {}, 4),
    ("|x/2| mod 2 = 1/2, |x| <= 6", {}, 4),
    (INTERVALS, {}, 6),
    (INTERVALS + "1 3\n1 1 -1\nN\n", {"N": 3}, 1),
    (INTERVALS + "1 3\n1 1 -1\nN\n", {"N": 0}, 0),
    ("4 5\n1 1 -3 0 0\n1 -1 3 0 1\n1 0 1 0 0\n1 0 -1 1 0\nE 1\nP 1\n", {"p1": 1}, 4),
    ("2\n3 4 1 0 1 0\n0 1 -2 0\n1 0 1 0\n1 0 -1 2\n1 3 1 0 0 0\n0 1 -1\n", {}, 4),
]

REFUSED = [
    ("{ [x];\n [x] -> [y] }", 2, "cannot be united"),
    ("{ [x] -> 1; [x] }", 1, "cannot be united"),
    ("{ S[i] -> [0];\n T[i] -> [0] }", 2, "2 sets to count"),
    ("{ [x] -> [y] -> [z] }", 1, "expected '}'"),
    ("{ [x] -> infty }", 1, "finite"),
    ("{ [x] -> max(x, 2) }", 1, "min, max"),
    ("{ [x] -> floor(x^2/2) }", 1, "only linear"),
    ("{ [x] ->\n y }", 2, "'y' is neither"),
    ("{ [x] -> 1/x }", 1, "divided by a number"),
    ("{ [x, y] : x, y << 1 }", 1, "same length"),
    ("{ [x] : (exists a : x = a) and a > 0 }", 1, "'a' is neither"),
    ("{ [0]; rat: [1] }", 1, "rational"),
    ("S := { [0] };\ncard S * S;", 2, "only card and sum.*'\\*'"),
    ("S := { [0] };\ncard (lexmin S);", 2, "only card and sum.*'lexmin'"),
    ("S := { [0] };\ncard T;", 2, "'T' has not been given"),
    ("S := { [0] };\nsum S;", 2, "sum takes a polynomial"),
    ("M := { [i] -> [0] };\nsum (card M);", 2, "result of card"),
    ("S := { [0] };\nT := { [1] };", 2, "what to count"),
    ("card lexmin { [x] : x > 0 };", 1, "operator other than card"),
    ("x, y >= 0 or x = 7", 1, "two ways"),
    ("0 <= x, y <= 3 or x = 7", 1, "two ways"),
    ("x = 7 or 0 <= x, y", 1, "two ways"),
    ("exists a, b : x = 2a, b", 1, "'b' stands alone"),
    ("x > 0 or", 1, "expected a number"),
    ("3\n1 3\n1 1 0\n1 3\n1 -1 0\n", 5, "union of 3 matrices, but found 2"),
    ("2\n1 3\n1 1 0\n1 4\n1 -1 0 0\n", 4, "same coordinates"),
]


@pytest.mark.parametrize(("text", "at", "total"), TOTALS)
def test_total(text, at, total):
    found = parse(text)
    assert isinstance(found, PresburgerSet) and set(found.parameters) == set(at)
    assert set_total(found, 6, at) == total
    public = pickle.loads(pickle.dumps(IntegerSet.parse(text)))
    assert set_total(public.at(at), 6) == set_total(IntegerSet.parse(str(public)), 6, at) == total


def test_islpy_reads_the_same_sets():
    islpy = pytest.importorskip("islpy")
    # Its own parser lacks forall, a chain of implies, and '?' in a condition.
    texts = [
        text for text, _, _ in TOTALS[:17] if not any(word in text for word in ("forall", "1 implies", "((x"))
    ]
    for text in texts[:-1]:
        assert islpy.UnionSet(str(IntegerSet.parse(text))).is_equal(islpy.UnionSet(text)), text
    for text in (
        "[n] -> { [x] -> (x - n)^2 * floor((x + floor(n/3))/2) - 1/2 : x < n }",
        "{ S[x] -> -x; T[] -> 2 }",
    ):
        written = islpy.UnionPwQPolynomial(str(IntegerSet.parse(text)))
        assert written.plain_is_equal(islpy.UnionPwQPolynomial(text))


@pytest.mark.parametrize(("text", "line", "cause"), REFUSED)
def test_refusal(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        parse(text)
    assert caught.value.line == line


@pytest.mark.parametrize(
    "text",
    [
        "{ [x] : " + "(x = 0 or x > 0 and " * 60 + "x = 1" + ")" * 60 + " }",
        "{ [x] : " + "not (" * 101 + "x = 1" + ")" * 101 + " }",
        "{ [x] : x = " + "(x > 0 ? 1 : " * 60 + "1" + ")" * 60 + " }",
        "{ [x] : " + "(" * 60 + "x" + " > 0 ? 1 : 2)" * 60 + " = 1 }",
        "x" + " % 1000003 % 1000002" * 50 + " != 1",
        "x" + " // 2" * 110 + " != 1",
    ],
    ids=range(6),
)
def test_limits(text):
    with pytest.raises(LimitError):
        parse(text)


def test_deep_brackets_within_the_limit():
    for text in ("not (" * 99 + "x = 1" + ")" * 99, "exists a : " * 99 + "a <= x <= 2a"):
        assert isinstance(parse(text), PresburgerSet) and isinstance(
            parse(f"{{ [x] : {text} }}"), PresburgerSet
        )


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("{ [x] : not (x < 0 or x > 3) }", 4),
        ("card { [x] : 0 <= x <= 3 };", 4),
        ("0 <= forall <= 3", 4),
        ("{ [sum] : 0 <= sum <= 3 };", 4),
        ("0 <= x <= 9, exists a : x = 3a", 4),
        ("1\n2 3\n1 1 0\n1 -1 3\n", 4),
    ],
)
def test_what_is_convex_is_a_polyhedron(text, count):
    assert len(points(Polyhedron.parse(text))) == count


def test_notes():
    with pytest.warns(match="'a' is also used outside"):
        parse("exists a : a <= x <= 2a\n0 <= a <= 3")
    with pytest.warns(match="both bounds around 'x, y'"):
        assert set_total(parse("0 <= x <= 3; 0 <= y <= 3; (1 <= x, y <= 2) or x = 0"), 3) == 8
    with pytest.warns(match="last comma on line 2"):
        assert set_total(parse("0 <= x <= 3\nnot exists a : x = 2a, x <= 1"), 3) == 3
    with pytest.warns(match="pairs are counted"):
        parse("1 4 1 1 0 0\n1 1 -1 0\n")


def test_names():
    image = IntegerSet.parse("[n] -> { S[i, 0] -> T[i, j] }")
    assert (image.parameters, image.names) == (("n", "i", "x2"), ("y1", "j"))
    assert repr(image) == "<IntegerSet in y1, j, with parameters n, i, x2>"
    assert str(IntegerSet.parse("{ S[i] : i >= 0 }")) == "{ S[i] : i >= 0 }"
    odd = IntegerSet.parse("0 <= x[1] <= 1; 0 <= \u03b1 <= 2; x[1] != \u03b1; nan = 0")
    assert set_total(IntegerSet.parse(str(odd)), 2) == 4
    assert set_total(IntegerSet.parse("2 2\n0 1\n3 -1"), 6) == 4


def test_several_sets_in_a_file(tmp_path):
    path = tmp_path / "script.gz"
    script = (
        "M := { S[i] -> [0:i];\n T[j] -> [j] };\ncard M;\nsum { [x] -> x : x = 4 mod 3 };\ncard { [0:2] };"
    )
    path.write_bytes(gzip.compress(script.encode()))
    with warnings.catch_warnings(action="error"):
        entries = pickle.loads(pickle.dumps(list(barvinok.read_all(path))))
    assert [entry.line for entry in entries] == [3, 3, 4, 5]
    with pytest.warns(match="not a congruence"):
        assert set_total(entries[0].read(), 6, {"i": 2}) == 3
    assert entries[1].read().parameters == ("j",)
    assert len(points(entries[3].polyhedron())) == 3
    with pytest.raises(InputError, match=r"script.gz:4: this needs one convex set.*Entry.read"):
        entries[2].polyhedron()
    path.write_text("card { [0] }; card S;")
    (faulty,) = barvinok.read_all(path)
    with pytest.raises(InputError, match="'S' has not been given"):
        faulty.read()


def test_commands_that_need_one_convex_set(tmp_path, capsys):
    path = tmp_path / "union"
    path.write_text("[n] -> { [0]; [n] }")
    for command in (["ehrhart"], ["volume"], ["genfun"], ["symmetries"], ["convert", "--to", "cdd"]):
        assert main([*command, str(path), "--at", "n=2"]) == 2
        assert "one convex set" in capsys.readouterr().err
    assert main(["convert", str(path), "--to", "isl", "--at", "n=2"]) == 0
    assert capsys.readouterr().out == "{ [x1] : x1 = 0 or x1 = 2 }\n"
    with pytest.raises(InputError, match=r"one convex set.*IntegerSet\.parse"):
        Polyhedron.parse("x != 0")


def test_sympy():
    from sympy import ITE, Ne, Piecewise, Symbol, symbols

    x, n = symbols("x n")
    found = IntegerSet.from_relations([ITE(x > 0, x < n, x > -2), Ne(x, 1)], [x])
    assert part_points(found.parts[0], 6, {"n": 4}) == [(-1,), (0,), (2,), (3,)]
    # An assumption holds everywhere, and not only in the case in which its symbol first occurs.
    p, z = Symbol("p", positive=True), Symbol("z", nonzero=True)
    assert set_total(polyhedron_or_set((p < 2) | (p + z > 5)), 3) == 6 + 1
    assert set_total(polyhedron_or_set(z <= 1), 3) == 4
    with pytest.raises(InputError, match="last case"):
        IntegerSet.from_relations(Ne(Piecewise((x, x > 0)), n, evaluate=False))
    with pytest.raises(InputError, match=r"one convex set.*IntegerSet\.from_relations"):
        Polyhedron.from_relations(Ne(x, 1))


def test_objects():
    assert set_total(polyhedron_or_set("card { [0]; [1] };"), 1) == 2
    for other in ("cube.ine", "{name}.txt", "0 <= x <= 3", None):
        with pytest.raises(InputError):
            polyhedron_or_set(other)
    islpy = pytest.importorskip("islpy")
    assert len(points(given_polyhedron(islpy.BasicSet("[n] -> { [x] : 0 <= x < n }"), {"n": 4}))) == 4
    with pytest.raises(InputError, match="one convex set"):
        given_polyhedron(islpy.Set("{ [0]; [2] }"))
    assert (
        set_total(polyhedron_or_set(islpy.UnionSet("{ A[0:2]; B[x] : 0 <= x <= 6 and x % 3 != 0 }")), 6) == 7
    )
    assert set_total(polyhedron_or_set(islpy.Map("{ [i] -> [i, 0:i] }")), 6, {"i": 2}) == 3
    assert set_total(polyhedron_or_set(islpy.PwQPolynomial("{ [x] -> floor(x/2) : 0 <= x <= 5 }")), 6) == 6
    with pytest.raises(InputError, match="not its PwAff"):
        polyhedron_or_set(islpy.PwAff("{ [x] -> [(x)] }"))
