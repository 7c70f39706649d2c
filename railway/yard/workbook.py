"""The sheets of a workbook as rows of raw values, from an xlsx file or a folder of CSV files."""

import csv
import io
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

from railway.errors import InputError
from railway.files import PathLike, read_bytes, read_text
from railway.separators import SEPARATORS, header_among
from railway.yard.limits import MAX_CELLS, MAX_FILE_BYTES, MAX_ROWS
from railway.yard.xlsx import NoValue, require_small, uncalculated_cells

Rows: TypeAlias = Sequence[Sequence[object]]
HeadingsIn: TypeAlias = Callable[[Sequence[object]], int]
"""How many of the wanted headings a row holds."""

ROWS_ABOVE_HEADINGS = 20


@dataclass(frozen=True)
class Grid:
    """Places are a row and a column, from 0. `merged` has the first and last place of each merged cell."""

    rows: Rows
    without_value: Mapping[tuple[int, int], NoValue] = field(default_factory=dict)
    merged: Sequence[tuple[tuple[int, int], tuple[int, int]]] = ()

    def value(self, row: int, column: int) -> object:
        if (row, column) in self.without_value:
            return self.without_value[row, column]
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else ""


@dataclass(frozen=True)
class Sheet:
    """`place` names it in messages. To `read` CSV takes the headings, since they show the separator."""

    name: str
    place: str
    read: Callable[[HeadingsIn], Grid]


def sheets_of(path: PathLike) -> list[Sheet]:
    return _csv_sheets(Path(path)) if Path(path).is_dir() else _xlsx_sheets(path)


def _csv_sheets(folder: Path) -> list[Sheet]:
    try:
        files = sorted(file for file in folder.iterdir() if file.suffix.lower() in (".csv", ".tsv"))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}. Check the path.") from None
    return [Sheet(file.stem, str(file), partial(_csv_grid, file)) for file in files]


def _csv_grid(file: Path, headings_in: HeadingsIn) -> Grid:
    text = read_text(file, MAX_FILE_BYTES)
    _require_few_rows(text.rstrip(f"{SEPARATORS}\n ").count("\n"), file)
    head = text.split("\n", ROWS_ABOVE_HEADINGS)[:ROWS_ABOVE_HEADINGS]
    separator = header_among(head, headings_in).separator
    if text.count(separator) > MAX_CELLS:
        raise InputError(f"{file}: more than the limit of {MAX_CELLS:,} cells. Is it the right file?")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        return Grid(list(islice(reader, MAX_ROWS + 1)))
    except csv.Error as error:
        raise InputError.at(file, f"line {reader.line_num}", f"not CSV ({error}). Save it again.") from None


def _require_few_rows(last_row: int, place: object) -> None:
    if last_row > MAX_ROWS:
        raise InputError(f"{place}: more than the limit of {MAX_ROWS:,} rows. Plan a shorter period.")


def _xlsx_sheets(path: PathLike) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, CellError

    content = read_bytes(path, MAX_FILE_BYTES)
    with _unreadable_refused(path):
        archive = zipfile.ZipFile(io.BytesIO(content))
        require_small(archive, path)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def read(name: str, _: HeadingsIn) -> Grid:
        with _unreadable_refused(path):
            sheet = workbook.get_sheet_by_name(name, load_merged_cells=True)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False, preserve_errors=True)
            _require_few_rows(len(rows) - 1, f"{path}, sheet '{name}'")
            without_value = uncalculated_cells(archive, name)
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if isinstance(value, CellError):
                    without_value[row, column], values[column] = NoValue.error(value.value), ""
        return Grid(rows, without_value, sheet.merged_cell_ranges or ())

    return [Sheet(name, f"{path}, sheet '{name}'", partial(read, name)) for name in workbook.sheet_names]


@contextmanager
def _unreadable_refused(path: PathLike) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    # Damage surfaces as many kinds of error, and a panic of the Rust reader is no `Exception`.
    except BaseException as error:
        raise InputError(
            f"{path}: not a readable xlsx workbook ({error}). "
            "Save it as .xlsx with no password, or give the folder that holds its sheets as CSV files."
        ) from None
