"""The rows of trips.txt, and which of them run on rails on a date."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from railway.errors import InputError
from railway.gtfs.archive import Archive
from railway.gtfs.calendar import Service, dates_to_try
from railway.gtfs.frequencies import MAX_TRIPS
from railway.gtfs.records import Records
from railway.gtfs.routes import Routes, is_rail
from railway.gtfs.table import Table, quoted


class Listing(NamedTuple):
    """A row of trips.txt. A `route_type` of its own marks such trips as replacement buses."""

    id: str
    route: str
    service: str
    headsign: str
    block: str
    shape: str
    route_type: str
    line: int


class Listings:
    def __init__(self, archive: Archive, routes: Routes, services: Mapping[str, Service]) -> None:
        self._table = table = Table(
            archive, "trips", "trip_id route_id service_id", "trip_headsign block_id shape_id trip_route_type"
        )
        self._path = archive.path
        self._routes = routes
        self._services = services
        self.by_id = Records(table, "trip_id", lambda *cells: Listing._make((*cells, table.line)))

    def running(self, date: datetime.date, wanted: Sequence[str]) -> dict[str, Listing]:
        """The rail trips of the date. A flaw is refused if it could add one, take one away or change one."""
        chosen, rail, day = self._routes.on_rails(wanted), self._routes.on_rails(), date.toordinal()
        doubts = {name: error for name, service in self._services.items() if (error := service.doubt(day))}
        running = {name for name, service in self._services.items() if service.runs(day)} | set(doubts)
        today: dict[str, Listing] = {}
        for key, versions in self.by_id.versions.items():
            for row in versions:
                if row.route not in self._routes.by_id:
                    error = self._table.unknown("route_id", row.route, "routes.txt", row.line)
                    if row.service in running and not wanted:
                        raise self.by_id.errors.get(key, error)
                    if key not in self.by_id.errors:
                        self._table.flaws.defer(error)
                elif row.route in chosen and row.service in running and not self._is_off_rails(row):
                    if flaw := doubts.get(row.service) or self._routes.by_id.errors.get(row.route):
                        raise flaw
                    today[key] = self.by_id[key]
        self._note_left_out(chosen, rail, running)
        if not today:
            used = {row.service for row in self.by_id.sound().values() if row.route in chosen}
            advice = dates_to_try([self._services[name] for name in used & set(self._services)], date)
            which = "trip of these routes" if wanted else "rail trip"
            raise InputError(f"{self._path}: no {which} runs on {date}. {advice}")
        if len(today) > MAX_TRIPS:
            raise InputError(
                f"{self._path}: over the limit of {MAX_TRIPS:,} trips a day. Choose routes with --route."
            )
        return today

    def _is_off_rails(self, row: Listing) -> bool:
        if not row.route_type:
            return False
        self._table.line = row.line
        return not is_rail(self._table.whole("trip_route_type", row.route_type))

    def _note_left_out(
        self, chosen: Collection[str], rail: Collection[str], running: Collection[str]
    ) -> None:
        for key, row in sorted(self.by_id.sound().items()):
            on_road = row.route not in rail and row.route in self._routes.by_id
            if row.service in running and (on_road or (row.route in chosen and self._is_off_rails(row))):
                self._table.flaws.note("Left out, as not on rails", "trip", quoted(key))
            elif row.route in chosen and row.service not in self._services:
                self._table.flaws.note("Left out, as in no calendar", "trip", quoted(key))
