"""A line plan: lines that repeat, the sections that they share, and what is asked of their times.

All times are whole *ticks*. Leg k departs at event 2k and arrives at event 2k + 1. A timetable follows one
train along each run, so its times rise past the end of the period; the others come every `interval`.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from math import gcd, lcm
from typing import Any, NamedTuple, TypeAlias

from railway.periodic.hours import Hours
from railway.periodic.network import Times

Section: TypeAlias = frozenset[str]
CENTS = 100
"""Costs are whole, in so many parts of the file's unit."""


class Span(NamedTuple):
    least: int
    most: int


@dataclass(frozen=True, eq=False)
class Line:
    """Two times of the line are written alike if they are a whole number of `dial`s apart."""

    name: str
    interval: int
    dial: int
    weight: int = 1
    hours: Hours = field(default_factory=Hours)
    category: str = ""


@dataclass(frozen=True)
class Leg:
    """One line on one section, in one direction. `dwell` is at the origin; a run's first leg has none."""

    number: int
    line: Line
    origin: str
    destination: str
    running: Span
    dwell: Span | None
    stops: bool
    headway: int
    """What a train behind it, or one that waits to come the other way, must keep."""
    is_running_locked: bool = False

    @property
    def entry_gap(self) -> int:
        """Even with no headway, two trains cannot enter one track at once."""
        return max(1, self.headway)

    @property
    def departure(self) -> int:
        return 2 * self.number

    @property
    def arrival(self) -> int:
        return 2 * self.number + 1

    @property
    def section(self) -> Section:
        return frozenset((self.origin, self.destination))


class Link(NamedTuple):
    """A wait from the arrival of one leg to the next fitting departure of another.

    `kind` is `connection`, `turnaround`, or `dwell` where a ring closes. The wait counts modulo `modulus`.
    A connection that is `drawn` between two trains has their wait of today.
    """

    kind: str
    arriving: int
    departing: int
    wait: Span
    modulus: int
    weight: int = 0
    drawn: int | None = None


class Lock(NamedTuple):
    event: int
    time: int


class Mirror(NamedTuple):
    """An arrival and the departure of the return, which must add up to 0 modulo `modulus`."""

    arrival: int
    departure: int
    modulus: int


class FirstHour(NamedTuple):
    """A Netzgrafik has one offset for all parts of a line, so all must start in the hour after one.

    A start is (sign, event). With the sign -1, it is the mirror image of the event.
    """

    starts: tuple[tuple[int, int], ...]
    offsets: tuple[int, ...]


class ReturnHour(NamedTuple):
    """A Netzgrafik cannot state the hour of a return: the editor takes `hour_of_return`."""

    arrival: int
    departure: int


class Service(NamedTuple):
    """Between every two of the stations, no gap above `every` among the trains that take at most `within`."""

    between: tuple[str, ...]
    every: int
    within: int | None


class StationWork(NamedTuple):
    name: str
    tracks: int | None
    overtaking: bool


class SectionWork(NamedTuple):
    """`saves` comes off the least running time of every line."""

    section: Section
    tracks: int | None
    headway: int | None
    saves: int


@dataclass(frozen=True)
class Project:
    name: str
    cost: int
    stations: tuple[StationWork, ...] = ()
    sections: tuple[SectionWork, ...] = ()
    needs: tuple[str, ...] = ()


def hour_of_return(arrival: int, interval: int, ticks: int) -> int:
    """The start of the hour that holds the arrival's mirror image within its own interval."""
    laps, rest = divmod(arrival, interval)
    return (laps * interval + interval - rest) // (60 * ticks) * 60 * ticks


@dataclass(frozen=True, repr=False)
class LinePlan:
    """`stations` maps each name to the one used in sentences. `today` holds the file's own times.

    A section has 2 `tracks`, one each way, unless it is given 1 or 4. `coupled` holds pairs of legs that are
    one train. With a `flex`, no time may be further than that from today's. `ignored_locks` need not hold.

    A station has any number of tracks unless `station_tracks` says. For those in `platforms_only`, that
    counts only the trains that stop. All values include the projects that are `built`, which have `saved`
    running time; `unbuilt` is the plan before any was.
    """

    ticks: int
    stations: Mapping[str, str]
    legs: tuple[Leg, ...]
    tracks: Mapping[Section, int] = field(default_factory=dict)
    coupled: frozenset[tuple[int, int]] = frozenset()
    station_tracks: Mapping[str, int] = field(default_factory=dict)
    platforms_only: frozenset[str] = frozenset()
    no_overtaking: frozenset[str] = frozenset()
    services: tuple[Service, ...] = ()
    projects: tuple[Project, ...] = ()
    built: tuple[str, ...] = ()
    saved: Mapping[Section, int] = field(default_factory=dict)
    unbuilt: "LinePlan | None" = None
    links: tuple[Link, ...] = ()
    locks: tuple[Lock, ...] = ()
    ignored_locks: tuple[Lock, ...] = ()
    mirrors: tuple[Mirror, ...] = ()
    first_hours: tuple[FirstHour, ...] = ()
    return_hours: tuple[ReturnHour, ...] = ()
    today: Times | None = None
    flex: int | None = None
    is_under_repair: bool = False
    least_period: int = 1
    options: Mapping[str, Any] = field(default_factory=dict)
    netzgrafik: Mapping[str, Any] | None = None
    notes: tuple[str, ...] = ()

    @property
    def events(self) -> int:
        return 2 * len(self.legs)

    @property
    def keeps_drawn_trains(self) -> bool:
        """Whether a connection must stay with today's two trains. Only a small move tells which they are."""
        return self.is_under_repair or (self.flex is not None and self.flex < 30 * self.ticks)

    @cached_property
    def period(self) -> int:
        return lcm(self.least_period, *(line.interval for line in self.lines))

    @cached_property
    def lines(self) -> tuple[Line, ...]:
        return tuple(dict.fromkeys(leg.line for leg in self.legs))

    @cached_property
    def runs(self) -> tuple[tuple[Leg, ...], ...]:
        """Each line in each of its directions."""
        starts = [leg.number for leg in self.legs if leg.dwell is None]
        return tuple(self.legs[a:b] for a, b in zip(starts, [*starts[1:], None], strict=False))

    @cached_property
    def starts(self) -> tuple[int, ...]:
        """For each leg, the first departure of its run."""
        return tuple(run[0].departure for run in self.runs for _ in run)

    @cached_property
    def by_section(self) -> dict[Section, list[Leg]]:
        sections: dict[Section, list[Leg]] = {}
        for leg in self.legs:
            sections.setdefault(leg.section, []).append(leg)
        return sections

    @cached_property
    def repeated_legs(self) -> frozenset[int]:
        """The legs whose line takes their section in their direction more than once."""
        counts = Counter((leg.line, leg.origin, leg.destination) for leg in self.legs)
        return frozenset(leg.number for leg in self.legs if counts[leg.line, leg.origin, leg.destination] > 1)

    @property
    def built_projects(self) -> list[Project]:
        return [project for project in self.projects if project.name in self.built]

    @property
    def open_projects(self) -> list[Project]:
        return [project for project in self.projects if project.name not in self.built]

    @property
    def cost(self) -> int:
        return sum(project.cost for project in self.built_projects)

    def tracks_of(self, section: Section) -> int:
        return self.tracks.get(section, 2)

    def leg_of(self, event: int) -> Leg:
        return self.legs[event // 2]

    def side_by_side(self) -> Iterator[tuple[Leg, Leg]]:
        """The pairs of legs of two lines that take one section in one direction."""
        for legs in self.by_section.values():
            for one, other in combinations(legs, 2):
                if one.origin == other.origin and one.line is not other.line:
                    yield one, other

    def same_minutes(self, times: Times) -> Iterator[tuple[Leg, Leg]]:
        """Those of the pairs whose trains enter and leave the section at the very same time."""
        for one, other in self.side_by_side():
            apart = times[other.departure] - times[one.departure]
            together = apart % gcd(one.line.interval, other.line.interval) == 0
            if together and times[other.arrival] - times[one.arrival] == apart:
                yield one, other

    def minutes(self, ticks: int) -> int | float:
        return ticks // self.ticks if ticks % self.ticks == 0 else round(ticks / self.ticks, 4)

    def parameters(self) -> dict[str, Any]:
        return {"period": self.minutes(self.period), **self.options}


def money(cents: int) -> int | float:
    return cents / CENTS if cents % CENTS else cents // CENTS
