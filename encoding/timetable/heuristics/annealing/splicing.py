"""A first guess at the minutes before a plan: those of a pattern that leads into it, or else random ones."""

from collections.abc import Sequence
from itertools import accumulate
from random import Random
from typing import NamedTuple

from encoding.timetable.heuristics.plan import Walk, stays
from encoding.timetable.track import NONE, Track
from optimizer import spend

_TURNING_BACK = 0.05


class _Entry(NamedTuple):
    """A train enters a segment, as the step with this `rank` in its run."""

    minute: int
    train: int
    rank: int


class Splicer:
    """It works on runs, as `runs_of` gives them."""

    def __init__(self, track: Track, random: Random) -> None:
        self._track, self._random = track, random
        self._before: list[list[int]] = [[] for _ in track.end]
        for segment, onward in enumerate(track.onward):
            for following in onward:
                if track.toward(following)[segment] != NONE:
                    self._before[following].append(segment)

    def spliced(
        self, pattern: Sequence[Walk], shifts: Sequence[int], runs: Sequence[Walk], cut: int
    ) -> list[Walk]:
        """Until about minute `cut` each train copies one of the pattern, at the shift that fits best."""
        entries: dict[int, list[_Entry]] = {}
        for train, run in enumerate(pattern):
            for step, entry in zip(run.steps, self._entries(train, run), strict=True):
                entries.setdefault(step[0], []).append(entry)
        joints = [
            min(self._entries(train, run), key=lambda entry: abs(entry.minute - cut))
            for train, run in enumerate(runs)
        ]
        options = [entries.get(runs[joint.train].steps[joint.rank][0], []) for joint in joints]
        spend(
            len(shifts) * sum(map(len, options)) // 4 + 2 * sum(len(run.steps) for run in (*pattern, *runs))
        )

        def misfit(shift: int) -> float:
            gaps = (
                min((abs(entry.minute - shift - joint.minute) for entry in each), default=0)
                for joint, each in zip(joints, options, strict=True)
            )
            return sum(gaps) * (1 + self._random.random())

        shift, taken, spliced = min(shifts, key=misfit), set[int](), list(runs)
        for joint, each in self._random.sample(list(zip(joints, options, strict=True)), len(joints)):
            if free := [entry for entry in each if entry.train not in taken]:
                nearest = min(free, key=lambda entry: abs(entry.minute - shift - joint.minute))
                spliced[joint.train] = self._joined(pattern[nearest.train], nearest, runs[joint.train], joint)
                taken.add(nearest.train)
        return spliced

    def _joined(self, model: Walk, until: _Entry, run: Walk, since: _Entry) -> Walk:
        earlier = [
            (s, hold, wait if run.express else max(0, wait)) for s, hold, wait in model.steps[: until.rank]
        ]
        steps = [*earlier, *run.steps[since.rank :]]
        minutes = sum(sum(stay) for stay, _ in zip(stays(self._track, steps), earlier, strict=False))
        return run._replace(steps=steps, offset=since.minute - minutes)

    def _entries(self, train: int, run: Walk) -> list[_Entry]:
        minutes = accumulate(map(sum, stays(self._track, run.steps)), initial=run.offset)
        return [
            _Entry(minute, train, rank) for rank, minute in zip(range(len(run.steps)), minutes, strict=False)
        ]

    def delayed(self, run: Walk, minutes: int) -> Walk:
        """The run so much later. Where it then begins too late, a random walk leads into it."""
        steps, offset = list(run.steps), run.offset + minutes
        while offset > 0:
            options = self._before[steps[0][0]]
            weights = [_TURNING_BACK if each == self._track.reverse[steps[0][0]] else 1 for each in options]
            steps.insert(0, (*self._random.choices(options, weights), 0, 0))
            offset -= sum(next(stays(self._track, steps[:2])))
        while len(steps) > 2 and (ends := offset + sum(next(stays(self._track, steps[:2])))) <= 0:
            offset = ends
            del steps[0]
        return run._replace(steps=steps, offset=offset)
