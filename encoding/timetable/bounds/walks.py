"""What one train can serve in a few windows, if nothing hinders it: a labelling algorithm with dominance.

In one window such a train gains nothing by waiting: without the wait every later departure is still in the
window, and no journey is longer. So it starts in a station as the window opens, and goes from stop to stop
as fast as it can. That is exact.

Over several windows it may also wait for the next one to open. Its passengers are not charged for those
minutes, since a real train could have spent them earlier. That is a relaxation.

A set of journeys is a bit mask.

Assumes of a train: it may begin in any station, ready to leave, and turn anywhere. A run out and back with no
stop on the way is no better than waiting.
Assumes of a passenger: the journey is direct, and begins in the last minute that the train is in the origin
within the window.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import product
from typing import TypeAlias

from encoding.timetable.travel import NEVER, Travel
from optimizer import Patience, spend
from optimizer.processes.context import OutOfPatience

_EFFORT_BETWEEN_CHECKS = 2_000

_Boarded: TypeAlias = tuple[tuple[int, int], ...]
"""For each origin and window with passengers on board, the last minute at which they may arrive."""
_State: TypeAlias = tuple[int, int, int, _Boarded]
"""The station, the minute of leaving it, the journeys served, and who is on board."""


class EffortMeter:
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
                raise OutOfPatience


@dataclass(frozen=True)
class Wanted:
    """In each window, a journey for each pair that lasts at most `duration` and ends by minute `deadline`.

    A pair of a station with itself asks only that a train be there in the window.
    """

    pairs: Sequence[tuple[int, int]]
    window: int
    duration: int
    deadline: int = NEVER
    windows: int = 1

    @property
    def journeys(self) -> int:
        return len(self.pairs) * self.windows


def best_walks(travel: Travel, wanted: Wanted, meter: EffortMeter) -> list[int]:
    """The sets of journeys that one train can serve, but for those inside another."""
    labelling = _Labelling(travel, wanted)
    starts = (state for start in labelling.origins for state in labelling.stops(start, 0, 0, 0, ()))
    queue = sorted((state[1], -labelling.dominance_key(state), state) for state in starts)
    keys_by_station: list[list[int]] = [[] for _ in range(labelling.count)]
    served_sets = set()
    while queue:
        _, dominance_key, state = heappop(queue)
        dominance_key, rivals = -dominance_key, keys_by_station[state[0]]
        meter.step(8 + labelling.count * (1 + len(state[3])) // 8 + len(rivals) // 30)
        # States come in order of time, so each rival was ready to leave this station no later.
        if _is_within_one(dominance_key, reversed(rivals)):
            continue
        rivals.append(dominance_key)
        served_sets.add(state[2])
        for onward in labelling.onward(state):
            heappush(queue, (onward[1], -labelling.dominance_key(onward), onward))
    return maximal(served_sets, meter)


class _Labelling:
    """Stations are known here by their rank among those that are wanted."""

    def __init__(self, travel: Travel, wanted: Wanted) -> None:
        self._wanted = wanted
        stations = sorted({station for pair in wanted.pairs for station in pair})
        rank = {station: index for index, station in enumerate(stations)}
        self.count = len(stations)
        self.origins = {rank[origin] for origin, _ in wanted.pairs}
        self._stop = [travel.stop[station] for station in stations]
        self._hops = _hops(travel, stations)
        # A row for each window and origin, a column for each destination.
        self._bit = [[0] * self.count for _ in range(self.count * wanted.windows)]
        for number, (window, (origin, destination)) in enumerate(
            product(range(wanted.windows), wanted.pairs)
        ):
            self._bit[window * self.count + rank[origin]][rank[destination]] = 1 << number
        bar = (1 << wanted.duration) - 1 << wanted.journeys
        self._rows = [(sum(bits), bar << row * wanted.duration) for row, bits in enumerate(self._bit)]

    def dominance_key(self, state: _State) -> int:
        """A mask that contains another state's if this one has served as much, and has as long for the rest.

        After the journeys served comes a bar for each origin and window, as long as the minutes left.
        """
        _, leaves, served, boarded = state
        left = dict(boarded)
        dominance_key, width = served, self._wanted.duration
        for row, (journeys, bar) in enumerate(self._rows):
            if served & journeys == journeys:
                dominance_key |= bar
            elif row in left and left[row] > leaves:
                dominance_key |= bar >> width - (left[row] - leaves) & bar
        return dominance_key

    def onward(self, state: _State) -> list[_State]:
        """The next stops that serve a journey or take passengers on, and that no such stop lies before."""
        here, leaves, served, boarded = state
        wanted, bit, useful, onward = self._wanted, self._bit, 0, []
        for there, minutes, on_the_way in self._hops[here]:
            arrives = leaves + minutes
            if arrives > wanted.deadline:
                break
            if on_the_way & useful:
                continue
            gained = served
            for row, latest in boarded:
                if arrives <= latest:
                    gained |= bit[row][there]
            if gained != served or (arrives < wanted.window * wanted.windows and there in self.origins):
                useful |= 1 << there
                onward += self.stops(there, arrives, arrives + self._stop[there] - 1, gained, boarded)
        return onward

    def stops(self, station: int, arrives: int, ready: int, served: int, boarded: _Boarded) -> list[_State]:
        """The train leaves as soon as it is ready, or when a later window has opened."""
        wanted = self._wanted
        if station not in self.origins or arrives >= wanted.window * wanted.windows:
            return [(station, ready, served, boarded)]
        aboard = {row: latest for row, latest in boarded if latest > ready}
        states = []
        for window in range(arrives // wanted.window, wanted.windows):
            row, opens = window * self.count + station, window * wanted.window
            aboard[row] = min(ready, opens + wanted.window - 1) + wanted.duration
            served |= self._bit[row][station]
            if opens + wanted.window > ready or window == wanted.windows - 1:
                waited = max(0, opens - ready)
                states.append(
                    (station, ready + waited, served, tuple((r, m + waited) for r, m in aboard.items()))
                )
        return states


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


def maximal(sets: Iterable[int], meter: EffortMeter) -> list[int]:
    """The sets that no other contains, largest first."""
    kept: list[int] = []
    for candidate in sorted(sets, key=lambda mask: (-mask.bit_count(), mask)):
        meter.step(1 + len(kept) // 40)
        if not _is_within_one(candidate, kept):
            kept.append(candidate)
    return kept


def _is_within_one(mask: int, others: Iterable[int]) -> bool:
    for other in others:  # noqa: SIM110 - a generator is half as quick, and this is the innermost loop
        if mask & other == mask:
            return True
    return False
