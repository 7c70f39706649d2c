"""A schedule, and the tracks that it keeps in use."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from railway.yard.instance import Connection, Direction, Instance, Task, Train
from railway.yard.options import FormationFrom


class Shift(NamedTuple):
    """One agent of a roster, at work from `start` until just before `end`."""

    start: int
    end: int
    roster: str


@dataclass(frozen=True)
class Plan:
    """The minute at which each task of each train starts, and the connections given up.

    A staffed plan has `shifts`, and `shift_of` gives each task's position among them.
    """

    starts: Mapping[tuple[Train, Task], int]
    missed: tuple[Connection, ...] = ()
    shifts: tuple[Shift, ...] = ()
    shift_of: Mapping[tuple[Train, Task], int] = field(default_factory=dict)

    @property
    def missed_wagons(self) -> int:
        return sum(len(connection.wagons) for connection in self.missed)

    def end(self, train: Train, task: Task) -> int:
        return self.starts[train, task] + task.duration


class Stay(NamedTuple):
    """A train holds a track from `start` until just before `end`."""

    train: Train
    start: int
    end: int


def stays(instance: Instance, plan: Plan, formation_from: FormationFrom) -> dict[str, list[Stay]]:
    """Who holds a track of each yard, and when."""
    roles = instance.roles
    fed_at = defaultdict(list)
    if formation_from == "hump":
        for connection in instance.without(plan.missed).connections:
            fed_at[connection.departure].append(plan.starts[connection.arrival, roles.hump])
    held: dict[str, list[Stay]] = {yard.name: [] for yard in instance.yards}
    for train in instance.trains:
        if train.direction is Direction.ARRIVAL:
            held[roles.reception].append(Stay(train, train.time, plan.end(train, roles.hump)))
        else:
            taken = min([plan.starts[train, roles.forming], *fed_at[train]])
            held[roles.formation].append(Stay(train, taken, plan.end(train, roles.pull_out)))
            held[roles.departure].append(Stay(train, plan.starts[train, roles.pull_out], train.time))
    return held


def occupation(held: Iterable[Stay]) -> list[tuple[int, int]]:
    """Each minute at which the number of tracks in use changes, with the new number."""
    change: Counter[int] = Counter()
    for stay in held:
        if stay.start < stay.end:
            change[stay.start] += 1
            change[stay.end] -= 1
    minutes = sorted(minute for minute in change if change[minute])
    return list(zip(minutes, accumulate(change[minute] for minute in minutes), strict=True))


def peaks(instance: Instance, plan: Plan, formation_from: FormationFrom) -> dict[str, int]:
    return {
        name: max((count for _, count in occupation(held)), default=0)
        for name, held in stays(instance, plan, formation_from).items()
    }
