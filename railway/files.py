"""Read files as people save them."""

import codecs
import contextlib
import os
import re
import unicodedata
from pathlib import Path
from typing import TypeAlias

from railway import code_pages
from railway.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

MEGABYTE = 1 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text never has these: an accented letter as UTF-8 writes it, or four accented letters in a row.
_UTF8_LETTER = re.compile(rb"[\xc3\xc5][\x80-\x9f\xa1-\xbf]")
_FOREIGN_WORD = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}")
_ODD_BLANKS = {"\u00a0": " ", "\u2007": " ", "\u202f": " ", "\u200b": "", "\ufeff": ""}


def read_bytes(path: PathLike, limit: int) -> bytes:
    """The content of a file of at most `limit` bytes."""
    try:
        with Path(path).open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limit
            content = b"" if too_large else file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. Check the path.") from None
    if too_large or len(content) > limit:
        raise InputError(f"{path}: larger than the limit of {limit // MEGABYTE} MB. Is it the right file?")
    return content


def read_text(path: PathLike, limit: int) -> str:
    return decode(read_bytes(path, limit), path)


def decode(content: bytes, source: object) -> str:
    """Unicode or a Western code page, with plain blanks, `\\n` line ends and composed accents."""
    text = _decoded(content, source)
    if (nul := text.find("\0")) >= 0:
        problem = "it holds a NUL character, so this is not a text file, or a damaged one."
        raise InputError.at(source, f"line {text.count(chr(10), 0, nul) + 1}", problem)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    for odd, plain in _ODD_BLANKS.items():
        text = text.replace(odd, plain)
    return unicodedata.normalize("NFC", text)


def _decoded(content: bytes, source: object) -> str:
    encoding = _unicode_encoding(content)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
    if encoding != "utf-8":
        problem = f"it is not valid {encoding.upper().removesuffix('-SIG')}, as the file began"
    elif _UTF8_LETTER.search(content):
        problem = "it is not UTF-8, as other lines are: the file could be UTF-8 or Windows-1252"
    elif _FOREIGN_WORD.search(content):
        problem = "it is not UTF-8, and could be Windows-1252 or the code page of another alphabet"
    elif len(readings := code_pages.likely_readings(content)) > 1:
        both = " or ".join(f"'{word}' in {code_pages.NAMES[page]}" for page, word in readings.items())
        problem = f"it is not UTF-8, and a word could be {both}"
    else:
        with contextlib.suppress(UnicodeDecodeError):
            return content.decode(*readings)
        problem = "it is not text in UTF-8, UTF-16 or Windows-1252"
    raise InputError.at(source, f"line {line}", f"{problem}. Save it as UTF-8 text.")


def _unicode_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:200]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if 4 * max(even, odd) > len(head):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def fold(text: str) -> str:
    """A heading or keyword without letter case, accents or padding, for comparing."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())
