"""A day of a GTFS feed as an instance: each trip is a mission that runs once, with one unit."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from railway.clock import MINUTE
from railway.errors import InputError
from railway.files import PathLike
from railway.gtfs import Trip, route_names
from railway.gtfs.archive import Checkpoint
from railway.gtfs.reader import read_feed
from railway.rotation import limits
from railway.rotation.instance import Band, Call, Instance, Mission, Station, UnitType
from railway.rotation.pools import ONLY_POOL, pool_of_routes
from railway.rotation.termini import twin_termini
from railway.rotation.through import through_trips

DEFAULT_TURNAROUND = 5 * MINUTE
DEFAULT_HEADWAY = 3 * MINUTE


def read_day(
    path: PathLike,
    date: datetime.date | str,
    routes: Sequence[str] = (),
    checkpoint: Checkpoint | None = None,
) -> Instance:
    """With one pool and no through running, until `with_pools` has seen the options."""
    day = read_feed(path, date, routes, checkpoint=checkpoint)
    if len(day.trips) > limits.MAX_MISSIONS:
        raise InputError(
            f"{path}: {len(day.trips):,} trips are over the limit of {limits.MAX_MISSIONS:,}. "
            "Choose routes with --route."
        )

    @cache
    def shared_calls(pattern: tuple[tuple[str, int, int, bool], ...]) -> tuple[Call, ...]:
        """Most trips repeat the times of another, and share its calls."""
        return tuple(
            Call(day.stations[key].name, max(0, arrive), depart, stops)
            for key, arrive, depart, stops in pattern
        )

    def mission(trip: Trip) -> Mission:
        start = trip.departure
        calls = shared_calls(
            tuple((c.station, c.arrival - start, c.departure - start, c.served) for c in trip.calls)
        )
        once = Band(0, start + (limits.MAX_FLEX + 1) * MINUTE, least=1, most=1)
        return Mission(trip.id, calls, (ONLY_POOL,), (start,), (once,), published=start)

    return Instance(
        {station.name: Station(station.name, DEFAULT_TURNAROUND) for station in day.stations.values()},
        {ONLY_POOL: UnitType(ONLY_POOL)},
        {trip.id: mission(trip) for trip in day.trips},
        headway=DEFAULT_HEADWAY,
        turnaround=DEFAULT_TURNAROUND,
        date=day.date,
        path=path,
        routes=route_names(routes),
        feed=day,
        reboarded=frozenset(first for first, link in day.links.items() if not link.in_seat),
        transfers=day.transfers,
        termini=twin_termini(day),
    )


def with_pools(instance: Instance) -> Instance:
    """The through trains at the instance's turnaround, and a unit type for each pool."""
    if (day := instance.feed) is None:
        return instance
    missions = dict(instance.missions)
    through = {a: b for a, b in through_trips(instance, day).items() if a in missions and b in missions}
    pools = pool_of_routes(day, instance.pool, through)
    for trip in day.trips:
        if trip.id in missions and missions[trip.id].unit_types != (pools[trip.route.id],):
            missions[trip.id] = replace(missions[trip.id], unit_types=(pools[trip.route.id],))
    unit_types = {name: instance.unit_types.get(name, UnitType(name)) for name in sorted(set(pools.values()))}
    return replace(instance, missions=missions, unit_types=unit_types, through=through)
