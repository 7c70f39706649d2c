"""A memetic search over line plans, for large maps on which passengers change trains.

There the lines decide what is missed, and a short run of annealing times them well enough to tell. Many line
plans miss the same few journeys, so those get dearer from run to run (the breakout method). A population that
stalls all the same is begun anew, perhaps with another period.
"""

from math import inf
from random import Random

import numpy as np

from encoding.timetable.heuristics.annealing.cooling import Cooling
from encoding.timetable.heuristics.annealing.pool import Candidate, Pool
from encoding.timetable.heuristics.annealing.starts import Starts
from encoding.timetable.heuristics.plan import Plan

_POPULATION = 12
_FOUNDERS = 20
_IMMIGRANTS = 0.15
_PATIENCE = 400
_OUTDONE = 3
_SURCHARGE_RISE, _SURCHARGE_KEPT = 0.6, 0.99
_FEWEST_STEPS = 1_500


class LineSearch:
    def __init__(self, starts: Starts, cooling: Cooling, stations: int, window: int, random: Random) -> None:
        self._starts, self._cooling, self._window, self._random = starts, cooling, window, random
        self._pool = Pool(_POPULATION, random, self._surcharged)
        self._surcharges = np.zeros((stations, stations))
        # Where a train in either direction will do, a line can run every second window.
        self._period, self._least = 2 * window, inf
        self._runs = self._last_gain = 0

    def step(self, leader: Candidate | None) -> Candidate | None:
        """One line plan, new or varied. Only one that can compete gets a second, longer run.

        `leader` is the best plan that repeats, whatever found it.
        """
        pool, best_period = self._pool, leader.plan.period if leader else self._window
        is_outdone = best_period != self._period and self._least > _OUTDONE * (leader.cost if leader else 0)
        if self._runs - self._last_gain > (_FOUNDERS // 2 if is_outdone else _PATIENCE):
            self._restart(best_period)
        self._runs += 1
        if (plan := self._offspring()) is None:
            return None
        steps = max(_FEWEST_STEPS, 12 * sum(len(walk.steps) for walk in plan.walks))
        found = self._cooling.time_lines(plan, steps, self._surcharges, retiming=1.0)
        if not pool or self._surcharged(found) < 3 * self._surcharged(pool[-1]):
            found = self._cooling.time_lines(found.plan, 2 * steps, self._surcharges, retiming=0.3)
        if found.cost < self._least:
            self._least, self._last_gain = found.cost, self._runs
        pool.add(found)
        if self._runs > _FOUNDERS and self._cooling.pricing.fixed_is_hard:
            self._surcharges *= _SURCHARGE_KEPT
            self._surcharges[pool[0].flawed] += _SURCHARGE_RISE
            pool.sort(key=self._surcharged)
        return found

    def _offspring(self) -> Plan | None:
        if self._runs <= _FOUNDERS or not self._pool or self._random.random() < _IMMIGRANTS:
            return self._starts.from_lines(self._period)
        parent = self._pool.favourite()
        if self._random.random() < 0.1:
            return self._starts.with_random_times(parent.plan)
        pairs = np.argwhere(parent.flawed).tolist()
        return self._starts.rerouted(parent.plan, self._random.choice(pairs) if pairs else ())

    def _surcharged(self, found: Candidate) -> float:
        surcharges = self._surcharges[found.flawed]
        return float(found.cost * (1 + surcharges.sum() / max(1, len(surcharges))))

    def _restart(self, best_period: int) -> None:
        self._period = self._random.choice(
            [best_period, best_period, 2 * self._window, self._starts.period()]
        )
        self._runs, self._last_gain, self._least = 0, 0, inf
        self._surcharges[:] = 0
        self._pool.clear()
