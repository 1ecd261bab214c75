"""Tells a file's format from its content. The first rule that matches wins."""

import re

from barvinok.formats.words import blanked, header_position, without_comments

# `m c` and numbers, with no keyword to say whose they are.
BARE_MATRIX = "bare matrix"

NORMALIZ_START = r"(?im)^ *+amb_space\b"
CDD_START = r"(?im)^ *+begin *+$|^(?! *+[*#%]).*?\bbegin[ \n]++(?:[0-9]++|\*++) ++[0-9]++ ++[a-z]"
LP_OBJECTIVE = r"(?:max|min)(?:imi[sz]e|imum)?"
LP_CONSTRAINTS = r"subject ++to|such ++that|s\.t\.|st\.?"
ISL_START = r"(?m)^ *+(?:\w++ *+:= *+)?+(?=\{|\[[^][]*+\][ \n]*+->)"


def detect(text: str) -> str:
    lowered = text.lower()
    if "amb_space" in lowered and re.search(NORMALIZ_START, blanked(r"(?s)/\*.*?(?:\*/|\Z)", text)):
        return "normaliz"
    if "begin" in lowered and re.search(CDD_START, text):
        return "cdd"
    if "columns" in lowered and all(
        re.search(f"(?m)^ *+{word} *+$", lowered) for word in ("rows", "columns")
    ):
        return "mps"
    if any(sign in text for sign in "<=>") and _is_lp(lowered):
        return "lp"
    body = without_comments(lowered)
    if (start := header_position(body)) is not None:
        return _matrix_format(body, start)
    if _is_lp(lowered):
        return "lp"
    return "isl" if re.search(ISL_START, text) else "plain"


def _is_lp(lowered: str) -> bool:
    objective = re.search(rf"(?m)^ *+{LP_OBJECTIVE}(?![^ \n:\\])", lowered)
    if objective is None:
        return False
    heading = (
        rf"(?m)(?:^ *+(?:{LP_CONSTRAINTS}|bounds?|generals?|binary|binaries|end)|subject to)(?![^ \n:\\])"
    )
    return re.compile(heading).search(lowered, objective.end()) is not None


def _matrix_format(body: str, start: int) -> str:
    word = re.compile(r"[ \n]([a-z]\w*+)").search(body, start)
    if word is None:
        return BARE_MATRIX
    if word[1] in ("linearity", "nonnegative"):
        return "latte"
    from barvinok.formats.normaliz_types import is_type_name

    return "normaliz" if is_type_name(word[1]) else BARE_MATRIX
