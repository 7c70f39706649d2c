"""The rules as arcs between the events of a plan that repeats, if trains keep their ways and their order.

Each arc says that if one event is late, so is another. That holds for service too: if a train comes too late
for a window, the one before it must stay until that window opens.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

import numpy as np

from encoding.timetable.demands import Demand
from encoding.timetable.heuristics.annealing.arrays import Ints
from encoding.timetable.heuristics.annealing.propagation import LAG
from encoding.timetable.heuristics.plan import Plan, bare, stays
from encoding.timetable.heuristics.routes.rides import rides
from encoding.timetable.track import Track
from optimizer import spend
from railway.timetable.parameters import Parameters

_LATE_AT_ORIGIN, _LATE_AT_GOAL, _OWN_GOAL = range(3)
_NO_NEED = -(2**40)


class Event(NamedTuple):
    """It comes back in every period of the plan. This is one of its minutes there."""

    number: int
    minute: int

    def later(self, minutes: int) -> "Event":
        return Event(self.number, self.minute + minutes)


class Leg(NamedTuple):
    """A step's segment and its least `stop`. The train `enters` it, `arrives`, and `leaves` by the next."""

    segment: int
    stop: int
    enters: Event
    arrives: Event
    leaves: Event

    def later(self, minutes: int) -> "Leg":
        return Leg(self.segment, self.stop, *(event.later(minutes) for event in self[2:]))


class Arc(NamedTuple):
    """The target comes at least `lag` after the source or, given a `row` of `needs`, after what that says."""

    source: Event
    target: Event
    lag: int = 0
    row: int = LAG


def needs(demand: Demand) -> Ints:
    """By row and minute of arrival, the minute until which a train must stay in the origin.

    The first two are for the train before the one that arrives. The last keeps a journey within the duration.
    """
    starts, minutes = np.array(demand.starts), np.arange(demand.stop + 1)
    closes, deadlines = starts + demand.window - 1, list(map(demand.last_arrival, demand.starts))
    last_missed = (
        np.append(_NO_NEED, starts)[np.searchsorted(ends, minutes)] for ends in (closes, deadlines)
    )
    boarding = np.where(
        minutes > demand.duration, np.minimum(minutes - demand.duration, closes[-1]), _NO_NEED
    )
    return np.array([*last_missed, boarding])


class Precedences:
    """`laps` are the legs of each walk."""

    def __init__(self, track: Track, asked: Parameters, plan: Plan) -> None:
        self._network, self._asked, self._track, self._plan = track.network, asked, track, plan
        self._ends, self._running = track.end, track.minutes
        self.laps = list(self._laps())
        self._legs = [leg for lap in self.laps for leg in lap]

    def arcs(self) -> list[Arc] | None:
        """None if some pair has no direct train."""
        by_pair, stations = self._rides(), len(self._network.stations)
        if len(by_pair) < stations * (stations - 1):
            return None
        return [*self._motion(), *self._tracks(), *self._platforms(), *self._service(by_pair.values())]

    def _laps(self) -> Iterator[list[Leg]]:
        first = 0
        for steps, _, _, offset in self._plan.walks:
            minutes = accumulate(chain.from_iterable(stays(self._track, steps)), initial=offset)
            events = [Event(first + rank % (2 * len(steps)), minute) for rank, minute in enumerate(minutes)]
            least = stays(self._track, bare(steps))
            yield [Leg(steps[n][0], stop, *events[2 * n : 2 * n + 3]) for n, (_, stop) in enumerate(least)]
            first += 2 * len(steps)

    def _in_order(self, legs: Iterable[Leg], more: int = 1) -> list[Leg]:
        """Those that arrive in one period, and so many more."""
        period = self._plan.period
        first = sorted((leg.later(-(leg.arrives.minute // period) * period) for leg in legs), key=_arrival)
        return [first[n % len(first)].later(n // len(first) * period) for n in range(len(first) + more)]

    def _motion(self) -> Iterator[Arc]:
        for segment, stop, enters, arrives, leaves in self._legs:
            yield Arc(enters, arrives, self._running[segment])
            yield Arc(arrives, leaves, stop)
            if not stop:
                yield Arc(leaves, arrives)
            if self._asked.delay_limit is not None:
                yield Arc(arrives, enters, -self._running[segment] - self._track.free_hold[segment])

    def _tracks(self) -> Iterator[Arc]:
        """A single track is clear for a minute before it is used the other way."""
        users = defaultdict(list)
        for leg in self._legs:
            users[self._track.shared(leg.segment)].append(leg)
        for legs in users.values():
            for ahead, behind in pairwise(self._in_order(legs)):
                yield Arc(ahead.arrives, behind.enters, ahead.segment != behind.segment)

    def _platforms(self) -> Iterator[Arc]:
        """If there are enough, each way in has its own, so its trains need keep no order with others."""
        calls: dict[int, dict[int, list[Leg]]] = defaultdict(lambda: defaultdict(list))
        for leg in self._legs:
            if leg.stop:
                calls[self._ends[leg.segment]][leg.segment].append(leg)
        for station, ways in calls.items():
            room = self._network.stations[station].capacity - self._plan.standing.count(station)
            queues = list(ways.values()) if len(ways) <= room else [list(chain(*ways.values()))]
            for rank, legs in enumerate(queues):
                platforms = min(self._asked.trains, (room + rank) // len(queues))
                queue = self._in_order(legs, platforms + 1)
                for n in range(len(legs)):
                    yield Arc(queue[n].arrives, queue[n + 1].arrives)
                    yield Arc(queue[n].leaves, queue[n + platforms].arrives)

    def _rides(self) -> dict[tuple[int, int], dict[Leg, Event]]:
        """For each origin and goal, the calls whose trains can be there in time, and their arrivals."""
        by_pair: dict[tuple[int, int], dict[Leg, Event]] = defaultdict(dict)
        for walk, lap in zip(self._plan.walks, self.laps, strict=True):
            twice = [*lap, *(leg.later(walk.trains * self._plan.period) for leg in lap)]
            for pair, ride in rides(self._track, bare(walk.steps), self._asked.duration):
                by_pair[pair].setdefault(lap[ride.first], twice[ride.last].arrives)
        return by_pair

    def _service(self, by_pair: Iterable[dict[Leg, Event]]) -> Iterator[Arc]:
        """Of the goals that two successive trains share, only the farthest can make the second too late."""
        farthest: dict[tuple[Event, Leg], Event] = {}
        for arrivals in by_pair:
            spend(10 * len(arrivals))
            by_call = {call.arrives.number: end.later(-call.arrives.minute) for call, end in arrivals.items()}
            for ahead, behind in pairwise(self._in_order(arrivals)):
                key, end = (ahead.leaves, behind), by_call[behind.arrives.number].later(behind.arrives.minute)
                farthest[key] = max(farthest.get(key, end), end, key=lambda event: event.minute)
        for (leaves, behind), end in farthest.items():
            yield Arc(behind.arrives, leaves, 1, _LATE_AT_ORIGIN)
            yield Arc(end, leaves, 1, _LATE_AT_GOAL)
            yield Arc(end, behind.leaves, 1, _OWN_GOAL)


def _arrival(leg: Leg) -> int:
    return leg.arrives.minute
