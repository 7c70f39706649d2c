"""The hours and weekdays in which a line's trips start."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

DAY = 24 * 60
WEEKDAYS = range(1, 8)
"""Monday is 1."""


@dataclass(frozen=True)
class Hours:
    """Half-open `spans` of minutes from a Monday's midnight. With none, the line always runs.

    They cover two weeks, so that the night from Sunday to Monday lies within them.
    """

    spans: tuple[tuple[int, int], ...] = ()

    @classmethod
    def weekly(cls, daily: Iterable[tuple[int, int]], weekdays: Iterable[int]) -> "Hours":
        """A span that ends past midnight belongs to the day on which it starts. Empty means all."""
        daily, weekdays = list(daily) or [(0, DAY)], set(weekdays) or set(WEEKDAYS)
        days = [day for day in range(14) if day % 7 + 1 in weekdays]
        spans: list[tuple[int, int]] = []
        for start, end in sorted(
            (day * DAY + start, day * DAY + end) for day in days for start, end in daily
        ):
            if spans and start <= spans[-1][1]:
                spans[-1] = spans[-1][0], max(end, spans[-1][1])
            else:
                spans.append((start, end))
        return cls(() if spans[0][1] - spans[0][0] >= 7 * DAY else tuple(spans))

    def overlap(self, other: "Hours") -> bool:
        return not (self.spans and other.spans) or _overlap(self.spans, other.spans)

    def weekdays_at(self, minute: int) -> frozenset[int]:
        """The days with a trip that starts so long after their midnight."""
        # Monday is taken from the second week, where Sunday's night reaches into it.
        return frozenset(day for day in WEEKDAYS if self.hold(((day - 1) or 7) * DAY + minute))

    def hold(self, minute: int) -> bool:
        return not self.spans or any(start <= minute < end for start, end in self.spans)


@cache
def _overlap(spans: tuple[tuple[int, int], ...], others: tuple[tuple[int, int], ...]) -> bool:
    return any(max(start, begin) < min(end, stop) for start, end in spans for begin, stop in others)
