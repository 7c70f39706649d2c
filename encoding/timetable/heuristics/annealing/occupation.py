"""Where the walks' trains are at each minute of the period, and how far that breaks the rules."""

from encoding.timetable.heuristics.annealing.arrays import HOLD, SEGMENT, Demand, Ints, Track, Walks
from encoding.timetable.heuristics.annealing.service import stop_after
from optimizer.compiled import compiled_part


@compiled_part
def occupy(
    track: Track, demand: Demand, room: Ints, load: Ints, steps: Ints, length: int, offset: int, sign: int
) -> int:
    """Put a walk's trains on the network, or with `sign` −1 take them off. Returns the change in clashes."""
    period, stations = demand.period, len(track.small)
    minute, clashes = offset % period, 0
    for index in range(length):
        segment = steps[index, SEGMENT]
        running = track.minutes[segment] + steps[index, HOLD]
        for elapsed in range(running + stop_after(track, steps, length, index)):
            place = stations + segment if elapsed < running else track.end[segment]
            after = minute + 1 if minute + 1 < period else 0
            if minute < demand.horizon:
                clashes += load[place, minute] + (sign > 0) > room[place]
                load[place, minute] += sign
                if elapsed < running and track.single[segment]:
                    opposing = load[stations + track.reverse[segment]]
                    clashes += opposing[minute - 1] + opposing[minute] + opposing[after]
            minute = after
    return sign * clashes


@compiled_part
def count_delay(track: Track, walks: Walks) -> int:
    """The minutes on segments beyond the delay limit, in a period."""
    delay = 0
    for walk in range(len(walks.length)):
        for index in range(walks.length[walk]):
            step = walks.steps[walk, index]
            delay += max(0, step[HOLD] - track.free_hold[step[SEGMENT]])
    return delay
