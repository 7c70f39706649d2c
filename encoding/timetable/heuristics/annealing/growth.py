"""Timetables grown backwards from the horizon's end, a few windows at a time: a beam search.

The last windows are the hardest, since the horizon cuts their journeys short, and their pattern seldom fits
the one that suits the rest. On a short horizon they are quickly solved. Each stage then puts earlier minutes
before a good plan of the stage before, and anneals the front.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import gcd
from random import Random

from encoding.timetable.heuristics.annealing.arrays import Track
from encoding.timetable.heuristics.annealing.cooling import Cooling
from encoding.timetable.heuristics.annealing.plan import (
    Plan,
    joined_up,
    runs_of,
    unrolled,
    useful_fast_trains,
)
from encoding.timetable.heuristics.annealing.pool import Candidate, Pool
from encoding.timetable.heuristics.annealing.pricing import Prices
from encoding.timetable.heuristics.annealing.splicing import Splicer
from encoding.timetable.windows import fixed_starts
from optimizer.processes.context import spent
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters

_MOST_STAGES = 16
_PLANS_KEPT = 16
_EFFORT_RATIO = 1.7
_FIRST_RUNS_A_STAGE, _MOST_RUNS_A_STAGE = 4, 16


@dataclass
class _Stage:
    """The last `horizon` minutes. Its `pool` holds only plans that keep the hard rules."""

    horizon: int
    cooling: Cooling
    pool: Pool
    effort: int = 0
    runs: int = 0


class Growth:
    def __init__(
        self, network: Network, asked: Parameters, track: Track, prices: Prices, random: Random
    ) -> None:
        self._track, self._random, self._asked = track, random, asked
        starts = fixed_starts(asked)
        firsts = dict.fromkeys([*starts[:: -1 - len(starts) // _MOST_STAGES], 0])
        parts = (replace(asked, time_slot=asked.time_slot - first) for first in firsts)
        self._stages = [
            _Stage(part.time_slot, Cooling(network, part, track, prices, random), Pool(_PLANS_KEPT, random))
            for part in parts
        ]
        self._splicer = Splicer(track, random)
        self._front, self._runs_a_stage = 0, _FIRST_RUNS_A_STAGE

    @property
    def progress(self) -> float:
        """The share of the stages that have been passed."""
        return self._front / len(self._stages)

    def step(self, start: Callable[[], Plan | None], steady: Plan) -> Candidate | None:
        """One run; its plan is returned if it spans the horizon. `start` supplies the first stage."""
        # While the front is stuck, the stages behind it get ever less effort, to bring it new plans.
        rank = min(
            range(self._front + 1), key=lambda r: self._stages[r].effort * _EFFORT_RATIO ** (self._front - r)
        )
        stage, before = self._stages[rank], spent()
        stage.runs += 1
        found = self._grow(self._stages[rank - 1], stage, steady) if rank else self._begin(stage, start())
        stage.effort += spent() - before + 1
        if found and found.is_valid:
            stage.pool.add(found)
        self._advance()
        return found if stage is self._stages[-1] else None

    def _advance(self) -> None:
        """Under soft rules, each pass through the stages takes more runs than the one before."""
        stage = self._stages[self._front]
        if stage.pool and (stage.runs >= self._runs_a_stage or not stage.pool[0].cost):
            self._front = (self._front + 1) % len(self._stages)
            self._stages[self._front].runs = self._stages[self._front].effort = 0
            if not self._front:
                self._runs_a_stage = min(2 * self._runs_a_stage, _MOST_RUNS_A_STAGE)

    def _begin(self, stage: _Stage, plan: Plan | None) -> Candidate | None:
        """The later stages keep these walks, so every fast train must be free to pass stations."""
        if plan is None:
            return None
        plan = unrolled(self._track, plan, stage.horizon)
        walks = sorted(plan.walks, key=lambda walk: not walk.express)
        fast = useful_fast_trains(self._track, self._asked)
        walks = [walk._replace(express=rank < fast) for rank, walk in enumerate(walks)]
        return stage.cooling.anneal(replace(plan, walks=tuple(walks)), heat=1)

    def _grow(self, shorter: _Stage, stage: _Stage, steady: Plan) -> Candidate:
        """The earlier minutes copy a plan that repeats, or this plan's later ones, or are left to chance."""
        random, asked, plan = self._random, self._asked, shorter.pool.favourite().plan
        added, chance = stage.horizon - shorter.horizon, random.random()
        runs = runs_of(self._track, plan, shorter.horizon)
        cut = int((asked.window + asked.duration // 2) * random.random() ** 2)
        stride = 1 if asked.sliding else asked.window
        if chance < 0.3:
            pattern = runs_of(self._track, steady, added + steady.period + cut + asked.window)
            shifts = range(added, added + steady.period, gcd(stride, steady.period))
            runs = self._splicer.spliced(pattern, shifts, runs, cut)
        elif chance < 0.7 and (shifts := range(added, shorter.horizon - cut - asked.window, stride)):
            runs = self._splicer.spliced(runs, shifts, runs, cut)
        longer = joined_up(self._track, [self._splicer.delayed(run, added) for run in runs], plan.standing)
        front = range(min(stage.horizon, added + cut + asked.duration // 4))
        return stage.cooling.anneal(longer, heat=0.2, runs=2, minutes=front)
