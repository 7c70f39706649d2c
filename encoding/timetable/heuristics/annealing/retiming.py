"""Time a plan anew, with the same ways and order of trains, but with no need to repeat.

The precedences are Horn clauses, so they have an earliest solution or none, and propagation finds it. A stop
then lasts into the next window wherever that is needed. On a long line, that saves a train in ten.
"""

from collections.abc import Sequence
from itertools import count, takewhile

import numpy as np

from encoding.timetable.demands import Demand, main_demand
from encoding.timetable.heuristics.annealing.precedences import Arc, Leg, Precedences, needs
from encoding.timetable.heuristics.annealing.propagation import propagate
from encoding.timetable.heuristics.plan import PASS, Plan, Walk, unrolled
from encoding.timetable.track import Track
from optimizer import spend
from railway.timetable.parameters import Parameters

_SPARE_ROUNDS = 6
_SWEEPS_A_BATCH, _MOST_BATCHES = 8, 100


def retimed(track: Track, asked: Parameters, plan: Plan) -> Plan | None:
    """From a plan that repeats, one over the horizon; or None. It sees only the main demand."""
    precedences = Precedences(track, asked, plan)
    if (
        not (arcs := precedences.arcs())
        or (minutes := _earliest(main_demand(track.network, asked), plan.period, arcs)) is None
    ):
        return None
    runs = (
        _run(track, walk, lap, plan.period, minutes, train)
        for walk, lap in zip(plan.walks, precedences.laps, strict=True)
        for train in range(walk.trains)
    )
    return unrolled(track, Plan(plan.period, tuple(runs), plan.standing), asked.time_slot)


def _earliest(demand: Demand, period: int, arcs: Sequence[Arc]) -> list[list[int]] | None:
    """By round and event. A round is one period of the plan.

    The last rounds are put beyond the horizon, and the windows draw the others after them. The first must
    stay before it. Arcs that lead out of the rounds then touch no minute of the horizon.
    """
    table = np.array(
        [
            (source.number, target.number, target.minute // period - source.minute // period, row, lag)
            for source, target, lag, row in sorted(arcs, key=lambda arc: arc.source.minute % period)
        ],
        np.int64,
    )
    margin, least = 2 * int(abs(table[:, 2]).max()) + 2, needs(demand)
    rounds = 2 * margin + demand.stop * 5 // (4 * period) + _SPARE_ROUNDS
    minutes = np.repeat(period * np.arange(-rounds, 0)[:, None], table[:, 0].max() + 1, axis=1) - period
    minutes[-margin:] = demand.stop
    spend(200 + 3 * len(arcs))
    for _ in range(_MOST_BATCHES):
        is_settled = propagate(table, least, minutes, _SWEEPS_A_BATCH)
        spend(10 + _SWEEPS_A_BATCH * rounds * len(arcs) // 500)
        if minutes[:margin].max() >= 0:
            break
        if is_settled:
            return [row.tolist() for row in minutes]
    return None


def _run(
    track: Track, walk: Walk, lap: Sequence[Leg], period: int, minutes: list[list[int]], train: int
) -> Walk:
    """One train's steps through all the rounds."""
    first = train - (lap[0].enters.minute // period // walk.trains + 2) * walk.trains
    legs = (leg.later(rounds * period) for rounds in count(first, walk.trains) for leg in lap)
    steps, offset = [], None
    for leg in takewhile(lambda leg: leg.leaves.minute // period < len(minutes), legs):
        if leg.enters.minute >= 0:
            enters, arrives, leaves = (minutes[minute // period][number] for number, minute in leg[2:])
            wait = leaves - arrives - leg.stop if leg.stop else PASS
            steps.append((leg.segment, arrives - enters - track.minutes[leg.segment], wait))
            offset = enters if offset is None else offset
    return Walk(steps, 1, walk.express, offset or 0)
