"""From a feed's tables to the rail trips of one date."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from railway.errors import InputError
from railway.files import PathLike
from railway.gtfs.archive import Archive
from railway.gtfs.calendar import dates_to_try, read_services, service_date
from railway.gtfs.day import Route, ServiceDay, Trip
from railway.gtfs.frequencies import MAX_TRIPS, with_repeats
from railway.gtfs.routes import Routes
from railway.gtfs.stop_times import StopTimes
from railway.gtfs.stops import Stops, told_apart
from railway.gtfs.table import Table, quoted
from railway.words import counted


class Listing(NamedTuple):
    """A row of trips.txt."""

    route: Route
    service: str
    headsign: str


def read_feed(path: PathLike, date: datetime.date | str, routes: Sequence[str] = ()) -> ServiceDay:
    """The rail trips that run on a date, of all rail routes or of those named by id or name."""
    date, archive = service_date(date), Archive(path)
    all_routes, services = Routes(archive), read_services(archive)
    chosen = all_routes.on_rails([routes] if isinstance(routes, str) else routes)
    listings = read_listings(archive, all_routes.by_id)
    rail = {trip: listing for trip, listing in listings.items() if listing.route.id in chosen}
    running = {name for name, service in services.items() if service.runs(date.toordinal())}
    today = {trip: listing for trip, listing in rail.items() if listing.service in running}
    if not today:
        used = [services[name] for name in {listing.service for listing in rail.values()} & set(services)]
        which = "trip of these routes" if routes else "rail trip"
        raise InputError(f"{path}: no {which} runs on {date}. {dates_to_try(used, date)}")
    if len(today) > MAX_TRIPS:
        raise InputError(f"{path}: over the limit of {MAX_TRIPS:,} trips a day. Choose routes with --route.")

    stops = Stops(archive)
    times = StopTimes(archive, today, listings, stops.by_id)
    stations = stops.stations(times.stops())
    called = [Trip(key, row.route, times.calls(key, stations), row.headsign) for key, row in today.items()]
    moving = {trip.id: trip for trip in called if len(trip.calls) > 1}
    if not moving:
        raise InputError(
            f"{archive.source('stop_times')}: no trip of {date} calls at two stations. Add calls."
        )
    trips = sorted(with_repeats(archive, moving, listings), key=lambda trip: (trip.departure, trip.id))

    by_id = {station.id: station for station in stations.values()}
    visited = {call.station: by_id[call.station] for trip in trips for call in trip.calls}
    on_rails = all_routes.on_rails()
    roads = [key for key, row in listings.items() if row.service in running and row.route.id not in on_rails]
    notes = (
        *_note("Left out, as not on rails", roads),
        *_note(
            "Left out, as in no calendar", [key for key, row in rail.items() if row.service not in services]
        ),
        *_note("Left out, with fewer than two stations", today.keys() - moving),
        *_note("Read as running on past midnight, where the times start again at 00:00", {*times.wrapped}),
    )
    return ServiceDay(date, told_apart(visited), tuple(trips), notes)


def read_listings(archive: Archive, routes: Mapping[str, Route]) -> dict[str, Listing]:
    table = Table(archive, "trips", "trip_id route_id service_id", "trip_headsign")
    listings: dict[str, Listing] = {}
    for trip, route, service, headsign in table:
        if route not in routes:
            raise table.unknown("route_id", route, "routes.txt")
        listings[table.new_id("trip_id", trip, listings)] = Listing(routes[route], service, headsign)
    return listings


def _note(what: str, trips: Collection[str]) -> list[str]:
    if not trips:
        return []
    return [
        f"{what}: {counted(len(trips), 'trip')}{', such as' if len(trips) > 1 else ','} {quoted(min(trips))}."
    ]
