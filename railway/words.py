"""Small pieces of a planner's sentences."""

from collections.abc import Iterable
from itertools import groupby


def counted(count: int, noun: str, plural: str = "") -> str:
    """`1 train`, `2 trains`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[object], conjunction: str = "and") -> str:
    """`A, B and C`."""
    *others, last = [str(item) for item in items] or [""]
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def runs(numbers: Iterable[int]) -> str:
    """Rising numbers as `1–3 and 7`."""
    spans = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return listed(f"{span[0]}–{span[-1]}" if len(span) > 1 else span[0] for span in spans)
