"""The annealing loop, and the other kernels that Python calls."""

from math import log

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.heuristics.annealing.arrays import (
    BITS,
    CLASHES,
    DELAY,
    FIRST,
    FIXED,
    HOLD,
    LAST,
    NONE,
    SEGMENT,
    SLIDING,
    STATION,
    Demand,
    Ints,
    Schedule,
    Scratch,
    Track,
    Walks,
)
from encoding.timetable.heuristics.annealing.lanes import LANES, load, popcounts, store, total
from encoding.timetable.heuristics.annealing.moves import (
    below,
    copy_steps,
    fit_lap,
    minutes_of,
    mutate,
    same_steps,
    step_at,
)
from encoding.timetable.heuristics.annealing.occupation import count_delay, exchange
from encoding.timetable.heuristics.annealing.service import (
    count_missed,
    count_uncalled,
    join_others,
    list_calls,
    serve,
    stop_after,
    surcharge,
    unserved,
)
from optimizer.compiled import compiled_in_place, compiled_part, lowest_bit

_STEPS_ON_A_WALK = 16


@compiled_in_place
def fit(track: Track, steps: Ints, length: int, lap: int, cuts: int, seed: int) -> int:
    """Make a walk's lap last so long. Returns its new length, or 0 if it cannot be made short enough."""
    np.random.seed(seed)
    return fit_lap(track, steps, length, lap, below(length), 2 * below(2) - 1, cuts)


@compiled_in_place
def evaluate(track: Track, demand: Demand, walks: Walks, scratch: Scratch, flaws: Ints) -> None:
    """Derive all of `scratch` from the walks, and count their flaws."""
    count = len(walks.length)
    for place in range(len(scratch.load)):
        for minute in range(demand.period):
            scratch.load[place, minute] = 0
    flaws[DELAY] = flaws[CLASHES] = 0
    for walk in range(count):
        list_calls(track, demand, walks, scratch, walk)
        steps = walks.steps[walk, : walks.length[walk]]
        flaws[DELAY] += count_delay(track, steps)
        flaws[CLASHES] += exchange(
            track, demand, walks.room, scratch.load, steps[:0], steps, walks.offset[walk], 0
        )
    for walk in range(count - 1 if demand.changes else 0, count):
        serve(demand, walks, scratch, walk, walk)
    join_others(demand, scratch, count - 1)
    flaws[FIXED], flaws[SLIDING] = count_missed(demand, scratch, count - 1)


@compiled_in_place
def anneal(
    track: Track,
    demand: Demand,
    walks: Walks,
    scratch: Scratch,
    best: Walks,
    flaws: Ints,
    weights: NDArray[np.float64],
    record: float,
    schedule: Schedule,
    seed: int,
) -> float:
    """Metropolis steps at the hot temperature, after `evaluate`. Returns the least cost, or `record`.

    A plan that costs less than `record` is copied to `best`. Surcharges (the breakout method) steer the
    search, but do not count towards that.
    """
    np.random.seed(seed)
    count, saved, size = len(walks.length), scratch.saved, len(scratch.others)
    cost, extra, walk, current, focus = 0.0, 0.0, 0, count - 1, NONE
    join_others(demand, scratch, current)
    for kind in range(len(flaws)):
        cost += weights[kind] * flaws[kind]
    for step in range(schedule.steps):
        if record <= 0:
            break
        if step % _STEPS_ON_A_WALK == 0:
            list_calls(track, demand, walks, scratch, walk)
            walk, focus = below(count), NONE
            if flaws[FIXED] and np.random.random() < schedule.focus:
                walk, focus = _near_a_miss(demand, scratch, current, walk, flaws[FIXED])
            current = count - 1 if demand.changes else walk
            join_others(demand, scratch, walk)
            extra = surcharge(demand, scratch, current, schedule.rise) if schedule.rise else 0.0
        steps, length = walks.steps[walk], walks.length[walk]
        spare = _rotate(track, demand, walks, saved, walk, schedule, focus)
        offset, lap = walks.offset[walk], walks.trains[walk] * demand.period
        leaves = (
            offset + track.minutes[steps[0, SEGMENT]] + steps[0, HOLD] + stop_after(track, steps, length, 0)
        )
        to_opening = (1 - leaves) % demand.stride
        # Of the minutes before and after a change, the fewer are the ones that it should shift.
        early = 1 - offset / demand.horizon if offset < demand.horizon else 1.0
        new_length, later = mutate(
            track, demand, steps, length, lap, walks.express[walk], spare, to_opening, early
        )
        if new_length and (later or new_length != length or not same_steps(steps, saved, length)):
            walks.length[walk], walks.offset[walk] = new_length, (offset + later) % lap
            list_calls(track, demand, walks, scratch, walk)
            old, new = saved[:length], steps[:new_length]
            delay = flaws[DELAY] + count_delay(track, new) - count_delay(track, old)
            limit = (
                cost + extra + schedule.crowding * flaws[CLASHES] - schedule.hot * log(1 - np.random.random())
            )
            # With changes all the walks must be scanned again, which most moves do not deserve.
            fixed, sliding = count_uncalled(demand, scratch) if demand.changes else (0, 0)
            new_cost = weights[FIXED] * fixed + weights[SLIDING] * sliding + weights[DELAY] * delay
            if new_cost <= limit:
                serve(demand, walks, scratch, walk, count)
                fixed, sliding = count_missed(demand, scratch, count)
                new_cost = weights[FIXED] * fixed + weights[SLIDING] * sliding + weights[DELAY] * delay
            new_extra = surcharge(demand, scratch, count, 0.0) if schedule.rise and new_cost <= limit else 0.0
            if new_cost + new_extra <= limit:
                clashes = flaws[CLASHES] + exchange(
                    track, demand, walks.room, scratch.load, old, new, offset, later
                )
                new_cost += weights[CLASHES] * clashes
                if new_cost + new_extra + schedule.crowding * clashes <= limit:
                    cost, extra = new_cost, new_extra
                    flaws[FIXED], flaws[SLIDING], flaws[DELAY], flaws[CLASHES] = (
                        fixed,
                        sliding,
                        delay,
                        clashes,
                    )
                    for at in range(0, size, LANES):
                        store(scratch.served, current * size + at, load(scratch.served, count * size + at))
                    if cost < record:
                        record = cost
                        _keep(walks, best)
                    continue
                exchange(track, demand, walks.room, scratch.load, new, old, offset + later, -later)
        copy_steps(saved, 0, steps, 0, length)
        walks.length[walk], walks.offset[walk] = length, offset
    list_calls(track, demand, walks, scratch, walk)
    return record


@compiled_part
def _near_a_miss(demand: Demand, scratch: Scratch, row: int, walk: int, missed: int) -> tuple[int, int]:
    """Pick a missed fixed window, as WalkSAT would. Returns a walk that nearly serves it, and when."""
    size, lanes = len(scratch.latest) * scratch.arrival.shape[1], scratch.arrival.shape[1]
    rank, origin, opens = below(missed), 0, 0
    for word in range(len(demand.fixed)):
        for block in range(word * size, (word + 1) * size, LANES):
            here = total(popcounts(unserved(scratch, row, block) & demand.fixed[word]))
            for position in range(block, block + LANES if 0 <= rank < here else block):
                bits = demand.fixed[word] & ~(scratch.served[row, position] | scratch.others[position])
                while bits:
                    if rank == 0:
                        origin, opens = (
                            block % size // lanes,
                            (BITS * word + lowest_bit(bits)) * demand.stride,
                        )
                    bits, rank, here = bits & bits - 1, rank - 1, here - 1
            rank -= here
    nearest, focus = np.inf, NONE
    for each in range(len(scratch.call_count)):
        for index in range(scratch.call_count[each]):
            call = scratch.calls[each, index]
            if call[STATION] == origin:
                early, late = (
                    (opens - call[LAST]) % demand.period,
                    (call[FIRST] - opens - demand.window + 1) % demand.period,
                )
                distance = (1 + min(early, late)) * (0.1 + np.random.random())
                if distance < nearest:
                    nearest, walk, focus = distance, each, call[FIRST]
    return walk, focus


@compiled_part
def _rotate(
    track: Track, demand: Demand, walks: Walks, saved: Ints, walk: int, schedule: Schedule, focus: int
) -> int:
    """Let a random step be the walk's first, and save a copy. Returns `spare`, as `mutate` wants it."""
    steps, length, offset = walks.steps[walk], walks.length[walk], walks.offset[walk]
    start, spare = below(length), 0
    if focus != NONE:
        elapsed = (focus - offset) % (walks.trains[walk] * demand.period)
        start = (step_at(track, steps, length, elapsed) - below(1 + below(5))) % length
    elif demand.horizon < demand.period:
        minute = schedule.since + below(schedule.until - schedule.since + 4) - 4
        start = step_at(track, steps, length, (minute - offset) % demand.period)
    if demand.horizon < demand.period:
        beyond = step_at(track, steps, length, (demand.horizon + 4 - offset) % demand.period)
        spare = (start - beyond - 1) % length + 1
    walks.offset[walk] = (offset + minutes_of(track, steps, length, start)) % (
        walks.trains[walk] * demand.period
    )
    copy_steps(steps, start, saved, 0, length - start)
    copy_steps(steps, 0, saved, length - start, start)
    copy_steps(saved, 0, steps, 0, length)
    return spare


@compiled_part
def _keep(walks: Walks, best: Walks) -> None:
    for walk in range(len(walks.length)):
        best.length[walk], best.offset[walk] = walks.length[walk], walks.offset[walk]
        copy_steps(walks.steps[walk], 0, best.steps[walk], 0, walks.length[walk])
