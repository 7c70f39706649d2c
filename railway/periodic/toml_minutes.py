"""Durations and ranges in a TOML file, as ticks."""

from collections.abc import Iterator, Sequence

from railway.periodic import limits
from railway.periodic.lines import Span
from railway.periodic.ticks import is_whole, ticks_per_minute
from railway.toml import Entry


class Minutes:
    """The ticks are fine enough for every number in the document, and for `other_minutes`."""

    def __init__(self, document: Entry, other_minutes: Sequence[float]) -> None:
        self.ticks = ticks_per_minute([*_fractions(document.value), *other_minutes])

    def duration(self, entry: Entry) -> int:
        minutes = entry.number(0, limits.MAX_MINUTES)
        if not is_whole(minutes, self.ticks):
            raise entry.error(f"{minutes} is too fine. Round it to two decimals.")
        return round(minutes * self.ticks)

    def span(self, entry: Entry, open_by: int = 0) -> Span:
        """`[least, most]`. One number is the least, and the most lies `open_by` above it."""
        if not isinstance(entry.value, list):
            return Span(least := self.duration(entry), least + open_by)
        if len(ends := entry.items()) != 2:
            raise entry.error("a range is two numbers, as in [2, 5].")
        least, most = map(self.duration, ends)
        if least > most:
            raise entry.error("the least time is above the most. Swap the two.")
        return Span(least, most)


def _fractions(document: object) -> Iterator[float]:
    waiting = [document]
    while waiting:
        match waiting.pop():
            case dict() as table:
                waiting += table.values()
            case list() as items:
                waiting += items
            case float() as number if abs(number) <= limits.MAX_MINUTES:
                yield number
