"""From a feed's tables to the rail trips of one date."""

import datetime
from collections.abc import Sequence

from railway.errors import InputError
from railway.files import PathLike
from railway.gtfs.agencies import read_agencies
from railway.gtfs.archive import Archive, Checkpoint
from railway.gtfs.calendar import read_services, service_date
from railway.gtfs.day import ServiceDay, Trip, route_names
from railway.gtfs.frequencies import with_repeats
from railway.gtfs.routes import Routes
from railway.gtfs.shapes import read_shapes
from railway.gtfs.stop_times import StopTimes
from railway.gtfs.stops import Stops, told_apart
from railway.gtfs.table import quoted
from railway.gtfs.transfers import read_transfers
from railway.gtfs.trips import Listings
from railway.kinds import Kind, expecting


def read_feed(
    path: PathLike,
    date: datetime.date | str,
    routes: Sequence[str] = (),
    *,
    with_shapes: bool = False,
    checkpoint: Checkpoint | None = None,
) -> ServiceDay:
    """The rail trips that run on a date, of all rail routes or of those named by id or name."""
    date = service_date(date)
    with expecting(path, Kind.FEED):
        archive = Archive(path, checkpoint)
        agencies = read_agencies(archive)
        all_routes = Routes(archive, agencies)
    listings = Listings(archive, all_routes, read_services(archive))
    today = listings.running(date, route_names(routes))

    stops = Stops(archive)
    times = StopTimes(archive, today, listings.by_id.versions, stops.by_id.versions)
    stations = stops.stations(times.stops())
    moving = {}
    for key, row in sorted(today.items()):
        if len(calls := times.calls(key, stations)) > 1:
            moving[key] = Trip(key, all_routes.by_id[row.route], calls, row.headsign, row.block, row.shape)
        else:
            archive.flaws.note("Left out, with fewer than two stations", "trip", quoted(key))
    for key in sorted(set(times.wrapped)):
        archive.flaws.note(
            "Read as running on past midnight, where the times start again at 00:00", "trip", quoted(key)
        )
    if not moving:
        raise InputError(
            f"{archive.source('stop_times')}: no trip of {date} calls at two stations. Add calls."
        )
    trips = sorted(with_repeats(archive, moving, listings.by_id), key=lambda trip: (trip.departure, trip.id))

    by_id = {station.id: station for station in stations.values()}
    visited = {call.station: by_id[call.station] for trip in trips for call in trip.calls}
    links, transfers = read_transfers(archive, trips)
    shapes = read_shapes(archive, {trip.shape for trip in trips} - {""}) if with_shapes else {}
    notes = tuple(archive.flaws.notes())
    return ServiceDay(date, told_apart(visited), tuple(trips), notes, agencies, links, transfers, shapes)
