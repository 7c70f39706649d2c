"""Tables as CSV and xlsx, in which a name is never taken for a formula."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import zip_longest
from typing import TypeAlias

Cell: TypeAlias = str | int | float | None
TypedCell: TypeAlias = Cell | date | time

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_FORMATS = {date: "dd/mm/yyyy", time: "hh:mm", datetime: "dd/mm/yyyy hh:mm"}
_IN_TEXT = {date: "%d/%m/%Y", time: "%H:%M", datetime: "%d/%m/%Y %H:%M"}
_WIDEST_COLUMN = 60


@dataclass(frozen=True)
class Sheet:
    name: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class TypedSheet:
    """With days and times as cells of their own types, as a script that reads the workbook may need."""

    name: str
    headings: Sequence[str]
    rows: Sequence[Sequence[TypedCell]]

    def as_text(self) -> Sheet:
        return Sheet(self.name, self.headings, [list(map(_as_text, row)) for row in self.rows])


def _as_text(cell: TypedCell) -> Cell:
    return cell.strftime(_IN_TEXT[type(cell)]) if isinstance(cell, date | time) else cell


def inert(cell: Cell) -> Cell:
    """CSV has no cell types, so text that a spreadsheet would run gets a leading apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


def csv_bytes(sheet: Sheet) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles accents."""
    text = io.StringIO()
    plain, quoting = csv.writer(text), csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    for row in [sheet.headings, *sheet.rows]:
        # Many spreadsheets also split at a semicolon or a tab.
        could_split = any(isinstance(cell, str) and (";" in cell or "\t" in cell) for cell in row)
        (quoting if could_split else plain).writerow(map(inert, row))
    return text.getvalue().encode("utf-8-sig")


def xlsx_bytes(sheets: Sequence[TypedSheet | Sheet]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        formats = {kind: workbook.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
        heading = workbook.add_format({"bold": True})
        for sheet in sheets:
            page = workbook.add_worksheet(sheet.name)
            page.freeze_panes(1, 0)
            for column, cells in enumerate(zip_longest(sheet.headings, *sheet.rows)):
                width = max(len(str(_as_text(cell))) for cell in cells) + 2
                page.set_column(column, column, min(width, _WIDEST_COLUMN))
                for row, cell in enumerate(cells):
                    if isinstance(cell, date | time):
                        page.write_datetime(row, column, cell, formats[type(cell)])
                    elif isinstance(cell, str):
                        page.write_string(row, column, cell, None if row else heading)
                    elif cell is not None:
                        page.write_number(row, column, cell)
    return content.getvalue()
