"""One service day of a feed. Times are seconds after its midnight, and may pass 24:00."""

import datetime
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

_EARTH_KILOMETRES = 6371


class Position(NamedTuple):
    latitude: float
    longitude: float


@dataclass(frozen=True)
class Agency:
    name: str
    url: str
    timezone: str


@dataclass(frozen=True)
class Station:
    """A parent station, or the stops that share a name. No other station of the day has its name."""

    id: str
    name: str
    position: Position | None


@dataclass(frozen=True)
class Route:
    id: str
    name: str
    type: int
    agency: str = ""


class Call(NamedTuple):
    """A trip at a station, by its id. It is not `served` if nobody may board or leave there."""

    station: str
    arrival: int
    departure: int
    served: bool = True
    stop: str = ""


@dataclass(frozen=True)
class Trip:
    """Two calls or more, of which none is at the station of the one before.

    A run from frequencies.txt has as its `template` the trip that it repeats.
    """

    id: str
    route: Route
    calls: tuple[Call, ...]
    headsign: str = ""
    block: str = ""
    shape: str = ""
    template: "Trip | None" = None

    @property
    def listed(self) -> "Trip":
        """The trip as trips.txt and stop_times.txt have it."""
        return self.template or self

    @property
    def origin(self) -> str:
        return self.calls[0].station

    @property
    def destination(self) -> str:
        return self.calls[-1].station

    @property
    def departure(self) -> int:
        return self.calls[0].departure

    @property
    def arrival(self) -> int:
        return self.calls[-1].arrival


class Link(NamedTuple):
    """The trip that a vehicle goes on as, today or on the next day. Passengers may stay `in_seat`."""

    trip: str
    in_seat: bool


class Transfer(NamedTuple):
    """Passengers change from one trip to another, and have so many seconds to `spare`."""

    first: str
    second: str
    spare: int


@dataclass(frozen=True)
class ServiceDay:
    """The rail trips by departure, and their stations by id. `notes` tell what was left out or mended.

    `links`, by the first trip, and the timed `transfers` come from transfers.txt.
    """

    date: datetime.date
    stations: Mapping[str, Station]
    trips: tuple[Trip, ...]
    notes: tuple[str, ...] = ()
    agencies: Mapping[str, Agency] = field(default_factory=dict, compare=False)
    links: Mapping[str, Link] = field(default_factory=dict)
    transfers: tuple[Transfer, ...] = field(default=(), repr=False)
    shapes: Mapping[str, Sequence[Position]] = field(default_factory=dict, repr=False)


def kilometres(one: Position, other: Position) -> float:
    """As the crow flies."""
    north, east, other_north, other_east = map(math.radians, (*one, *other))
    chord = math.sin((other_north - north) / 2) ** 2
    chord += math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
    return 2 * _EARTH_KILOMETRES * math.asin(min(1, math.sqrt(chord)))


def times_between(start: int, end: int, lengths: Sequence[float]) -> list[int]:
    """When a train at even speed is between each two of these stretches. Without lengths they count alike."""
    shares = lengths if sum(lengths) > 0 else [1] * len(lengths)
    total = sum(shares)
    return [start + round((end - start) * covered / total) for covered in accumulate(shares[:-1])]


def route_names(routes: Sequence[str]) -> tuple[str, ...]:
    """One name may stand for a list of one."""
    return (routes,) if isinstance(routes, str) else tuple(routes)
