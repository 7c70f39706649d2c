"""A few hours of the day on their own, with units that start and end anywhere.

A fleet that is too small mostly fails in one peak, and the program of a peak is tiny. A slice has some of
the rules of the day, and any of those can hold in the slice exactly if they can hold in the whole day. So a
minimal conflict of a slice is one of the day.
"""

from collections.abc import Iterator
from dataclasses import replace

from encoding.rotation.formula import rules
from optimizer import Refuter
from optimizer.linear import solver_for
from railway.clock import DAY
from railway.rotation.instance import Band, Instance

_NODES = 200
_SLICES_A_ROUND = 2
_MOST_SLICES = 4


def refute_by_slices(instance: Instance, board: Refuter) -> None:
    """Only the first round, which costs a line that has a plan next to nothing."""
    if infeasible_slice(instance, _SLICES_A_ROUND):
        board.refute_rest("a slice of the day")


def infeasible_slice(instance: Instance, most: int = _MOST_SLICES) -> Instance | None:
    """The first slice that is soon proven to have no plan."""
    for part in slices(instance, most):
        end = solver_for(rules.build(part).program).branch(nodes=_NODES)
        if end.values is None and end.proven:
            return part
    return None


def slices(instance: Instance, most: int = _SLICES_A_ROUND) -> Iterator[Instance]:
    """The few busiest, by the trains and seats that their bands ask for. The length doubles each round."""
    bands = [
        band
        for mission in instance.missions.values()
        for band in mission.bands
        if band.least or band.seats or band.gap
    ]
    if instance.is_published or not bands:
        return
    seats = max(1, *(unit_type.seats for unit_type in instance.unit_types.values()))
    last_end = _last_end(instance)
    seen: set[tuple[int, int]] = set()
    length = min(band.end - band.start for band in bands)
    while length < DAY // 2 and len(seen) < most:
        loads: dict[tuple[int, int], float] = {}
        for first in sorted({band.start for band in bands}):
            if inside := [b for b in bands if first <= b.start and b.end <= min(first + length, last_end)]:
                span = min(band.start for band in inside), max(band.end for band in inside)
                loads[span] = sum(
                    max(band.least, band.trains_for_the_gap, band.seats / seats) for band in inside
                )
        for span in sorted(loads, key=loads.__getitem__, reverse=True)[:_SLICES_A_ROUND]:
            if span not in seen and (part := _sliced(instance, *span)).missions:
                seen.add(span)
                yield part
        length *= 2


def _last_end(instance: Instance) -> int:
    """A train that leaves before this time has its units ready again before the next day begins."""
    stations, missions = instance.stations.values(), instance.missions.values()
    pauses = max(s.turnaround + (s.split or 0) for s in stations) + max(s.couple or 0 for s in stations)
    return min(m.departures[0] for m in missions) + DAY - pauses - max(m.duration for m in missions)


def _sliced(instance: Instance, start: int, end: int) -> Instance:
    def part(band: Band) -> Band | None:
        """A band that reaches outside can only cap the trains within."""
        if start <= band.start and band.end <= end:
            return band
        return None if band.least or band.most is None else replace(band, seats=0, gap=None)

    missions = {
        name: replace(mission, departures=departures, bands=tuple(filter(None, map(part, mission.bands))))
        for name, mission in instance.missions.items()
        if (departures := tuple(time for time in mission.departures if start <= time < end))
    }
    return replace(instance, missions=missions, open_day=True)
