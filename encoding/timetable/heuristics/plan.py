"""A timetable as a set of closed walks, and the ways to make one from another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd
from typing import NamedTuple, TypeAlias

from encoding.timetable.demands import closures
from encoding.timetable.track import NONE, Track
from railway.timetable.network import Place, Segment
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable, Train

Step: TypeAlias = Sequence[int]
"""A segment's number, the minutes on it beyond the least (a hold), and those in the station at its end."""
PASS = -1
"""As a wait: the train goes through the station without a stop."""

_LONGEST_UNROLLED = 1_500


class Walk(NamedTuple):
    """Its first train enters the first step at minute `offset`. Only an `express` needs fast trains."""

    steps: Sequence[Step]
    trains: int
    express: bool
    offset: int = 0


@dataclass(frozen=True)
class Plan:
    """Walks of one period, and the stations in which spare trains stand all day.

    If it does not repeat, each walk has one train, and the period is longer than the horizon.
    """

    period: int
    walks: tuple[Walk, ...]
    standing: tuple[int, ...] = ()
    repeats: bool = True

    @cached_property
    def shape(self) -> object:
        return self.period, self.repeats, tuple(sorted((walk.express, walk.trains) for walk in self.walks))

    def delayed(self, minutes: int) -> "Plan":
        return replace(self, walks=tuple(walk._replace(offset=walk.offset + minutes) for walk in self.walks))

    def with_period_times(self, factor: int) -> "Plan":
        """The same timetable, with a period in which its trains can begin to differ."""
        walks = []
        for steps, trains, express, offset in self.walks:
            copies = gcd(trains, factor)
            longer = [*steps] * (factor // copies)
            walks += [
                Walk(longer, trains // copies, express, offset + k * self.period) for k in range(copies)
            ]
        return replace(self, period=self.period * factor, walks=tuple(walks))


def stays(track: Track, steps: Sequence[Step]) -> Iterator[tuple[int, int]]:
    """For each step, the minutes on its segment and in the station at its end."""
    for (segment, hold, wait), (following, _, _) in zip(steps, [*steps[1:], steps[0]], strict=True):
        if following == track.reverse[segment]:
            stop = track.turning_stop + max(0, wait)
        else:
            stop = 0 if wait == PASS else track.dwell + wait
        yield track.minutes[segment] + hold, stop


def lap_minutes(track: Track, steps: Sequence[Step]) -> int:
    return sum(map(sum, stays(track, steps)))


def bare(steps: Sequence[Step]) -> list[Step]:
    """With no minute to spare."""
    return [(segment, 0, min(0, wait)) for segment, _, wait in steps]


def turns(track: Track, steps: Sequence[Step]) -> list[int]:
    """The steps after which the train goes back."""
    return [n for n, step in enumerate(steps) if steps[(n + 1) % len(steps)][0] == track.reverse[step[0]]]


def meetings(one: Walk, other: Walk) -> list[tuple[int, int]]:
    """The steps of two walks that take the same segment."""
    return [(i, j) for i, a in enumerate(one.steps) for j, b in enumerate(other.steps) if a[0] == b[0]]


def spliced(one: Walk, other: Walk, mine: int, theirs: int) -> Walk:
    """Two walks as one, joined where they meet."""
    steps = [*one.steps[:mine], *other.steps[theirs:], *other.steps[:theirs], *one.steps[mine:]]
    return one._replace(steps=steps, trains=one.trains + other.trains)


def way_between(track: Track, segment: int, goal: int) -> list[Step] | None:
    """The steps after one segment and before the other; None if a train cannot get there."""
    way = track.between(segment, goal)
    return None if way is None else [(each, 0, 0) for each in way]


def free_platforms(track: Track, asked: Parameters) -> list[int]:
    """For each station, how many are open all day."""
    free = [station.capacity for station in track.network.stations]
    for place, _, room, _ in closures(track.network, asked):
        if isinstance(place, int):
            free[place - 1] = min(free[place - 1], room)
    return free


def useful_fast_trains(track: Track, asked: Parameters) -> int:
    """Where no station is small, a fast train is a slow one."""
    return 0 if all(station.big for station in track.network.stations) else asked.fast


def can_unroll(asked: Parameters) -> bool:
    return asked.time_slot <= _LONGEST_UNROLLED


def unrolled(track: Track, plan: Plan, horizon: int) -> Plan:
    """The same timetable over the horizon, with a walk for each train, so that it need not repeat."""
    return joined_up(track, runs_of(track, plan, horizon), plan.standing)


def runs_of(track: Track, plan: Plan, horizon: int) -> list[Walk]:
    """Each train's steps over the horizon, with no spare minutes outside it. These walks are not closed."""
    runs = []
    for steps, trains, express, offset in plan.walks:
        minutes = [sum(stay) for stay in stays(track, steps)]
        for train in range(trains):
            begins, index = (offset + train * plan.period) % sum(minutes) - sum(minutes), 0
            while begins + minutes[index] <= 0:
                begins, index = begins + minutes[index], (index + 1) % len(steps)
            run, ends = list[Step](), begins
            while ends < horizon:
                run.append(steps[index])
                ends, index = ends + minutes[index], (index + 1) % len(steps)
            segment, hold, wait = run[0]
            unheld = min(hold, -begins)
            unwaited = max(0, min(wait, -begins - hold - track.minutes[segment]))
            run[0] = segment, hold - unheld, wait - unwaited
            segment, hold, wait = run[-1]
            run[-1] = segment, hold, wait - max(0, min(wait, ends - horizon))
            # One step more than the horizon holds, as the stop before a step depends on it.
            runs.append(Walk([*run, (steps[index][0], 0, 0)], 1, express, begins + unheld + unwaited))
    return runs


def joined_up(track: Track, runs: Sequence[Walk], standing: tuple[int, ...]) -> Plan:
    """A plan of runs that are pieces of closed walks."""
    closed = _closed(track, runs, standing)
    assert closed, "a piece of a closed walk can be closed again"
    return closed


def _closed(track: Track, runs: Sequence[Walk], standing: tuple[int, ...]) -> Plan | None:
    """Lead each run back to its beginning, and let it wait there until all the laps are of one length."""
    walks = []
    for run in runs:
        if (way_back := way_between(track, run.steps[-1][0], run.steps[0][0])) is None:
            return None
        *steps, (segment, hold, _) = *run.steps, *way_back
        walks.append(run._replace(steps=[*steps, (segment, min(hold, track.free_hold[segment]), 0)]))
    laps = [lap_minutes(track, walk.steps) for walk in walks]
    period = max(laps) + 3 * track.turning_stop + max(track.minutes)
    padded = (
        walk._replace(steps=[*walk.steps[:-1], (*walk.steps[-1][:2], period - lap)])
        for walk, lap in zip(walks, laps, strict=True)
    )
    return Plan(period, tuple(padded), standing, repeats=False)


def plan_of(track: Track, timetable: Timetable) -> Plan | None:
    """A timetable from elsewhere, as nearly as walks can run it. None if they cannot."""
    standing = [train.positions[0] for train in timetable.trains if len(set(train.positions)) == 1]
    runs = [_run_of(track, train) for train in timetable.trains if len(set(train.positions)) > 1]
    stations = tuple(place - 1 for place in standing if isinstance(place, int))
    if not runs or None in runs or len(stations) < len(standing):
        return None
    return _closed(track, [run for run in runs if run], stations)


def _run_of(track: Track, train: Train) -> Walk | None:
    runs = [(track.number[stay.place], stay) for stay in train.stays() if isinstance(stay.place, Segment)]
    segments, leaves = [segment for segment, _ in runs], runs[0][1].first
    steps: list[Step] = []
    for rank, (segment, stay) in enumerate(runs):
        is_last = rank + 1 == len(runs)
        following = next(iter(track.onward[segment]), NONE) if is_last else segments[rank + 1]
        stop = (len(train.positions) if is_last else runs[rank + 1][1].first) - stay.last - 1
        least = track.turning_stop if following == track.reverse[segment] else track.dwell
        wait = max(0, stop - least) if stop or is_last else PASS
        steps.append((segment, max(0, stay.minutes - track.minutes[segment]), wait))
    before = [segment for segment, onward in enumerate(track.onward) if segments[0] in onward]
    if following == NONE or not before:
        return None
    steps = [(before[0], 0, leaves), *steps, (following, 0, 0)]
    (running, stop), (first_run, _), *_ = stays(track, steps)
    return Walk(steps, 1, train.fast, runs[0][1].last + 1 - first_run - stop - running)


def timetable_of(track: Track, asked: Parameters, plan: Plan) -> Timetable:
    """Fast trains go to the expresses first, then to any walk."""
    segments, horizon = track.segments, asked.time_slot
    runs: list[tuple[Place, ...]] = [(station + 1,) * horizon for station in plan.standing]
    for steps, trains, _, offset in sorted(plan.walks, key=lambda walk: walk.express):
        lap: list[Place] = []
        for (number, _, _), (running, stop) in zip(steps, stays(track, steps), strict=True):
            lap += [segments[number]] * running + [segments[number].end] * stop
        laps = lap * (horizon // len(lap) + 2)
        firsts = ((train * plan.period - offset) % len(lap) for train in range(trains))
        runs += [tuple(laps[first : first + horizon]) for first in firsts]
    return Timetable(asked, tuple(Train(number >= asked.slow, run) for number, run in enumerate(runs)))
