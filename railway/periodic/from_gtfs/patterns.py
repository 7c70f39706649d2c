"""One line for each pattern of stops, with its way back. Times are whole minutes."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from railway.clock import MINUTE
from railway.gtfs import Call, Trip
from railway.gtfs.layout import Layout

Pattern: TypeAlias = tuple[tuple[str, bool], ...]
"""Each station on the way, by its id, and whether the trains stop."""


class Direction(NamedTuple):
    """The `departures` of all its trips in seconds, and the minutes of the most usual one."""

    pattern: Pattern
    route: str
    departures: list[int]
    start: int
    runs: tuple[int, ...]
    dwells: tuple[int, ...]
    spread: int
    """By how much the longest trip outlasts the shortest."""


@dataclass(frozen=True)
class FeedLine:
    out: Direction
    back: Direction | None
    every: int

    @property
    def directions(self) -> list[Direction]:
        return [self.out, self.back] if self.back else [self.out]


def feed_lines(trips: Sequence[Trip], layout: Layout, span: int) -> list[FeedLine]:
    """For the trips that start within `span` minutes. Each interval divides that."""
    by_pattern = defaultdict(list)
    for trip in trips:
        calls = layout.passings(trip)
        pattern = tuple(
            (call.station, call.served or n in (0, len(calls) - 1)) for n, call in enumerate(calls)
        )
        by_pattern[pattern].append((trip.route.name, calls))
    waiting = {pattern: _direction(pattern, each) for pattern, each in by_pattern.items()}
    pairs = []
    while waiting:
        out = waiting.pop(min(waiting, key=lambda pattern: (waiting[pattern].route, -len(pattern), pattern)))
        pairs.append((out, waiting.pop(out.pattern[::-1], None)))
    lines = []
    for out, back in pairs:
        opposite = [other for other, its_back in pairs if not its_back and _ends(other) == _ends(out)[::-1]]
        # One-way lines share their sets only at one interval.
        partners = [back] if back else opposite if len(opposite) == 1 else []
        lines.append(FeedLine(out, back, _interval(span, max(len(d.departures) for d in [out, *partners]))))
    return lines


def _ends(direction: Direction) -> tuple[str, str]:
    return direction.pattern[0][0], direction.pattern[-1][0]


def _interval(span: int, trips: int) -> int:
    """The divisor of the span that gives the nearest number of trips, and rather more than fewer."""
    return min((n for n in range(1, span + 1) if not span % n), key=lambda n: abs(span // n - trips))


def _direction(pattern: Pattern, trips: list[tuple[str, list[Call]]]) -> Direction:
    timings = [_timing(calls) for _, calls in trips]
    usual = Counter(timings).most_common(1)[0][0]
    takes = [sum(runs) + sum(dwells) for runs, dwells in timings]
    return Direction(
        pattern,
        Counter(route for route, _ in trips).most_common(1)[0][0],
        [calls[0].departure for _, calls in trips],
        _nearest(trips[timings.index(usual)][1][0].departure),
        *usual,
        max(takes) - min(takes),
    )


def _timing(calls: Sequence[Call]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Running times and dwells. Departures are what is rounded, so no error adds up along the line."""
    times = [*(call.departure for call in calls[:-1]), calls[-1].arrival]
    steps = [later - earlier for earlier, later in pairwise(_nearest(time - times[0]) for time in times)]
    stays = [(call.departure - call.arrival) // MINUTE if call.served else 0 for call in calls[1:-1]]
    dwells = tuple(map(min, stays, steps))
    return tuple(step - dwell for step, dwell in zip(steps, [*dwells, 0], strict=True)), dwells


def _nearest(seconds: int) -> int:
    return (seconds + MINUTE // 2) // MINUTE
