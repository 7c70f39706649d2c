"""How long a unit takes to run empty, by the quickest hops that trips make."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import pairwise
from typing import TypeAlias

from railway.clock import MINUTE
from railway.errors import InputError
from railway.gtfs.routes import mode
from railway.rotation import limits
from railway.rotation.instance import Instance, Mission

_Times: TypeAlias = dict[tuple[str, str], int]


def with_empty_runs(instance: Instance) -> Instance:
    """From where trips end to where trips begin. A pool keeps to the tracks of its own modes."""
    missions = instance.missions
    pools: dict[str, list[Mission]] = defaultdict(list)
    for mission in missions.values():
        for name in mission.unit_types:
            pools[name].append(mission)
    _require_within_limit(pools.values())
    times = _running_times(instance, missions.values(), missions.values())
    modes = {trip.id: mode(trip.route) for trip in instance.feed.trips} if instance.feed else {}
    own_times = {}
    for name, members in pools.items():
        allowed = {modes.get(mission.name) for mission in members}
        if len(usable := [m for m in missions.values() if modes.get(m.name) in allowed]) < len(missions):
            own_times[name] = _running_times(instance, usable, members)
    return replace(instance, empty_runs=times, pool_empty_runs=own_times)


def _require_within_limit(pools: Iterable[list[Mission]]) -> None:
    size = sum(
        len(pool) * min(len({m.destination for m in pool}), len({m.origin for m in pool})) for pool in pools
    )
    if size > limits.MAX_EMPTY_RUNS:
        raise InputError(
            f"--empty-runs: about {size:,} empty runs are possible; the limit is {limits.MAX_EMPTY_RUNS:,}. "
            "Choose routes with --route."
        )


def _running_times(instance: Instance, tracks: Collection[Mission], served: Collection[Mission]) -> _Times:
    """Between the ends of the missions `served`, over the hops of the missions `tracks`."""
    import networkx

    network = networkx.DiGraph(
        [(*hop, {"weight": seconds}) for hop, seconds in _hops(instance, tracks).items()]
    )
    ends, starts = sorted({m.destination for m in served}), sorted({m.origin for m in served})
    reached = {origin: networkx.single_source_dijkstra_path_length(network, origin) for origin in ends}
    return {
        (origin, destination): max(MINUTE, reached[origin][destination])
        for origin in ends
        for destination in starts
        if destination != origin and destination in reached[origin]
    }


def _hops(instance: Instance, missions: Collection[Mission]) -> _Times:
    hops: _Times = {twins: 0 for twins in instance.termini.items() if twins[0] != twins[1]}
    for first in missions:
        if first.name in instance.through:
            second = instance.missions[instance.through[first.name]]
            if second.origin != first.destination:
                gap = instance.stop_after(first.name)
                hop = first.destination, second.origin
                hops[hop] = min(gap, hops.get(hop, gap))
    for calls in {id(mission.calls): mission.calls for mission in missions}.values():
        for start, end in pairwise(calls):
            hop, seconds = (start.station, end.station), end.arrive - start.depart
            hops[hop] = min(seconds, hops.get(hop, seconds))
    # A hop that no trip makes in reverse takes as long both ways.
    return {(end, start): seconds for (start, end), seconds in hops.items()} | hops
