"""What calamine does not tell: how far a sheet reaches, and which formulas have no result.

openpyxl would tell both, but it takes ten seconds on a Woippy workbook, which calamine reads in 0.02.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree import ElementTree

from railway.errors import InputError
from railway.files import MEGABYTE, PathLike
from railway.yard.limits import MAX_CELLS, MAX_UNPACKED_BYTES

_FILLED_CELL = re.compile(
    rb'<(?:\w{1,9}:)?c\s[^<>]{0,200}?\br=["\']([A-Za-z]{1,7})(\d{1,10})[^<>]{0,200}(?<!/)>'
)
_FORMULA = re.compile(rb"<(?:\w{1,9}:)?f[\s>/]")


@dataclass(frozen=True)
class NoValue:
    """An error value such as `#N/A`, or a formula that was never calculated. Both are read as empty."""

    problem: str

    @classmethod
    def error(cls, shown: str) -> "NoValue":
        return cls(f"it holds the error {shown[:20]}. Mend the formula, or type the value.")


_NOT_CALCULATED = NoValue(
    "it holds a formula with no saved result. Recalculate the workbook in a spreadsheet program and save it."
)


def require_small(archive: zipfile.ZipFile, path: PathLike) -> None:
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
            columns, rows = max(columns, _column_number(cell[1].decode())), max(rows, int(cell[2]))
            if columns * rows > MAX_CELLS:
                raise InputError(
                    f"{path}: a sheet reaches to cell {(cell[1] + cell[2]).decode()}, past the limit of "
                    f"{MAX_CELLS:,} cells. Delete what stands far from the table."
                )


def uncalculated_cells(archive: zipfile.ZipFile, sheet: str) -> dict[tuple[int, int], NoValue]:
    """By row and column, counted from 0."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    content = archive.read(_part_of(archive, book, sheet))
    if not _FORMULA.search(content):
        return {}
    # A library that cannot calculate saves 0 for every formula, and asks for a calculation on loading.
    is_stale = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
    found = {}
    for place, cell in _cells(content):
        if cell.find("{*}f") is not None and cell.find("{*}is") is None:
            value = cell.findtext("{*}v")
            is_empty_text = value == "" and cell.get("t") == "str"
            if not (value or is_empty_text) or (is_stale and value == "0"):
                found[place] = _NOT_CALCULATED
    return found


def _part_of(archive: zipfile.ZipFile, book: ElementTree.Element, sheet: str) -> str:
    entry = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == sheet)
    key = next(value for name, value in entry.items() if name.endswith("}id"))
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in relations if each.get("Id") == key)
    part = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/").lower()
    return next(name for name in archive.namelist() if name.replace("\\", "/").lower() == part)


def _cells(content: bytes) -> Iterator[tuple[tuple[int, int], ElementTree.Element]]:
    """A row or a cell that does not give its place follows the one before."""
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if element.tag.rpartition("}")[2] == "row":
            row, column = int(element.get("r", row + 1)), 0
            for cell in element.iterfind("{*}c"):
                column = _column_number(cell.get("r", "").rstrip("0123456789")) or column + 1
                yield (row - 1, column - 1), cell
            element.clear()


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number
