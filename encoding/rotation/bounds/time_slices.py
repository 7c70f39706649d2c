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


def refute_by_slices(instance: Instance, board: Refuter) -> None:
    if infeasible_slice(instance):
        board.refute_rest("a slice of the day")


def infeasible_slice(instance: Instance) -> Instance | None:
    """The shortest slice that is soon proven to have no plan."""
    for part in slices(instance):
        end = solver_for(rules.build(part).program).branch(nodes=_NODES)
        if end.values is None and end.proven:
            return part
    return None


def slices(instance: Instance) -> Iterator[Instance]:
    """From the start of each band that asks for trains. The length doubles from round to round."""
    if instance.is_published:
        return
    spans = sorted(
        {(b.start, b.end) for m in instance.missions.values() for b in m.bands if b.least or b.seats}
    )
    last_end, seen = _last_end(instance), set()
    length = min((end - start for start, end in spans), default=DAY)
    while length < DAY // 2:
        for first, _ in spans:
            inside = tuple(
                span for span in spans if first <= span[0] and span[1] <= min(first + length, last_end)
            )
            if inside and inside not in seen:
                seen.add(inside)
                if (part := _sliced(instance, inside[0][0], max(end for _, end in inside))).missions:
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
        return None if band.least or band.most is None else replace(band, seats=0)

    missions = {
        name: replace(mission, departures=departures, bands=tuple(filter(None, map(part, mission.bands))))
        for name, mission in instance.missions.items()
        if (departures := tuple(time for time in mission.departures if start <= time < end))
    }
    return replace(instance, missions=missions, open_day=True)
