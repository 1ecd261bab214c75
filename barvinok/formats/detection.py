"""Tells a file's format from its content. The first rule that matches wins."""

import re

from barvinok.formats import limits
from barvinok.formats.comments import BLOCK, HASH, without_comments
from barvinok.formats.words import Words, header_position
from cones.integers import from_decimal

# `m c` and numbers, with no keyword to say whose they are.
BARE_MATRIX = "bare matrix"

NORMALIZ_START = r"(?im)^ *+amb_space\b"
CDD_START = r"(?im)^ *+begin *+$|^(?! *+[*#%]).*?\bbegin[ \n]++(?:[0-9]++|\*++) ++[0-9]++ ++[a-z]"
_MPS_START = r"(?m)^ *+rows *+\n(?:[ \n]|[*#].*+)*+(?:[nlge] |columns)"
LP_OBJECTIVE = r"(?:max|min)(?:imi[sz]e|imum)?"
LP_CONSTRAINTS = r"subject ++to|such ++that|s\.t\.|st\.?"
# How solvers open their files. The names further down may look like any other format's keywords.
_SOLVER_START = (
    rf"(?:[ \n]|[\\*].*+)*+(?:(?P<lp>{LP_OBJECTIVE} *+\n(?:.*+\n)*? *+(?:{LP_CONSTRAINTS}) *+\n)"
    r"|(?P<mps>name\b.*+\n(?:objsense\s++\w++ *+\n)?rows *+\n *+[nlge] ))"
)
# What PALP writes after the numbers that open an entry: counts of points and vertices, or the matrix's meaning.
PALP_LABEL = r"m:[0-9]++ ++[0-9]++ ++[nf]:[0-9]|(?:normal form of )?(?:vertices|points|equations) of p\b"
_PALP_START = (
    rf"(?m)^ *+(?:[0-9]++ ++){{2,}}+(?:[0-9]++=d ++)?(?:/z[0-9: ]++)*+(?:{PALP_LABEL})|^ *+class\.x -di "
)
# A set, perhaps after iscc's `S :=`, `card` or `sum`. In plain constraints, sum{1} is a name.
ISL_START = (
    r"(?m)^ *+(?:\w++ *+:=[ \n]*+)?+(?:(?:print ++)?+(?:card|sum)(?!\{[0-9,]++\})[ \n(]*+)?+"
    r"(?=\{|\[[^][]*+\][ \n]*+->)"
)
SMTLIB_START = (
    r"^ *+\( *+(?:(?:set-(?:logic|info|option)|(?:declare|define)-[a-z]++)[ \n]"
    r"|assert[ \n]*+(?:\(|true|false))"
)
_SMTLIB_WORDS = "set-", "declare-", "define-", "assert"
PORTA_START = r"(?im)^ *+dim *+= *+([0-9]++) *+$"
_PORTA_SECTION = r"(?m)^ *+(?:(?:inequalities|conv|cone)[_ ]section|(?:lower|upper)_bounds) *+$"
JSON_START = r'(?m:^ *+(?:\[[ \n]*+)?\{[ \n]*+")'
XML_START = r"(?im:^ *+<(?:\?xml|\?pm |!doctype|(?:object|data)[ \n]))"
POLYMAKE_HEADER = r"(?im)^ *+_(application|type|version) ++[^ \n=<>][^\n=]*+$"
_POLYMAKE_NAMES = "points|vertices|inequalities|facets|equations"
# A name, a line of numbers, and the line after that.
_POLYMAKE_SECTION = (
    rf"(?m)^ *+({_POLYMAKE_NAMES}) *+\n"
    r"[ \n]*+([-+.0-9(].*+)[ \n]*+(.*+)"
)

# Where the content starts, in the formats in which it is not a matrix. The text above it is a title.
_STARTS = {
    "cdd": CDD_START,
    "normaliz": NORMALIZ_START,
    "porta": PORTA_START,
    "polymake": rf"(?m)^ *+(?:[{{<_]|\w{{0,9}}(?:{_POLYMAKE_NAMES}|rays|hull|lineality(?:_space)?) *+$)",
    "isl": ISL_START,
    "smtlib": "(?m)" + SMTLIB_START,
    "lp": rf"(?m)^ *+{LP_OBJECTIVE}\b",
    "mps": r"(?m)^ *+rows *+$",
    "plain": r"(?m)^.*[<=>+]",
}

# Every format shows itself within this many characters, so a large file's refusal need not wait for a search.
_OPENING = 1 << 19


def opening_of(text: str) -> str:
    """The start of a text, in lower case."""
    # The added end closes a comment that the cut has opened.
    return text.lower() if len(text) <= _OPENING else text[:_OPENING].lower() + "\n#*/"


def title_lines(opening: str, format: str) -> int:
    """How many lines the format's reader skips before the content, or 0 if those are blank."""
    if format in _STARTS:
        body = _uncommented(opening)
        match = re.search(_STARTS[format], body)
        start = match.start() if match else header_position(body) if format == "normaliz" else 0
    else:
        start = header_position(body := without_comments(opening))
    return body.count("\n", 0, start) if start and not body[:start].isspace() else 0


def detect(text: str) -> str:
    opening = opening_of(text)
    if ("min" in opening or "max" in opening or "rows" in opening) and (
        own := re.match(_SOLVER_START, opening)
    ):
        return own.lastgroup or ""
    # These come first, because their files may hold free text.
    if (
        "(" in opening
        and any(map(opening.__contains__, _SMTLIB_WORDS))
        and _shows(_STARTS["smtlib"], opening)
    ):
        return "smtlib"
    if ('"' in opening and _shows(JSON_START, opening)) or ("<" in opening and _shows(XML_START, opening)):
        return "polymake"
    if "dim" in opening and _shows(PORTA_START, opening) and _shows(_PORTA_SECTION, opening):
        return "porta"
    if "_" in opening and _shows(POLYMAKE_HEADER, opening):
        return "polymake"
    if "amb_space" in opening and re.search(NORMALIZ_START, without_comments(opening, BLOCK)):
        return "normaliz"
    if "begin" in opening and re.search(CDD_START, opening):
        return "cdd"
    if "rows" in opening and re.search(_MPS_START, opening):
        return "mps"
    if has_palp_sign(opening):
        return "palp"
    may_be_lp = "min" in opening or "max" in opening
    if may_be_lp and any(sign in opening for sign in "<=>") and _is_lp(opening):
        return "lp"
    body = without_comments(opening)
    if any(name in body for name in ("points", "ices", "equa", "facets")) and _is_polymake(text, body):
        return "polymake"
    if (start := header_position(body)) is not None:
        header = Words(body, start)
        rows, columns = (
            word if word.isascii() and word.isdigit() else "0" for word in (header.take(), header.take())
        )
        limits.check_shape(from_decimal(rows), from_decimal(columns) - 2, header.line)
        return _matrix_format(body if len(text) <= _OPENING else without_comments(text.lower()), start)
    if may_be_lp and _is_lp(opening):
        return "lp"
    return "isl" if re.search(ISL_START, opening) else "plain"


def has_palp_sign(opening: str) -> bool:
    return any(sign in opening for sign in ("m:", " of p", "class.x")) and _shows(_PALP_START, opening)


def _shows(pattern: str, opening: str) -> bool:
    """Whether the pattern matches outside the comments."""
    return bool(re.search(pattern, opening) and re.search(pattern, _uncommented(opening)))


def _uncommented(opening: str) -> str:
    """Without the comments that all formats allow. One that is never closed is for the reader to refuse."""
    return without_comments(opening + "\n#*/", BLOCK, HASH)


def _is_polymake(text: str, body: str) -> bool:
    """Whether a name such as POINTS heads a section of rows, and is not the title of a matrix with a header."""
    section = re.search(_POLYMAKE_SECTION, body)
    if section is None:
        return False
    first, second = section[2].split(), section[3].split()
    has_capitals = re.search(rf"(?m)^ *+{section[1].upper()} *+(?:#|$)", text[:_OPENING]) is not None
    numbers_above = re.search(r"(?m)^ *+[-+]?[0-9][-+/0-9 ]*+$", body[: section.start()])
    # In Normaliz's old files a name follows its rows, and the first rows follow no name.
    if numbers_above and not (
        has_capitals and re.search(r"(?m)^ *+\w++ *+\n", body[: numbers_above.start()])
    ):
        return False
    is_shorter = len(first) == 2 < len(second) and not second[0][0].isalpha() and "(" not in section[3]
    if first[0][0] == "(":  # a sparse row
        return True
    if len(first) == 1 or is_shorter:
        return False
    numbers = re.split("[a-z]", body[section.start(2) :], maxsplit=1)[0].split()
    is_header = all(word.isascii() and word.isdigit() and len(word) < 9 for word in first[:2])
    is_announced = is_header and len(numbers) == 2 + int(first[0]) * int(first[1])
    return not is_announced or (has_capitals and not re.search("linearity|nonnegative", body))


def _is_lp(opening: str) -> bool:
    objective = re.search(rf"(?m)^ *+{LP_OBJECTIVE}(?![^ \n:\\])", opening)
    if objective is None:
        return False
    heading = (
        rf"(?m)(?:^ *+(?:{LP_CONSTRAINTS}|bounds?|generals?|binary|binaries|end)|subject to)(?![^ \n:\\])"
    )
    return re.compile(heading).search(opening, objective.end()) is not None


def _matrix_format(body: str, start: int) -> str:
    word = re.compile(r"[ \n]([a-z]\w*+)").search(body, start)
    if word is None:
        return BARE_MATRIX
    if word[1] in ("linearity", "nonnegative"):
        return "latte"
    from barvinok.formats.normaliz_types import is_type_name

    return "normaliz" if is_type_name(word[1]) else BARE_MATRIX
