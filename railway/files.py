"""Read files as people save them."""

import codecs
import os
import unicodedata
from pathlib import Path
from typing import TypeAlias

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
    """UTF-8, UTF-16, UTF-32 or Windows-1252, with plain blanks, `\\n` line ends and composed accents."""
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" in text:
            break
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
        for odd, plain in _ODD_BLANKS.items():
            text = text.replace(odd, plain)
        return unicodedata.normalize("NFC", text)
    raise InputError(f"{source}: not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8 text.")


def _encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    head = content[:200]
    if b"\0" in head:
        return ("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be",)
    return ("utf-8", "cp1252")


def fold(text: str) -> str:
    """A heading or keyword without letter case, accents or padding, for comparing."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())
