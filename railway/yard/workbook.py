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
from typing import TypeAlias

from railway.errors import InputError
from railway.files import PathLike, read_bytes, read_text
from railway.yard.limits import MAX_CELLS, MAX_FILE_BYTES, MAX_ROWS
from railway.yard.xlsx import NoValue, cells_without_value, require_small

Rows: TypeAlias = Sequence[Sequence[object]]

_SEPARATORS = ",;\t|"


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
    """`place` names it in messages. `readings` gives its cells: for CSV, once for each separator."""

    name: str
    place: str
    readings: Callable[[], Iterator[Grid]]


def sheets_of(path: PathLike) -> list[Sheet]:
    return _csv_sheets(Path(path)) if Path(path).is_dir() else _xlsx_sheets(path)


def _csv_sheets(folder: Path) -> list[Sheet]:
    try:
        files = sorted(file for file in folder.iterdir() if file.suffix.lower() in (".csv", ".tsv"))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}. Check the path.") from None
    return [Sheet(file.stem, str(file), partial(_csv_readings, file)) for file in files]


def _csv_readings(file: Path) -> Iterator[Grid]:
    text = read_text(file, MAX_FILE_BYTES)
    _require_few_rows(text.rstrip(f"{_SEPARATORS}\n ").count("\n"), file)
    head = text[:4096].split("\n")[:20]
    # Likeliest first: a separator stands in every line, which the marks within closures need not.
    for separator in sorted(_SEPARATORS, key=lambda mark: -sum(mark in line for line in head)):
        if text.count(separator) > MAX_CELLS:
            raise InputError(f"{file}: more than the limit of {MAX_CELLS:,} cells. Is it the right file?")
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            yield Grid(list(islice(reader, MAX_ROWS + 1)))
        except csv.Error as error:
            raise InputError.at(
                file, f"line {reader.line_num}", f"not CSV ({error}). Save it again."
            ) from None


def _require_few_rows(last_row: int, place: object) -> None:
    if last_row > MAX_ROWS:
        raise InputError(f"{place}: more than the limit of {MAX_ROWS:,} rows. Plan a shorter period.")


def _xlsx_sheets(path: PathLike) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    content = read_bytes(path, MAX_FILE_BYTES)
    with _unreadable_refused(path):
        archive = zipfile.ZipFile(io.BytesIO(content))
        require_small(archive, path)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def readings(name: str) -> Iterator[Grid]:
        with _unreadable_refused(path):
            sheet = workbook.get_sheet_by_name(name)
            rows = sheet.to_python(skip_empty_area=False)
            _require_few_rows(len(rows) - 1, f"{path}, sheet '{name}'")
            grid = Grid(rows, cells_without_value(archive, name), sheet.merged_cell_ranges or ())
        yield grid

    return [Sheet(name, f"{path}, sheet '{name}'", partial(readings, name)) for name in workbook.sheet_names]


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
