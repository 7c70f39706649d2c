"""The rows of one GTFS table, and errors that say where they stand."""

import csv
import datetime
import functools
import math
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter

from railway.clock import parse_time
from railway.errors import InputError
from railway.files import fold
from railway.gtfs.archive import Archive
from railway.words import listed

_DELIMITERS = ",;\t|"
_LINES_ABOVE_HEADER = 10
# Spreadsheets write 3 as 3.0; 3.000 may be three thousand.
_WHOLE = re.compile(r"\+?([0-9]{1,18})(?:[.,]00?)?")
_DATE = re.compile(r"([0-9]{4})([-/.]?)([0-9]{2})\2([0-9]{2})(?:\.0+|[ T]00:00(?::00)?)?")

_seconds = functools.lru_cache(maxsize=1 << 14)(parse_time)


class Table:
    """Yields the `required` and then the `optional` columns of each row, trimmed; `line` follows along."""

    def __init__(self, archive: Archive, name: str, required: str, optional: str = "") -> None:
        self.source = archive.source(name)
        self.line = 0
        self._lines = archive.lines(name)
        self._required = required.split()
        self._wanted = self._required + optional.split()

    def __iter__(self) -> Iterator[list[str]]:
        head = list(islice(self._lines, _LINES_ABOVE_HEADER + 1))
        if len(head) <= _LINES_ABOVE_HEADER and not "".join(head).strip():
            return
        try:
            top, delimiter, header = self._find_header(head)
            pick, width = self._picker(header), len(header)
            reader = csv.reader(chain(head[top:], self._lines), delimiter=delimiter, skipinitialspace=True)
            self.line = top + 1
            for cells in reader:
                if top + reader.line_num > self.line and any(
                    "\n" in cell and cell.count(delimiter) >= width - 1 for cell in cells
                ):
                    raise self.error('a quote (") is never closed, and swallows the next rows. Close it.')
                if len(cells) != width:
                    cells = self._fitted(cells, width)
                cells.append("")
                row = list(map(str.strip, pick(cells)))
                if row[0] or "".join(cells).strip():
                    yield row
                self.line = top + reader.line_num + 1
        except csv.Error as error:
            raise self.error(f"not a row of CSV ({error}). Check its quotes.") from None

    def _find_header(self, head: Sequence[str]) -> tuple[int, str, list[str]]:
        """The line with most of the columns, so that a title may stand above it."""
        readings = [
            (number, delimiter, [fold(cell).replace(" ", "_") for cell in cells])
            for number, line in enumerate(head, 1)
            for delimiter in _DELIMITERS
            for cells in csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True)
        ]
        self.line, delimiter, header = max(readings, key=lambda read: len({*read[2]} & {*self._wanted}))
        if missing := [column for column in self._required if column not in header]:
            raise self.error(f"the header lacks {listed(missing)}. Name the columns as GTFS does.")
        if repeated := [column for column in self._wanted if header.count(column) > 1]:
            raise self.error(f"the column {repeated[0]} stands twice. Keep one.")
        return self.line, delimiter, header

    def _picker(self, header: list[str]) -> "itemgetter[tuple[int, ...]]":
        """A column that the file lacks reads the empty cell that is added to each row."""
        return itemgetter(*(header.index(c) if c in header else len(header) for c in self._wanted))

    def _fitted(self, cells: list[str], width: int) -> list[str]:
        if "".join(cells[width:]).strip():
            raise self.error(
                f"{len(cells)} values under {width} column names. Put a value that holds a comma in quotes."
            )
        return (cells + [""] * width)[:width]

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError.at(self.source, f"line {line or self.line}", problem)

    def new_id(self, column: str, text: str, taken: Collection[str]) -> str:
        if not text:
            raise self.error(f"{column} is empty. Fill it in.")
        if text in taken:
            raise self.error(f"{column} {quoted(text)} stands twice. Give each row its own.")
        return text

    def unknown(self, column: str, text: str, home: str, line: int | None = None) -> InputError:
        if not text:
            return self.error(f"{column} is empty. Fill it in.", line)
        return self.error(f"{column} {quoted(text)} is not in {home}. Add it there, or mend it here.", line)

    def whole(self, column: str, text: str, allowed: range | None = None) -> int:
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


def parse_date(text: str) -> datetime.date | None:
    """Year first only: 01/02/2026 has two readings."""
    match = _DATE.fullmatch(text.strip())
    try:
        return datetime.date(int(match[1]), int(match[3]), int(match[4])) if match else None
    except ValueError:
        return None


def quoted(text: str) -> str:
    return repr(text[:60]) if text else "empty"
