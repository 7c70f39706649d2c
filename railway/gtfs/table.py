"""The rows of one GTFS table, and errors that say where they stand."""

import datetime
import functools
import math
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter

from railway.clock import parse_time
from railway.errors import InputError
from railway.files import fold
from railway.gtfs.archive import Archive
from railway.gtfs.cells import Splitter
from railway.separators import header_among
from railway.words import listed

_LINES_ABOVE_HEADER = 10
_MOST_CELLS = 100
# Spreadsheets write 3 as 3.0; 3.000 may be three thousand.
_WHOLE = re.compile(r"\+?([0-9]{1,18})(?:[.,]00?)?")
_DATE = re.compile(r"([0-9]{4})([-/.]?)([0-9]{2})\2([0-9]{2})(?:\.0+|[ T]00:00(?::00)?)?")

_seconds = functools.lru_cache(maxsize=1 << 14)(parse_time)


class Table:
    """Yields the `required` and then the `optional` columns of each row, trimmed; `line` follows along.

    A row that cannot be read with certainty is yielded too. `damage` is then the error to raise if the row
    matters, and `readings` holds all that it could mean.
    """

    def __init__(self, archive: Archive, name: str, required: str, optional: str = "") -> None:
        self.source = archive.source(name)
        self.flaws = archive.flaws
        self.line = 0
        self.damage: InputError | None = None
        self.readings: list[list[str]] = []
        self._lines = archive.lines(name)
        self._required = required.split()
        self._wanted = self._required + optional.split()
        self.header: list[str] = []

    def __iter__(self) -> Iterator[list[str]]:
        pick = None
        for cells in self.whole_rows():
            pick = pick or self._picker()
            cells.append("")
            row = [cell.strip() for cell in pick(cells)]
            if row[0] or "".join(cells).strip():
                if self.damage:
                    self.readings = [[cell.strip() for cell in pick([*each, ""])] for each in self.readings]
                yield row

    def whole_rows(self) -> Iterator[list[str]]:
        """Each row with all its cells, as many as `header` has."""
        head = list(islice(self._lines, _LINES_ABOVE_HEADER + 1))
        if len(head) <= _LINES_ABOVE_HEADER and not "".join(head).strip():
            return
        top, delimiter, self.header = self._find_header(head)
        width = len(self.header)
        splitter = Splitter(chain(head[top:], self._lines), delimiter, width, top + 1)
        for cells in splitter:
            self.line, self.damage = splitter.line, None
            if len(cells) != width or splitter.is_open:
                cells = self._fitted(cells, delimiter, splitter.is_open)
            yield cells

    def _fitted(self, cells: list[str], delimiter: str, is_open: bool) -> list[str]:
        width, problem = len(self.header), ""
        fitted = (cells + [""] * width)[:width]
        readings = [fitted.copy()]
        if "".join(cells[width:]).strip():
            problem = (
                f"{len(cells)} values under {width} column names. Put a value that holds a comma in quotes."
            )
            extra = len(cells) - width + 1
            if len(cells) <= _MOST_CELLS:
                readings += [
                    [*cells[:n], delimiter.join(cells[n : n + extra]), *cells[n + extra :]]
                    for n in range(width)
                ]
        if is_open:
            problem = 'a quote (") is never closed. Close it.'
        if problem:
            self.damage, self.readings = self.flaws.defer(self.error(problem)), readings
        return fitted

    def _find_header(self, head: Sequence[str]) -> tuple[int, str, list[str]]:
        self.line, delimiter, cells = header_among(head, lambda row: len({*_names(row)} & {*self._wanted}))
        header = _names(cells)
        if missing := [column for column in self._required if column not in header]:
            raise self.error(f"the header lacks {listed(missing)}. Name the columns as GTFS does.")
        if repeated := [column for column in self._wanted if header.count(column) > 1]:
            raise self.error(f"the column {repeated[0]} stands twice. Keep one.")
        return self.line, delimiter, header

    def _picker(self) -> "itemgetter[tuple[int, ...]]":
        """A column that the file lacks reads the empty cell that is added to each row."""
        header = self.header
        return itemgetter(*(header.index(c) if c in header else len(header) for c in self._wanted))

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError.at(self.source, f"line {line or self.line}", problem)

    def repeated(self, line: int | None = None) -> None:
        self.flaws.note("Read once, though repeated", "row", f"{self.source}, line {line or self.line}")

    def unknown(self, column: str, text: str, home: str, line: int | None = None) -> InputError:
        if not text:
            return self.error(f"{column} is empty. Fill it in.", line)
        return self.error(f"{column} {quoted(text)} is not in {home}. Add it there, or mend it here.", line)

    def whole(self, column: str, text: str, allowed: range | None = None) -> int:
        if allowed is None and len(text) < 10 and text.isascii() and text.isdigit():
            return int(text)
        if not (match := _WHOLE.fullmatch(text)):
            raise self.error(f"{column} is {quoted(text)}. Write a whole number, 0 or more.")
        if allowed and int(match[1]) not in allowed:
            raise self.error(f"{column} is {text}. Write a number from {allowed[0]} to {allowed[-1]}.")
        return int(match[1])

    def decimal(self, column: str, text: str, most: float = math.inf) -> float:
        try:
            number = float(text.replace(",", ".").replace("−", "-"))
        except ValueError:
            number = math.nan
        if not math.isfinite(number) or abs(number) > most:
            within = f" from -{most} to {most}" if most < math.inf else ""
            raise self.error(f"{column} is {quoted(text)}. Write a decimal number{within}.")
        return number

    def time(self, column: str, text: str) -> int:
        try:
            return _seconds(text)
        except ValueError as error:
            raise self.error(f"{column}: {error}") from None

    def date(self, column: str, text: str) -> datetime.date:
        if date := parse_date(text):
            return date
        raise self.error(f"{column} is {quoted(text)}. Write a date as YYYYMMDD, such as 20260302.")


def _names(headings: Sequence[str]) -> list[str]:
    return [fold(heading).replace(" ", "_") for heading in headings]


def parse_date(text: str) -> datetime.date | None:
    """Year first only: 01/02/2026 has two readings."""
    match = _DATE.fullmatch(text.strip())
    try:
        return datetime.date(int(match[1]), int(match[3]), int(match[4])) if match else None
    except ValueError:
        return None


def quoted(text: str) -> str:
    return repr(text[:60]) if text else "empty"
