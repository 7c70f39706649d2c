"""Routes, and which of them run on rails."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from railway.errors import InputError
from railway.files import fold
from railway.gtfs.archive import Archive
from railway.gtfs.day import Route
from railway.gtfs.records import Records
from railway.gtfs.table import Table, quoted
from railway.words import listed

# The basic and the extended route types that run on rails.
_MODES = {
    **dict.fromkeys([0, *range(900, 1000)], "tram"),
    **dict.fromkeys([1, *range(400, 700)], "metro"),
    **dict.fromkeys([2, *range(100, 200), *range(300, 400)], "train"),
    **dict.fromkeys([7, 1400], "funicular"),
    **dict.fromkeys([12, 405], "monorail"),
    5: "cable tram",
}
# The extended types that tell other classes from regional trains, and from those of no stated class.
_CLASSES = {
    **dict.fromkeys(range(101, 106), "long-distance train"),
    **dict.fromkeys([109, *range(300, 400)], "suburban train"),
}
_MOST_NAMED = 30


def mode(route: Route) -> str:
    """Of a rail route: `tram`, `metro`, `train` and so on."""
    return _MODES[route.type]


def stock_class(route: Route) -> str:
    """The mode or, where the route's type tells it, the class of train."""
    return _CLASSES.get(route.type) or mode(route)


def is_rail(route_type: int) -> bool:
    return route_type in _MODES


class Routes:
    """A route that names no agency belongs to the only one of `agencies`."""

    def __init__(self, archive: Archive, agencies: Collection[str]) -> None:
        table = Table(archive, "routes", "route_id route_type", "route_short_name route_long_name agency_id")
        self._source = table.source
        self._names: dict[str, set[str]] = defaultdict(set)
        only_agency = next(iter(agencies)) if len(agencies) == 1 else None

        def read(route: str, kind: str, short: str, long: str, agency: str) -> Route:
            self._names[route] |= {fold(name) for name in (route, short, long) if name}
            operator = agency if only_agency is None else only_agency
            return Route(route, short or long or route, table.whole("route_type", kind), operator)

        self.by_id = Records(table, "route_id", read)

    def on_rails(self, wanted: Sequence[str] = ()) -> set[str]:
        """The ids of the routes that may run on rails, or of those `wanted` by id or either name."""
        rail = {
            key: versions[0].name if versions else key
            for key, versions in self.by_id.versions.items()
            if not versions or any(route.type in _MODES for route in versions)
        }
        if not rail:
            types = listed(sorted({route.type for route in self.by_id.sound().values()})) or "none"
            raise InputError(
                f"{self._source}: no route runs on rails (route_type: {types}). "
                "Use a feed with trains, metros or trams."
            )
        return {key for name in wanted for key in self._named(name, rail)} if wanted else set(rail)

    def _named(self, name: str, rail: Mapping[str, str]) -> list[str]:
        if name in rail:
            return [name]
        if found := [key for key in rail if fold(name) in self._names[key]]:
            return found
        other = any(fold(name) in names for names in self._names.values())
        cause = "does not run on rails" if other else "is not among the routes"
        names = [key if key == shown else f"{key} ({shown})" for key, shown in rail.items()]
        offer = listed(names[:_MOST_NAMED] + (["others"] if len(names) > _MOST_NAMED else []), "or")
        raise InputError(f"{self._source}: --route {quoted(name)} {cause}. Choose {offer}.")
