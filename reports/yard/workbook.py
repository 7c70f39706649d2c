"""The operator's workbook. Its scripts need days and times as typed cells, which no other result has."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time

from reports.sheets import Cell, Sheet

_FORMATS = {date: "dd/mm/yyyy", time: "hh:mm", datetime: "dd/mm/yyyy hh:mm"}
_IN_TEXT = {date: "%d/%m/%Y", time: "%H:%M", datetime: "%d/%m/%Y %H:%M"}
_WIDEST_COLUMN = 60

TypedCell = Cell | date | time


@dataclass(frozen=True)
class TypedSheet:
    name: str
    headings: Sequence[str]
    rows: Sequence[Sequence[TypedCell]]

    def as_text(self) -> Sheet:
        return Sheet(self.name, self.headings, [list(map(_as_text, row)) for row in self.rows])


def _as_text(cell: TypedCell) -> Cell:
    return cell.strftime(_IN_TEXT[type(cell)]) if isinstance(cell, date | time) else cell


def workbook_bytes(sheets: Sequence[TypedSheet | Sheet]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        formats = {kind: workbook.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
        heading = workbook.add_format({"bold": True})
        for sheet in sheets:
            page = workbook.add_worksheet(sheet.name)
            page.freeze_panes(1, 0)
            for column, cells in enumerate(zip(sheet.headings, *sheet.rows, strict=True)):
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
