"""Which windows the walks serve: for each pair of stations, a bit for each minute at which one could open."""

import numpy as np

from encoding.timetable.heuristics.annealing.arrays import (
    FIRST,
    HOLD,
    LAST,
    NONE,
    PASS,
    SEGMENT,
    STATION,
    WAIT,
    Demand,
    Ints,
    Scratch,
    Track,
    Walks,
)
from optimizer.compiled import compiled_part, lowest_bit, popcount

_NEVER = 1 << 28


@compiled_part
def stop_after(track: Track, steps: Ints, length: int, index: int) -> int:
    """The minutes in the station at the end of a step. A train that turns back always stops."""
    wait = int(steps[index, WAIT])
    if steps[index + 1 if index + 1 < length else 0, SEGMENT] == track.reverse[steps[index, SEGMENT]]:
        return track.turning_stop + max(0, wait)
    return 0 if wait == PASS else track.dwell + wait


@compiled_part
def list_calls(track: Track, walks: Walks, scratch: Scratch, walk: int) -> None:
    steps, length, calls = walks.steps[walk], walks.length[walk], scratch.calls[walk]
    minute, count = walks.offset[walk], 0
    for index in range(length):
        minute += track.minutes[steps[index, SEGMENT]] + steps[index, HOLD]
        stop = stop_after(track, steps, length, index)
        if stop:
            calls[count, STATION] = track.end[steps[index, SEGMENT]]
            calls[count, FIRST], calls[count, LAST] = minute, minute + stop - 1
            minute, count = minute + stop, count + 1
    scratch.call_count[walk] = count


@compiled_part
def scan_connections(demand: Demand, walks: Walks, scratch: Scratch, walk: int, may_change: int) -> None:
    """A connection scan, backwards in time: the minutes from leaving each call to reaching each station."""
    calls, count, soonest = scratch.calls[walk], scratch.call_count[walk], scratch.soonest
    lap, width = walks.trains[walk] * demand.period, scratch.calls.shape[1]
    for station in range(len(soonest)):
        soonest[station] = _NEVER
    # The second lap only prepares the first.
    for position in range(2 * count - 1, -1, -1):
        index, later = (position - count, lap) if position >= count else (position, 0)
        here, first = calls[index, STATION], calls[index, FIRST] + later
        if not later:
            arrival, last = scratch.arrival[walk * width + index], np.int32(calls[index, LAST])
            for station in range(len(soonest)):
                arrival[station] = soonest[station] - last
        elif first > calls[count - 1, LAST] + demand.duration:
            continue
        soonest[here] = first
        if may_change:
            ready, chosen, other = (first + 1) % demand.period, NONE, scratch.latest[here]
            wraps = scratch.phase[other] < ready
            while other != NONE and (wraps or scratch.phase[other] >= ready):
                chosen, other = other, scratch.earlier[other]
            leaves = np.int32(first + 1 + scratch.phase[chosen] - ready + wraps * demand.period)
            onward = scratch.onward[chosen]
            for station in range(len(soonest)):
                soonest[station] = min(soonest[station], np.int32(leaves + onward[station]))


@compiled_part
def _sort_departures(demand: Demand, scratch: Scratch) -> None:
    """Link the calls in each station, from the latest in the period to the earliest."""
    width = scratch.calls.shape[1]
    for station in range(len(scratch.latest)):
        scratch.latest[station] = NONE
    for walk in range(len(scratch.call_count)):
        for index in range(scratch.call_count[walk]):
            call, station = walk * width + index, scratch.calls[walk, index, STATION]
            scratch.phase[call] = scratch.calls[walk, index, LAST] % demand.period
            after, before = NONE, scratch.latest[station]
            while before != NONE and scratch.phase[before] > scratch.phase[call]:
                after, before = before, scratch.earlier[before]
            scratch.earlier[call] = before
            if after == NONE:
                scratch.latest[station] = call
            else:
                scratch.earlier[after] = call


@compiled_part
def _list_onward(demand: Demand, scratch: Scratch) -> None:
    """For each call, the soonest arrivals by it or by any train that leaves its station later."""
    soonest = scratch.soonest
    for here in range(len(soonest)):
        for station in range(len(soonest)):
            soonest[station] = _NEVER
        for later in (demand.period, 0):
            call = scratch.latest[here]
            while call != NONE:
                leaves, arrival, onward = (
                    np.int32(scratch.phase[call] + later),
                    scratch.arrival[call],
                    scratch.onward[call],
                )
                for station in range(len(soonest)):
                    soonest[station] = min(soonest[station], np.int32(leaves + arrival[station]))
                    onward[station] = soonest[station] - leaves
                call = scratch.earlier[call]


@compiled_part
def _set_bits(words: Ints, base: int, low: int, high: int) -> None:
    while low <= high:
        top = min(high, low | 63)
        words[base + (low >> 6)] |= (-1 << (low & 63)) & ~(-2 << (top & 63))
        low = top + 1


@compiled_part
def mark_served(demand: Demand, scratch: Scratch, walk: int, served: Ints) -> None:
    """Add to `served` the windows in which a passenger can set out on this walk and arrive in time."""
    calls, arrival = scratch.calls[walk], scratch.arrival[walk * scratch.calls.shape[1] :]
    stations, words, period = len(scratch.soonest), len(demand.fixed), demand.period
    repeats, stride, slots = period == demand.horizon, demand.stride, -(-period // demand.stride)
    for index in range(scratch.call_count[walk]):
        origin, last = calls[index, STATION], calls[index, LAST] % period
        first = last - (calls[index, LAST] - calls[index, FIRST])
        longest = demand.duration if repeats else min(demand.duration, demand.horizon - 1 - last)
        known, bits, low, high, wrapped = period, 0, 0, last // stride, slots
        for station in range(stations):
            if arrival[index, station] > longest:
                continue
            opens = max(first, last + arrival[index, station] - demand.duration) - demand.window + 1
            # Most destinations share their windows, and a short period fits in one word.
            if opens != known:
                known, low = opens, -(-opens // stride)
                low, wrapped = max(0, low), max(0, low + slots) if low < 0 and repeats else slots
                bits = (-1 << (low & 63)) & ~(-2 << (high & 63)) if low <= high else 0
                bits |= -1 << (wrapped & 63) if wrapped < slots else 0
            base = (origin * stations + station) * words
            if words == 1:
                served[base] |= bits
            else:
                _set_bits(served, base, low, high)
                _set_bits(served, base, wrapped, slots - 1)


@compiled_part
def serve(demand: Demand, walks: Walks, scratch: Scratch, walk: int, row: int) -> None:
    """Fill a row of `served`: with one walk's direct journeys or, with changes, those of all the walks."""
    served = scratch.served[row]
    for word in range(len(served)):
        served[word] = 0
    first, stop = (0, len(walks.length)) if demand.changes else (walk, walk + 1)
    if demand.changes:
        _sort_departures(demand, scratch)
    for changes in range(demand.changes + 1):
        if changes:
            _list_onward(demand, scratch)
        for each in range(first, stop):
            scan_connections(demand, walks, scratch, each, changes)
    for each in range(first, stop):
        mark_served(demand, scratch, each, served)


@compiled_part
def join_others(demand: Demand, scratch: Scratch, walk: int) -> None:
    """What is served without this walk. With changes, a candidate's row holds all that there is."""
    others = scratch.others
    for position in range(len(others)):
        others[position] = scratch.trivial[position]
    for other in range(0 if demand.changes else len(scratch.served) - 1):
        row = scratch.served[other]
        for position in range(len(others) if other != walk else 0):
            others[position] |= row[position]


@compiled_part
def count_missed(demand: Demand, scratch: Scratch, row: int) -> tuple[int, int]:
    """The fixed and the sliding windows that neither this row nor the others serve."""
    served, others, words = scratch.served[row], scratch.others, len(demand.fixed)
    fixed = sliding = 0
    for word in range(words):
        for pair in range(len(others) // words):
            missed = ~(served[pair * words + word] | others[pair * words + word])
            fixed += popcount(demand.fixed[word] & missed)
            sliding += popcount(demand.sliding[word] & missed)
    return fixed, sliding


@compiled_part
def surcharge(demand: Demand, scratch: Scratch, row: int, rise: float) -> float:
    """The surcharge on the same fixed windows, once that of each has risen by so much."""
    served, others, words, total = scratch.served[row], scratch.others, len(demand.fixed), 0.0
    for word in range(words):
        for position in range(word, len(others), words):
            missed = demand.fixed[word] & ~(served[position] | others[position])
            while missed:
                bit, missed = 64 * position + lowest_bit(missed), missed & missed - 1
                scratch.surcharge[bit] += rise
                total += scratch.surcharge[bit]
    return total
