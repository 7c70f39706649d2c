"""A train's minutes, read as arrivals and departures.

A train arrives as its first minute in a station begins, and departs as its last one ends. Stops
and running times then show the lengths that the rules give them.
"""

from itertools import pairwise
from typing import NamedTuple

from railway.timetable.network import Segment
from railway.timetable.plan import Train


class Visit(NamedTuple):
    station: int
    arrival: int
    departure: int

    @property
    def stops(self) -> bool:
        """A train that passes spends no minute in the station."""
        return self.departure > self.arrival


def visits(train: Train) -> list[Visit]:
    """The stations in which a train stops or which it passes, in order."""
    stays = list(train.stays())
    stops = [Visit(s.place, s.first, s.last + 1) for s in stays if isinstance(s.place, int)]
    passes = [
        Visit(after.place.start, after.first, after.first)
        for before, after in pairwise(stays)
        if isinstance(before.place, Segment) and isinstance(after.place, Segment)
    ]
    return sorted(stops + passes, key=lambda visit: visit.arrival)


def trips(train: Train) -> list[list[Visit]]:
    """A train's visits, cut at each stop where it turns back or has come full circle.

    That stop ends one trip and starts the next.
    """
    path = visits(train)
    cut: list[list[Visit]] = [path[:1]] if path else []
    for index, visit in enumerate(path[1:], 1):
        full_circle = any(earlier.station == visit.station for earlier in cut[-1])
        cut[-1].append(visit)
        if index + 1 < len(path) and visit.stops:
            turns = path[index + 1].station == path[index - 1].station
            if (turns or full_circle) and sum(earlier.stops for earlier in cut[-1]) > 1:
                cut.append([visit])
    return cut


def train_name(number: int, train: Train) -> str:
    return f"Train {number} ({train.type})"
