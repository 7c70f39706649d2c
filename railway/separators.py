"""Which mark separates the cells of a table in text: the one under which `csv` finds the table's headings.

`csv.Sniffer` goes by how often a mark stands, so a title or a list within a cell misleads it.
"""

import csv
from collections.abc import Callable, Sequence
from typing import NamedTuple

SEPARATORS = ",;\t|"
_LONGEST_HEADER = 10_000


class Header(NamedTuple):
    """Its `line` counts from 1."""

    line: int
    separator: str
    cells: list[str]


def header_among(lines: Sequence[str], headings_in: Callable[[list[str]], int]) -> Header:
    """The first line with the most headings, so that a title may stand above it."""
    readings = (
        Header(number, separator, cells)
        for number, line in enumerate(lines, 1)
        for separator in SEPARATORS
        for cells in csv.reader([line[:_LONGEST_HEADER]], delimiter=separator, skipinitialspace=True)
    )
    return max(readings, key=lambda header: (headings_in(header.cells), -header.line, len(header.cells)))
