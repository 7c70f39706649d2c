"""One run of simulated annealing, from a plan in Python to a better one."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.heuristics.annealing import kernel
from encoding.timetable.heuristics.annealing.arrays import (
    BITS,
    CLASHES,
    Schedule,
    Scratch,
    TrackArrays,
    Walks,
)
from encoding.timetable.heuristics.annealing.lanes import LANES
from encoding.timetable.heuristics.annealing.packing import Packed, ints
from encoding.timetable.heuristics.plan import Plan
from optimizer import SECOND, spend
from optimizer.vectors import aligned_zeros

_EFFORT_PER_CALL = SECOND // 100
_SURCHARGE_KEPT = 0.99965


class Run:
    """Holds the kernels' arrays for one plan. `flaws` are those of the walks as they now are."""

    def __init__(self, track: TrackArrays, packed: Packed, plan: Plan) -> None:
        self._track, self._asked, self._plan = track, packed.asked, plan
        stations, count = len(track.small), len(plan.walks)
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
        room = packed.room.copy()
        for station in plan.standing:
            room[station] -= 1
        self._walks = Walks(
            steps,
            length=ints(len(walk.steps) for walk in plan.walks),
            offset=ints(walk.offset % plan.period for walk in plan.walks),
            trains=ints(walk.trains for walk in plan.walks),
            express=ints(walk.express for walk in plan.walks),
            room=room,
        )
        lanes, calls = -(-stations // LANES) * LANES, count * width
        trivial = aligned_zeros(np.int32, *packed.trivial.shape)
        trivial[:] = packed.trivial
        self._scratch = Scratch(
            saved=np.zeros((width, 3), np.int64),
            calls=np.zeros((count, width, 4), np.int64),
            call_count=np.zeros(count, np.int64),
            called=np.zeros((count, sum(packed.asked.owner == 0), stations), np.int64),
            served=aligned_zeros(np.int32, count + 1, trivial.size),
            others=aligned_zeros(np.int32, trivial.size),
            surcharge=np.zeros(BITS * trivial.size, np.float32),
            trivial=trivial.ravel(),
            latest=np.zeros(stations, np.int64),
            arrival=aligned_zeros(np.int32, calls, lanes),
            onward=aligned_zeros(np.int32, calls, lanes),
            phase=np.zeros(calls, np.int64),
            earlier=np.zeros(calls, np.int64),
            connection=np.zeros(calls, np.int64),
            changing=np.zeros(calls, np.int64),
            load=np.zeros_like(room),
            astray=np.zeros((count, packed.fixed_trains), np.int64),
        )
        self.flaws = np.zeros(5, np.int64)
        self._evaluate()

    def _evaluate(self) -> None:
        kernel.evaluate(self._track, self._asked, self._walks, self._scratch, self.flaws)
        spend(100 + round(len(self._plan.walks) * self.effort_per_step()))

    def effort_per_step(self) -> float:
        scratch, changes = self._scratch, self._asked.changes
        stations, calls = len(scratch.latest), int(scratch.call_count.sum())
        own, blocks = calls / len(scratch.calls), -(-stations // LANES)
        scanned = calls * (1 + changes) if changes else own
        sorting = calls * (10 + calls / stations) / 400 if changes else 0
        scanning = (scanned * blocks + len(scratch.others) / LANES) / 200 + sorting
        # With changes, many steps are rejected before any scan.
        return 0.8 + own / 30 + scanning * (0.5 if changes else 1)

    def flawed(self) -> NDArray[np.bool_]:
        """By origin and destination, whether a fixed window is missed. The first entry is for clashes."""
        scratch, fixed, stations = self._scratch, self._asked.fixed, len(self._scratch.latest)
        served = (scratch.served[len(scratch.calls) - 1] | scratch.others).reshape(len(fixed), stations, -1)
        flawed = np.logical_or.reduce(~served[:, :, :stations] & fixed[:, None, None])
        flawed[0, 0] = self.flaws[CLASHES]
        return np.asarray(flawed)

    def charge(self, surcharges: NDArray[np.float64]) -> None:
        """Begin with these surcharges, by origin and destination."""
        by_pair = self._scratch.surcharge.reshape(len(self._asked.fixed), len(surcharges), -1, BITS)
        by_pair[:, :, : len(surcharges)] = surcharges[:, :, None]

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
            state = self._track, self._asked, self._walks, self._scratch, best, self.flaws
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
