"""Split lines of CSV into cells, so that a faulty quote harms only its own row.

The `csv` module alone would let an open quote swallow the rows below, and garbles quotes within quotes.
"""

import csv
import re
from collections import deque
from collections.abc import Iterator
from itertools import islice

_MOST_LINES_IN_A_VALUE = 20
_LONGEST_MENDED_LINE = 10_000


class Splitter:
    """Yields the cells of each row. It starts on `line`, and `is_open` if a quote never closes."""

    def __init__(self, lines: Iterator[str], delimiter: str, width: int, first_line: int) -> None:
        self.line = first_line - 1
        self.is_open = False
        self._lines = lines
        self._ahead: deque[str] = deque()
        self._delimiter = delimiter
        self._width = width
        self._dialect = csv.reader([], delimiter=delimiter, skipinitialspace=True, strict=True).dialect
        end = f"(?:({re.escape(delimiter)})|$)"
        # A quoted value ends at a quote before a delimiter, with its inner quotes in pairs if possible.
        quoted = f' *"((?:[^"]|"[^"]*")*?|.*?)" *{end}'
        self._cell = re.compile(f'{quoted}|(?! *")([^{re.escape(delimiter)}]*){end}')

    def __iter__(self) -> Iterator[list[str]]:
        ahead, delimiter = self._ahead, self._delimiter
        while (line := ahead.popleft() if ahead else next(self._lines, None)) is not None:
            self.line += 1
            if '"' not in line:
                yield line.split(delimiter)
            elif cells := self._strictly([line]):
                yield cells
            elif joined := self._over_several_lines(line):
                yield joined[0]
                self.line += joined[1]
            elif cells := self._leniently(line):
                yield cells
            else:
                self.is_open = True
                yield line.replace('"', "").split(delimiter)
                self.is_open = False

    def _strictly(self, lines: list[str]) -> list[str] | None:
        try:
            return next(csv.reader(lines, self._dialect))
        except csv.Error:
            return None

    def _over_several_lines(self, line: str) -> tuple[list[str], int] | None:
        """A row with line breaks in a value, and how many more lines it takes. Those must not be rows."""
        self._ahead.extend(islice(self._lines, _MOST_LINES_IN_A_VALUE - len(self._ahead)))
        reader = csv.reader((f"{each}\n" for each in (line, *self._ahead)), self._dialect)
        try:
            cells = next(reader)
        except csv.Error:
            return None
        if any("\n" in cell and cell.count(self._delimiter) >= self._width - 1 for cell in cells):
            return None
        for _ in range(reader.line_num - 1):
            self._ahead.popleft()
        return cells, reader.line_num - 1

    def _leniently(self, line: str) -> list[str] | None:
        """A row whose inner quotes are not doubled, as in `"Birch, "Old" Mill"`."""
        cells, start = [], 0
        while len(line) <= _LONGEST_MENDED_LINE and (match := self._cell.match(line, start)):
            cells.append(match[3] if match[1] is None else match[1].replace('""', '"'))
            if not (match[2] or match[4]):
                return cells
            start = match.end()
        return None
