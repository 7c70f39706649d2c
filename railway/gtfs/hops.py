"""What the trips of a day show about the hops between their calls."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import median_low
from typing import TypeAlias

from railway.gtfs.day import ServiceDay, kilometres

Hop: TypeAlias = tuple[str, str]


class Hops:
    """`seconds` has the median running time of each hop, in the direction in which trips make it."""

    def __init__(self, day: ServiceDay) -> None:
        runs: dict[Hop, list[int]] = defaultdict(list)
        for trip in day.trips:
            for start, end in pairwise(trip.calls):
                runs[start.station, end.station].append(end.arrival - start.departure)
        self.seconds = {hop: median_low(times) for hop, times in runs.items()}
        self.positions = {key: station.position for key, station in day.stations.items() if station.position}
        self._onward: dict[Hop, set[str]] = defaultdict(set)
        for calls in {tuple(call.station for call in trip.calls) for trip in day.trips}:
            for before, station, after in triples(calls):
                if before != after:
                    self._onward[before, station].add(after)
                    self._onward[after, station].add(before)

    def is_made(self, start: str, end: str) -> bool:
        """Whether some trip makes this hop, in either direction."""
        return (start, end) in self.seconds or (end, start) in self.seconds

    def time(self, start: str, end: str) -> int:
        """The running time of a hop that some trip makes, in the quicker of its directions."""
        return min(self.seconds[hop] for hop in ((start, end), (end, start)) if hop in self.seconds)

    def length(self, way: Sequence[str]) -> float:
        """Kilometres from station to station as the crow flies; 0 if one of them has no position."""
        if not all(station in self.positions for station in way):
            return 0
        return sum(kilometres(self.positions[start], self.positions[end]) for start, end in pairwise(way))

    def detour(self, way: Sequence[str]) -> float | None:
        """How many times longer a way is than the straight line between its ends, if that is known."""
        straight, length = self.length([way[0], way[-1]]), self.length(way)
        return length / straight if straight and length else None

    def beyond(self, start: str, end: str) -> set[str]:
        """The stations at which trips call just before or just after this hop."""
        return self._onward[start, end] | self._onward[end, start]

    def is_run_through(self, before: str, station: str, after: str) -> bool:
        return after in self._onward[before, station]

    def is_fork(self, before: str, station: str, after: str) -> bool:
        """Whether trains from both neighbours go on to one place, and none from one to the other."""
        meet = self._onward[before, station] & self._onward[after, station]
        return bool(meet) and not self.is_run_through(before, station, after)


def link(one: str, other: str) -> Hop:
    """A hop without its direction."""
    return (one, other) if one < other else (other, one)


def triples(stations: Sequence[str]) -> Iterable[tuple[str, str, str]]:
    return zip(stations, stations[1:], stations[2:], strict=False)
