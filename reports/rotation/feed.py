"""A plan as GTFS: each unit's day is a block."""

from collections import defaultdict
from dataclasses import replace

from railway.gtfs import Call, Route, Station, Trip
from railway.rotation.instance import Instance
from railway.rotation.plan import Plan, Train
from reports.gtfs import FeedSettings
from reports.gtfs.writer import feed_bytes
from reports.rotation.legs import days_late, legs


def plan_feed(instance: Instance, plan: Plan, given: FeedSettings | None) -> bytes:
    settings = _settings(instance, given)
    published = {trip.id: trip for trip in instance.feed.trips} if instance.feed else {}
    blocks = {
        block: [
            _moved(published[train.name], train) if published else _trip(instance, train, settings.route_type)
            for train in trains
        ]
        for block, trains in _blocks(plan).items()
    }
    return feed_bytes(_stations(instance), blocks, settings)


def gaps(instance: Instance, given: FeedSettings | None) -> list[str]:
    """What the feed has to make up, in sentences."""
    return _settings(instance, given).gaps(_stations(instance))


def _settings(instance: Instance, given: FeedSettings | None) -> FeedSettings:
    """A plan of a feed keeps that feed's agency and date, unless others are given."""
    given = given or FeedSettings()
    if instance.path is None or given.like:
        return given
    own = FeedSettings.read(
        like=instance.path,
        agency=given.agency.name,
        agency_url=given.agency.url,
        timezone=given.agency.timezone,
        runs_on=instance.date,
    )
    return replace(own, positions=given.positions, period=given.period or own.period)


def _stations(instance: Instance) -> list[Station]:
    if instance.feed:
        return list(instance.feed.stations.values())
    served = {call.station for mission in instance.missions.values() for call in mission.calls if call.stops}
    return [Station(name, name, None) for name in instance.stations if name in served]


def _blocks(plan: Plan) -> dict[str, list[Train]]:
    """A trip has one block, so the second unit of a pair ends its block there, and opens another after."""
    yesterday = {duty.next: duty.unit for duty in plan.duties}
    days = defaultdict(list)
    for leg in legs(plan):
        unit = leg.duty.unit
        for _ in range(days_late(leg)):
            unit = yesterday[unit]
        if leg.train.mission is not None:
            days[unit].append(leg.train)
    blocks = defaultdict(list)
    placed: set[str] = set()
    for unit, trains in days.items():
        part = 1
        for train in sorted(trains, key=lambda train: train.departure):
            block = unit if part == 1 else f"{unit}.{part}"
            if train.name not in placed:
                placed.add(train.name)
                blocks[block].append(train)
            elif block in blocks:
                part += 1
    return blocks


def _moved(trip: Trip, train: Train) -> Trip:
    by = train.departure - trip.departure
    calls = (
        call._replace(arrival=max(0, call.arrival + by), departure=call.departure + by) for call in trip.calls
    )
    return replace(trip, calls=tuple(calls))


def _trip(instance: Instance, train: Train, route_type: int) -> Trip:
    mission, start = instance.missions[str(train.mission)], train.departure
    calls = (
        Call(call.station, start + call.arrive, start + call.depart) for call in mission.calls if call.stops
    )
    return Trip(train.name, Route(mission.name, mission.name, route_type), tuple(calls))
