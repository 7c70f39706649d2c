"""What one train can serve in one window, if nothing hinders it.

Such a train gains nothing by waiting: without the wait every later departure is still in the window, and
no journey is longer. So it starts in a station as the window opens, and goes from stop to stop as fast as
it can. A set of pairs is a bit mask.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from encoding.timetable.travel import NEVER, Travel
from optimizer import Patience, spend

_EFFORT_BETWEEN_CHECKS = 2_000

_State: TypeAlias = tuple[int, int, int, tuple[tuple[int, int], ...]]
"""The station, the minute of leaving it, the pairs served, and each origin's last departure."""


class Impatient(Exception):
    """Patience ran out."""


class Pace:
    """Counts the effort of a search, and ends it when patience runs out."""

    def __init__(self, patience: Patience) -> None:
        self._patience = patience
        self._effort = 0

    def step(self, effort: int) -> None:
        self._effort += effort
        if self._effort > _EFFORT_BETWEEN_CHECKS:
            spend(self._effort)
            self._effort = 0
            if not self._patience():
                raise Impatient


@dataclass(frozen=True)
class Demand:
    """Journeys that start before minute `window`, last at most `duration`, and end by minute `deadline`.

    A pair of a station with itself asks only that a train be there in the window.
    """

    pairs: Sequence[tuple[int, int]]
    window: int
    duration: int
    deadline: int = NEVER


def best_walks(travel: Travel, demand: Demand, pace: Pace) -> list[int]:
    """The sets of pairs that one train can serve, but for those inside another. Bit n is `pairs[n]`."""
    stations = sorted({station for pair in demand.pairs for station in pair})
    rank = {station: index for index, station in enumerate(stations)}
    count, window, duration = len(stations), demand.window, demand.duration
    bit = [[0] * count for _ in stations]
    for number, (origin, destination) in enumerate(demand.pairs):
        bit[rank[origin]][rank[destination]] = 1 << number
    is_origin = [any(row) for row in bit]
    stop = [travel.stop[station] for station in stations]
    hops = _hops(travel, stations)

    served_sets: set[int] = set()
    states: list[_State] = [(s, 0, bit[s][s], ((s, 0),)) for s in range(count) if is_origin[s]]
    seen = set(states)
    while states:
        here, leaves, served, boarded = states.pop()
        pace.step(2 + count * (1 + len(boarded)) // 20)
        useful, moved = 0, False
        for there, minutes, on_the_way in hops[here]:
            arrives = leaves + minutes
            if arrives > demand.deadline or on_the_way & useful:
                continue
            gained = 0
            for origin, departed in boarded:
                if arrives - departed <= duration:
                    gained |= bit[origin][there]
            boards = arrives < window and is_origin[there]
            if not boards and not gained & ~served:
                continue
            useful, moved = useful | 1 << there, True
            next_leaves, still = arrives + stop[there] - 1, boarded
            if boards:
                gained |= bit[there][there]
                others = (b for b in boarded if b[0] != there and b[1] + duration > next_leaves)
                still = (*others, (there, min(next_leaves, window - 1)))
            state = there, next_leaves, served | gained, still
            if state not in seen:
                seen.add(state)
                states.append(state)
        if not moved:
            served_sets.add(served)
    return maximal(served_sets, pace)


def _hops(travel: Travel, stations: list[int]) -> list[list[tuple[int, int, int]]]:
    """From each station, nearest first: the next stop, the minutes to it, and the stops that come free."""
    minutes = [[row[station] for station in stations] for row in map(travel.minutes_from, stations)]
    ranks = range(len(stations))

    def on_the_way(start: int, end: int) -> int:
        return sum(
            1 << via
            for via in ranks
            if via not in (start, end)
            and minutes[start][via] + travel.stop[stations[via]] - 1 + minutes[via][end]
            <= minutes[start][end]
        )

    hops = []
    for start in ranks:
        ends = sorted(
            (end for end in ranks if 0 < minutes[start][end] < NEVER), key=minutes[start].__getitem__
        )
        hops.append([(end, minutes[start][end], on_the_way(start, end)) for end in ends])
        spend(len(stations) ** 2 // 5)
    return hops


def maximal(sets: Iterable[int], pace: Pace) -> list[int]:
    """The sets that no other contains, largest first."""
    kept: list[int] = []
    for candidate in sorted(sets, key=lambda mask: (-mask.bit_count(), mask)):
        pace.step(1 + len(kept) // 60)
        for other in kept:
            if candidate & other == candidate:
                break
        else:
            kept.append(candidate)
    return kept
