"""Find a sheet by its name and its columns by their headings."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from railway.errors import InputError
from railway.files import PathLike, fold
from railway.words import listed
from railway.yard.cell import Cell, column_letters, text_of
from railway.yard.headings import Layout
from railway.yard.notes import Notes
from railway.yard.workbook import ROWS_ABOVE_HEADINGS, Grid, Sheet

Row: TypeAlias = dict[str, Cell]

_HEADINGS_LOOKED_AT = 200


@dataclass(frozen=True)
class Table:
    name: str
    place: str
    rows: list[Row]


@dataclass(frozen=True)
class Book:
    """The sheets of a workbook, and the notes taken while reading them."""

    source: PathLike
    sheets: Sequence[Sheet]
    notes: Notes

    def has(self, layout: Layout) -> bool:
        return bool(_matches(self.sheets, layout))

    def table(self, layout: Layout, most: int) -> Table:
        """The rows below the headings, of which there may be `most`."""
        sheet = _sheet(self.sheets, layout, self.source)
        rows = list(_rows(sheet, layout, most))
        return Table(sheet.name, sheet.place, rows if layout.repeats else self._without_repeats(rows))

    def _without_repeats(self, rows: list[Row]) -> list[Row]:
        first: dict[tuple[str, ...], Row] = {}
        for row in rows:
            if (twin := first.setdefault(tuple(cell.text for cell in row.values()), row)) is not row:
                cell, earlier = next(iter(row.values())), next(iter(twin.values()))
                text = f"{cell.sheet}, row {cell.row}: it repeats row {earlier.row}, and is read once."
                self.notes.add("repeated rows", text)
        return list(first.values())


def _rows(sheet: Sheet, layout: Layout, most: int) -> Iterator[Row]:
    """Only wholly empty rows are left out. A cell with no true value is not empty."""
    grid, top, columns = _headings(sheet, layout)
    filled = {index for index in range(top + 1, len(grid.rows)) if any(map(text_of, grid.rows[index]))}
    filled |= {row for row, column in grid.without_value if row > top and column in columns.values()}
    if len(filled) > most:
        raise InputError(f"{sheet.place}: {len(filled):,} rows, more than the limit of {most:,}.")
    headings = [text_of(value) for value in grid.rows[top]]
    merged = {column: _merged_in(grid, column, top) for column in columns.values()}

    def cell(index: int, column: int) -> Cell:
        position = bisect_right(merged[column], index, key=lambda span: span[0]) - 1
        _, last, origin = merged[column][position] if position >= 0 else (0, -1, (0, 0))
        value = grid.value(*origin) if index <= last else grid.value(index, column)
        return Cell(sheet.place, index + 1, column, headings[column], value).with_true_value()

    for index in sorted(filled):
        if index < len(grid.rows) and any(map(text_of, grid.rows[index][len(headings) :])):
            problem = "more cells than headings. Put quotes around a cell that holds the separator."
            raise InputError.at(sheet.place, f"row {index + 1}", problem)
        yield {key: cell(index, column) for key, column in columns.items()}


def _merged_in(grid: Grid, column: int, top: int) -> list[tuple[int, int, tuple[int, int]]]:
    """Each merged cell below the headings: its first and last row, and the place that holds its value."""
    return sorted(
        (first[0], last[0], first)
        for first, last in grid.merged
        if first[0] > top and first[1] <= column <= last[1]
    )


def _plain(name: object) -> str:
    """Letters and digits alone, in the singular: `Sillons_arrivées` is `Sillons arrivee`."""
    text = fold(text_of(name)[:100].replace("º", "°"))
    return "".join(
        word.removesuffix("s") for word in "".join(c if c.isalnum() else " " for c in text).split()
    )


def _matches(sheets: Sequence[Sheet], layout: Layout) -> list[Sheet]:
    wanted = {_plain(name) for name in layout.names}
    return [sheet for sheet in sheets if _plain(sheet.name) in wanted]


def _sheet(sheets: Sequence[Sheet], layout: Layout, source: PathLike) -> Sheet:
    matches = _matches(sheets, layout)
    if len(matches) > 1:
        raise InputError(
            f"{source}: both {matches[0].place} and {matches[1].place} could be meant. Keep one."
        )
    if not matches:
        names = listed((f"'{name}'" for name in layout.names[:2]), "or")
        found = listed(f"'{sheet.name}'" for sheet in sheets[:20]) or "none"
        raise InputError(f"{source}: the sheet {names} is missing. Add it, or rename one; found {found}.")
    return matches[0]


def _headings(sheet: Sheet, layout: Layout) -> tuple[Grid, int, dict[str, int]]:
    """The first row that has every heading, and where each stands."""
    keys = {_plain(name): key for key, names in layout.columns.items() for name in names}

    def columns_in(row: Sequence[object]) -> dict[str, list[int]]:
        columns: dict[str, list[int]] = {}
        for column, heading in enumerate(map(_plain, row[:_HEADINGS_LOOKED_AT])):
            if heading in keys:
                columns.setdefault(keys[heading], []).append(column)
        return columns

    grid = sheet.read(lambda row: len(columns_in(row)))
    by_row = [columns_in(row) for row in grid.rows[:ROWS_ABOVE_HEADINGS]] or [{}]
    found = max(by_row, key=len)
    index = by_row.index(found)
    if len(found) == len(layout.columns):
        return grid, index, _unambiguous(found, layout, f"{sheet.place}, row {index + 1}")
    missing = listed(
        f"'{names[0]}' (or '{names[1]}')" for key, names in layout.columns.items() if key not in found
    )
    raise InputError.at(sheet.place, f"row {index + 1}", f"no column is headed {missing}. Add the heading.")


def _unambiguous(columns: dict[str, list[int]], layout: Layout, place: str) -> dict[str, int]:
    for key, matches in columns.items():
        if len(matches) > 1:
            both = listed(map(column_letters, matches[:2]))
            raise InputError(f"{place}: columns {both} could both be '{layout.columns[key][0]}'. Rename one.")
    return {key: matches[0] for key, matches in columns.items()}
