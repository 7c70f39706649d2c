"""The annealing loop, and the other kernels that Python calls."""

from math import log

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.heuristics.annealing.arrays import (
    BITS,
    CLASHES,
    DELAY,
    FIRST,
    FIRST_WORD,
    FIXED,
    HOLD,
    LAST,
    OWN,
    SEGMENT,
    SLIDING,
    STATION,
    STRIDE,
    WINDOW,
    Asked,
    Ints,
    Schedule,
    Scratch,
    TrackArrays,
    Walks,
)
from encoding.timetable.heuristics.annealing.fixed_trains import count_astray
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
from encoding.timetable.track import NONE
from optimizer.compiled import compiled_in_place, compiled_part, lowest_bit

_STEPS_ON_A_WALK = 16


@compiled_in_place
def fit(track: TrackArrays, steps: Ints, length: int, lap: int, cuts: int, seed: int) -> int:
    """Make a walk's lap last so long. Returns its new length, or 0 if it cannot be made short enough."""
    np.random.seed(seed)
    return fit_lap(track, steps, length, lap, below(length), 2 * below(2) - 1, cuts)


@compiled_in_place
def evaluate(track: TrackArrays, asked: Asked, walks: Walks, scratch: Scratch, flaws: Ints) -> None:
    """Derive all of `scratch` from the walks, and count their flaws."""
    count = len(walks.length)
    for place in range(len(scratch.load)):
        for minute in range(asked.period):
            scratch.load[place, minute] = 0
    flaws[DELAY] = flaws[CLASHES] = 0
    for walk in range(count):
        list_calls(track, asked, walks, scratch, walk)
        steps = walks.steps[walk, : walks.length[walk]]
        flaws[DELAY] += count_delay(track, steps)
        flaws[CLASHES] += exchange(
            track, asked, walks.room, scratch.load, steps[:0], steps, walks.offset[walk], 0
        )
    for walk in range(count - 1 if asked.changes else 0, count):
        serve(asked, walks, scratch, walk, walk)
    join_others(asked, scratch, count - 1)
    flaws[FIXED], flaws[SLIDING], own = count_missed(asked, scratch, count - 1)
    flaws[OWN] = own + count_astray(scratch)


@compiled_in_place
def anneal(
    track: TrackArrays,
    asked: Asked,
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
    join_others(asked, scratch, current)
    for kind in range(len(flaws)):
        cost += weights[kind] * flaws[kind]
    for step in range(schedule.steps):
        if record <= 0:
            break
        if step % _STEPS_ON_A_WALK == 0:
            list_calls(track, asked, walks, scratch, walk)
            walk, focus = below(count), NONE
            missed = flaws[FIXED] + flaws[OWN] - count_astray(scratch)
            if missed and np.random.random() < schedule.focus:
                walk, focus = _near_a_miss(asked, scratch, current, walk, missed)
            current = count - 1 if asked.changes else walk
            join_others(asked, scratch, walk)
            extra = surcharge(asked, scratch, current, schedule.rise) if schedule.rise else 0.0
        steps, length = walks.steps[walk], walks.length[walk]
        spare = _rotate(track, asked, walks, saved, walk, schedule, focus)
        offset, lap = walks.offset[walk], walks.trains[walk] * asked.period
        leaves = (
            offset + track.minutes[steps[0, SEGMENT]] + steps[0, HOLD] + stop_after(track, steps, length, 0)
        )
        to_opening = (1 - leaves) % asked.demands[0, STRIDE]
        # Of the minutes before and after a change, the fewer are the ones that it should shift.
        early = 1 - offset / asked.horizon if offset < asked.horizon else 1.0
        new_length, later = mutate(
            track, asked, steps, length, lap, walks.express[walk], spare, to_opening, early
        )
        if new_length and (later or new_length != length or not same_steps(steps, saved, length)):
            walks.length[walk], walks.offset[walk] = new_length, (offset + later) % lap
            list_calls(track, asked, walks, scratch, walk)
            old, new = saved[:length], steps[:new_length]
            delay = flaws[DELAY] + count_delay(track, new) - count_delay(track, old)
            limit = (
                cost + extra + schedule.crowding * flaws[CLASHES] - schedule.hot * log(1 - np.random.random())
            )
            # With changes all the walks must be scanned again, which most moves do not deserve.
            fixed, sliding = count_uncalled(asked, scratch) if asked.changes else (0, 0)
            own = count_astray(scratch)
            new_cost = _priced(weights, fixed, sliding, delay, own)
            if new_cost <= limit:
                serve(asked, walks, scratch, walk, count)
                fixed, sliding, missed = count_missed(asked, scratch, count)
                own += missed
                new_cost = _priced(weights, fixed, sliding, delay, own)
            new_extra = surcharge(asked, scratch, count, 0.0) if schedule.rise and new_cost <= limit else 0.0
            if new_cost + new_extra <= limit:
                clashes = flaws[CLASHES] + exchange(
                    track, asked, walks.room, scratch.load, old, new, offset, later
                )
                new_cost += weights[CLASHES] * clashes
                if new_cost + new_extra + schedule.crowding * clashes <= limit:
                    cost, extra = new_cost, new_extra
                    flaws[FIXED], flaws[SLIDING], flaws[OWN] = fixed, sliding, own
                    flaws[DELAY], flaws[CLASHES] = delay, clashes
                    for at in range(0, size, LANES):
                        store(scratch.served, current * size + at, load(scratch.served, count * size + at))
                    if cost < record:
                        record = cost
                        _keep(walks, best)
                    continue
                exchange(track, asked, walks.room, scratch.load, new, old, offset + later, -later)
        copy_steps(saved, 0, steps, 0, length)
        walks.length[walk], walks.offset[walk] = length, offset
    list_calls(track, asked, walks, scratch, walk)
    return record


@compiled_part
def _priced(weights: NDArray[np.float64], fixed: int, sliding: int, delay: int, own: int) -> float:
    return float(
        weights[FIXED] * fixed + weights[SLIDING] * sliding + weights[DELAY] * delay + weights[OWN] * own
    )


@compiled_part
def _near_a_miss(asked: Asked, scratch: Scratch, row: int, walk: int, missed: int) -> tuple[int, int]:
    """Pick a missed fixed window, as WalkSAT would. Returns a walk that nearly serves it, and when."""
    size, lanes = len(scratch.latest) * scratch.arrival.shape[1], scratch.arrival.shape[1]
    rank, origin, opens, closes = below(missed), 0, 0, 0
    for word in range(len(asked.fixed)):
        for block in range(word * size, (word + 1) * size, LANES):
            here = total(popcounts(unserved(scratch, row, block) & asked.fixed[word]))
            for position in range(block, block + LANES if 0 <= rank < here else block):
                bits = asked.fixed[word] & ~(scratch.served[row, position] | scratch.others[position])
                while bits:
                    if rank == 0:
                        demand, origin = asked.demands[asked.owner[word]], block % size // lanes
                        opens = (BITS * (word - demand[FIRST_WORD]) + lowest_bit(bits)) * demand[STRIDE]
                        closes = opens + demand[WINDOW] - 1
                    bits, rank, here = bits & bits - 1, rank - 1, here - 1
            rank -= here
    nearest, focus = np.inf, NONE
    for each in range(len(scratch.call_count)):
        for index in range(scratch.call_count[each]):
            call = scratch.calls[each, index]
            if call[STATION] == origin:
                early, late = (opens - call[LAST]) % asked.period, (call[FIRST] - closes) % asked.period
                distance = (1 + min(early, late)) * (0.1 + np.random.random())
                if distance < nearest:
                    nearest, walk, focus = distance, each, call[FIRST]
    return walk, focus


@compiled_part
def _rotate(
    track: TrackArrays, asked: Asked, walks: Walks, saved: Ints, walk: int, schedule: Schedule, focus: int
) -> int:
    """Let a random step be the walk's first, and save a copy. Returns `spare`, as `mutate` wants it."""
    steps, length, offset = walks.steps[walk], walks.length[walk], walks.offset[walk]
    start, spare = below(length), 0
    if focus != NONE:
        elapsed = (focus - offset) % (walks.trains[walk] * asked.period)
        start = (step_at(track, steps, length, elapsed) - below(1 + below(5))) % length
    elif asked.horizon < asked.period:
        minute = schedule.since + below(schedule.until - schedule.since + 4) - 4
        start = step_at(track, steps, length, (minute - offset) % asked.period)
    if asked.horizon < asked.period:
        beyond = step_at(track, steps, length, (asked.horizon + 4 - offset) % asked.period)
        spare = (start - beyond - 1) % length + 1
    walks.offset[walk] = (offset + minutes_of(track, steps, length, start)) % (
        walks.trains[walk] * asked.period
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
