"""Formats that are recognised but not read, so that a refusal can name them. The patterns are in lower case."""

import re

from barvinok.formats.comments import BLOCK, HASH, without_comments
from cones.errors import InputError

_AS_LP = "export it as an LP or MPS file"
_AS_MATRIX = "write its points as a PALP matrix, and give the format palp"
_AS_FILE = "have it write the inequalities or the vertices to a file"

_OPB = "a pseudo-Boolean problem in the OPB format", _AS_LP
_QHULL = "a file of Qhull", _AS_MATRIX

# A reader might take these for its own, so they are looked for first, and no file that is read may match one.
# Each has a text without which there is no match, its pattern, its name, and what to do.
_CERTAIN = (
    (
        "off",
        r"\A[ \n]*+[cn4]{0,3}off[ \n]++[0-9]++ ++[0-9]++ ++[0-9]++ *+$",
        "a mesh in the OFF format",
        _AS_MATRIX,
    ),
    ("ply", r"\Aply *+\nformat ", "a mesh in the PLY format", _AS_MATRIX),
    ("p ", r"^p ++w?cnf ++[0-9]++ ++[0-9]", "a formula in the DIMACS CNF format", _AS_LP),
    ("p ", r"^p ++(?:edges?|col|sp|min|max) ++[0-9]++ ++[0-9]++ *+$", "a graph in the DIMACS format", _AS_LP),
    ("rbox", r"\A *+[0-9]++ ++rbox\b", *_QHULL),
    (
        "embedding",
        r"\A(?>(?s:.*?)^embedding dimension = [0-9])[^*]*+\*{30}",
        "Normaliz's output",
        "give its .in file",
    ),
    ("min", r"^ *+min: *+(?:[-+][0-9]++ ++(?:~?x[0-9]++ *+)++)++;", *_OPB),
    (
        ";",
        r"\A[ \n]*+(?:max|min)(?:imi[sz]e)?:[^<>=;]*+;",
        "a model in lp_solve's LP format",
        "export it as MPS",
    ),
)
# These marks stand in what would be a comment.
_CERTAIN_IN_COMMENTS = (
    ("#variable=", r"\A\* ++#variable=", *_OPB),
    ("%%matrixmarket", r"\A%%matrixmarket ", "a matrix in the Matrix Market format", "write it as LattE's"),
    ("# type: ", r"^# name: .*+\n# type: ", "a file of Octave's variables", "write the matrix as LattE's"),
)

# These are looked for only when a file has been refused anyway. The first that matches wins.
_LIKELY = (
    (
        r"^ *+(?:\w++ *+:= *+)?+(?:card[ (]++)?+(?!card\b|sum\b)[a-z_]++[ (]++(?:\[[^][\n]*+\] *+-> *+)?+\{ *+\w*+\[",
        "a script of iscc with an operator other than card and sum",
        "have iscc print the set",
    ),
    (r"^ *+solve\b[^;\n]*\busing\b|^ *+\w++(?:\([^)\n]*+\))? *+\.\.[^;.]*=[leg]=", "a GAMS model", _AS_LP),
    (r"^ *+subto \w++ *+:", "a ZIMPL model", _AS_LP),
    (
        r"^ *+(?:solve\b[^;\n]*\bsatisfy|var [^:;\n]*(?:\.\.|int|bool)[^:;\n]*+:)",
        "a MiniZinc or FlatZinc model",
        _AS_LP,
    ),
    (
        r"^ *+(?:(?:var|param) ++\w++[^;\n]*+;|(?:s\.t\.|subject to) ++\w++ *+[:{][^;\n]*+;)",
        "an AMPL or GMPL model",
        _AS_LP,
    ),
    (r"\Ag[0-9]++ [0-9 ]++# problem ", "a model in AMPL's .nl format", _AS_LP),
    (r"^ *+(?:int|bin|sec|free) ++[a-z][\w, ]*+;", "a model in lp_solve's LP format", "export it as MPS"),
    (r"\A *+solid\b.*+\n *+facet normal ", "a mesh in the STL format", _AS_MATRIX),
    (r"^v(?: ++[-+.0-9e]++){3} *+\nv ", "a mesh in the OBJ format", _AS_MATRIX),
    (r"^(?:convex hull|halfspace intersection) (?:of|by) .*-d:$", *_QHULL),
    (r"\A *+[2-9] *+\n *+[0-9]++ ++[0-9]++ ++[0-9]++ *+\n", *_QHULL),
    (
        r"^ *+(?:names|maps|(?:reduced )?(?:inequalities|vertices)):\s*\n|^index *+$",
        "a file of PANDA",
        _AS_FILE,
    ),
    (
        r"\A[ \n]*+(?:(?:q|z/[0-9]++z)\[[\w, ]*+\][ \n]*+\{|\{[-+*^\w \n]++,[-+*^\w, \n]*+\})",
        "a file of Gfan",
        _AS_FILE,
    ),
    (r"\bnew ++(?:polytope|cone)\b|^ *+use application\b", "a polymake script", "have it save the polytope"),
    (r"^ *+using ++(?:oscar|polyhedra|polymake|jump)\b", "a Julia script", _AS_FILE),
    (r"^ *+(?:needspackage|loadpackage) ++\"|\bmatrix *+\{ *+\{", "a Macaulay2 script", _AS_FILE),
    (r"^ *+loadpackage *+\(", "a GAP script", _AS_FILE),
    (r"^ *+(?:lib ++\"\w++\.lib\"|(?:ring|intmat) ++\w++[^=\n]*+=)", "a Singular script", _AS_FILE),
    (r":= *+poly(?:tope|hedron)\w*+ *+\(", "a Magma script", _AS_FILE),
    (
        r"^ *+(?:import \w|from [\w.]++ import )|\b(?:polyhedron|latticepolytope)\(|\bpolytopes\.\w",
        "a Sage or Python script",
        _AS_FILE,
    ),
    (
        r"\A[ \n]*+\[[ \n]*+\[[-0-9/, \n]++\]",
        "a list of rows in brackets, such as TOPCOM's",
        "write it as LattE's",
    ),
    (r"\A *+\\documentclass\b", "a LaTeX document", "write plain constraints"),
)


def refuse_certain(opening: str, path: str) -> None:
    # Without its first line, an OPB file would pass for plain constraints on variables without bounds.
    if path.lower().removesuffix(".gz").endswith(".opb"):
        raise _refusal(*_OPB, None)
    for signatures, comments in ((_CERTAIN_IN_COMMENTS, ()), (_CERTAIN, (BLOCK, HASH, ("//", "^ *+//.*")))):
        if candidates := [signature for signature in signatures if signature[0] in opening]:
            body = without_comments(opening + "\n#*/", *comments) if comments else opening
            for _, pattern, name, advice in candidates:
                if match := re.search(pattern, body, re.MULTILINE):
                    raise _refusal(name, advice, match)


def refuse_likely(opening: str) -> None:
    # No mark needs more of a line than this, and a search of the rest could take long.
    body = "\n".join(line[:200] for line in opening[:20_000].split("\n"))
    for pattern, name, advice in _LIKELY:
        if match := re.search(pattern, body, re.MULTILINE):
            raise _refusal(name, advice, match) from None


def refuse_qhull_points(text: str) -> None:
    """Qhull has the dimension on one line, the number of points on the next, and then a point on each line.

    Those are as many numbers as a LattE file with that header has, which would have other rows.
    """
    if header := re.match(r"[ \n]*+([0-9]{1,4}) *+\n *+([0-9]{1,7}) *+\n", text):
        lines = text[header.end() :].strip().split("\n")
        size, count = int(header[1]), int(header[2])
        if 1 < size != count == len(lines) and all(len(line.split()) == size for line in lines):
            raise _refusal(*_QHULL, header)


def _refusal(name: str, advice: str, match: re.Match[str] | None) -> InputError:
    line = 1 if match is None else match.string.count("\n", 0, match.end() - len(match[0].lstrip())) + 1
    return InputError(f"this is {name}, which is not read; {advice}", line=line)
