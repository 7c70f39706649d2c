"""Random changes to one closed walk. Each keeps its lap at a whole number of periods."""

import numpy as np

from encoding.timetable.heuristics.annealing.arrays import (
    HOLD,
    SEGMENT,
    STRIDE,
    WAIT,
    Asked,
    Ints,
    TrackArrays,
)
from encoding.timetable.heuristics.annealing.service import stop_after
from encoding.timetable.heuristics.plan import PASS
from encoding.timetable.track import NONE
from optimizer.compiled import compiled_part

FAILED = 0
"""In place of the new length of a walk."""


@compiled_part
def below(limit: int) -> int:
    return int(np.random.random() * limit)


@compiled_part
def copy_steps(source: Ints, first: int, target: Ints, start: int, count: int) -> None:
    """The two stretches may overlap."""
    for rank in range(count):
        index = rank if start <= first else count - 1 - rank
        for column in range(3):
            target[start + index, column] = source[first + index, column]


@compiled_part
def same_steps(steps: Ints, others: Ints, length: int) -> bool:
    for index in range(length):
        for column in range(3):
            if steps[index, column] != others[index, column]:
                return False
    return True


@compiled_part
def minutes_of(track: TrackArrays, steps: Ints, length: int, count: int) -> int:
    """Of the first `count` steps."""
    minutes = 0
    for index in range(count):
        running = track.minutes[steps[index, SEGMENT]] + steps[index, HOLD]
        minutes += running + stop_after(track, steps, length, index)
    return minutes


@compiled_part
def step_at(track: TrackArrays, steps: Ints, length: int, elapsed: int) -> int:
    """The step that a train is on, so many minutes into its lap."""
    for index in range(length):
        elapsed -= track.minutes[steps[index, SEGMENT]] + steps[index, HOLD]
        elapsed -= stop_after(track, steps, length, index)
        if elapsed < 0:
            return index
    return length - 1


@compiled_part
def next_turn(track: TrackArrays, steps: Ints, length: int, index: int) -> int:
    """The first step from this one on after which the train turns back; this one if it never does."""
    for _ in range(length):
        following = index + 1 if index + 1 < length else 0
        if steps[following, SEGMENT] == track.reverse[steps[index, SEGMENT]]:
            break
        index = following
    return index


@compiled_part
def replace_steps(
    track: TrackArrays, steps: Ints, length: int, after: int, dropped: int, detour: int, express: int
) -> int:
    """Drop some steps, and rejoin the rest by the quickest way after a detour. Returns the new length.

    The detour is so many random steps or, if negative, the quickest way to a random segment.
    """
    kept = length - after - 1 - dropped
    goal = steps[length - kept if kept else 0, SEGMENT]
    # The rest of the walk waits at the far end of the array meanwhile.
    parked = len(steps) - kept
    copy_steps(steps, length - kept, steps, parked, kept)
    here, count = steps[after, SEGMENT], after + 1
    waypoint = below(len(track.end)) if detour < 0 else NONE
    passing = np.random.random() * express
    while True:
        if waypoint != NONE:
            here = track.toward[here, waypoint]
            waypoint = NONE if here == waypoint else waypoint
        elif detour > 0:
            options = 0
            while track.onward[here, options] != NONE:
                options += 1
            choice = track.onward[here, below(options)]
            here = track.onward[here, below(options)] if choice == track.reverse[here] else choice
            detour -= 1
        else:
            here = track.toward[here, goal]
            if here == goal:
                break
        if here == NONE or count == parked:
            return FAILED
        passes = track.small[track.end[here]] and np.random.random() < passing
        steps[count, SEGMENT], steps[count, HOLD], steps[count, WAIT] = here, 0, PASS if passes else 0
        count += 1
    copy_steps(steps, parked, steps, count, kept)
    return count + kept


@compiled_part
def add_slack(track: TrackArrays, steps: Ints, index: int, minutes: int) -> None:
    """In the station or, less often, on the way into it."""
    if steps[index, WAIT] == PASS:
        steps[index, HOLD] += minutes
        return
    if np.random.random() < track.holding:
        free = track.free_hold[steps[index, SEGMENT]] - steps[index, HOLD]
        held = minutes if np.random.random() < 0.15 + track.holding else max(0, min(minutes, free))
        steps[index, HOLD] += held
        minutes -= held
    steps[index, WAIT] += minutes


@compiled_part
def take_slack(steps: Ints, length: int, index: int, direction: int, minutes: int) -> int:
    """From the nearest steps that have some. Returns the minutes that could not be found."""
    for _ in range(length):
        for column in range(HOLD, WAIT + 1):
            taken = min(minutes, max(0, steps[index, column]))
            steps[index, column] -= taken
            minutes -= taken
        if not minutes:
            break
        index = (index + direction) % length
    return minutes


@compiled_part
def fit_lap(
    track: TrackArrays, steps: Ints, length: int, lap: int, index: int, direction: int, cuts: int
) -> int:
    """Add or take slack from `index` on, and if need be cut up to `cuts` corners. Returns the new length."""
    while length:
        excess = minutes_of(track, steps, length, length) - lap
        if excess < 0:
            add_slack(track, steps, index % length, -excess)
        if excess <= 0 or not take_slack(steps, length, index % length, direction, excess):
            return length
        if not cuts or length < 3:
            break
        index, cuts = below(length - 1), cuts - 1
        dropped = 1 + below(min(length - 1 - index, 6 if np.random.random() < 0.7 else length))
        length = replace_steps(track, steps, length, index, dropped, 0, 0)
    return FAILED


@compiled_part
def mutate(
    track: TrackArrays,
    asked: Asked,
    steps: Ints,
    length: int,
    lap: int,
    express: int,
    spare: int,
    to_opening: int,
    early: float,
) -> tuple[int, int]:
    """Change a walk at its first step. Returns its new length, and how much later it now begins.

    `spare` counts back from the end to the step that lies beyond the horizon, or is 0. A stop that is longer
    by `to_opening` minutes lasts into the next window. `early` is the chance that a difference made up beyond
    the horizon shifts what comes before the change, and not what comes after.
    """
    chance, reach = np.random.random(), 1
    if np.random.random() < track.holding / 5:
        # Trade minutes between the segment and the station on either side of it.
        station, minutes = below(2) * (length - 1), (1 + below(1 + below(4))) * (2 * below(2) - 1)
        if steps[station, WAIT] < max(0, minutes) or steps[0, HOLD] < -minutes:
            return FAILED, 0
        steps[0, HOLD], steps[station, WAIT] = steps[0, HOLD] + minutes, steps[station, WAIT] - minutes
        return length, -minutes if station else 0
    is_retiming = np.random.random() < track.retiming
    chance *= 0.45 if is_retiming else 1
    if chance < 0.02:
        # A shift by whole windows changes only the connections and the clashes.
        return length, below(asked.period // asked.demands[0, STRIDE]) * asked.demands[0, STRIDE]
    if chance < 0.08:
        return length, below(asked.period) if chance < 0.04 else (1 + below(2)) * (2 * below(2) - 1)
    if chance < 0.3:
        straddles = 0 < to_opening <= 2 + below(8)
        add_slack(track, steps, 0, to_opening if straddles else 1 + below(1 + below(1 + below(8))))
    elif chance < 0.45 and steps[0, HOLD] + max(0, steps[0, WAIT]):
        slack = steps[0, HOLD] + max(0, steps[0, WAIT])
        take_slack(steps, length, 0, 1, slack if chance < 0.36 else 1 + below(1 + below(slack)))
    elif chance < 0.55 and express and track.small[track.end[steps[0, SEGMENT]]]:
        steps[0, WAIT] = 0 if steps[0, WAIT] == PASS else PASS
    else:
        dropped = below(length if np.random.random() < 0.15 else min(length, 6))
        detour = -1 if np.random.random() < 0.25 else below(4)
        grown = replace_steps(track, steps, length, 0, dropped, detour, express)
        length, reach = grown, 1 + dropped + grown - length
        if not grown:
            return FAILED, 0
    # The difference is made up beyond the horizon, at a turn, just after or before the change, or anywhere.
    excess, chance = minutes_of(track, steps, length, length) - lap, np.random.random()
    near = below(1 + below(4))
    if spare and np.random.random() < 0.3:
        index, direction, later = max(0, length - spare), 1, -excess * (chance < early)
    elif is_retiming and below(2):
        index, direction, later = next_turn(track, steps, length, below(length)), 1, -excess * below(2)
    elif chance < 0.15 and excess < 0:
        index, direction, later = below(reach), 1, 0
    elif chance < 0.45:
        index, direction, later = reach + near, 1, 0
    elif chance < 0.75:
        index, direction, later = length - 1 - near, -1, -excess
    else:
        index, direction, later = below(length), 1, -excess * below(2)
    return fit_lap(track, steps, length, lap, index, direction, below(3)), later
