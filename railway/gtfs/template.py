"""The feed of `--like`, which lends a plan its agency, its dates and its stations' coordinates."""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from railway.files import PathLike, fold
from railway.gtfs.agencies import read_agencies
from railway.gtfs.archive import Archive
from railway.gtfs.calendar import covered, read_services
from railway.gtfs.day import Agency, Position, Station
from railway.gtfs.routes import Routes
from railway.gtfs.stops import Stops, name_with_id
from railway.gtfs.table import Table
from railway.gtfs.trips import Listings

_NO_AGENCY = Agency("", "", "")


@dataclass(frozen=True)
class FeedTemplate:
    """`stations` holds the rail stations under each spelling of their names."""

    agency: Agency
    route_type: int
    period: tuple[datetime.date, datetime.date] | None
    stations: Mapping[str, set[Station]]

    def position(self, name: str) -> Position | None:
        """Where the one station of this name is. None if there is no such station, or several."""
        for spelling in _spellings(name, self.agency):
            if len(found := self.stations.get(spelling, set())) == 1:
                return next(iter(found)).position
        return None


def read_template(path: PathLike) -> FeedTemplate:
    """Flawed rows lend nothing, and refuse nothing."""
    archive = Archive(path)
    agencies, services, stops = read_agencies(archive), read_services(archive), Stops(archive)
    routes = Routes(archive, agencies)
    rail = routes.on_rails()
    trips = {
        key: row
        for key, row in Listings(archive, routes, services).by_id.sound().items()
        if row.route in rail
    }
    traffic = Counter([*sorted(rail), *(row.route for row in trips.values())])
    busiest = routes.by_id[max(traffic, key=lambda key: (key not in routes.by_id.errors, traffic[key]))]
    agency = agencies.get(busiest.agency) or next(iter(agencies.values()), _NO_AGENCY)
    called = {stop for trip, stop in Table(archive, "stop_times", "trip_id stop_id") if trip in trips}
    named: dict[str, set[Station]] = defaultdict(set)
    for station in stops.stations(called & set(stops.by_id.sound())).values():
        for spelling in (*_spellings(station.name, agency), fold(name_with_id(station))):
            named[spelling].add(station)
    period = covered(services[name] for name in {row.service for row in trips.values()} & set(services))
    return FeedTemplate(agency, busiest.type, period, dict(named))


def _spellings(name: str, agency: Agency) -> Iterable[str]:
    """The name as it is, and without signs or the padding of "Millbrae Caltrain Station"."""
    padding = {"station", *re.findall(r"\w+", fold(agency.name))}
    core = [word for word in re.findall(r"\w+", fold(name)) if word not in padding]
    return fold(name), f"~{' '.join(core) or fold(name)}"
