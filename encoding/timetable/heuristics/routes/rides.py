"""The direct journeys that a walk offers, whenever its trains run."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from encoding.timetable.heuristics.plan import Step, stays
from encoding.timetable.track import Track
from optimizer import spend


class Ride(NamedTuple):
    """From the stop after one step to that after a later one, which may lie in the next lap."""

    minutes: int
    first: int
    last: int


class _Call(NamedTuple):
    """`until` is the first later call that a passenger from here cannot reach in time."""

    step: int
    station: int
    arrives: int
    leaves: int
    until: int


def rides(track: Track, steps: Sequence[Step], duration: int) -> Iterator[tuple[tuple[int, int], Ride]]:
    """On a closed walk, each with its origin and destination. None comes through its origin again."""
    calls = _calls(track, [*steps, *steps], duration)
    for rank, call in enumerate(calls[: len(calls) // 2]):
        spend(call.until - rank)
        for end in calls[rank + 1 : call.until]:
            if end.station == call.station:
                break
            yield (call.station, end.station), Ride(end.arrives - call.leaves, call.step, end.step)


def pairs_served(track: Track, steps: Sequence[Step], duration: int, boarding: int) -> int:
    """A `pair_bit` for each ride that begins within the first `boarding` steps."""
    calls, served = _calls(track, steps, duration), 0
    bits = [1 << call.station for call in calls]
    for rank, call in enumerate(calls):
        if call.step < boarding:
            reached = reduce(or_, bits[rank + 1 : call.until], 0) & ~bits[rank]
            served |= reached * pair_bit(track, call.station, 0)
            spend(1 + (call.until - rank) // 20)
    return served


def pair_bit(track: Track, origin: int, destination: int) -> int:
    return 1 << origin * (1 + len(track.network.stations)) + destination


def _calls(track: Track, steps: Sequence[Step], duration: int) -> list[_Call]:
    stops, minute = [], 0
    for index, (running, stop) in enumerate(stays(track, steps)):
        if stop:
            stops.append(
                (index, track.end[steps[index][0]] + 1, minute + running, minute + running + stop - 1)
            )
        minute += running + stop
    arrivals = [arrives for _, _, arrives, _ in stops]
    spend(len(steps))
    return [_Call(*stop, bisect_right(arrivals, stop[-1] + duration)) for stop in stops]
