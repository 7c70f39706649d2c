"""A plan as GTFS: each unit's day is a block."""

from collections import defaultdict

from railway.gtfs import Call, Route, Station, Trip
from railway.rotation.instance import Instance
from railway.rotation.plan import Plan, Train
from reports.gtfs import FeedSettings
from reports.gtfs.excerpt import Working, excerpt_bytes, excerpt_gaps
from reports.gtfs.writer import feed_bytes
from reports.rotation.legs import days_late, legs


def plan_feed(instance: Instance, plan: Plan, given: FeedSettings | None) -> bytes:
    """A plan of a feed is that feed's own rows. For any other, the feed is made from the missions."""
    settings, blocks = given or FeedSettings(), _blocks(plan)
    if instance.feed and instance.path:
        workings = {
            str(t.mission): Working(block, t.departure) for block, trains in blocks.items() for t in trains
        }
        return excerpt_bytes(instance.path, instance.feed, workings, settings)
    trips = {
        block: [_trip(instance, train, settings.route_type) for train in trains]
        for block, trains in blocks.items()
    }
    return feed_bytes(_stations(instance), trips, settings)


def gaps(instance: Instance, given: FeedSettings | None) -> list[str]:
    """What the feed has to make up, in sentences."""
    settings = given or FeedSettings()
    return excerpt_gaps(instance.feed, settings) if instance.feed else settings.gaps(_stations(instance))


def _stations(instance: Instance) -> list[Station]:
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


def _trip(instance: Instance, train: Train, route_type: int) -> Trip:
    mission, start = instance.missions[str(train.mission)], train.departure
    calls = (
        Call(call.station, start + call.arrive, start + call.depart) for call in mission.calls if call.stops
    )
    return Trip(train.name, Route(mission.name, mission.name, route_type), tuple(calls))
