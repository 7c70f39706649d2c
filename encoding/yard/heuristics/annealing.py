"""Fewer shifts by large-neighbourhood search: dismiss one agent, and anneal the hours around that shift anew.

One long annealing run settles the head counts while it is still hot, and cannot mend them later.
"""

from collections.abc import Iterator
from functools import partial
from random import Random

import numpy as np

from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.windows import windows_of
from encoding.yard.heuristics.arrays import DAY_PENALTY, PENALTY, Arrays
from encoding.yard.heuristics.kernels import EXCESS, HEADS, NONE, Ints, State, anneal
from optimizer import SECOND, Found, Pass, Patience, spend
from optimizer.outcome import Costs
from optimizer.search.lns import NeighbourhoodSearch
from railway.yard.instance import Direction
from railway.yard.plan import Plan

_HOT_FOR_ALL, _HOT, _COLD = 0.04, (0.013, 0.028), 0.006
_STAGES = 24
_MOVES_PER_JOB = 800
_MOVES_PER_CALL = 40_000
_MOST_MOVES = 3_000_000
_MOVES_PER_EFFORT = 2
_JOBS_AT_FIRST = 100
_EFFORT_PER_STEP = SECOND // 16
_KEPT_AGENT, _OTHER_AGENT = 0.3, 1.5
_BREAKOUT, _HIGHEST_PENALTY = 1.1, 20


class Annealer:
    """A search under one limit on the formation peak. The first plan may need too many tracks or agents."""

    def __init__(self, case: Case, first: Plan, peak: int | None, random: Random) -> None:
        self._arrays = arrays = Arrays(windows_of(Jobs(case, every_task=True), near=True), first, peak)
        self._state = arrays.state_of(first)
        self._random = random
        self._tries = np.zeros(len(arrays.shift_lengths))
        arriving = np.array([job.train.direction is Direction.ARRIVAL for job in arrays.jobs])
        sides = [np.flatnonzero(side) for side in (arriving | ~arriving, arriving, ~arriving) if side.any()]
        self._search = NeighbourhoodSearch(
            self._cost,
            [partial(self._neighbour, side.astype(np.int32)) for side in sides],
            random,
            size=min(1.0, _JOBS_AT_FIRST / len(arriving)),
            effort=_EFFORT_PER_STEP,
            escalate=False,
        )

    @property
    def costs(self) -> Costs | None:
        """The shifts and the formation peak of the plan in hand; None while it breaks a limit."""
        totals = self._state.totals
        return None if totals[EXCESS] else (int(totals[HEADS]), self._arrays.peak(self._state))

    def plan(self) -> Plan:
        return self._arrays.plan(self._state)

    def anneal_all(self) -> None:
        self._arrays.problem.staff.agent_weight[:] = 1
        annealed = self._annealed(
            self._state, np.arange(len(self._arrays.jobs), dtype=np.int32), _HOT_FOR_ALL
        )
        self._state = min(annealed, self._state, key=self._cost)

    def step(self) -> None:
        self._state = self._search.step(self._state)

    def _cost(self, state: State) -> int:
        return int(state.totals[EXCESS]) * (len(state.start) + 1) + int(state.totals[HEADS])

    def _neighbour(
        self, jobs: Ints, state: State, size: float, random: Random, _patience: Patience
    ) -> Found[State] | Pass:
        """Frees those of `jobs` that are nearest to an overload or, failing one, to an agent who is to go."""
        (_, staff, resources), heads = self._arrays.problem, state.running.max(axis=1)
        staff.agent_weight[:] = _OTHER_AGENT
        staff.agent_weight[np.arange(staff.agent_weight.shape[1]) < heads[:, None]] = _KEPT_AGENT
        overloads = np.flatnonzero((state.load > resources.capacity[:, None]).any(axis=0)).tolist()
        shifts = np.flatnonzero((state.day_heads > staff.agents)[staff.roster_day] & (heads > 0))
        shifts = shifts if len(shifts) else np.setdiff1d(state.shift[jobs], NONE)
        if overloads or not len(shifts):
            middle = random.choice(overloads or state.start[jobs].tolist())
        else:
            # A shift's last agent has least work. The idlest go first, unless they were often tried in vain.
            lengths = self._arrays.shift_lengths[shifts]
            idle = 1.05 - state.worked[shifts, heads[shifts] - 1] / lengths
            (chosen,) = random.choices(range(len(shifts)), (idle**2 / (1 + self._tries[shifts])).tolist())
            self._tries[shifts[chosen]] += 1
            staff.agent_weight[shifts[chosen], heads[shifts[chosen]] - 1] = _OTHER_AGENT
            middle = staff.shift_start[shifts[chosen]] + lengths[chosen] // 2
        nearest = jobs[np.argsort(abs(state.start[jobs] - middle), kind="stable")]
        return Found(self._annealed(state, nearest[: 2 + int(size * len(jobs))], random.uniform(*_HOT)))

    def _annealed(self, state: State, free: Ints, hot: float) -> State:
        problem = self._arrays.problem
        current, best = (State(*(array.copy() for array in state)) for _ in range(2))
        for temperature in np.geomspace(hot, _COLD, _STAGES):
            for moves in _in_calls(min(len(free) * _MOVES_PER_JOB, _MOST_MOVES) // _STAGES):
                anneal(problem, current, best, free, moves, temperature, self._random.getrandbits(31))
                spend(moves // _MOVES_PER_EFFORT)
            self._reweight(current)
        return (
            current if self._cost(current) <= self._cost(best) else self._arrays.state(best.start, best.shift)
        )

    def _reweight(self, state: State) -> None:
        """Breakout: a limit that stays broken costs more and more."""
        _, staff, resources = self._arrays.problem
        for weights, broken, least in (
            (staff.day_penalty, state.day_heads > staff.agents, DAY_PENALTY),
            (resources.penalty, state.load > resources.capacity[:, None], PENALTY),
        ):
            weights[:] = np.clip(
                weights * np.where(broken, _BREAKOUT, 1 / _BREAKOUT), least, _HIGHEST_PENALTY * least
            )


def _in_calls(moves: int) -> Iterator[int]:
    return (min(_MOVES_PER_CALL, moves - done) for done in range(0, moves, _MOVES_PER_CALL))
