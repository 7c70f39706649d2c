"""Turn a file's bytes into text. chardet tells the encoding, unless the user has."""

import re
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from railway.errors import InputError

# With every encoding to choose from, short Western text is often taken for something else.
_ENCODINGS = (
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
    "cp1252",
    "mac-roman",
    "cp850",
)
_ODD_BLANKS = {"\u00a0": " ", "\u2007": " ", "\u202f": " ", "\u200b": "", "\ufeff": ""}
_ACCENTED_WORD = re.compile(r"\w{0,30}[^\x00-\x7f]\w{0,30}")


class _Reading(NamedTuple):
    encoding: str | None
    notes: list[str]


_READING: ContextVar[_Reading | None] = ContextVar("reading", default=None)


@contextmanager
def reading_text(encoding: str | None = None) -> Iterator[list[str]]:
    """Read all text files in this encoding. With none, gather the notes on those that are not Unicode.

    Outside of it, such a note is a `UnicodeWarning`.
    """
    try:
        b"".decode(encoding or "utf-8")
        "".encode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"--encoding: there is no encoding '{encoding}'. Give one such as cp1252.") from None
    token = _READING.set(reading := _Reading(encoding, []))
    try:
        yield reading.notes
    except InputError as error:
        # A misread name may be the cause.
        error.args = (" ".join([str(error), *reading.notes]),)
        raise
    finally:
        _READING.reset(token)


def decode(content: bytes, source: object, encoding: str | None = None) -> str:
    """With plain blanks, `\\n` line ends and composed accents."""
    content = content.removesuffix(b"\x1a")
    text = _decoded(content, source, encoding or encoding_of(content))
    if (nul := text.find("\0")) >= 0:
        problem = "it holds a NUL character, so this is not a text file, or a damaged one."
        raise InputError.at(source, f"line {text.count(chr(10), 0, nul) + 1}", problem)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    for odd, plain in _ODD_BLANKS.items():
        text = text.replace(odd, plain)
    return unicodedata.normalize("NFC", text)


def encoding_of(content: bytes) -> str:
    import chardet

    if (reading := _READING.get()) and reading.encoding:
        return reading.encoding
    return (
        chardet.detect(content, include_encodings=_ENCODINGS, max_bytes=len(content) + 1)["encoding"]
        or "utf-8"
    )


def _decoded(content: bytes, source: object, encoding: str) -> str:
    reading = _READING.get()
    given = reading and reading.encoding
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        problem = f"it is not text in {encoding}. Save it as UTF-8 text, or give its --encoding."
        raise InputError.at(source, f"line {line}", problem) from None
    is_guessed = not (given or encoding.lower().startswith("utf") or text.isascii())
    if is_guessed and (word := _ACCENTED_WORD.search(text)):
        note = f"{source} is read as {encoding}, with '{word[0]}'. If that is wrong, give its --encoding."
        if reading is None:
            warnings.warn(note, UnicodeWarning, stacklevel=1)
        elif not any(known.startswith(f"{source} is read") for known in reading.notes):
            reading.notes.append(note)
    return text
