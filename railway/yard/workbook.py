"""The sheets of a workbook as rows of raw values, from an xlsx file or a folder of CSV files."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TypeAlias

from railway.errors import InputError
from railway.files import MEGABYTE, PathLike, read_bytes, read_text
from railway.yard.limits import MAX_CELLS, MAX_FILE_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES

Rows: TypeAlias = Sequence[Sequence[object]]

_FILLED_CELL = re.compile(
    rb'<(?:\w{1,9}:)?c\s[^<>]{0,200}?\br=["\']([A-Za-z]{1,7})(\d{1,10})[^<>]{0,200}(?<!/)>'
)
_SEPARATORS = ",;\t|"


@dataclass(frozen=True)
class Sheet:
    """`place` names it in messages. `readings` gives its rows: for CSV, once for each separator."""

    name: str
    place: str
    readings: Callable[[], Iterator[Rows]]


def sheets_of(path: PathLike) -> list[Sheet]:
    return _csv_sheets(Path(path)) if Path(path).is_dir() else _xlsx_sheets(path)


def _csv_sheets(folder: Path) -> list[Sheet]:
    try:
        files = sorted(file for file in folder.iterdir() if file.suffix.lower() in (".csv", ".tsv"))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}. Check the path.") from None
    return [Sheet(file.stem, str(file), partial(_csv_readings, file)) for file in files]


def _csv_readings(file: Path) -> Iterator[Rows]:
    text = read_text(file, MAX_FILE_BYTES)
    _require_few_rows(text.rstrip(f"{_SEPARATORS}\n ").count("\n"), file)
    head = text[:4096].split("\n")[:20]
    # Likeliest first: a separator stands in every line, which the marks within closures need not.
    for separator in sorted(_SEPARATORS, key=lambda mark: -sum(mark in line for line in head)):
        if text.count(separator) > MAX_CELLS:
            raise InputError(f"{file}: more than the limit of {MAX_CELLS:,} cells. Is it the right file?")
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            yield list(islice(reader, MAX_ROWS + 1))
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
        _require_small(zipfile.ZipFile(io.BytesIO(content)), path)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def readings(name: str) -> Iterator[Rows]:
        with _unreadable_refused(path):
            rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        _require_few_rows(len(rows) - 1, f"{path}, sheet '{name}'")
        yield rows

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


def _require_small(archive: zipfile.ZipFile, path: PathLike) -> None:
    """The reader lays out every cell up to the farthest one, so that is measured first."""
    archive.getinfo("xl/workbook.xml")
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // MEGABYTE
        raise InputError(
            f"{path}: unpacks to more than the limit of {limit} MB. Remove the sheets not needed."
        )
    for part in archive.infolist():
        content = archive.read(part)
        if b"sheetData" not in content:
            continue
        columns = rows = 0
        for cell in _FILLED_CELL.finditer(content):
            columns, rows = max(columns, _column_number(cell[1])), max(rows, int(cell[2]))
            if columns * rows > MAX_CELLS:
                raise InputError(
                    f"{path}: a sheet reaches to cell {(cell[1] + cell[2]).decode()}, past the limit of "
                    f"{MAX_CELLS:,} cells. Delete what stands far from the table."
                )


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number
