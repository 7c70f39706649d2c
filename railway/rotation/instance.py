"""What is to be planned. Times are in seconds, and money is in cents."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from railway.clock import DAY, MINUTE, format_time
from railway.files import PathLike

if TYPE_CHECKING:
    from railway.gtfs import ServiceDay
    from railway.gtfs.day import Transfer

CENTS = 100
POOLS = ("mode", "route", "all")


@dataclass(frozen=True)
class Station:
    """`couple` and `split` come on top of the turnaround. None means that it cannot be done here."""

    name: str
    turnaround: int = 0
    couple: int | None = None
    split: int | None = None


@dataclass(frozen=True)
class UnitType:
    """`count` is how many exist, if there is a limit. Two of one type may run as a pair if it `couples`."""

    name: str
    seats: int = 0
    cost: int = CENTS
    cost_per_km: Decimal = Decimal(0)
    count: int | None = None
    couples: bool = False

    def running_cost(self, km: Decimal) -> int:
        """What one unit costs on one train, to the nearest cent."""
        return int((km * self.cost_per_km * CENTS).to_integral_value(ROUND_HALF_UP))


@dataclass(frozen=True)
class Call:
    """A train at a station, so long after its departure."""

    station: str
    arrive: int
    depart: int
    stops: bool = True


@dataclass(frozen=True)
class Band:
    """What is asked of the trains that leave at `start` or later, and before `end`.

    No span as long as the `gap` passes within it without a departure.
    """

    start: int
    end: int
    least: int = 0
    most: int | None = None
    seats: int = 0
    gap: int | None = None

    @property
    def trains_for_the_gap(self) -> int:
        return (self.end - self.start) // self.gap if self.gap else 0

    def __str__(self) -> str:
        return f"{format_time(self.start)} to {format_time(self.end)}"


@dataclass(frozen=True)
class Mission:
    """Trains with the same stops and times. A trip of a feed is one too, with its `published` departure."""

    name: str
    calls: tuple[Call, ...]
    unit_types: tuple[str, ...]
    departures: tuple[int, ...]
    bands: tuple[Band, ...]
    km: Decimal = Decimal(0)
    published: int | None = None

    @property
    def origin(self) -> str:
        return self.calls[0].station

    @property
    def destination(self) -> str:
        return self.calls[-1].station

    @property
    def duration(self) -> int:
        return self.calls[-1].arrive

    @cached_property
    def route(self) -> tuple[str, ...]:
        return tuple(call.station for call in self.calls)


@dataclass(frozen=True)
class Instance:
    """A day's missions and the stock to run them.

    `turnaround` is set if one holds for all stations. `empty_runs` has the running time of each empty move,
    if they are allowed; `pool_empty_runs` has those of a unit type that cannot use every track. `feed` is
    the GTFS day that the missions came from, read from `path`.

    `through` leads from a trip to the one that it goes on as, with the same unit and no turnaround. Their
    stop stays as long as in the feed, unless the first is `reboarded`: then it may shrink to the turnaround.
    `termini` leads from a station to its twin, where its units wait. On an `open_day` units start and end
    anywhere.
    """

    stations: Mapping[str, Station]
    unit_types: Mapping[str, UnitType]
    missions: Mapping[str, Mission]
    headway: int = 0
    turnaround: int | None = None
    flex: int = 0
    empty_runs: Mapping[tuple[str, str], int] | None = None
    date: datetime.date | None = None
    path: PathLike | None = field(default=None, compare=False)
    routes: tuple[str, ...] = ()
    feed: "ServiceDay | None" = field(default=None, repr=False, compare=False)
    pool: str = "mode"
    open_day: bool = False
    through: Mapping[str, str] = field(default_factory=dict, repr=False)
    reboarded: frozenset[str] = field(default=frozenset(), repr=False)
    transfers: tuple["Transfer", ...] = field(default=(), repr=False)
    termini: Mapping[str, str] = field(default_factory=dict)
    pool_empty_runs: Mapping[str, Mapping[tuple[str, str], int]] = field(default_factory=dict, repr=False)

    def place(self, station: str) -> str:
        """Where the units of a station wait."""
        return self.termini.get(station, station)

    def nights_after(self, trip: str) -> int:
        """1 if a through train goes on as a trip of the next service day."""
        return int(self._published_wait(trip) < 0)

    def stop_after(self, trip: str) -> int:
        """Between the two trips of a through train, in the feed."""
        return self._published_wait(trip) + self.nights_after(trip) * DAY

    def spare_after(self, trip: str) -> int:
        """By how much that stop may shrink, where passengers have to leave the train."""
        return max(0, self.stop_after(trip) - self.stations[self.missions[trip].destination].turnaround)

    def _published_wait(self, trip: str) -> int:
        first, second = self.missions[trip], self.missions[self.through[trip]]
        return (second.published or 0) - (first.published or 0) - first.duration

    def empty_runs_of(self, unit_type: str) -> Mapping[tuple[str, str], int]:
        return self.pool_empty_runs.get(unit_type, self.empty_runs) if self.empty_runs else {}

    @property
    def is_published(self) -> bool:
        """Whether the missions are the trips of a feed, each of which must run."""
        return self.date is not None

    @cached_property
    def cost_step(self) -> int:
        """Every plan costs a multiple of this."""
        running = (
            self.unit_types[name].running_cost(mission.km)
            for mission in self.missions.values()
            for name in mission.unit_types
        )
        return math.gcd(*(unit_type.cost for unit_type in self.unit_types.values()), *running) or 1

    def parameters(self) -> dict[str, Any]:
        """The options in force, in minutes, as a result document states them."""
        turnaround = None if self.turnaround is None else in_minutes(self.turnaround)
        common = {"turnaround": turnaround, "headway": in_minutes(self.headway), "open_day": self.open_day}
        if self.date is None:
            return common
        feed = {"flex": self.flex // MINUTE, "empty_runs": self.empty_runs is not None, "pool": self.pool}
        return {"date": self.date.isoformat(), "routes": list(self.routes), **common, **feed}


def in_minutes(seconds: int) -> int | float:
    return round(seconds / MINUTE, 3) if seconds % MINUTE else seconds // MINUTE


def in_money(cents: int) -> int | float:
    return cents / CENTS if cents % CENTS else cents // CENTS


def minutes_text(seconds: int) -> str:
    return f"{in_minutes(seconds):,} minute{'' if seconds == MINUTE else 's'}"
