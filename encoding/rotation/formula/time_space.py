"""The time-space network of a fixed timetable, one for each pool. A rotation is a flow in it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from encoding.rotation.formula.decoding import Run, service
from encoding.rotation.formula.waits import Move, Wait, boarded, empty_moves, staying_on
from railway.clock import DAY
from railway.rotation.instance import Instance, Mission

Integers: TypeAlias = NDArray[np.int64]


class Arcs(NamedTuple):
    """Arcs of one kind, and the units that each costs. Empty runs have their `move` and times of leaving."""

    tails: Integers
    heads: Integers
    units: Integers
    move: Move | None = None
    times: Integers | None = None


class PoolNetwork:
    """The units are those `under_way`, and the flow on each arc times its `units`."""

    def __init__(self, instance: Instance, pool: str, runs: Sequence[Run]) -> None:
        timelines = _Timelines(runs, instance.open_day)
        empty = filter(None, map(timelines.running_empty, empty_moves(instance, pool)))
        self.runs, self.kinds = runs, [*timelines.waiting(), *empty]
        self.supplies, self.under_way = timelines.supplies, timelines.under_way
        self.tails, self.heads, self.units = (
            np.concatenate([np.zeros(0, np.int64), *(getattr(arcs, key) for arcs in self.kinds)])
            for key in ("tails", "heads", "units")
        )


def pool_networks(instance: Instance, departures: Mapping[str, int] | None = None) -> dict[str, PoolNetwork]:
    """With the trips at these departures, by default their only ones."""
    services: dict[str, list[Run]] = defaultdict(list)
    continued = set(instance.through.values())
    times = departures or {name: mission.departures[0] for name, mission in instance.missions.items()}
    for mission in instance.missions.values():
        services[mission.unit_types[0]].append(
            _service(instance, mission, times[mission.name], mission.name in continued)
        )
    return {pool: PoolNetwork(instance, pool, runs) for pool, runs in services.items()}


def _service(instance: Instance, mission: Mission, departure: int, is_continued: bool) -> Run:
    arrival = departure + mission.duration
    source = Wait(instance.place(mission.origin), 1, departure)
    sink = Wait(
        instance.place(mission.destination), 1, arrival + instance.stations[mission.destination].turnaround
    )
    if is_continued:
        source = boarded(mission.name, departure)
    if mission.name in instance.through:
        sink = staying_on(instance, mission.name, arrival)
    return Run(service(mission, departure, mission.unit_types[0], 1), source, sink)


class _Timelines:
    """A node for each time at which units are ready at a place, or leave it. Node 0 is the depot.

    An open day starts and ends in the depot.
    A day that repeats is a circle, and the units are the flow across midnight. `under_way` counts those
    that are on trips then.
    """

    def __init__(self, runs: Sequence[Run], open_day: bool) -> None:
        self._open_day = open_day
        self.under_way = 0
        events: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for run in runs:
            for wait, change in ((run.source, -1), (run.sink, 1)):
                self.under_way += wait.nights
                if not wait.on_board:
                    days, time = (0, wait.time) if open_day else divmod(wait.time, DAY)
                    self.under_way += change * days
                    events[wait.station].append((time, change))
        self._nodes: dict[str, Integers] = {}
        self._ready: dict[str, tuple[Integers, Integers]] = {}
        self._leaving: dict[str, tuple[Integers, Integers]] = {}
        supplies = [np.zeros(1, np.int64)]
        for place, found in events.items():
            times, changes = np.array(found).T
            distinct, index = np.unique(times, return_inverse=True)
            self._nodes[place] = nodes = sum(map(len, supplies)) + np.arange(len(distinct))
            for side, chosen in ((self._ready, changes > 0), (self._leaving, changes < 0)):
                if len(at := np.unique(index[chosen])):
                    side[place] = nodes[at], distinct[at]
            supplies.append(np.bincount(index, changes).astype(np.int64))
        self.supplies = np.concatenate(supplies)

    def waiting(self) -> list[Arcs]:
        """From each node of a place to its next, and into the first from the last or from the depot."""
        paths = [
            np.append(0, np.append(nodes, 0)) if self._open_day else np.append(nodes[-1], nodes)
            for nodes in self._nodes.values()
        ]
        return [Arcs(path[:-1], path[1:], np.eye(1, len(path) - 1, dtype=np.int64)[0]) for path in paths]

    def running_empty(self, move: Move) -> Arcs | None:
        """Latest-first matching: an arrival to the first departure that it reaches, unless a later does."""
        if move.source not in self._ready or move.sink not in self._leaving:
            return None
        (tails, times), (heads, departures) = self._ready[move.source], self._leaving[move.sink]
        if self._open_day:
            reached = np.searchsorted(departures, times + move.delay)
        else:
            days, clock = np.divmod(times + move.delay, DAY)
            reached = days * len(departures) + np.searchsorted(departures, clock)
        kept = np.append(reached[1:] != reached[:-1], True)
        if self._open_day:
            kept &= reached < len(departures)
        nights, index = np.divmod(reached[kept], len(departures))
        return Arcs(tails[kept], heads[index], nights, move, times[kept]) if kept.any() else None
