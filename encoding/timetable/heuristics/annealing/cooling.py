"""How hot and how long each run of annealing is, and what its plan is worth."""

from collections.abc import Sequence
from functools import cache, partial
from random import Random

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.heuristics.annealing.arrays import FIXED, Schedule
from encoding.timetable.heuristics.annealing.packing import Packed, arrays_of
from encoding.timetable.heuristics.annealing.pool import Candidate
from encoding.timetable.heuristics.annealing.pricing import Prices, Pricing
from encoding.timetable.heuristics.annealing.run import Run
from encoding.timetable.heuristics.plan import Plan
from encoding.timetable.question import is_crowded
from encoding.timetable.track import Track
from optimizer import SECOND
from railway.timetable.parameters import Parameters

_STEPS_PER_CALL = 50
_OCTAVES_OF_RISE = 1.5
_RUNS_WITH_SURCHARGES = 0.9
_FEW_CALLS = 150
_MOST_EFFORT_A_RUN = SECOND // 2


class Cooling:
    """Anneals plans for one set of parameters and prices."""

    def __init__(self, track: Track, asked: Parameters, prices: Prices, random: Random) -> None:
        self._asked, self._track, self._random = asked, arrays_of(track), random
        self.pricing = Pricing(track.network, asked, prices)
        self._is_crowded = is_crowded(track.network, asked)
        self._packed = cache(partial(Packed, track, asked))

    def judge(self, plan: Plan) -> Candidate:
        return self._evaluated(plan, self._run(plan))

    def anneal(self, plan: Plan, heat: float, runs: int = 1, minutes: range | None = None) -> Candidate:
        """`runs` counts those from this plan. If it does not repeat, only about the `minutes` are changed."""
        random, run, pricing = self._random, self._run(plan), self.pricing
        firmness = 2 ** random.uniform(-1, 1)
        if self._is_crowded:
            # Any move then makes clashes, so it takes more heat to leave a plan, and more care to end on one.
            heat, firmness = heat * 2 ** random.uniform(0, 2.5), firmness * 2 ** random.uniform(0, 2)
        weights = pricing.weights(firmness)
        minutes = minutes or range(self._horizon(plan))
        schedule = self._schedule(plan, heat, runs, minutes, weights[FIXED] * pricing.fixed_is_hard)
        affordable = int(_MOST_EFFORT_A_RUN * (runs & -runs) / run.effort_per_step())
        return self._cooled(run, weights, schedule._replace(steps=min(schedule.steps, affordable)))

    def time_lines(
        self, plan: Plan, steps: int, surcharges: NDArray[np.float64], retiming: float
    ) -> Candidate:
        """For a plan that repeats. Lines have few spare minutes, so they shift only if clashes are cheap."""
        run = Run(self._track._replace(retiming=retiming), self._packed(plan.period, plan.repeats), plan)
        run.charge(surcharges)
        weights = self.pricing.weights(min(1, 4 / self.pricing.unit))
        minutes, penalty = range(plan.period), weights[FIXED] * self.pricing.fixed_is_hard
        schedule = self._schedule(plan, 0.8, 1, minutes, penalty)
        return self._cooled(run, weights, schedule._replace(steps=steps))

    def _cooled(self, run: Run, weights: Sequence[float], schedule: Schedule) -> Candidate:
        found = self._evaluated(run.cool(weights, schedule, self._random.getrandbits(30)), run)
        if self.pricing.is_soft and not found.is_valid:
            schedule = schedule._replace(steps=schedule.steps // 3)
            found = self._evaluated(
                run.cool(self.pricing.weights(), schedule, self._random.getrandbits(30)), run
            )
        return found

    def _horizon(self, plan: Plan) -> int:
        return plan.period if plan.repeats else self._asked.time_slot

    def _run(self, plan: Plan) -> Run:
        queues = self._is_crowded and self._random.random() < 0.6
        track = self._track._replace(holding=0.8) if queues else self._track
        return Run(track, self._packed(plan.period, plan.repeats), plan)

    def _schedule(self, plan: Plan, heat: float, runs: int, minutes: range, penalty: float) -> Schedule:
        """No one setting suits every map, so each run draws its own. `penalty` is that of a hard window."""
        random, unit = self._random, self.pricing.unit
        calls = sum(len(walk.steps) for walk in plan.walks) * len(minutes) / self._horizon(plan)
        calls = max(calls, sum(walk.trains for walk in plan.walks) * len(minutes) / 12, 20)
        # Luby-like restarts: 1 2 1 4 1 2 1 8 … suits short and long runs alike.
        steps = _STEPS_PER_CALL * calls * min(8, runs & -runs) / (1 if plan.repeats else 2)
        # A long plan has its flaws in few places. Heat and surcharges would stir up all the others.
        calm = min(1.0, _FEW_CALLS / calls)
        hot = 0.6 * unit * heat * 2 ** random.uniform(-1, 1) * max(calm, 0.5)
        cold = min(hot, unit / 10) / (1 if plan.repeats else 2)
        rise = 0.15 * (1 if plan.repeats else min(1, heat))
        if not (plan.repeats or self.pricing.is_soft):
            # A surcharge must outweigh the other journeys of a call to move it, and a large map has many.
            rise *= max(0.35, unit - 1.5)
        rise *= penalty * 2 ** random.uniform(-_OCTAVES_OF_RISE, _OCTAVES_OF_RISE) * calm
        if random.random() >= _RUNS_WITH_SURCHARGES:
            rise = 0.0
        focus = 0.9 if calm < 1 else 0.7 if self._asked.changes else random.choice([0.0, 0.0, 0.0, 0.5])
        return Schedule(hot, cold, int(steps), rise, minutes.start, minutes.stop, focus * bool(penalty))

    def _evaluated(self, plan: Plan, run: Run) -> Candidate:
        flaws = run.flaws.tolist()
        cost = self.pricing.cost(flaws, self._packed(plan.period, plan.repeats).asked)
        return Candidate(plan, flaws, run.flawed(), cost, self.pricing.is_valid(flaws))
