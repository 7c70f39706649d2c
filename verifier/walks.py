"""Prices on a timetable's journeys, checked by one longest path.

Every timetable makes all the priced journeys. A journey begins with a stop in its origin during its window,
after which the train goes a way that can still reach the destination in time. Credit each such stop with the
price. If the best walks of all trains together earn less than the prices add up to, there is no timetable.

A walk begins in a station and waits only in stations: a delay on a segment can be moved into the next stop,
which earns no less. Trains do not hinder each other.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

from encoding.timetable.demands import Demand
from encoding.timetable.travel import NEVER, Quickest
from railway.timetable.network import Network, Segment
from railway.timetable.parameters import Parameters


class Way(NamedTuple):
    """A segment, and the next dead end that the train will reach. 0 stands for any."""

    segment: Segment
    dead_end: int


class Walks:
    """`moves` has the ways that can follow each, with the least stop between them. A pass is a stop of 0."""

    def __init__(self, network: Network, asked: Parameters, demand: Demand) -> None:
        self._network, self._asked, self._demand = network, asked, demand
        self._quickest = Quickest(network, asked.time_wait)
        onward = {came: list(self._onward(came)) for came in network.durations}
        ways = (not asked.changes and _with_dead_ends(network, onward)) or {s: [0] for s in onward}
        self.moves = {
            Way(came, end): [
                (Way(segment, later), stop)
                for segment, stop in onward[came]
                for later in ways[segment]
                if later == end or came.end == end
            ]
            for came in onward
            for end in ways[came]
        }
        self._minutes: dict[int, dict[Way, int]] = {}

    def _onward(self, came: Segment) -> Iterable[tuple[Segment, int]]:
        network, asked = self._network, self._asked
        for segment in network.leaving[came.end]:
            turnaround = (asked.turnaround or 0) if segment == came.reverse else 0
            if not turnaround or came.end in network.turning_places:
                yield segment, max(1, asked.time_wait, turnaround)
            if asked.fast and not turnaround and not network.station(came.end).big:
                yield segment, 0

    def serving(self, origin: int, destination: int) -> frozenset[Way]:
        """The ways out of the origin on which a journey can arrive in time."""
        if destination not in self._minutes:
            self._minutes[destination] = self._minutes_to(destination)
        quickest = self._minutes[destination].items()
        return frozenset(
            w for w, minutes in quickest if w.segment.start == origin and minutes <= self._demand.duration
        )

    def _minutes_to(self, destination: int) -> dict[Way, int]:
        """Of the quickest journey that begins by each way: Dijkstra's algorithm, backwards."""
        durations = self._network.durations
        if self._asked.changes:
            rest = {
                n: self._quickest.minutes_from(n, self._asked)[destination] for n in self._network.numbers
            }
            return {
                way: min(NEVER, durations[way.segment] + max(1, rest[way.segment.end])) for way in self.moves
            }
        earlier = defaultdict(list)
        for came, moves in self.moves.items():
            for way, stop in moves:
                earlier[way].append((came, stop))
        queue = sorted(
            (1 + durations[way.segment], way) for way in self.moves if way.segment.end == destination
        )
        quickest: dict[Way, int] = {}
        while queue:
            minutes, way = heappop(queue)
            if way not in quickest:
                quickest[way] = minutes
                for came, stop in earlier[way]:
                    heappush(queue, (minutes + stop + durations[came.segment], came))
        return quickest

    def most_earned(self, prices: Mapping[tuple[int, int], Mapping[int, int]], fast: bool) -> int:
        """By one train. `prices` go by pair, and then by the minute at which the window opens."""
        window, durations = self._demand.window, self._network.durations
        starts = [start for by_start in prices.values() for start in by_start]
        first, end = min(starts), max(starts) - min(starts) + window
        opening = {way: [0] * (end + 1) for way in self.moves}
        for pair, by_start in prices.items():
            for way in self.serving(*pair):
                for start, price in by_start.items():
                    opening[way][start - first] += price
        # Minutes count from `first`. `opened[way][t]` sums the prices of the windows that open by t.
        opened = {way: list(accumulate(each)) for way, each in opening.items()}
        # The most that is still to earn: standing at t before a way, or with t as the first minute after it.
        standing, past = ({way: [0] * (end + 1) for way in self.moves} for _ in range(2))
        for t in reversed(range(end)):
            for way in self.moves:
                leaves = past[way][min(end, t + 1 + durations[way.segment])]
                standing[way][t] = max(leaves, opening[way][t + 1] + standing[way][t + 1])
            for came, moves in self.moves.items():
                for way, stop in moves:
                    if stop:
                        last, closed = min(end, t + stop - 1), opened[way][t - window] if t >= window else 0
                        past[came][t] = max(past[came][t], opened[way][last] - closed + standing[way][last])
                    elif fast:
                        past[came][t] = max(past[came][t], past[way][min(end, t + durations[way.segment])])
        return max((opened[way][0] + standing[way][0] for way in self.moves), default=0)


def _with_dead_ends(
    network: Network, onward: Mapping[Segment, list[tuple[Segment, int]]]
) -> dict[Segment, list[int]] | None:
    """For each segment, the dead ends that a train on it can reach next. None if one can reach none.

    Otherwise every run can be carried on to a dead end, and so has a next one all along.
    """
    last = {segment for segment in onward if segment.end in network.dead_ends}
    found = {segment: [segment.end] if segment in last else [] for segment in onward}
    queue = [Way(segment, segment.end) for segment in sorted(last)]
    for segment, dead_end in queue:
        for came in network.entering[segment.start]:
            if came not in last and dead_end not in found[came] and segment in dict(onward[came]):
                found[came].append(dead_end)
                queue.append(Way(came, dead_end))
    return found if all(found.values()) and all(onward.values()) else None
