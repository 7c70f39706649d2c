"""Where the walks' trains are at each minute of the period, and how far that breaks the rules."""

from encoding.timetable.heuristics.annealing.arrays import (
    HOLD,
    SEGMENT,
    Asked,
    Ints,
    TrackArrays,
)
from encoding.timetable.heuristics.annealing.service import stop_after
from optimizer.compiled import compiled_part


@compiled_part
def exchange(
    track: TrackArrays, asked: Asked, room: Ints, load: Ints, old: Ints, new: Ints, offset: int, later: int
) -> int:
    """Take one walk's trains off the network, and put on those of another, which begins so much later.

    Returns the change in clashes. A merge by time skips the steps that the two have in common.
    """
    period, stations = asked.period, len(track.small)
    off, on, off_at, on_at, clashes = 0, 0, offset, offset + later, 0
    while off < len(old) or on < len(new):
        leaves = on == len(new) or (off < len(old) and off_at <= on_at)
        steps, index, minute, sign = (old, off, off_at, -1) if leaves else (new, on, on_at, 1)
        segment, stop = steps[index, SEGMENT], stop_after(track, steps, len(steps), index)
        running = track.minutes[segment] + steps[index, HOLD]
        is_kept = (
            leaves
            and on < len(new)
            and on_at == off_at
            and new[on, SEGMENT] == segment
            and new[on, HOLD] == old[off, HOLD]
            and stop_after(track, new, len(new), on) == stop
        )
        if leaves:
            off, off_at = off + 1, minute + running + stop
        if is_kept or not leaves:
            on, on_at = on + 1, minute + running + stop
        if is_kept:
            continue
        minute %= period
        for elapsed in range(running + stop):
            place = stations + segment if elapsed < running else track.end[segment]
            after = minute + 1 if minute + 1 < period else 0
            if minute < asked.horizon:
                clashes += sign * (load[place, minute] + (sign > 0) > room[place, minute])
                load[place, minute] += sign
                if elapsed < running and track.single[segment]:
                    opposing = load[stations + track.reverse[segment]]
                    clashes += sign * (opposing[minute - 1] + opposing[minute] + opposing[after])
            minute = after
    return clashes


@compiled_part
def count_delay(track: TrackArrays, steps: Ints) -> int:
    """A walk's minutes on segments beyond the delay limit."""
    delay = 0
    for index in range(len(steps)):
        delay += max(0, steps[index, HOLD] - track.free_hold[steps[index, SEGMENT]])
    return delay
