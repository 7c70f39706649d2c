"""Read a bare set-packing problem: rows and columns, the weights, then each row's length and columns."""

import re
from itertools import islice

from railway.errors import InputError
from railway.files import MEGABYTE, PathLike, read_text
from railway.junction.instance import SetPacking

MAX_BYTES = 8 * MEGABYTE
MAX_COLUMNS = 50_000
MAX_ROWS = 500_000
MAX_WEIGHT = 10**9

_WORD = re.compile(r"\S+")
_WHOLE = re.compile(r"[+-]?[0-9]{1,18}")


class _Numbers:
    """The numbers of a file, in order. Line breaks mean nothing, except to say where a fault is."""

    def __init__(self, path: PathLike) -> None:
        self._path = path
        self._text = read_text(path, MAX_BYTES)
        self._words = _WORD.finditer(self._text)

    def take(self, count: int, what: str, low: int, high: int) -> list[int]:
        numbers = []
        for word in islice(self._words, count):
            if not _WHOLE.fullmatch(word[0]) or not low <= (number := int(word[0])) <= high:
                problem = f"{what} must be a whole number from {low:,} to {high:,}, not '{word[0][:20]}'."
                raise self._error(word.start(), f"{problem} Check it, and the counts before it.")
            numbers.append(number)
        if len(numbers) < count:
            raise self._error(len(self._text.rstrip()), f"the file ends before {what}. Was it cut short?")
        return numbers

    def finish(self, rows: int) -> None:
        if word := next(self._words, None):
            problem = f"'{word[0][:20]}' follows the last of the {rows:,} rows."
            raise self._error(word.start(), f"{problem} Remove it, or mend the number of rows at the top.")

    def _error(self, position: int, problem: str) -> InputError:
        line = self._text.count("\n", 0, position) + 1
        return InputError.at(self._path, f"line {line}", problem)


def read_set_packing(path: PathLike) -> SetPacking:
    numbers = _Numbers(path)
    [row_count] = numbers.take(1, "the number of rows", 0, MAX_ROWS)
    [columns] = numbers.take(1, "the number of columns", 1, MAX_COLUMNS)
    weights = numbers.take(columns, "a column's weight", -MAX_WEIGHT, MAX_WEIGHT)
    rows = []
    for row in range(1, row_count + 1):
        [length] = numbers.take(1, f"the length of row {row}", 0, MAX_COLUMNS)
        rows.append(tuple(dict.fromkeys(numbers.take(length, f"a column of row {row}", 1, columns))))
    numbers.finish(row_count)
    return SetPacking(tuple(weights), tuple(rows))
