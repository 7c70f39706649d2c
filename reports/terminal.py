"""Plain text for a terminal."""

import re
from collections.abc import Iterable, Sequence

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def harmless(text: str) -> str:
    """Spell out control characters, so that a name from a file cannot steer the terminal."""
    return _CONTROL.sub(lambda match: ascii(match.group())[1:-1], text)


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Columns of numbers stand to the right. Text stays as it is, even if it looks like a number."""
    from tabulate import tabulate

    cells = [list(row) for row in rows]
    if not cells:
        return "  ".join(headings)
    sides = [
        "left" if any(isinstance(c, str) for c in column) else "right" for column in zip(*cells, strict=True)
    ]
    safe = [["" if cell is None else harmless(str(cell)) for cell in row] for row in cells]
    return tabulate(safe, [harmless(h) for h in headings], disable_numparse=True, colalign=sides)


def paragraphs(*parts: str) -> str:
    """The parts that are not empty, a blank line apart."""
    return "\n\n".join(part for part in parts if part)


def bullets(heading: str, lines: Iterable[str]) -> str:
    """A list under its heading; nothing if the list is empty."""
    items = [f"  - {line}" for line in lines]
    return "\n".join([heading, *items]) if items else ""
