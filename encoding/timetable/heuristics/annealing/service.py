"""Which windows the walks serve: for each pair of stations, a bit for each minute at which one could open.

The destinations are worked on in blocks, one in each lane of a vector.
"""

from encoding.timetable.heuristics.annealing.arrays import (
    BITS,
    DURATION,
    FIRST,
    FIRST_WORD,
    HOLD,
    LAST,
    PHASE,
    SEGMENT,
    STATION,
    STRIDE,
    WAIT,
    WINDOW,
    Asked,
    Ints,
    Scratch,
    TrackArrays,
    Walks,
)
from encoding.timetable.heuristics.annealing.fixed_trains import measure_astray
from encoding.timetable.heuristics.annealing.lanes import (
    LANES,
    Lanes,
    at_most,
    bits_from,
    least,
    load,
    not_zero,
    only_in,
    popcounts,
    quotient,
    spread,
    store,
    total,
)
from encoding.timetable.heuristics.plan import PASS
from encoding.timetable.track import NONE
from optimizer.compiled import compiled_part, lowest_bit, popcount

_NEVER = 1 << 28


@compiled_part
def stop_after(track: TrackArrays, steps: Ints, length: int, index: int) -> int:
    """The minutes in the station at the end of a step. A train that turns back always stops."""
    wait = int(steps[index, WAIT])
    if steps[index + 1 if index + 1 < length else 0, SEGMENT] == track.reverse[steps[index, SEGMENT]]:
        return track.turning_stop + max(0, wait)
    return 0 if wait == PASS else track.dwell + wait


@compiled_part
def list_calls(track: TrackArrays, asked: Asked, walks: Walks, scratch: Scratch, walk: int) -> None:
    steps, length, calls = walks.steps[walk], walks.length[walk], scratch.calls[walk]
    minute, count, period_began = walks.offset[walk], 0, 0
    for index in range(length):
        minute += track.minutes[steps[index, SEGMENT]] + steps[index, HOLD]
        stop = stop_after(track, steps, length, index)
        if stop:
            last = minute + stop - 1
            while last - period_began >= asked.period:
                period_began += asked.period
            calls[count, STATION], calls[count, PHASE] = track.end[steps[index, SEGMENT]], last - period_began
            calls[count, FIRST], calls[count, LAST] = minute, last
            minute, count = minute + stop, count + 1
    scratch.call_count[walk] = count
    if asked.changes:
        _mark_called(asked, scratch, walk)
    if len(asked.calls):
        measure_astray(asked, walks, scratch, walk)


@compiled_part
def _mark_called(asked: Asked, scratch: Scratch, walk: int) -> None:
    """For each station, the main windows in which this walk calls there."""
    calls, called = scratch.calls[walk], scratch.called[walk]
    window, stride = asked.demands[0, WINDOW], asked.demands[0, STRIDE]
    for word in range(len(called)):
        for station in range(called.shape[1]):
            called[word, station] = 0
    for index in range(scratch.call_count[walk]):
        last = calls[index, PHASE]
        if last >= asked.horizon:
            continue
        top = last // stride
        left = calls[index, LAST] - calls[index, FIRST] + window - 1 - (last - top * stride)
        windows = min(
            left // stride + 1, asked.period // stride if asked.horizon == asked.period else top + 1
        )
        while windows > 0:
            bit = top % BITS
            called[top // BITS, calls[index, STATION]] |= -1 << max(0, bit + 1 - windows) & ~(-2 << bit)
            top, windows = top - bit - 1 if top >= BITS else asked.period // stride - 1, windows - bit - 1


@compiled_part
def count_uncalled(asked: Asked, scratch: Scratch) -> tuple[int, int]:
    """The journeys that are missed for want of any train at their origin: a quick bound on `count_missed`."""
    walks, words, stations = scratch.called.shape
    fixed = sliding = 0
    for word in range(words):
        for station in range(stations):
            uncalled = -1
            for walk in range(walks):
                uncalled &= ~scratch.called[walk, word, station]
            fixed += popcount(uncalled & asked.fixed[word])
            sliding += popcount(uncalled & asked.sliding[word])
    return fixed * (stations - 1), sliding * (stations - 1)


@compiled_part
def scan_connections(asked: Asked, walks: Walks, scratch: Scratch, walk: int, may_change: int) -> None:
    """A connection scan, backwards in time: the minutes from leaving each call to reaching each station."""
    calls, count, lap = scratch.calls[walk], scratch.call_count[walk], walks.trains[walk] * asked.period
    base, row = walk * scratch.calls.shape[1], scratch.arrival.shape[1]
    # The second lap only prepares the first.
    again = 0
    while again < count and calls[again, FIRST] + lap <= calls[count - 1, LAST] + asked.longest_duration:
        again += 1
    for block in range(0, row, LANES):
        soonest = spread(_NEVER)
        for position in range(count + again - 1, -1, -1):
            index, later = (position - count, lap) if position >= count else (position, 0)
            if not later:
                store(scratch.arrival, (base + index) * row + block, soonest - calls[index, LAST])
            first = calls[index, FIRST] + later
            reached = only_in(calls[index, STATION] - block, first)
            if may_change:
                onward = load(scratch.onward, scratch.connection[base + index] * row + block)
                reached = least(reached, onward + (first + scratch.changing[base + index]))
            soonest = least(soonest, reached)


@compiled_part
def _sort_departures(scratch: Scratch) -> None:
    """Link the calls in each station, from the latest in the period to the earliest."""
    width = scratch.calls.shape[1]
    for station in range(len(scratch.latest)):
        scratch.latest[station] = NONE
    for walk in range(len(scratch.call_count)):
        for index in range(scratch.call_count[walk]):
            call, station = walk * width + index, scratch.calls[walk, index, STATION]
            scratch.phase[call] = phase = scratch.calls[walk, index, PHASE]
            after, before = NONE, scratch.latest[station]
            while before != NONE and scratch.phase[before] > phase:
                after, before = before, scratch.earlier[before]
            scratch.earlier[call] = before
            if after == NONE:
                scratch.latest[station] = call
            else:
                scratch.earlier[after] = call


@compiled_part
def _find_connections(period: int, scratch: Scratch) -> None:
    """For each call, the first to leave its station once a passenger has got off, and the wait for it."""
    width = scratch.calls.shape[1]
    for walk in range(len(scratch.call_count)):
        calls = scratch.calls[walk]
        for index in range(scratch.call_count[walk]):
            ready = calls[index, PHASE] - (calls[index, LAST] - calls[index, FIRST]) + 1
            if not 0 <= ready < period:
                ready %= period
            chosen, other = NONE, scratch.latest[calls[index, STATION]]
            wraps = scratch.phase[other] < ready
            while other != NONE and (wraps or scratch.phase[other] >= ready):
                chosen, other = other, scratch.earlier[other]
            scratch.connection[walk * width + index] = chosen
            scratch.changing[walk * width + index] = 1 + scratch.phase[chosen] - ready + wraps * period


@compiled_part
def _list_onward(period: int, scratch: Scratch) -> None:
    """For each call, the soonest arrivals by it or by any train that leaves its station later."""
    row = scratch.arrival.shape[1]
    for block in range(0, row, LANES):
        for here in range(len(scratch.latest)):
            soonest, call = spread(_NEVER), scratch.latest[here]
            while call != NONE:
                soonest = least(soonest, load(scratch.arrival, call * row + block) + scratch.phase[call])
                call = scratch.earlier[call]
            soonest, call = soonest + period, scratch.latest[here]
            while call != NONE:
                soonest = least(soonest, load(scratch.arrival, call * row + block) + scratch.phase[call])
                store(scratch.onward, call * row + block, soonest - scratch.phase[call])
                call = scratch.earlier[call]


@compiled_part
def mark_served(asked: Asked, demand: Ints, scratch: Scratch, walk: int, row: int) -> None:
    """Add to a row the windows in which a passenger can set out on this walk and arrive in time."""
    calls, served = scratch.calls[walk], scratch.served[row]
    window, duration, stride = demand[WINDOW], demand[DURATION], demand[STRIDE]
    stations, lanes = len(scratch.latest), scratch.arrival.shape[1]
    repeats, slots = asked.period == asked.horizon, asked.period // stride
    for index in range(scratch.call_count[walk]):
        origin, last = calls[index, STATION], calls[index, PHASE]
        longest = duration if repeats else min(duration, asked.horizon - 1 - last)
        if longest <= 0:
            continue
        stays, high = calls[index, LAST] - calls[index, FIRST], last // stride if stride > 1 else last
        # A passenger who may leave so many minutes before `last` has (minutes + lead) // stride windows.
        lead = window - 1 - (last - high * stride) + stride
        for block in range(0, lanes, LANES):
            minutes = load(scratch.arrival, (walk * scratch.calls.shape[1] + index) * lanes + block)
            sooner = least(spread(duration) - minutes, stays)
            windows = quotient(sooner + lead, stride) & at_most(minutes, longest)
            top, left, wrapped = high, stays + lead - stride, not repeats
            while left >= 0:
                bit, at = (
                    top & BITS - 1,
                    ((demand[FIRST_WORD] + top // BITS) * stations + origin) * lanes + block,
                )
                store(served, at, load(served, at) | bits_from(spread(bit + 1) - windows) & ~(-2 << bit))
                top, left, windows = top - bit - 1, left - (bit + 1) * stride, windows - (bit + 1)
                if top < 0:
                    if wrapped:
                        break
                    top, wrapped = slots - 1, True


@compiled_part
def serve(asked: Asked, walks: Walks, scratch: Scratch, walk: int, row: int) -> None:
    """Fill a row of `served`: with one walk's direct journeys or, with changes, those of all the walks."""
    served = scratch.served[row]
    for position in range(0, len(served), LANES):
        store(served, position, spread(0))
    first, stop = (0, len(walks.length)) if asked.changes else (walk, walk + 1)
    if asked.changes:
        _sort_departures(scratch)
        _find_connections(asked.period, scratch)
    for changes in range(asked.changes + 1):
        if changes:
            _list_onward(asked.period, scratch)
        for each in range(first, stop):
            scan_connections(asked, walks, scratch, each, changes)
    for each in range(first, stop):
        for demand in asked.demands:
            mark_served(asked, demand, scratch, each, row)


@compiled_part
def join_others(asked: Asked, scratch: Scratch, walk: int) -> None:
    """What is served without this walk. With changes, a candidate's row holds all that there is."""
    size = len(scratch.others)
    for position in range(0, size, LANES):
        joined = load(scratch.trivial, position)
        for other in range(0 if asked.changes else len(scratch.served) - 1):
            if other != walk:
                joined = joined | load(scratch.served, other * size + position)
        store(scratch.others, position, joined)


@compiled_part
def unserved(scratch: Scratch, row: int, position: int) -> Lanes:
    """The bits that neither this row nor the others have."""
    return ~(load(scratch.served, row * len(scratch.others) + position) | load(scratch.others, position))


@compiled_part
def count_missed(asked: Asked, scratch: Scratch, row: int) -> tuple[int, int, int]:
    """The fixed, the sliding and the user's own windows that neither this row nor the others serve."""
    size = len(scratch.latest) * scratch.arrival.shape[1]
    fixed = sliding = own = 0
    for word in range(len(asked.fixed)):
        fixed_here, sliding_here = spread(0), spread(0)
        for position in range(word * size, (word + 1) * size, LANES):
            missed = unserved(scratch, row, position)
            fixed_here = fixed_here + popcounts(missed & asked.fixed[word])
            sliding_here = sliding_here + popcounts(missed & asked.sliding[word])
        if asked.owner[word]:
            own += total(fixed_here)
        else:
            fixed, sliding = fixed + total(fixed_here), sliding + total(sliding_here)
    return fixed, sliding, own


@compiled_part
def surcharge(asked: Asked, scratch: Scratch, row: int, rise: float) -> float:
    """The surcharge on the fixed and own windows that are missed, once that of each has risen by so much."""
    served, size, amount = scratch.served[row], len(scratch.latest) * scratch.arrival.shape[1], 0.0
    for word in range(len(asked.fixed)):
        for block in range(word * size, (word + 1) * size, LANES):
            flawed = not_zero(unserved(scratch, row, block) & asked.fixed[word])
            while flawed:
                position, flawed = block + lowest_bit(flawed), flawed & flawed - 1
                missed = asked.fixed[word] & ~(served[position] | scratch.others[position])
                while missed:
                    bit, missed = BITS * position + lowest_bit(missed), missed & missed - 1
                    scratch.surcharge[bit] += rise
                    amount += scratch.surcharge[bit]
    return amount
