"""Plans for annealing to start from: drawn at random, built greedily, or varied from a good one."""

from collections.abc import Iterator, Sequence
from itertools import count
from random import Random

import numpy as np

from encoding.timetable.demands import demands
from encoding.timetable.heuristics.annealing import kernel
from encoding.timetable.heuristics.annealing.lines import LinePlanner
from encoding.timetable.heuristics.annealing.packing import arrays_of
from encoding.timetable.heuristics.annealing.rerouting import Rerouting
from encoding.timetable.heuristics.plan import (
    Plan,
    Walk,
    bare,
    free_platforms,
    lap_minutes,
    meetings,
    spliced,
    turns,
    useful_fast_trains,
    way_between,
)
from encoding.timetable.heuristics.routes.construction import Construction
from encoding.timetable.heuristics.routes.fleet import allocated
from encoding.timetable.question import Question
from encoding.timetable.travel import NEVER
from railway.timetable.parameters import Parameters

_TRIES = 12
_LONGEST_PERIOD = 6
_MOST_DRIFT = 1.25
_WINDOWS_A_PERIOD = (1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 6)


class Starts:
    """Each way gives None where it fails, as when no closed walk is short enough for a train.

    `off_the_windows` is the share of the periods that are no whole number of windows.
    """

    def __init__(self, question: Question, asked: Parameters, random: Random, off_the_windows: float) -> None:
        track = self._track = question.track
        self._question, self._asked, self._random = question, asked, random
        self._off_the_windows = off_the_windows
        self._windows = [demand.window for demand in demands(question.network, asked)]
        longest = min(int(asked.window * _MOST_DRIFT), asked.time_slot - asked.duration)
        self._longest_drift = 0 if asked.sliding or asked.changes else longest
        self._fast = useful_fast_trains(track, asked)
        self._planner = LinePlanner(track, asked.changes, random)
        self._rerouting = Rerouting(track, self._planner.goals, random)

    def period(self) -> int:
        """A stop can touch two windows, so trains may be a little more than a window apart."""
        random, window = self._random, self._random.choice(self._windows)
        if random.random() >= self._off_the_windows:
            return window * random.choice(_WINDOWS_A_PERIOD)
        chance = random.random()
        if chance < 0.25:
            round_trip = 2 * (
                self._question.quickest.longest(self._asked)[2] % NEVER + self._track.turning_stop
            )
            return round(round_trip / random.randint(1, self._asked.trains) * (1 + random.random() ** 3)) + 1
        if chance < 0.5:
            return window + random.randrange(min(self._track.dwell, 4) + 1)
        if chance < 0.7:
            return window + random.randrange(window)
        return max(self._track.dwell, round(window * 2 ** random.uniform(-0.7, 2.2)))

    def at_random(self) -> Plan | None:
        """The fleet shared out by chance, each walk through a few segments."""
        random, asked, period = self._random, self._asked, self.period()
        express = random.choice([0, self._fast, random.randint(0, self._fast)])
        shares = [(trains, True) for trains in self._shares(express)]
        shares += [(trains, False) for trains in self._shares(asked.trains - express)]
        if random.random() < 0.1 and not shares[-1][1] and len(shares) > 1:
            shares.pop()
        walks = (self._random_walk(trains, is_express, period) for trains, is_express in shares)
        return self._completed(period, list(walks))

    def from_lines(self, period: int) -> Plan | None:
        """Of a few line plans, the one that comes nearest to the fleet."""
        trains, is_express = self._asked.trains, self._fast > 0
        lines = min(
            (self._planner.lines(trains, period) for _ in range(_TRIES)),
            key=lambda lines: abs(sum(line.trains(period) for line in lines) - trains),
        )
        walks = [
            Walk(line.steps, line.trains(period), is_express, self._random.randrange(period))
            for line in lines
        ]
        return self.adapted(Plan(period, tuple(walks)), period)

    def _shares(self, trains: int) -> list[int]:
        size = self._random.choice([0, 0, 0, 1, 1, (trains + 1) // 2, trains])
        shares = []
        while trains:
            shares.append(min(trains, size) or self._random.randint(1, trains))
            trains -= shares[-1]
        return shares

    def _random_walk(self, trains: int, express: bool, period: int) -> Walk | None:
        for attempt in range(_TRIES):
            goals = self._random.choices(range(len(self._track.segments)), k=max(1, 4 - attempt))
            ways = [
                way_between(self._track, a, b) for a, b in zip(goals, [*goals[1:], goals[0]], strict=True)
            ]
            if None not in ways:
                steps = [
                    step
                    for goal, way in zip(goals, ways, strict=True)
                    for step in [(goal, 0, 0), *(way or ())]
                ]
                if walk := self._fitted(Walk(steps, trains, express, self._random.randrange(period)), period):
                    return walk
        return None

    def greedily(self, period: int, noise: float) -> Plan | None:
        """From the walks of `routes`."""
        walks = Construction(self._question, self._asked, self._random, noise).walks(period)
        return self._for_the_fleet(walks, period) if walks else None

    def on_a_circuit(self, circuit: Walk) -> Plan | None:
        """At the least period that the fleet can keep, if that is near the window."""
        asked, minutes = self._asked, lap_minutes(self._track, circuit.steps)
        period = max(asked.window, self._track.dwell, -(-minutes // asked.trains))
        if period > max(asked.window, self._longest_drift):
            return None
        walk = self._padded(circuit._replace(trains=min(asked.trains, minutes // period + 2)), period)
        return self._completed(period, [walk])

    def greedy_periods(self) -> Iterator[int]:
        """Each window; then longer ones, from the least at which all of the greedy walks can run."""
        yield from sorted(set(self._windows))
        least, longest = self._asked.window + 1, self._longest_drift
        if least < longest:
            walks = Construction(self._question, self._asked, self._random).walks(longest)
            minutes = sum(lap_minutes(self._track, walk.steps) for walk in walks)
            least = max(least, min(-(-minutes // self._asked.trains), longest))
        yield from count(least)

    def _for_the_fleet(self, walks: Sequence[Walk], period: int) -> Plan | None:
        plan = allocated(self._track, self._asked, walks, period, self._random)
        return self.adapted(Plan(period, tuple(self._padded(walk, period) for walk in plan.walks)), period)

    def _padded(self, walk: Walk, period: int) -> Walk:
        """Spare minutes go where its trains turn, which delays nobody."""
        steps, places = [list(step) for step in walk.steps], turns(self._track, walk.steps)
        for minute in range(walk.trains * period - lap_minutes(self._track, steps)) if places else ():
            steps[places[minute % len(places)]][2] += 1
        return self._fitted(walk._replace(steps=steps, offset=self._random.randrange(period)), period) or walk

    def adapted(self, plan: Plan, period: int) -> Plan | None:
        """A plan for another period, or for another fleet, fitted to this one."""
        walks, asked = list(plan.walks), self._asked
        while sum(walk.trains for walk in walks if walk.express) > asked.fast:
            index = self._random.choice([index for index, walk in enumerate(walks) if walk.express])
            steps = [(segment, hold, max(0, wait)) for segment, hold, wait in walks[index].steps]
            walks[index] = walks[index]._replace(steps=steps, express=False)
        while sum(walk.trains for walk in walks) > asked.trains:
            [index] = self._random.choices(range(len(walks)), [self._slack(walk) + 1 for walk in walks])
            walks[index] = walks[index]._replace(trains=walks[index].trains - 1)
            walks = [walk for walk in walks if walk.trains]
        return self._completed(period, [self._fitted(walk, period) for walk in walks])

    def rerouted(self, plan: Plan, wanting: Sequence[int] = ()) -> Plan | None:
        """A good plan, with other lines for the whole fleet."""
        varied = self._rerouting.varied(plan, self._asked.trains, wanting)
        return varied and self._completed(plan.period, varied.walks)

    def with_random_times(self, plan: Plan) -> Plan | None:
        """The same lines, with their starts and spare minutes drawn anew."""
        walks = [
            w._replace(steps=bare(w.steps), offset=self._random.randrange(plan.period)) for w in plan.walks
        ]
        return self._refitted(plan, walks)

    def varied(self, plan: Plan) -> Plan | None:
        """A good plan, with one change of its shape that annealing cannot make."""
        random, walks, period = self._random, list(plan.walks), plan.period
        random.shuffle(walks)
        chance = random.random()
        if chance < 0.25 and (self._off_the_windows > 0.5 or period % self._asked.window):
            return self.adapted(plan, max(self._track.dwell, period + random.choice([-2, -1, -1, 1, 1, 2])))
        factor = random.choice([2, 2, 3])
        if chance < 0.3 and period * factor <= _LONGEST_PERIOD * self._asked.window:
            return plan.with_period_times(factor)
        one, *rest = walks
        if chance < 0.55 or not rest:
            split = random.randint(1, one.trains)
            fresh = self._random_walk(split, one.express, period)
            return self._refitted(
                plan, [one._replace(trains=one.trains - split), *([fresh] if fresh else []), *rest]
            )
        other, *rest = rest
        if other.express and not one.express:
            one, other = other, one
        if chance < 0.8 or one.express != other.express:
            moved = [one._replace(trains=one.trains - 1), other._replace(trains=other.trains + 1)]
            return self._refitted(plan, [*moved, *rest])
        return self._refitted(plan, [*self._joined(one, other), *rest])

    def _joined(self, one: Walk, other: Walk) -> list[Walk]:
        """Two walks run as one, which pools their spare minutes."""
        joints = meetings(one, other)
        return [spliced(one, other, *self._random.choice(joints))] if joints else [one, other]

    def _refitted(self, plan: Plan, walks: list[Walk]) -> Plan | None:
        return self._completed(
            plan.period, [self._fitted(walk, plan.period) for walk in walks if walk.trains]
        )

    def _slack(self, walk: Walk) -> int:
        return sum(hold + max(0, wait) for _, hold, wait in walk.steps)

    def _fitted(self, walk: Walk, period: int) -> Walk | None:
        steps = np.zeros((len(walk.steps) + 2 * len(self._track.segments), 3), np.int64)
        steps[: len(walk.steps)] = walk.steps
        cuts, seed = 10 * len(walk.steps), self._random.getrandbits(30)
        length = kernel.fit(arrays_of(self._track), steps, len(walk.steps), walk.trains * period, cuts, seed)
        return walk._replace(steps=steps[:length].tolist()) if length else None

    def _with_spare_fast_trains(self, walks: Sequence[Walk]) -> Iterator[Walk]:
        """An express can do all that a slow walk can, so the two need not be searched apart."""
        spare = self._fast - sum(walk.trains for walk in walks if walk.express)
        for walk in walks:
            if not walk.express and walk.trains <= spare:
                spare, walk = spare - walk.trains, walk._replace(express=True)
            yield walk

    def _completed(self, period: int, walks: Sequence[Walk | None]) -> Plan | None:
        """Trains that have no walk stand where there is most room."""
        running = tuple(self._with_spare_fast_trains([walk for walk in walks if walk]))
        free = free_platforms(self._track, self._asked)
        standing = []
        for _ in range(self._asked.trains - sum(walk.trains for walk in running)):
            standing.append(max(range(len(free)), key=lambda station: free[station] + self._random.random()))
            free[standing[-1]] -= 1
        return Plan(period, running, tuple(standing)) if running and min(free) >= 0 else None
