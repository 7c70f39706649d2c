"""One run of simulated annealing, from a plan in Python to a better one."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

import numpy as np

from encoding.timetable.heuristics.annealing import kernel
from encoding.timetable.heuristics.annealing.arrays import CLASHES, Demand, Schedule, Scratch, Track, Walks
from encoding.timetable.heuristics.annealing.plan import Plan
from encoding.timetable.heuristics.annealing.tracks import ints
from optimizer import SECOND, spend
from railway.timetable.network import Network

_EFFORT_PER_CALL = SECOND // 100
_SURCHARGE_KEPT = 0.99965


class Run:
    """Holds the kernels' arrays for one plan. `flaws` are those of the walks as they now are."""

    def __init__(self, network: Network, track: Track, demand: Demand, plan: Plan) -> None:
        self._track, self._demand, self._plan = track, demand, plan
        stations, count = len(network.stations), len(plan.walks)
        longest = max(len(walk.steps) for walk in plan.walks)
        lap = max(walk.trains for walk in plan.walks) * plan.period
        width = (
            max(longest, min(lap // (int(track.minutes.min()) + 1), 4 * longest + 4 * stations))
            + stations
            + 8
        )
        steps = np.zeros((count, width, 3), np.int64)
        for row, walk in zip(steps, plan.walks, strict=True):
            row[: len(walk.steps)] = walk.steps
        platforms = (s.capacity - plan.standing.count(s.number - 1) for s in network.stations)
        self._walks = Walks(
            steps,
            length=ints(len(walk.steps) for walk in plan.walks),
            offset=ints(walk.offset % plan.period for walk in plan.walks),
            trains=ints(walk.trains for walk in plan.walks),
            express=ints(walk.express for walk in plan.walks),
            room=ints([*platforms, *[1] * len(track.end)]),
        )
        self._scratch = Scratch(
            saved=np.zeros((width, 3), np.int64),
            calls=np.zeros((count, width, 3), np.int64),
            call_count=np.zeros(count, np.int64),
            served=np.zeros((count + 1, stations**2 * len(demand.fixed)), np.int64),
            others=np.zeros(stations**2 * len(demand.fixed), np.int64),
            surcharge=np.zeros(64 * stations**2 * len(demand.fixed), np.float32),
            trivial=-np.identity(stations, np.int64).ravel().repeat(len(demand.fixed)),
            soonest=np.zeros(stations, np.int32),
            arrival=np.zeros((count * width, stations), np.int32),
            onward=np.zeros((count * width, stations), np.int32),
            latest=np.zeros(stations, np.int64),
            phase=np.zeros(count * width, np.int64),
            earlier=np.zeros(count * width, np.int64),
            load=np.zeros((len(self._walks.room), plan.period), np.int64),
        )
        self.flaws = np.zeros(4, np.int64)
        self._evaluate()

    def _evaluate(self) -> None:
        kernel.evaluate(self._track, self._demand, self._walks, self._scratch, self.flaws)
        spend(100 + round(len(self._plan.walks) * self.effort_per_step()))

    def effort_per_step(self) -> float:
        scratch, changes = self._scratch, self._demand.changes
        stations, calls = len(scratch.soonest), int(scratch.call_count.sum())
        scanned = calls * (1 + changes) if changes else calls / len(scratch.calls)
        return 0.6 + scanned * (stations + 12) / 300 + len(scratch.others) / 400

    def cool(self, weights: Sequence[float], schedule: Schedule, random_seed: int) -> Plan:
        """The best plan that is met while the temperature falls geometrically."""
        prices, best = np.array(weights, float), deepcopy(self._walks)
        hot, cold, steps, *_, crowding = schedule
        record, done = float(prices @ self.flaws), 0
        while done < steps and record > 0:
            effort = self.effort_per_step()
            batch = max(1, min(steps // 12, int(_EFFORT_PER_CALL / effort)))
            now = schedule._replace(
                hot=hot * (cold / hot) ** (done / steps), steps=batch, crowding=float(crowding)
            )
            state = self._track, self._demand, self._walks, self._scratch, best, self.flaws
            record = kernel.anneal(*state, prices, record, now, random_seed + done)
            self._scratch.surcharge[:] *= _SURCHARGE_KEPT**batch
            crowding = 1.4 * crowding + 0.2 * prices[CLASHES] if self.flaws[CLASHES] else 0.7 * crowding
            done += batch
            spend(40 + round(batch * effort))
        self._walks = best
        self._evaluate()
        walks = (
            walk._replace(steps=rows[:length].tolist(), offset=int(offset))
            for walk, rows, length, offset in zip(
                self._plan.walks, best.steps, best.length, best.offset, strict=True
            )
        )
        return replace(self._plan, walks=tuple(walks))
