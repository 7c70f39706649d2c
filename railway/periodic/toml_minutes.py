"""Durations and ranges in a TOML file, as ticks."""

from collections.abc import Iterator

from railway.files import fold
from railway.periodic import limits
from railway.periodic.lines import Span
from railway.periodic.ticks import is_whole
from railway.toml import Entry


class Minutes:
    def __init__(self, ticks: int) -> None:
        self.ticks = ticks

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


def fractions(document: object) -> Iterator[float]:
    """The numbers with decimals that the ticks must measure."""
    waiting = [document]
    while waiting:
        match waiting.pop():
            case dict() as table:
                waiting += [value for key, value in table.items() if fold(str(key)) not in ("cost", "prices")]
            case list() as items:
                waiting += items
            case float() as number if abs(number) <= limits.MAX_MINUTES:
                yield number
