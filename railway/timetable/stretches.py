"""Consecutive segments, joined into stretches of line."""

from collections.abc import Collection, Iterable

from railway.timetable.network import Segment


def stretches(segments: Iterable[Segment], ends: Collection[int] = ()) -> list[list[int]]:
    """The stations along each run of these segments that does not branch, and passes none of the `ends`.

    Directions are ignored. A ring begins and ends at the same station.
    """
    neighbours: dict[int, set[int]] = {}
    for start, end in segments:
        neighbours.setdefault(start, set()).add(end)
        neighbours.setdefault(end, set()).add(start)
    stops = {station for station, others in neighbours.items() if len(others) != 2 or station in ends}
    found = []
    for first in sorted(neighbours, key=lambda station: (station not in stops, station)):
        while neighbours[first]:
            stations = [first]
            while len(stations) == 1 or (stations[-1] not in stops and neighbours[stations[-1]]):
                following = min(neighbours[stations[-1]])
                neighbours[stations[-1]].remove(following)
                neighbours[following].remove(stations[-1])
                stations.append(following)
            found.append(stations)
    return found
