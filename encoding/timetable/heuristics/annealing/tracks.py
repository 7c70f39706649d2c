"""A network and its parameters, as the kernels' arrays."""

from collections.abc import Iterable
from math import gcd

import numpy as np

from encoding.timetable.heuristics.annealing.arrays import BITS, NONE, Demand, Ints, Track
from encoding.timetable.rules import longest_stay
from encoding.timetable.turning import Turning
from encoding.timetable.windows import all_starts, fixed_starts
from optimizer import spend
from optimizer.compiled import bit_set
from railway.timetable.network import Network
from railway.timetable.parameters import MAX_MINUTES, Parameters


def ints(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)


def track_of(network: Network, asked: Parameters) -> Track:
    """Segments are numbered in the order of `network.durations`."""
    number = {segment: rank for rank, segment in enumerate(network.durations)}
    turning, limit = Turning(network, asked), asked.delay_limit
    onward = np.full((len(number), 1 + max(map(len, network.leaving.values()))), NONE, np.int64)
    toward = np.full((len(number), len(number)), NONE, np.int16)
    for segment, rank in number.items():
        options = [number[following] for following, _ in turning.onward(segment)]
        onward[rank, : len(options)] = options
        for goal, first in turning.first_steps(segment).items():
            toward[rank, number[goal]] = number[first]
        spend(3 * len(number))
    minutes = network.durations.values()
    return Track(
        end=ints(segment.end - 1 for segment in number),
        minutes=ints(minutes),
        reverse=ints(number.get(segment.reverse, NONE) for segment in number),
        single=ints(map(network.is_single, number)),
        free_hold=ints(2 * MAX_MINUTES if limit is None else longest_stay(d, limit) - d for d in minutes),
        onward=onward,
        toward=toward,
        small=ints(not station.big for station in network.stations),
        dwell=max(1, asked.time_wait),
        turning_stop=max(1, asked.time_wait, asked.turnaround or 0),
    )


def demand_of(asked: Parameters, period: int, repeats: bool) -> Demand:
    """A plan that repeats is judged as if the horizon had no end."""
    fixed = {start % period for start in fixed_starts(asked)}
    sliding = {start % period for start in all_starts(asked) if start % asked.window}
    stride = gcd(*fixed, *sliding, asked.window, period if repeats else 0)
    horizon = period if repeats else asked.time_slot
    slots = -(-horizon // stride)
    sets = (bit_set([start // stride for start in starts], slots) for starts in (fixed, sliding))
    masks = (ints(bits.view(np.uint32)[: -(-slots // BITS)]) for bits in sets)
    return Demand(period, horizon, asked.window, asked.duration, asked.changes, stride, *masks)
