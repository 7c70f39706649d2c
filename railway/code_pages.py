"""Tell Windows-1252 from the Western code pages of the Mac and of DOS, by how the words come out."""

import re
from itertools import islice

WINDOWS = "cp1252"
NAMES = {WINDOWS: "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS (code page 850)"}

_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,30}")
_WORDS_LOOKED_AT = 2_000
_LETTERS = "àáâãäåæçèéêëìíîïñòóôõöøœùúûüß"
_USUAL = frozenset(f"{_LETTERS}{_LETTERS.upper()}°º’«»–\u00a0")
_JOINERS = "’‘´–—·×•°ºª\u00a0\u00ad"
_NEVER_BESIDE_A_LETTER = "‚ƒˆ‰†‡˜"


def likely_readings(content: bytes) -> dict[str, str]:
    """The code pages that may be meant, each with its reading of the first word that tells them apart.

    Windows-1252 is by far the most common, so another is offered only if that one garbles a word.
    """
    words = list(dict.fromkeys(match[0] for match in islice(_WORD.finditer(content), _WORDS_LOOKED_AT)))
    telling = next((word for word in words if _is_garbled(word.decode(WINDOWS, "replace"))), None)
    others = [page for page in NAMES if page != WINDOWS and all(_is_usual(w.decode(page)) for w in words)]
    if telling is None or not others:
        return {WINDOWS: ""}
    return {page: telling.decode(page) for page in others}


def _is_usual(word: str) -> bool:
    return all(letter.isascii() or letter in _USUAL for letter in word) and not _is_garbled(word)


def _is_garbled(word: str) -> bool:
    """Whether it has a sign among its letters, or an accented letter in the wrong case."""
    for before, letter, after in zip(f" {word}", word, f"{word[1:]} ", strict=False):
        if letter.isascii() or letter in _JOINERS:
            continue
        if letter == "\ufffd" or (letter in _NEVER_BESIDE_A_LETTER and (before.isalpha() or after.isalpha())):
            return True
        if not letter.isalpha() and before.isalpha() and after.isalpha():
            return True
        if letter.isupper() and (before.islower() or (before.isalpha() and after.islower())):
            return True
        if letter.islower() and letter != "ß" and after.isupper():
            return True
    return False
