"""Changes to a plan's lines that move trains between its walks, and keep the times of all the rest."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from random import Random

from encoding.timetable.heuristics.plan import Plan, Step, Walk, stays, way_between
from encoding.timetable.track import Track
from optimizer import spend

_TRIES = 100
_MOST_TRAINS_MOVED = 2


class Rerouting:
    """`goals` are the segments that a detour may be made for."""

    def __init__(self, track: Track, goals: Sequence[int], random: Random) -> None:
        self._track, self._goals, self._random = track, goals, random
        self._ends = track.end

    def varied(self, plan: Plan, trains: int, wanting: Sequence[int] = ()) -> Plan | None:
        """A change, and then more until the walks need so many trains. They still reach the same stations.

        Half of the first changes lead to one of the stations that are `wanting`.
        """
        random, walks = self._random, list(plan.walks)
        stations, before = self._stations(walks), self._segments(walks)
        wanted = [segment for segment, station in enumerate(self._ends) if station in wanting]
        goals = wanted if wanted and random.random() < 0.5 else self._goals
        must_move_trains, surplus = random.random() < 0.6, None
        for _ in range(_TRIES):
            random.shuffle(walks)
            spend(sum(len(walk.steps) for walk in walks))
            if random.random() < 0.2:
                changed = self._crossed(walks, plan.period)
            else:
                changed = self._diverted(walks, plan.period, goals if surplus is None else self._goals)
            if not changed or not stations <= self._stations(changed) or self._segments(changed) == before:
                continue
            left = abs(sum(walk.trains for walk in changed) - trains)
            if left < surplus if surplus else must_move_trains <= left <= _MOST_TRAINS_MOVED:
                walks, surplus = changed, left
                if not surplus:
                    return replace(plan, walks=tuple(walks))
        return None

    def _stations(self, walks: Sequence[Walk]) -> set[int]:
        return {self._ends[step[0]] for walk in walks for step in walk.steps}

    def _segments(self, walks: Sequence[Walk]) -> list[list[int]]:
        return sorted(sorted(step[0] for step in walk.steps) for walk in walks)

    def _diverted(self, walks: list[Walk], period: int, goals: Sequence[int]) -> list[Walk] | None:
        """A piece of the first walk gives way to the quickest way, mostly by a goal."""
        random, track = self._random, self._track
        walk = self._rotated(walks[0], random.randrange(len(walks[0].steps)))
        steps = list(walk.steps[: len(walk.steps) - int(len(walk.steps) * random.random() ** 2)])
        joint = len(steps) - 1
        if random.random() < 0.7:
            goal = random.choice(goals)
            if (way := way_between(track, steps[-1][0], goal)) is None:
                return None
            steps += [*way, (goal, 0, 0)]
            joint = len(steps) - 1
        if (way := way_between(track, steps[-1][0], steps[0][0])) is None:
            return None
        return [self._timed(walk._replace(steps=[*steps, *way]), joint, period), *walks[1:]]

    def _crossed(self, walks: list[Walk], period: int) -> list[Walk] | None:
        """Two trains on one segment swap their futures (2-opt*), which joins two walks or splits one."""
        one, *rest = walks
        one = self._rotated(one, self._random.randrange(len(one.steps)))
        meetings = [
            (min((minute - one.offset) % period, (one.offset - minute) % period), rank, index)
            for rank, walk in enumerate([one, *rest])
            if walk.express == one.express
            for index, (step, minute) in enumerate(zip(walk.steps, self._entries(walk), strict=False))
            if step[0] == one.steps[0][0] and (rank or index)
        ]
        if not meetings:
            return None
        _, rank, index = min(meetings, key=lambda meeting: (1 + meeting[0]) * self._random.random())
        if rank:
            other = self._rotated(rest.pop(rank - 1), index)
            parts = [one._replace(steps=[*one.steps, *other.steps])]
        else:
            second = self._rotated(one, index)._replace(steps=one.steps[index:])
            parts = [one._replace(steps=one.steps[:index]), second]
        return [*(self._timed(part, len(part.steps) - 1, period) for part in parts), *rest]

    def _entries(self, walk: Walk) -> list[int]:
        return list(accumulate(map(sum, stays(self._track, walk.steps)), initial=walk.offset))

    def _rotated(self, walk: Walk, index: int) -> Walk:
        steps = [*walk.steps[index:], *walk.steps[:index]]
        return walk._replace(steps=steps, offset=self._entries(walk)[index])

    def _timed(self, walk: Walk, joint: int, period: int) -> Walk:
        """With the fewest trains that can run it. Spare minutes come or go at step `joint`, or before."""
        minutes = self._entries(walk)[-1] - walk.offset
        slack = sum(hold + max(0, wait) for _, hold, wait in walk.steps)
        trains = -((slack - minutes) // period)
        steps: list[Step] = list(walk.steps)
        excess = minutes - trains * period
        for index in range(joint, joint - len(steps), -1):
            segment, hold, wait = steps[index]
            unwaited = min(excess, wait) if wait >= 0 else 0
            unheld = min(excess - unwaited, hold)
            steps[index], excess = (segment, hold - unheld, wait - unwaited), excess - unwaited - unheld
            if not excess:
                break
        return walk._replace(steps=steps, trains=trains)
