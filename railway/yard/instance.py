"""A marshalling yard and the trains that pass through it. Times are minutes of `clock`."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum

from railway.yard.clock import WEEK, WEEKDAYS, day_first, time_of_day


class Direction(StrEnum):
    ARRIVAL = "arrival"
    DEPARTURE = "departure"


@dataclass(frozen=True)
class Closure:
    """It recurs every week. `start` counts from Monday 00:00."""

    start: int
    length: int

    def between(self, first: int, last: int) -> Iterator[tuple[int, int]]:
        """The start and end of each occurrence that overlaps the time from `first` to `last`."""
        for start in range(first - (first - self.start) % WEEK, last, WEEK):
            if start + self.length > first:
                yield start, start + self.length

    def __str__(self) -> str:
        end = (self.start + self.length) % WEEK
        day, end_day = (WEEKDAYS[minute * 7 // WEEK] for minute in (self.start, end))
        until = time_of_day(end) if day == end_day else f"{end_day} {time_of_day(end)}"
        return f"{day} {time_of_day(self.start)} to {until}"


@dataclass(frozen=True)
class Yard:
    name: str
    tracks: int
    closures: tuple[Closure, ...] = ()


@dataclass(frozen=True)
class Machine:
    name: str
    duration: int
    closures: tuple[Closure, ...] = ()


@dataclass(frozen=True)
class Task:
    """One step that every train of a direction goes through. `yard` and `machine` are names."""

    direction: Direction
    order: int
    name: str
    duration: int
    yard: str
    machine: str | None = None


@dataclass(frozen=True)
class Train:
    """`time` is when it arrives or leaves."""

    direction: Direction
    number: str
    day: date
    time: int

    def __str__(self) -> str:
        return f"{self.number} of {day_first(self.day)}"

    def subject(self) -> dict[str, int | str]:
        return {"direction": self.direction.value, "train": self.number, "day": self.day.isoformat()}


@dataclass(frozen=True)
class Connection:
    """All the wagons that go from one arriving train to one departing train."""

    arrival: Train
    departure: Train
    wagons: tuple[str, ...]

    def subject(self) -> dict[str, int | str]:
        return {
            "arrival": self.arrival.number,
            "arrival_day": self.arrival.day.isoformat(),
            "departure": self.departure.number,
            "departure_day": self.departure.day.isoformat(),
        }


@dataclass(frozen=True)
class Cycle:
    """The hours of a shift. `start` counts from midnight."""

    start: int
    length: int

    def __str__(self) -> str:
        return f"{time_of_day(self.start)}-{time_of_day(self.start + self.length)}"


@dataclass(frozen=True)
class Roster:
    """Interchangeable agents. On each of its `days` (Monday is 0), at most `agents` shifts start."""

    name: str
    days: tuple[int, ...]
    agents: int
    cycles: tuple[Cycle, ...]
    yards: tuple[str, ...]


@dataclass(frozen=True)
class Roles:
    """Which tasks use the three machines, and which yards hold trains before, between and after them."""

    hump: Task
    forming: Task
    pull_out: Task
    reception: str
    formation: str
    departure: str


@dataclass(frozen=True)
class Instance:
    """`tasks` are in their order within a direction, `trains` in order of time.

    Without `rosters`, `staff_error` says why the workbook gave none.
    """

    yards: tuple[Yard, ...]
    machines: tuple[Machine, ...]
    tasks: tuple[Task, ...]
    roles: Roles
    trains: tuple[Train, ...]
    connections: tuple[Connection, ...]
    warnings: tuple[str, ...] = ()
    rosters: tuple[Roster, ...] = ()
    staff_warnings: tuple[str, ...] = ()
    staff_error: str = field(default="", compare=False)

    def yard(self, name: str) -> Yard:
        return next(yard for yard in self.yards if yard.name == name)

    def tasks_of(self, direction: Direction) -> list[Task]:
        return [task for task in self.tasks if task.direction is direction]

    def trains_of(self, direction: Direction) -> list[Train]:
        return [train for train in self.trains if train.direction is direction]

    def trains_without_wagons(self) -> list[Train]:
        loaded = {train for c in self.connections for train in (c.arrival, c.departure)}
        return [train for train in self.trains if train not in loaded]

    def places_of(self, task: Task) -> list[Yard | Machine]:
        """The yard and the machine that must be open for a task."""
        return [self.yard(task.yard), *(machine for machine in self.machines if machine.name == task.machine)]

    def only(self, trains: Collection[Train]) -> "Instance":
        """These trains alone, with the connections between them."""
        kept = set(trains)
        return replace(
            self,
            trains=tuple(train for train in self.trains if train in kept),
            connections=tuple(c for c in self.connections if c.arrival in kept and c.departure in kept),
        )

    def without(self, connections: Collection[Connection]) -> "Instance":
        dropped = set(connections)
        return replace(self, connections=tuple(c for c in self.connections if c not in dropped))

    def with_tracks(self, name: str, tracks: int) -> "Instance":
        yards = (replace(yard, tracks=tracks) if yard.name == name else yard for yard in self.yards)
        return replace(self, yards=tuple(yards))

    def with_roster(self, changed: Roster) -> "Instance":
        """The same, with this roster in place of the one of its name."""
        rosters = (changed if roster.name == changed.name else roster for roster in self.rosters)
        return replace(self, rosters=tuple(rosters))

    def with_delay(self, train: Train, minutes: int) -> "Instance":
        """The same, with one train leaving later."""
        late = replace(train, time=train.time + minutes)
        trains = sorted((late if other == train else other for other in self.trains), key=lambda t: t.time)
        connections = (replace(c, departure=late) if c.departure == train else c for c in self.connections)
        return replace(self, trains=tuple(trains), connections=tuple(connections))

    def with_open(self, name: str, closure: Closure) -> "Instance":
        """The same, with one closure lifted from the yard and the machine of this name."""

        def left(place: Yard | Machine) -> tuple[Closure, ...]:
            return tuple(other for other in place.closures if (place.name, other) != (name, closure))

        return replace(
            self,
            yards=tuple(replace(yard, closures=left(yard)) for yard in self.yards),
            machines=tuple(replace(machine, closures=left(machine)) for machine in self.machines),
        )
