"""The routes that a timetable's trains run, and how often."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TypeAlias

from railway.timetable.network import Network
from railway.timetable.plan import Timetable
from reports.timetable.visits import Visit, trips

_Stations: TypeAlias = tuple[int, ...]


@dataclass
class Route:
    """The trips of one type of train along the same stations, in either direction."""

    stations: _Stations
    type: str
    trains: set[int] = field(default_factory=set)
    minutes: list[int] = field(default_factory=list)
    departures: dict[_Stations, list[int]] = field(default_factory=lambda: defaultdict(list))

    @property
    def intervals(self) -> list[int]:
        """The minutes between each two trips that follow each other in one direction."""
        return [b - a for times in self.departures.values() for a, b in pairwise(sorted(times))]


def routes(timetable: Timetable) -> list[Route]:
    """The busiest first. A trip that the horizon cuts short counts only if no route covers it."""
    found: dict[tuple[_Stations, str], Route] = {}
    ends: list[tuple[int, str, list[Visit]]] = []

    def add(number: int, kind: str, trip: list[Visit]) -> None:
        way, departure = _way(trip)
        stations = min(way, way[::-1])
        route = found.setdefault((stations, kind), Route(stations, kind))
        route.trains.add(number)
        route.minutes.append(trip[-1].arrival - trip[0].departure)
        route.departures[way].append(departure)

    for number, train in enumerate(timetable.trains, 1):
        run = [trip for trip in trips(train) if len(trip) > 1]
        for index, trip in enumerate(run):
            if 0 < index < len(run) - 1:
                add(number, train.type, trip)
            else:
                ends.append((number, train.type, trip))
    for number, kind, trip in sorted(ends, key=lambda end: -len(end[2])):
        way = _way(trip)[0]
        covering = [route for route in found.values() if route.type == kind and _covers(route.stations, way)]
        # Of the train's own routes if possible, the shortest.
        route = min(covering, key=lambda r: (number not in r.trains, len(r.stations)), default=None)
        if route and len(route.stations) > len(way):
            route.trains.add(number)
        else:
            add(number, kind, trip)
    return sorted(found.values(), key=lambda route: -sum(route.minutes))


def _way(trip: list[Visit]) -> tuple[_Stations, int]:
    """A trip's stations and its departure. A ring is read from its lowest station, wherever it began."""
    if trip[0].station != trip[-1].station:
        return tuple(visit.station for visit in trip), trip[0].departure
    ring = trip[:-1]
    first = ring.index(min(ring))
    return tuple(visit.station for visit in ring[first:] + ring[: first + 1]), ring[first].departure


def _covers(stations: _Stations, way: _Stations) -> bool:
    steps = set(pairwise(way))
    return steps <= set(pairwise(stations)) or steps <= set(pairwise(stations[::-1]))


def route_names(network: Network, found: list[Route]) -> list[str]:
    """By their ends, and by a station on the way where two routes have the same ends."""
    paths: dict[tuple[int, int], set[_Stations]] = defaultdict(set)
    for route in found:
        paths[route.stations[0], route.stations[-1]].add(route.stations)
    names = []
    for route in found:
        way = route.stations if len(route.departures) > 1 else next(iter(route.departures))
        first, *between, last = way
        same_ends = paths[route.stations[0], route.stations[-1]]
        uses = Counter(station for path in same_ends for station in set(path))
        arrow = "↔" if len(route.departures) > 1 else "→"
        is_ambiguous = between and (first == last or len(same_ends) > 1)
        via = [min(between, key=uses.__getitem__)] if is_ambiguous else []
        dots = ["…"] if first == last and len(between) > 1 else []
        names.append(f" {arrow} ".join([*map(network.label, [first, *via]), *dots, network.label(last)]))
    return names
