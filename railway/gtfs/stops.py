"""Stops, and the stations that they form."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from railway.files import fold
from railway.gtfs.archive import Archive
from railway.gtfs.day import Position, Station, kilometres
from railway.gtfs.records import Records
from railway.gtfs.table import Table, quoted

# The length of a long train.
SAME_STATION_KILOMETRES = 0.4

# A boarding area lies in a platform, which lies in a station.
_MOST_ANCESTORS = 2


class Stop(NamedTuple):
    name: str
    position: Position | None
    parent: str
    line: int


class Stops:
    def __init__(self, archive: Archive) -> None:
        self._table = table = Table(archive, "stops", "stop_id stop_name", "stop_lat stop_lon parent_station")

        def read(_stop: str, name: str, latitude: str, longitude: str, parent: str) -> Stop:
            return Stop(" ".join(name.split()), self._position(latitude, longitude), parent, table.line)

        self.by_id = Records(table, "stop_id", read)

    def _position(self, latitude: str, longitude: str) -> Position | None:
        if not latitude and not longitude:
            return None
        north, east = (
            self._table.decimal("stop_lat", latitude, 90),
            self._table.decimal("stop_lon", longitude, 180),
        )
        # 0, 0 lies at sea: it is what feeds write for "unknown".
        return Position(north, east) if north or east else None

    def stations(self, used: Iterable[str]) -> dict[str, Station]:
        """The station of each of these stops: its parent, or else the nearby stops of its name."""
        tops = {stop: self._top(stop) for stop in sorted(used)}
        parents = {top for stop, top in tops.items() if top != stop and top in self.by_id}
        namesakes: dict[str, list[Station]] = defaultdict(list)
        stations: dict[str, Station] = {}
        for stop, top in sorted(tops.items(), key=lambda pair: pair[1] not in parents):
            if top not in stations:
                own, above = self.by_id[stop], self.by_id[top if top in self.by_id else stop]
                station = Station(top, above.name or own.name or top, above.position or own.position)
                others = namesakes[fold(station.name)]
                near = (other for other in others if top not in parents and _are_close(station, other))
                stations[top] = next(near, station)
                if stations[top] is station:
                    others.append(station)
        return {stop: stations[top] for stop, top in tops.items()}

    def _top(self, stop: str) -> str:
        for _ in range(_MOST_ANCESTORS + 1):
            parent, line = self.by_id[stop].parent, self.by_id[stop].line
            if parent in ("", stop):
                return stop
            if parent not in self.by_id:
                example = f"{self._table.source}, line {line}"
                self._table.flaws.note("Read though its parent_station is not listed", "stop", example)
                return parent
            stop = parent
        raise self._table.error(f"the parents of {quoted(stop)} never end. A station has no parent.", line)


def _are_close(one: Station, other: Station) -> bool:
    if one.position and other.position:
        return kilometres(one.position, other.position) <= SAME_STATION_KILOMETRES
    return True


def told_apart(stations: Mapping[str, Station]) -> dict[str, Station]:
    """Stations of one name get their ids added to it."""
    uses = Counter(station.name for station in stations.values())
    return {
        key: replace(station, name=name_with_id(station)) if uses[station.name] > 1 else station
        for key, station in stations.items()
    }


def name_with_id(station: Station) -> str:
    return f"{station.name} ({station.id})"
