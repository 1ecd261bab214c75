"""How large an input may be. Each limit is far above real use, and is checked before memory is taken.

The limits on a number are in `barvinok.syntax.numerals`, and that on brackets is in `barvinok.syntax.parser`.
"""

from cones.errors import LimitError

FILE_BYTES = 16 * 2**20  # before and after gzip
ROWS = 1_000_000
DIMENSION = 3_000
ENTRIES = 20_000_000  # rows times columns: the matrices are dense, however sparse the file
EXPANSION = 4_096  # the rows that one constraint with min, max or absolute values becomes
# The comparisons and connectives of a set that is not convex, once all that was named or shared is written out.
CLAUSES = 100_000
# How deep those are nested. Whoever walks through them takes several of Python's 1,000 frames for each level.
CLAUSE_DEPTH = 100
# The terms of SMT-LIB that are read again, for a call of a function or for a further check-sat: a second or two.
REPEATED_TERMS = 300_000


def check_size(size: int) -> None:
    if size > FILE_BYTES:
        raise LimitError(f"the input is larger than the limit of {FILE_BYTES // 2**20} MiB")


def check_shape(rows: int, dimension: int, line: int | None = None) -> None:
    if rows > ROWS:
        raise LimitError(f"more rows than the limit of {ROWS:,}", line=line)
    if dimension > DIMENSION:
        raise LimitError(f"more coordinates than the limit of {DIMENSION:,}", line=line)
    if rows * dimension > ENTRIES:
        cause = f"{rows:,} rows of {dimension:,} coordinates are more than the limit of {ENTRIES:,} entries"
        raise LimitError(cause, line=line)


def check_clauses(count: int, depth: int = 0) -> None:
    if count > CLAUSES:
        raise LimitError(f"written out, the condition has more parts than the limit of {CLAUSES:,}")
    if depth > CLAUSE_DEPTH:
        raise LimitError(f"the condition is nested deeper than the limit of {CLAUSE_DEPTH}")


def check_repeated_terms(count: int) -> None:
    if count > REPEATED_TERMS:
        raise LimitError(
            f"calls of functions and check-sat repeat more terms than the limit of {REPEATED_TERMS:,}"
        )


def check_expansion(rows: int) -> None:
    if rows > EXPANSION:
        raise LimitError(
            f"min, max and absolute values make more rows of one than the limit of {EXPANSION:,}"
        )
