"""Local search for the small stations that a circuit can pass, since it stops there on another leg.

That shortens the lap, and can bring the longest rides within the duration.
"""

from bisect import bisect_right
from functools import reduce
from itertools import chain
from operator import or_
from random import Random
from typing import NamedTuple

from encoding.timetable.heuristics.routes.route import Layout, Route, turning_points
from optimizer import spend

_SWEEPS = 3
_SIDEWAYS = 0.3
_MARGINS = 8, 5, 2, 0


class _Flaws(NamedTuple):
    """The pairs without a ride, and those whose ride has few minutes to spare for letting a train by."""

    missing: int
    tight: int


def as_an_express(layout: Layout, circuit: Route, random: Random) -> Route | None:
    """With as few stops as found that give every pair a ride. None if some pair is left without."""
    network, turns = layout.network, turning_points(circuit.calls)
    small = (index for index, call in enumerate(circuit.calls) if not network.station(call.station).big)
    optional, lap, passed = (
        [index for index in small if index not in turns],
        _Lap(layout, circuit),
        set[int](),
    )
    flaws = lap.flaws(passed)
    for index in chain.from_iterable(random.sample(optional, len(optional)) for _ in range(_SWEEPS)):
        new = lap.flaws(changed := passed ^ {index})
        # While flaws remain, a stop may come back for no gain, to make way for a better pass.
        is_welcome = index in changed or (any(flaws) and random.random() < _SIDEWAYS)
        if new < flaws or (new == flaws and is_welcome):
            passed, flaws = changed, new
    if flaws.missing or not passed:
        return None
    walk, _ = layout.joined(True, [call for index, call in enumerate(circuit.calls) if index not in passed])
    express = layout.route(True, 1, walk, 0)
    # Where tracks form a loop, the quickest way between two stops may be another one.
    return express if sorted(layout.segments(express)) == sorted(layout.segments(circuit)) else None


class _Lap:
    def __init__(self, layout: Layout, circuit: Route) -> None:
        self._duration, self._stations = layout.parameters.duration, len(layout.network.stations)
        onward = (*circuit.calls[1:], circuit.calls[0])
        self._calls = [
            (call.station, layout.dwell + call.wait, layout.hops[False][call.station, then.station].minutes)
            for call, then in zip(circuit.calls, onward, strict=True)
        ]

    def flaws(self, passed: set[int]) -> _Flaws:
        """If these calls are left out."""
        stops, minute = [], 0
        for index, (station, stay, running) in enumerate(self._calls):
            if index not in passed:
                stops.append((station, minute, minute + stay - 1))
                minute += stay
            minute += running
        arrivals = [arrives + lap for lap in (0, minute) for _, arrives, _ in stops]
        bits = [1 << station for station, _, _ in stops] * 2
        reached = [[1 << station for station in range(self._stations + 1)] for _ in _MARGINS]
        for index, (station, _, leaves) in enumerate(stops):
            first, stations = index, 0
            for margin, rows in zip(_MARGINS, reached, strict=True):
                end = max(first, bisect_right(arrivals, leaves + self._duration - margin))
                first, stations = end, reduce(or_, bits[first:end], stations)
                rows[station] |= stations
        spend(len(stops) * (80 + self._stations) // 16)
        *tight, missing = (self._stations**2 - sum(row.bit_count() for row in rows[1:]) for rows in reached)
        return _Flaws(missing, sum(tight))
