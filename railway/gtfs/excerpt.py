"""The rows of a feed that some of its trips depend on, with all their columns."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from railway.errors import InputError
from railway.files import PathLike
from railway.gtfs.archive import Archive
from railway.gtfs.table import Table, quoted

# The columns that refer to a row elsewhere, each with the column that it refers to.
_REFERENCES = {
    **{
        f"{side}{key}": key
        for key in ("trip_id", "route_id", "stop_id", "network_id", "leg_group_id")
        for side in ("", "from_", "to_")
    },
    **{key: key for key in ("service_id", "shape_id", "agency_id", "fare_id")},
    **dict.fromkeys(("origin_id", "destination_id", "contains_id"), "zone_id"),
}
# The tables with services of their own, which no trip need use.
_OWN_SERVICES = {"timeframes": "service_id", "booking_rules": "prior_notice_service_id"}
_KNOWN_COLUMNS = " ".join([*_REFERENCES, "agency_name", "transfer_type", "feed_publisher_name", "table_name"])


@dataclass
class Rows:
    header: list[str]
    rows: list[list[str]] = field(default_factory=list)

    def column(self, name: str) -> int:
        """Where a column stands. One that is missing is added, empty."""
        if name not in self.header:
            self.header.append(name)
            for row in self.rows:
                row.append("")
        return self.header.index(name)

    def add(self, cells: Mapping[str, str]) -> None:
        places = {self.column(name): value for name, value in cells.items()}
        self.rows.append([places.get(index, "") for index in range(len(self.header))])

    def values(self, name: str) -> list[str]:
        index = self.header.index(name) if name in self.header else None
        return ["" if index is None else row[index] for row in self.rows]


def read_excerpt(path: PathLike, trips: Collection[str]) -> dict[str, Rows]:
    """Every table, without the rows that refer to other trips or to what only those use.

    Translations refer to any table, and are all still there.
    """
    archive = Archive(path)
    kept: dict[str, Collection[str]] = {"trip_id": trips}
    tables = {name: _read(archive, name, kept) for name in ("trips", "stop_times")}
    if missing := set(trips) - set(tables["trips"].values("trip_id")):
        raise InputError(
            f"{path}: it has changed, and lacks the trip {quoted(min(missing))}. Solve it again."
        )
    kept |= {key: set(tables["trips"].values(key)) for key in ("route_id", "service_id", "shape_id")}
    tables["stops"] = _stations(_read(archive, "stops", {}), set(tables["stop_times"].values("stop_id")))
    kept |= {key: set(tables["stops"].values(key)) for key in ("stop_id", "zone_id")}
    tables["routes"] = _read(archive, "routes", kept)
    if "" not in (agencies := set(tables["routes"].values("agency_id"))):
        kept["agency_id"] = agencies
    kept |= _fares(archive, kept)
    kept["service_id"] = {
        *kept["service_id"],
        *(
            key
            for name, column in _OWN_SERVICES.items()
            for key in _read_if_sound(archive, name, {}).values(column)
        ),
    }
    kept["network_id"] = {
        *tables["routes"].values("network_id"),
        *_read_if_sound(archive, "networks", {}).values("network_id"),
    }
    kept["leg_group_id"] = set(_read_if_sound(archive, "fare_leg_rules", kept).values("leg_group_id"))
    for name in archive:
        if name not in tables and (table := _read_if_sound(archive, name, kept)).rows:
            tables[name] = table
    return tables


def _read(archive: Archive, name: str, kept: Mapping[str, Collection[str]]) -> Rows:
    table = Table(archive, name, "", _KNOWN_COLUMNS)
    rows = dict.fromkeys(map(tuple, _matching(table, kept)))
    return Rows(table.header, list(map(list, rows)))


def _read_if_sound(archive: Archive, name: str, kept: Mapping[str, Collection[str]]) -> Rows:
    """A file that is no table, such as a licence, is left out."""
    try:
        table = _read(archive, name, kept) if name in archive else Rows([])
    except InputError:
        return Rows([])
    return table if any(column.endswith(("_id", "_name")) for column in table.header) else Rows([])


def _matching(table: Table, kept: Mapping[str, Collection[str]]) -> Iterator[list[str]]:
    checks = None
    for cells in table.whole_rows():
        if checks is None:
            checks = [
                (n, kept[key])
                for n, column in enumerate(table.header)
                if (key := _REFERENCES.get(column, "")) in kept
            ]
        for index, keys in checks:
            if (value := cells[index].strip()) and value not in keys:
                break
        else:
            if any(row := [cell.strip() for cell in cells]):
                yield row


def _stations(stops: Rows, used: Collection[str]) -> Rows:
    """The stops in use, and all that belongs to their stations."""
    parents = dict(zip(stops.values("stop_id"), stops.values("parent_station"), strict=True))

    def top(stop: str) -> str:
        # A boarding area lies in a platform, which lies in a station.
        return parents.get(above := parents.get(stop) or stop) or above

    stations = set(map(top, used))
    return Rows(
        stops.header,
        [row for row, stop in zip(stops.rows, stops.values("stop_id"), strict=True) if top(stop) in stations],
    )


def _fares(archive: Archive, kept: Mapping[str, Collection[str]]) -> dict[str, set[str]]:
    """A fare that lost all its rules would hold everywhere, so it goes too."""
    offered, ruled, still_ruled = (
        set(_read_if_sound(archive, name, among).values("fare_id"))
        for name, among in (("fare_attributes", kept), ("fare_rules", {}), ("fare_rules", kept))
    )
    return {"fare_id": offered - (ruled - still_ruled)}
