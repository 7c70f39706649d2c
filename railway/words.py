"""Small pieces of a planner's sentences."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby


def counted(count: int, noun: str, plural: str = "") -> str:
    """`1 train`, `2 trains`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[object], conjunction: str = "and") -> str:
    """`A, B and C`."""
    *others, last = [str(item) for item in items] or [""]
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def some_of(items: Sequence[object], most: int) -> str:
    """`A, B and 7 more`."""
    more = len(items) - most
    return listed([*items[:most], f"{more:,} more"] if more > 0 else items)


def spans(numbers: Iterable[int]) -> Iterator[tuple[int, int]]:
    """The first and last of each unbroken run among rising numbers."""
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        members = [number for _, number in run]
        yield members[0], members[-1]


def ranges(ends: Iterable[tuple[int, int]]) -> str:
    """`1–3 and 7`."""
    return listed(f"{first}–{last}" if first < last else first for first, last in ends)
