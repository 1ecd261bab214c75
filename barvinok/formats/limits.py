"""How large an input may be. Each limit is far above real use, and is checked before memory is taken."""

from cones.errors import LimitError

FILE_BYTES = 16 * 2**20  # before and after gzip
ROWS = 1_000_000
DIMENSION = 3_000
ENTRIES = 20_000_000  # rows times columns: the matrices are dense, however sparse the file
DIGITS = 100_000  # of a number, whether written out or computed, and of a row's common denominator
EXPONENT = 10_000  # in 1e100 and in 10^100
NESTING = 100  # brackets within brackets
EXPANSION = 4_096  # the rows that one constraint with min, max or absolute values becomes

_BITS = DIGITS * 3322 // 1000 + 1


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


def check_digits(digits: int, line: int | None = None) -> None:
    if digits > DIGITS:
        raise LimitError(f"a number has more digits than the limit of {DIGITS:,}", line=line)


def check_bits(bits: int, line: int | None = None) -> None:
    if bits > _BITS:
        check_digits(DIGITS + 1, line)


def check_exponent(exponent: int, line: int | None = None) -> None:
    if abs(exponent) > EXPONENT:
        raise LimitError(f"an exponent is larger than the limit of {EXPONENT:,}", line=line)


def check_nesting(depth: int, line: int | None = None) -> None:
    if depth > NESTING:
        raise LimitError(f"brackets are nested deeper than the limit of {NESTING}", line=line)


def check_expansion(rows: int) -> None:
    if rows > EXPANSION:
        raise LimitError(
            f"min, max and absolute values make more rows of one than the limit of {EXPANSION:,}"
        )
