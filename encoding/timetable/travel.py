"""How quickly a train that nothing hinders gets from one station to another.

Assumes of a train: it keeps the running times, and the dwell wherever it must stop. It may turn anywhere.
Assumes of a passenger: a journey begins and ends in a station, so no stay within it is cut by the horizon.
A change of train takes two minutes, and any fast train in the fleet may be the one that is ridden.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush

from optimizer import spend
from railway.timetable.network import Network, Segment
from railway.timetable.parameters import Parameters

NEVER = 10**9


@dataclass(frozen=True)
class Travel:
    """One type of train: its minutes on each segment, in a stop, and in a station that it only crosses.

    A journey is counted as the rules count it, from the last minute in one station to the first in
    another: the minutes between them, plus one.
    """

    network: Network
    running: Mapping[Segment, int]
    stop: Mapping[int, int]
    crossing: Mapping[int, int]
    _trees: dict[int, tuple[list[int], list[int]]] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, network: Network, wait: int, fast: bool) -> "Travel":
        stop = dict.fromkeys(network.numbers, max(1, wait))
        crossing = {s.number: 0 if fast and not s.big else stop[s.number] for s in network.stations}
        return cls(network, network.durations, stop, crossing)

    def minutes_from(self, origin: int) -> list[int]:
        """The quickest journey to each station, by its number; `NEVER` if there is none."""
        return self._tree(origin)[0]

    def minutes_back_to(self, station: int) -> int:
        """The quickest way out of a station and into it again, turning anywhere; `NEVER` if there is none."""
        out = self.minutes_from(station)
        ways = (
            out[s.start] + self.crossing[s.start] + self.running[s] for s in self.network.entering[station]
        )
        return min([NEVER, *ways])

    def path(self, origin: int, destination: int) -> list[int]:
        """The stations of a quickest journey, both ends included."""
        before, path = self._tree(origin)[1], [destination]
        while path[-1] != origin:
            path.append(before[path[-1]])
        return path[::-1]

    def _tree(self, origin: int) -> tuple[list[int], list[int]]:
        if origin not in self._trees:
            size = len(self.network.stations) + 1
            arrival, before = [NEVER] * size, [origin] * size
            arrival[origin] = 0
            queue = [(1, origin)]
            while queue:
                leaves, station = heappop(queue)
                for segment in self.network.leaving[station]:
                    minute = leaves + self.running[segment]
                    if minute < arrival[segment.end]:
                        arrival[segment.end], before[segment.end] = minute, station
                        heappush(queue, (minute + self.crossing[segment.end], segment.end))
            self._trees[origin] = arrival, before
            spend(len(self.running))
        return self._trees[origin]


class Quickest:
    """Lower bounds on a passenger's journeys, for any fleet on one map."""

    # Off at one minute, on at the next.
    CHANGE = 2

    def __init__(self, network: Network, wait: int) -> None:
        self.slow, self.fast = (Travel.of(network, wait, fast) for fast in (False, True))
        self._changing = [Travel.of(network, min(wait, self.CHANGE), fast) for fast in (False, True)]
        self._saving = max(0, wait - self.CHANGE)
        self._longest: dict[tuple[int, ...], tuple[int, int, int]] = {}

    def travel(self, fast: bool) -> Travel:
        return self.fast if fast else self.slow

    def minutes_from(self, origin: int, parameters: Parameters) -> list[int]:
        fast = parameters.fast > 0
        direct = self.travel(fast).minutes_from(origin)
        if not (saved := self._saving * parameters.changes):
            return direct
        # Changing to a train that is about to leave is quicker than sitting out a long stop.
        changing = self._changing[fast].minutes_from(origin)
        return [
            least if least == NEVER else max(minutes - saved, least)
            for minutes, least in zip(direct, changing, strict=True)
        ]

    def minutes_back_to(self, station: int, parameters: Parameters) -> int:
        """A passenger who must leave with the first train can come back, and change in the origin itself."""
        return self._changing[parameters.fast > 0].minutes_back_to(station)

    def longest(self, parameters: Parameters, among: Sequence[int] = ()) -> tuple[int, int, int]:
        """The origin, destination and minutes of the pair that is farthest apart. By default, of all."""
        stations = among or self.slow.network.numbers
        if (key := (parameters.fast > 0, parameters.changes, *among)) not in self._longest:
            rows = {origin: self.minutes_from(origin, parameters) for origin in stations}
            origin = max(rows, key=lambda origin: max(rows[origin][station] for station in stations))
            destination = max(stations, key=rows[origin].__getitem__)
            self._longest[key] = origin, destination, rows[origin][destination]
        return self._longest[key]
