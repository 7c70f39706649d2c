"""Find a sheet by its name and its columns by their headings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from railway.errors import InputError
from railway.files import PathLike, fold
from railway.words import listed
from railway.yard.cell import Cell, column_letters, text_of
from railway.yard.headings import SHEETS, Layout
from railway.yard.workbook import Rows, Sheet

Row: TypeAlias = dict[str, Cell]

_ROWS_ABOVE_HEADINGS = 20
_HEADINGS_LOOKED_AT = 200


@dataclass(frozen=True)
class Table:
    name: str
    place: str
    rows: list[Row]


def table_of(sheets: Sequence[Sheet], layout: Layout, source: PathLike, most: int) -> Table:
    """The rows below the headings, of which there may be `most`. Only wholly empty ones are left out."""
    sheet = _sheet(sheets, layout, source)
    rows, top, columns = _headings(sheet, layout)
    filled = [index for index in range(top + 1, len(rows)) if any(map(text_of, rows[index]))]
    if len(filled) > most:
        raise InputError(f"{sheet.place}: {len(filled):,} rows, more than the limit of {most:,}.")
    headings = [text_of(value) for value in rows[top]]

    def cells(index: int) -> Iterator[tuple[str, Cell]]:
        values = rows[index]
        if any(map(text_of, values[len(headings) :])):
            problem = "more cells than headings. Put quotes around a cell that holds the separator."
            raise InputError.at(sheet.place, f"row {index + 1}", problem)
        for key, column in columns.items():
            value = values[column] if column < len(values) else ""
            yield key, Cell(sheet.place, index + 1, column, headings[column], value)

    return Table(sheet.name, sheet.place, [dict(cells(index)) for index in filled])


def is_sheet_name(name: str) -> bool:
    return any(_plain(name) == _plain(known) for layout in SHEETS for known in layout.names)


def _plain(name: object) -> str:
    """Letters and digits alone, in the singular: `Sillons_arrivées` is `Sillons arrivee`."""
    text = fold(text_of(name)[:100].replace("º", "°"))
    return "".join(
        word.removesuffix("s") for word in "".join(c if c.isalnum() else " " for c in text).split()
    )


def _sheet(sheets: Sequence[Sheet], layout: Layout, source: PathLike) -> Sheet:
    wanted = {_plain(name) for name in layout.names}
    matches = [sheet for sheet in sheets if _plain(sheet.name) in wanted]
    if len(matches) > 1:
        raise InputError(
            f"{source}: both {matches[0].place} and {matches[1].place} could be meant. Keep one."
        )
    if not matches:
        names = listed((f"'{name}'" for name in layout.names[:2]), "or")
        found = listed(f"'{sheet.name}'" for sheet in sheets[:20]) or "none"
        raise InputError(f"{source}: the sheet {names} is missing. Add it, or rename one; found {found}.")
    return matches[0]


def _headings(sheet: Sheet, layout: Layout) -> tuple[Rows, int, dict[str, int]]:
    """The first row that has every heading, and where each stands."""
    keys = {_plain(name): key for key, names in layout.columns.items() for name in names}
    closest: tuple[int, set[str]] = 0, set()
    for rows in sheet.readings():
        for index, values in enumerate(rows[:_ROWS_ABOVE_HEADINGS]):
            columns: dict[str, list[int]] = {}
            for column, heading in enumerate(map(_plain, values[:_HEADINGS_LOOKED_AT])):
                if heading in keys:
                    columns.setdefault(keys[heading], []).append(column)
            if len(columns) == len(layout.columns):
                return rows, index, _unambiguous(columns, layout, f"{sheet.place}, row {index + 1}")
            if len(columns) > len(closest[1]):
                closest = index, set(columns)
    index, found = closest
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
