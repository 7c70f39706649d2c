"""A day of a GTFS feed as an instance: each trip is a mission that runs once, with one unit."""

import datetime
from collections.abc import Sequence
from itertools import pairwise

from railway.clock import MINUTE
from railway.errors import InputError
from railway.files import PathLike
from railway.gtfs import ServiceDay, Trip
from railway.gtfs.reader import read_feed
from railway.rotation import limits
from railway.rotation.instance import Band, Call, Instance, Mission, Station, UnitType

UNIT = "unit"
DEFAULT_TURNAROUND = 5 * MINUTE
DEFAULT_HEADWAY = 3 * MINUTE


def read_day(path: PathLike, date: datetime.date | str, routes: Sequence[str] = ()) -> Instance:
    day = read_feed(path, date, routes)
    if len(day.trips) > limits.MAX_MISSIONS:
        raise InputError(
            f"{path}: {len(day.trips):,} trips are over the limit of {limits.MAX_MISSIONS:,}. "
            "Choose routes with --route."
        )
    return Instance(
        {station.name: Station(station.name, DEFAULT_TURNAROUND) for station in day.stations.values()},
        {UNIT: UnitType(UNIT)},
        {trip.id: _mission(day, trip) for trip in day.trips},
        headway=DEFAULT_HEADWAY,
        turnaround=DEFAULT_TURNAROUND,
        date=day.date,
        path=path,
        routes=(routes,) if isinstance(routes, str) else tuple(routes),
        feed=day,
    )


def _mission(day: ServiceDay, trip: Trip) -> Mission:
    start = trip.departure
    calls = tuple(
        Call(
            day.stations[call.station].name, max(0, call.arrival - start), call.departure - start, call.served
        )
        for call in trip.calls
    )
    once = Band(0, start + (limits.MAX_FLEX + 1) * MINUTE, least=1, most=1)
    return Mission(trip.id, calls, (UNIT,), (start,), (once,), published=start)


def empty_run_times(instance: Instance) -> dict[tuple[str, str], int]:
    """From where trips end to where trips begin, by the quickest hops that trips make."""
    import networkx

    missions = instance.missions.values()
    ends, starts = sorted({m.destination for m in missions}), sorted({m.origin for m in missions})
    if (size := len(missions) * min(len(ends), len(starts))) > limits.MAX_EMPTY_RUNS:
        raise InputError(
            f"--empty-runs: about {size:,} empty runs are possible; the limit is {limits.MAX_EMPTY_RUNS:,}. "
            "Choose routes with --route."
        )
    hops: dict[tuple[str, str], int] = {}
    for mission in missions:
        for start, end in pairwise(mission.calls):
            hop, seconds = (start.station, end.station), end.arrive - start.depart
            hops[hop] = min(seconds, hops.get(hop, seconds))
    # A hop that no trip makes in reverse takes as long both ways.
    both_ways = {(end, start): seconds for (start, end), seconds in hops.items()} | hops
    network = networkx.DiGraph([(*hop, {"weight": seconds}) for hop, seconds in both_ways.items()])
    reached = {origin: networkx.single_source_dijkstra_path_length(network, origin) for origin in ends}
    return {
        (origin, destination): max(MINUTE, reached[origin][destination])
        for origin in ends
        for destination in starts
        if destination != origin and destination in reached[origin]
    }
