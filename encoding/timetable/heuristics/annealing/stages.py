"""The ever longer ends of a horizon, and how a plan for one grows into a plan for the next.

The last windows are the hardest, since the horizon cuts their journeys short, and their pattern seldom fits
the one that suits the rest. On a short horizon they are quickly solved. Each stage then puts earlier minutes
before a plan of the stage before, and anneals the front.
"""

from dataclasses import replace
from math import gcd
from random import Random

from encoding.timetable.demands import main_demand, since
from encoding.timetable.heuristics.annealing.cooling import Cooling
from encoding.timetable.heuristics.annealing.pool import Candidate
from encoding.timetable.heuristics.annealing.pricing import Prices
from encoding.timetable.heuristics.annealing.splicing import Splicer
from encoding.timetable.heuristics.plan import (
    Plan,
    joined_up,
    runs_of,
    unrolled,
    useful_fast_trains,
)
from encoding.timetable.track import Track
from railway.timetable.parameters import Parameters

_MOST_STAGES = 16


class Stages:
    """They are counted from 0, the shortest. The last is the whole horizon."""

    def __init__(self, track: Track, asked: Parameters, prices: Prices, random: Random) -> None:
        self._track, self._random, self._asked = track, random, asked
        starts = main_demand(track.network, asked).fixed
        firsts = dict.fromkeys([*starts[:: -1 - len(starts) // _MOST_STAGES], 0])
        self._horizons = [asked.time_slot - first for first in firsts]
        self._coolings = [Cooling(track, since(asked, first), prices, random) for first in firsts]
        self._splicer = Splicer(track, random)

    def __len__(self) -> int:
        return len(self._horizons)

    def begun(self, plan: Plan, heat: float, runs: int) -> Candidate:
        """The later stages keep these walks, so every fast train must be free to pass stations."""
        plan = unrolled(self._track, plan, self._horizons[0])
        walks = sorted(plan.walks, key=lambda walk: not walk.express)
        fast = useful_fast_trains(self._track, self._asked)
        walks = [walk._replace(express=rank < fast) for rank, walk in enumerate(walks)]
        return self._coolings[0].anneal(replace(plan, walks=tuple(walks)), heat, runs)

    def grown(self, plan: Plan, stage: int, steady: Plan, runs: int) -> Candidate:
        """The earlier minutes copy the `steady` plan, or this plan's later ones, or are left to chance."""
        random, asked = self._random, self._asked
        shorter, horizon = self._horizons[stage - 1 : stage + 1]
        added, chance = horizon - shorter, random.random()
        trains = runs_of(self._track, plan, shorter)
        cut = int((asked.window + asked.duration // 2) * random.random() ** 2)
        stride = 1 if asked.sliding else asked.window
        if chance < 0.3:
            pattern = runs_of(self._track, steady, added + steady.period + cut + asked.window)
            shifts = range(added, added + steady.period, gcd(stride, steady.period))
            trains = self._splicer.spliced(pattern, shifts, trains, cut)
        elif chance < 0.7 and (shifts := range(added, shorter - cut - asked.window, stride)):
            trains = self._splicer.spliced(trains, shifts, trains, cut)
        longer = joined_up(self._track, [self._splicer.delayed(run, added) for run in trains], plan.standing)
        front = range(min(horizon, added + cut + asked.duration // 4))
        return self._coolings[stage].anneal(longer, 0.2, runs, front)
