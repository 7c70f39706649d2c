"""Read files as people save them."""

import os
import unicodedata
from pathlib import Path
from typing import TypeAlias

from railway.errors import InputError
from railway.text import decode

PathLike: TypeAlias = str | os.PathLike[str]

MEGABYTE = 1 << 20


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


def fold(text: str) -> str:
    """A heading or keyword without letter case, accents or padding, for comparing."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())
