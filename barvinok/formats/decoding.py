"""From a file's bytes to text whose only blanks are spaces and line feeds, and whose signs are ASCII."""

import codecs
import os
import sys

from barvinok.formats import limits
from barvinok.syntax.numerals import DIGITS, check_digits
from cones.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)

_OTHER_FILES = {
    b"PK\x03\x04": "a zip archive or an office document",
    b"\xfd7zXZ\x00": "compressed by xz",
    **{b"BZh%d1AY" % level: "compressed by bzip2" for level in range(1, 10)},
    b"\x28\xb5\x2f\xfd": "compressed by zstd",
    b"7z\xbc\xaf\x27\x1c": "a 7z archive",
    b"\xd0\xcf\x11\xe0": "an office document",
    b"MATLAB 5.0 MAT-file": "a MATLAB .mat file",
    b"MATLAB 7.3 MAT-file": "a MATLAB .mat file",
    b"\x89HDF\r\n": "in the format HDF5",
    b"\x93NUMPY": "a NumPy array",
    **{b"\x80%c" % protocol: "a Python pickle" for protocol in range(2, 6)},
    b"x\x9c": "compressed by zlib, as Sage's saved objects are",
    b"ply\nformat binary": "a mesh in the PLY format",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "a rich-text document",
}

_ASCII_SPELLINGS = {
    " ": "\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000",
    "\n": "\x85\u2028\u2029",
    "": "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060",
    "-": "\u2010\u2011\u2012\u2013\u2014\u2212\ufe63\uff0d",
    "<=": "\u2264\u2266\u2a7d",
    ">=": "\u2265\u2267\u2a7e",
    "=": "\u2261",
    "!=": "\u2260\u2262",
    "*": "\xb7\xd7\u2217\u22c5",
    "/": "\u2044\u2215",
    "'": "\u2018\u2019\u2032",
    "->": "\u2192",
    " and ": "\u2227",
    " or ": "\u2228",
    " not ": "\xac",
    " implies ": "\u21d2\u27f9",
    " exists ": "\u2203",
    " forall ": "\u2200",
    "inf": "\u221e",
    **{str(digit): chr(0x2080 + digit) for digit in range(10)},  # subscripts
}


def load(path: str) -> str:
    """The tidy text of a file, or of standard input if `path` is `-`."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed")
            data = getattr(sys.stdin, "buffer", sys.stdin).read(limits.FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                limits.check_size(size := os.fstat(file.fileno()).st_size)
                # Asking for more than there is takes that much memory. Only a pipe holds more than its size.
                if len(data := file.read(size + 1)) > size:
                    data += file.read(limits.FILE_BYTES - size)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', None) or error}") from None
    return tidy(data) if isinstance(data, str) else decode(data)


def shown_path(path: str) -> str:
    """The file's name in a message."""
    return "<stdin>" if path == "-" else path if path.isprintable() else repr(path)


def decode(data: bytes) -> str:
    limits.check_size(len(data))
    if data.startswith(b"\x1f\x8b"):
        data = _gunzip(data)
    for start, kind in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(f"the file is {kind}; give it as plain text, or compressed by gzip", line=1)
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        raise InputError("the file is a tar archive; unpack it first", line=1)
    if encoding := wide_encoding(data):
        try:
            return tidy(data.decode(encoding))
        except UnicodeDecodeError:
            raise InputError("this is not a text file, or its UTF-16 or UTF-32 is damaged", line=1) from None
    try:
        return tidy(data.decode())
    except UnicodeDecodeError:
        # Bytes that are not UTF-8 are taken as Windows-1252. Outside comments and names only its dashes,
        # products and non-breaking space mean anything, and the other Windows code pages mostly share those.
        windows = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        return tidy(data.decode(errors="surrogateescape").translate(windows))


def tidy(text: str) -> str:
    limits.check_size(len(text))
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    for blank in "\t\v\f\x1c\x1d\x1e\x1f":
        text = text.replace(blank, " ")
    if not text.isascii():
        for spelling, signs in _ASCII_SPELLINGS.items():
            for sign in signs:
                text = text.replace(sign, spelling)
    if "\0" in text:
        raise InputError(
            "this is not a text file: it holds a NUL byte", line=_line_at(text, text.index("\0"))
        )
    _check_digit_runs(text)
    return text


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _check_digit_runs(text: str) -> None:
    # A run of more than DIGITS digits covers a multiple of DIGITS, so only those places need a look.
    for middle in range(DIGITS, len(text), DIGITS):
        if text[middle].isdigit():
            sides = text[middle : middle + DIGITS + 1], text[middle - DIGITS : middle][::-1]
            digits = sum(len(side) - len(side.lstrip("0123456789")) for side in sides)
            if digits > DIGITS:
                check_digits(digits, _line_at(text, middle))


def wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each ASCII character.
    start = data[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if 4 * max(even, odd) > len(start) and 8 * min(even, odd) < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _gunzip(data: bytes) -> bytes:
    import gzip
    import io
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            # A first pass that keeps nothing finds the size.
            limits.check_size(file.seek(limits.FILE_BYTES + 1))
            file.rewind()
            return file.read()
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is damaged: {error}") from None
