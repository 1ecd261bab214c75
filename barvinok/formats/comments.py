"""Comments are replaced by blanks before a text is parsed. Lines keep their numbers."""

import re

from cones.errors import InputError

# Each kind of comment: a text without which there is none, and its pattern.
BLOCK = "/*", r"/\*(?s:.*?)(?:\*/|\Z)"
HASH = "#", "#.*"
PERCENT = "%", "%.*"
SLASHES = "//", "//.*"
STAR_LINE = "*", r"^ *+\*.*"

# The formats that are only numbers and keywords have no other use for any of these signs.
ALL_KINDS = BLOCK, HASH, PERCENT, SLASHES, STAR_LINE


def without_comments(text: str, *kinds: tuple[str, str]) -> str:
    def blank(match: re.Match[str]) -> str:
        if match[0].startswith("/*") and not match[0].endswith("*/", 2):
            raise InputError("this /* comment is never closed", line=text.count("\n", 0, match.start()) + 1)
        return " " + "\n" * match[0].count("\n")

    patterns = [pattern for mark, pattern in kinds or ALL_KINDS if mark in text]
    return re.sub("(?m)" + "|".join(patterns), blank, text) if patterns else text
