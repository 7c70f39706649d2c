"""A *berth* is a platform or a directed segment. It holds one train, so it can stand for that train."""

from railway.timetable.network import Network, Place, Segment
from railway.timetable.parameters import Parameters


class Berths:
    """They are numbered from 0. `onward` lists where a train can be a minute later, `before` the reverse."""

    def __init__(self, network: Network, asked: Parameters) -> None:
        self.network = network
        self.places: list[Place] = []
        self.platforms: dict[int, range] = {}
        for station in network.stations:
            first, count = len(self.places), min(station.capacity, asked.trains)
            self.platforms[station.number] = range(first, first + count)
            self.places += [*[station.number] * count, *network.leaving[station.number]]
        self.tracks = {place: berth for berth, place in enumerate(self.places) if isinstance(place, Segment)}
        self.onward = [[berth, *self._after(place, asked)] for berth, place in enumerate(self.places)]
        self.before: list[list[int]] = [[] for _ in self.places]
        for berth, nexts in enumerate(self.onward):
            for onward in nexts:
                self.before[onward].append(berth)

    def _after(self, place: Place, asked: Parameters) -> list[int]:
        if not isinstance(place, Segment):
            return [self.tracks[segment] for segment in self.network.leaving[place]]
        may_pass = asked.fast and not self.network.station(place.end).big
        beyond = self.network.leaving[place.end] if may_pass else ()
        passes = [self.tracks[s] for s in beyond if not (asked.turnaround and s == place.reverse)]
        return [*self.platforms[place.end], *passes]
