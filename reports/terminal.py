"""Plain text for a terminal: tables and lists, and fitting them into a number of lines and columns."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice

MAX_LINES = 60
MAX_WIDTH = 120
MIN_WIDTH = 40

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_MARGIN = re.compile(r" *(- )?")
_COLUMN_GAP = re.compile(r"\S  +\S")
_NARROWEST_COLUMN = 8
_SHORTEST_PARAGRAPH = 5


def harmless(text: str) -> str:
    """Spell out control characters, so that a name from a file cannot steer the terminal."""
    return _CONTROL.sub(lambda match: ascii(match.group())[1:-1], text)


def table(
    headings: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    title: str = "",
    width: int | None = None,
    most: int | None = None,
) -> str:
    """Columns of numbers stand to the right. Text stays as it is, even if it looks like a number.

    To keep within `width`, the widest columns of text wrap. Rows after the first `most` are only counted.
    """
    from tabulate import tabulate

    cells = [list(row) for row in rows]
    left_out = len(cells) - most if most is not None and len(cells) > most + 1 else 0
    cells = cells[: len(cells) - left_out]
    if not cells:
        return "  ".join(headings)
    is_text = [any(isinstance(cell, str) for cell in column) for column in zip(*cells, strict=True)]
    safe = [["" if cell is None else harmless(str(cell)) for cell in row] for row in [headings, *cells]]
    if width is not None:
        safe = _narrowed(safe, is_text, width)
    sides = ["left" if text else "right" for text in is_text]
    drawn = tabulate(safe[1:], safe[0], disable_numparse=True, colalign=sides)
    return "\n".join(filter(None, [title, drawn, (f"… and {left_out:,} more" if left_out else "")]))


def _narrowed(rows: list[list[str]], is_text: Sequence[bool], width: int) -> list[list[str]]:
    """Wrap the headings, and then the widest columns of text. tabulate pads each heading by two."""
    headings, *body = rows
    columns = [max(len(row[n]) for row in body) for n in range(len(headings))]
    longest_words = [max(map(len, heading.split() or [""])) + 2 for heading in headings]
    widths = [max(column, len(heading) + 2) for column, heading in zip(columns, headings, strict=True)]
    for floors in (
        list(map(max, columns, longest_words)),
        [
            max(word, min(column, _NARROWEST_COLUMN) if text else column)
            for column, word, text in zip(columns, longest_words, is_text, strict=True)
        ],
    ):
        while sum(widths) + 2 * (len(widths) - 1) > width:
            if not (wide := [n for n, floor in enumerate(floors) if widths[n] > floor]):
                break
            widths[max(wide, key=widths.__getitem__)] -= 1
    return [
        [textwrap.fill(heading, max(1, room - 2)) for heading, room in zip(headings, widths, strict=True)],
        *([textwrap.fill(cell, room) for cell, room in zip(row, widths, strict=True)] for row in body),
    ]


def paragraphs(*parts: str) -> str:
    """The parts that are not empty, a blank line apart."""
    return "\n\n".join(part for part in parts if part)


def bullets(heading: str, lines: Iterable[str], *, most: int | None = None, count: int | None = None) -> str:
    """A list under its heading, or nothing if it is empty. Lines after the first `most` are only counted.

    If their `count` is given, they are not even read.
    """
    if count is None:
        count = len(lines := list(lines))
    shown = most if most is not None and count > most + 1 else count
    items = [f"  - {line}" for line in islice(lines, shown)]
    if shown < count:
        items.append(f"  … and {count - shown:,} more")
    return "\n".join([heading, *items]) if items else ""


def columns_of(line: str) -> int:
    """The columns that a line takes, where an East Asian character takes two."""
    if line.isascii():
        return len(line)
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in line)


def wrapped(text: str, width: int) -> str:
    """Break the sentences that are too long. The rows of tables and charts stay as they are."""
    return "\n".join(part for line in text.split("\n") for part in _broken(line, width))


def fits(text: str, width: int, lines: int = MAX_LINES) -> bool:
    return text.count("\n") < lines and all(columns_of(line) <= width for line in text.split("\n"))


def shortened(text: str, width: int, lines: int) -> str:
    """Cut text down to size. Its paragraphs share the lines evenly; if they are too many, the last go."""
    blocks = [
        [_broken(line, width) for line in paragraph.split("\n")]
        for paragraph in text.split("\n\n")
        if paragraph
    ]
    lengths = [sum(map(len, block)) for block in blocks]

    def needed(share: int, count: int) -> int:
        return sum(min(length, share) + 1 for length in lengths[:count]) - 1

    count = min(len(blocks), lines)
    while count > 1 and needed(_SHORTEST_PARAGRAPH, count) > lines:
        count -= 1
    share = max((share for share in range(2, lines + 1) if needed(share, count) <= lines), default=2)
    kept = ("\n".join(_clipped(line, width) for line in _first(block, share)) for block in blocks[:count])
    return paragraphs(*kept)


def _first(block: list[list[str]], room: int) -> list[str]:
    """The lines of a paragraph that there is room for, in whole sentences where possible."""
    lines = [line for sentence in block for line in sentence]
    if len(lines) <= room:
        return lines
    kept: list[str] = []
    for number, sentence in enumerate(block):
        if len(kept) + len(sentence) >= room:
            if number <= 1:
                kept = lines[: room - 1]
            break
        kept += sentence
    return [*kept, f"… and {len(lines) - len(kept):,} more lines"]


def _broken(line: str, width: int) -> list[str]:
    if columns_of(line) <= width or _COLUMN_GAP.search(line):
        return [line]
    margin = _MARGIN.match(line)
    indent = " " * (margin.end() if margin else 0)
    parts = [line]
    # textwrap counts characters, so wide ones need a narrower measure.
    for measure in range(width, width // 2 - 2, -1):
        parts = textwrap.wrap(line, measure, subsequent_indent=indent[: measure // 2], break_on_hyphens=False)
        if all(columns_of(part) <= width for part in parts):
            break
    return parts


def _clipped(line: str, width: int) -> str:
    if columns_of(line) <= width:
        return line
    line = line[:width]
    while columns_of(line) >= width:
        line = line[:-1]
    return line + "…"
