"""The track and what is asked, as the kernels' arrays."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import gcd

import numpy as np

from encoding.timetable.demands import Closed, closures, demands
from encoding.timetable.heuristics.annealing.arrays import BITS, Asked, Ints, TrackArrays, Words
from encoding.timetable.heuristics.annealing.lanes import LANES
from encoding.timetable.heuristics.plan import can_unroll
from encoding.timetable.track import NONE, Track
from optimizer.compiled import bit_set
from railway.timetable.parameters import Parameters


def ints(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)


@lru_cache(2)
def arrays_of(track: Track) -> TrackArrays:
    width = 1 + max(map(len, track.onward))
    return TrackArrays(
        end=ints(track.end),
        minutes=ints(track.minutes),
        reverse=ints(track.reverse),
        single=ints(track.single),
        free_hold=ints(track.free_hold),
        onward=np.array([row + [NONE] * (width - len(row)) for row in track.onward], np.int64),
        toward=np.array([track.toward(segment) for segment in range(len(track.segments))], np.int16),
        small=ints(not station.big for station in track.network.stations),
        dwell=track.dwell,
        turning_stop=track.turning_stop,
    )


def put_off_closures(track: Track, asked: Parameters) -> list[Closed]:
    """A plan that repeats would keep a place shut in every period. So those wait until it is unrolled."""
    return [closed for closed in closures(track.network, asked) if not closed.room and can_unroll(asked)]


class Packed:
    """For the plans of one period. One that repeats is judged as if the horizon had no end.

    `trivial` is as in `Scratch`, and `room` as in `Walks` before any train stands.
    """

    def __init__(self, track: Track, asked: Parameters, period: int, repeats: bool) -> None:
        wanted, stations = demands(track.network, asked), len(track.network.stations)
        horizon = period if repeats else asked.time_slot
        rows, owner, fixed, sliding = [], list[int](), list[int](), list[int]()
        for number, demand in enumerate(wanted):
            hard = {start % period for start in demand.starts if demand.kind(start) != "sliding-window"}
            soft = {start % period for start in demand.starts if demand.kind(start) == "sliding-window"}
            stride = gcd(*hard, *soft, demand.window, period if repeats else 0)
            rows.append((demand.window, demand.duration, stride, len(owner)))
            fixed += _words(hard, stride, horizon)
            sliding += _words(soft, stride, horizon)
            owner += [number] * (len(fixed) - len(owner))
        calls = [(n, at - 1, minute) for n, train in enumerate(_fixed_trains(asked)) for at, minute in train]
        self.asked = Asked(
            period,
            horizon,
            max(demand.duration for demand in wanted),
            asked.changes,
            np.array(rows, np.int64),
            ints(owner),
            ints(fixed),
            ints(sliding),
            np.array(calls, np.int64).reshape(-1, 3),
        )
        self.fixed_trains = len(_fixed_trains(asked))
        self.trivial = np.array([_trivial(demand.stations, stations) for demand in wanted])[owner]
        self.room = _room(track, asked, period, put_off_closures(track, asked) if repeats else [])


def _fixed_trains(asked: Parameters) -> list[Sequence[tuple[int, int]]]:
    return [train.calls for train in asked.rules.trains if train.calls]


def _words(starts: set[int], stride: int, horizon: int) -> list[int]:
    slots = -(-horizon // stride)
    bits = bit_set([start // stride for start in starts], slots)
    return list(map(int, bits.view(np.uint32)[: -(-slots // BITS)]))


def _trivial(served: Sequence[int], stations: int) -> Words:
    """By origin and destination, all bits set unless it is a pair of these stations."""
    trivial, ranks = np.full((stations, -(-stations // LANES) * LANES), -1, np.int32), np.array(served) - 1
    trivial[np.ix_(ranks, ranks)] = 0
    trivial[ranks, ranks] = -1
    return trivial


def _room(track: Track, asked: Parameters, period: int, put_off: Sequence[Closed]) -> Ints:
    platforms = [station.capacity for station in track.network.stations]
    room = ints([*platforms, *[1] * len(track.segments)])[:, None].repeat(period, axis=1)
    for closed in closures(track.network, asked):
        if closed not in put_off:
            row = (
                closed.place - 1
                if isinstance(closed.place, int)
                else len(platforms) + track.number[closed.place]
            )
            minutes = np.array(closed.minutes[:period]) % period
            room[row, minutes] = np.minimum(room[row, minutes], closed.room)
    return room
