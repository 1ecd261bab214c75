"""A file that cannot be read gets one line with its place and cause."""

import gzip
import random
import tracemalloc

import pytest
from format_samples import COUNTED

from barvinok import InputError, LimitError, Polyhedron
from barvinok.formats import limits, parse, read
from barvinok.syntax.numerals import DIGITS
from barvinok.syntax.parser import NESTING

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

MPS = "ROWS\n L r\nCOLUMNS\n x r 1\n{}\nENDATA"

REFUSED = [
    ("", 1, "empty"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", 3, "not a text file"),
    (b"PK\x03\x04", 1, "zip"),
    ("Dear reader,\nhello", 2, "no constraint"),
    ("3 3\n0 1 0\n0 0\n3 -1 -1", 4, r"3 rows of 3 numbers \(line 3 has 2\)"),
    ("2 3\n0 1 0\n0 0 1\n3 -1 -1", 4, "more numbers"),
    ("2 2\n0 1\n3 -1x", 3, "'-1x'"),
    ("2 2\n0 1\n1_0 -1", 3, "'1_0'"),
    ("2 2\n0 1\n3,5 -1", 3, "decimals with a point"),
    ("2 2\n0 1\n3/0 -1", 3, "zero"),
    ("-2 2\n0 1\n3 -1", 1, "number of rows"),
    ("2 2\n0 1\n3 -1\nlinearity 1 3", 4, "between 1 and 2"),
    ("2 2\n0 1\n3 -1\nnonnegative 1 0", 4, "between 1 and 1"),
    ("2 2\n0 1\n3 -1\nlinearity 1 1 2", 4, "more numbers"),
    ("# typo\n2 3\n1 1 0\n1 -1 3\nlinerity 1 1", 5, "'linerity'"),
    ("2 3\n1 1 0 left\n1 -1 3", 2, "'left'"),
    ("2 3\n1 1 0\n1 -1 3\nnonnegativ", 4, "'nonnegativ'"),
    ("begin\n1 2 integer\n1 1\n1 -1\nend", 4, "more numbers"),
    ("begin\n3 2 integer\n1 1\n1 -1\nend", 5, "found 'end'"),
    ("begin\n1 2 complex\n1 1\nend", 2, "'complex'"),
    ("linearity 1 2\nbegin\n1 2 integer\n1 1\nend", 1, "between 1 and 1"),
    ("begin\n1 3 integer\n1 1 1\nend\nproject 1 1", 5, "'project'"),
    ("V-representation\nlinearity 1 1\nbegin\n1 2 integer\n1 1\nend", 5, "only a ray"),
    ("V-representation\nbegin\n1 2 integer\n-1 1\nend", 4, "negative denominator"),
    ("begin\n1 2 integer\n1 1\nend\nbegin\n1 2 integer\n1 1\nend", 6, "second 'begin'"),
    ("amb_space 2\nmonoid 1 1 1", 2, "'monoid' is not supported"),
    ("amb_space 2\nnumber_field min_poly (a^2-2)", 2, "'number_field' is not supported"),
    ("1 2\n1 -1\nlattice_ideal", 3, "'lattice_ideal' is not supported"),
    ("amb_space 2\nprojection_coordinates 1 0", 2, "'projection_coordinates' is not supported"),
    ("amb_space 2\nNonnegativ", 2, "'Nonnegativ'"),
    ("amb_space 2\ncone 1\n1 0\n0 1", 4, "more numbers"),
    ("amb_space 2\ncone 1 sparse\n1-2:1;", 3, "range like 1..2"),
    ("amb_space 2\ncone 2 1 3 2 1", None, "no grading"),
    ("amb_space 2\ninequalities 1 1 0\ngrading 1 1", 3, "not 0 on the lines"),
    ("amb_space 2\npolytope 1 0\ngrading 1 1", 3, "cannot be combined"),
    ("amb_space 1\nvertices 1 1 0", 2, "positive denominator"),
    ("amb_space 1\ncongruences 1 1 0", 2, "modulus 0"),
    ("amb_space 1\noffset 1", 2, "needs generators"),
    ("amb_space 1\nconstraints 1 symbolic\nx[2] >= 0;", 3, "between 1 and 1"),
    ("amb_space 2\nhom_constraints 1\n1 < 0", 3, "strict"),
    ("amb_space 1\n/* open", 2, "never closed"),
    ("{ [x] : x < n }", 1, "'n' is neither"),
    ("[n] -> { [x] : n*x > 0 }", 1, "not linear"),
    ("min\nst\n x + y <= 3\ngeneral\n x\nend", None, "'y' is a continuous variable"),
    ("min\nst\n x <= 3\nsemi-continuous\n x\nend", 4, "'semi-continuous' is not supported"),
    ("min\nst\n x <= 3\nsos\n s: S1:: x:1\nend", 4, "'sos' is not supported"),
    ("min\nst\n b = 1 -> x <= 3\nend", 3, "indicator"),
    ("min\nst\n x + [ x * y ] <= 3\nend", 3, "quadratic"),
    ("min\nst\n x <= 3 + y\n y <= 2\nend", 3, "right side is one number"),
    ("min\nst\nend\n x <= 3", 4, "after 'End'"),
    (MPS.format("BOUNDS\n SC b x 4"), 6, "'SC' is not supported"),
    (MPS.format("SOS\n S1 s"), 5, "SOS is not supported"),
    (MPS.format(" y q 1"), 5, "'q' is not declared"),
    (MPS.format(" x r 2"), 5, "two entries"),
    (MPS.format("RHS\n a r 1\n b r 1"), 7, "second set"),
    (MPS.format("").removesuffix("ENDATA"), 4, "cut short"),
    ("x >= 0\nx + y", 2, "expected one of"),
    ("x + y\nx >= 0", 1, "expected one of"),
    ("x >= 0, y", 1, "'y' stands alone"),
    ("x^2 <= 4", 1, "not linear"),
    ("x\xb2 <= 4", 1, "not linear"),
    ("x y <= 4", 1, "not linear"),
    ("sqrt(2) <= x", 1, "unknown function 'sqrt'"),
    ("1/x <= 4", 1, "not linear"),
    ("x/0 <= 4", 1, "zero"),
    ("0 <= 2,5x <= 3", 1, "decimals with a point"),
    ("x <= 2,5", 1, "expected one of"),
    ("x + y mod 3 = 1", 1, "two ways"),
    ("x = 1 mod 0", 1, "positive"),
    ("x >= 0 x <= 3", 1, "comma missing"),
    ("0 <= x <= \u221e", 1, "infinity"),
    ("0 <= x <= 1_000", 1, "underscores"),
    ("5e+6f <= 30", 1, "two ways"),
    ("variables x\nx <= y", 2, "'y' is not among"),
]

PAST_LIMITS = [
    "1000000000 3\n1 1 1",
    "1 1000000000\n1 1 1",
    "900000 2000\n1 1 1",
    "begin\n1000000000 3 integer\n1 1 1",
    "begin\n***** 1000000000 integer\n1 1 1",
    "amb_space 1000000000 nonnegative",
    "amb_space 3 cone 1000000000 sparse",
    "amb_space 3 cone transpose 1000000000",
    "amb_space 3 constraints 1000000000 symbolic",
    "1000000000 3\n1 1 1\ncone",
    "2 2\n1e1000000000 1\n1 1",
    "2 2\n1 1\n1 " + "7" * (DIGITS + 1),
    "1 200\n" + " ".join(f"1/{10**600 + k}" for k in range(200)),
    "x <= 9^9^9^9",
    "x <= (10^9000)^9000",
    "x <= 1" + " * 10^9000" * 20,
    "(" * 100_000 + "x",
    "x <= " + "2^" * 100_000,
    "{ " + "[" * 100_000,
    "{ [x] : " + "exists e : " * 100_000,
    "+".join(f"|x{k}|" for k in range(40)) + " <= 1",
    "+".join(f"x{k}" for k in range(limits.DIMENSION + 1)) + " <= 1",
    "begin\n***** 2 integer\n" + "1 1\n" * (limits.ROWS + 1) + "end",
    "ROWS\n" + " N a\n" * (limits.ROWS + 1) + "COLUMNS\nENDATA",
    "amb_space auto cone [" + "[1]" * (limits.ROWS + 1) + "]",
    "x<1\n" * (limits.ROWS + 1),
    "min\nst\n x <= 1e99999999\nend",
    MPS.format(" y r 1e99999999"),
]


@pytest.mark.parametrize(("text", "line", "cause"), REFUSED)
def test_refusal(text, line, cause, tmp_path):
    path = tmp_path / "input"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    with pytest.raises(InputError, match=cause) as caught:
        read(path)
    assert (caught.value.source, caught.value.line) == (str(path), line)


@pytest.mark.parametrize("number", range(len(PAST_LIMITS)))
def test_refusal_past_a_limit_takes_little_memory(number):
    text = PAST_LIMITS[number]
    tracemalloc.start()
    try:
        with pytest.raises(LimitError, match="limit of"):
            parse(text)
        assert tracemalloc.get_traced_memory()[1] < 10_000_000 + 4 * len(text)
    finally:
        tracemalloc.stop()


def test_large_and_damaged_files(tmp_path):
    path = tmp_path / "input"
    with path.open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(LimitError, match="MiB"):
        read(path)
    with pytest.raises(LimitError, match="MiB"):
        parse(gzip.compress(bytes(2**20)) * 1000)
    with pytest.raises(InputError, match="damaged"):
        parse(gzip.compress(b"0 <= x <= 3")[:-6])
    for unreadable in (tmp_path, tmp_path / "missing", "nul\0"):
        with pytest.raises(InputError, match="cannot read"):
            read(unreadable)


def test_the_deepest_nesting_allowed_is_read():
    depth = NESTING - 1
    assert parse("x <= " + "floor(" * depth + "7/2" + ")" * depth).inequalities == ((3, -1),)


def test_sympy_relations_that_are_refused():
    from sympy import Ne, Or, sqrt, symbols

    x, y = symbols("x y")
    for relation in (x == 1, x * y <= 1, x <= sqrt(2), x <= 0.1, Ne(x, 1), Or(x < 0, y < 0), x, "x <= 1"):
        with pytest.raises(InputError):
            Polyhedron.from_relations([relation])


@pytest.mark.parametrize("name", COUNTED)
def test_damaged_samples_end_in_a_polyhedron_or_in_one_line(name):
    rng = random.Random(name)
    for text, _ in COUNTED[name] * 20:
        start, other = rng.randrange(len(text)), rng.randrange(len(text))
        damaged = text[:start] + text[other : other + rng.randint(0, 3)] + text[start + rng.randint(0, 4) :]
        try:
            assert isinstance(Polyhedron.parse(damaged, rng.choice([name, None])), Polyhedron)
        except InputError as error:
            assert str(error).isprintable()
