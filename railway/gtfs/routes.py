"""Routes, and which of them run on rails."""

from collections.abc import Mapping, Sequence

from railway.errors import InputError
from railway.files import fold
from railway.gtfs.archive import Archive
from railway.gtfs.day import Route
from railway.gtfs.table import Table, quoted
from railway.words import listed

# Tram, metro, rail, cable tram, funicular, monorail; then the extended types for railway, suburban,
# urban, metro, underground, tram and funicular services.
_RAIL_TYPES = frozenset([0, 1, 2, 5, 7, 12, *range(100, 200), *range(300, 700), *range(900, 1000), 1400])
_MOST_NAMED = 30


class Routes:
    def __init__(self, archive: Archive) -> None:
        table = Table(archive, "routes", "route_id route_type", "route_short_name route_long_name agency_id")
        self._source = table.source
        self.by_id: dict[str, Route] = {}
        self._names: dict[str, set[str]] = {}
        for route, kind, short, long, agency in table:
            read = Route(route, short or long or route, table.whole("route_type", kind), agency)
            self.by_id[table.new_id("route_id", route, self.by_id)] = read
            self._names[route] = {fold(name) for name in (route, short, long) if name}

    def on_rails(self, wanted: Sequence[str] = ()) -> dict[str, Route]:
        """All rail routes, or those `wanted` by id, short name or long name."""
        rail = {key: route for key, route in self.by_id.items() if route.type in _RAIL_TYPES}
        if not rail:
            types = listed(sorted({route.type for route in self.by_id.values()})) or "none"
            raise InputError(
                f"{self._source}: no route runs on rails (route_type: {types}). "
                "Use a feed with trains, metros or trams."
            )
        chosen = {key for name in wanted for key in self._named(name, rail)}
        return {key: route for key, route in rail.items() if key in chosen or not wanted}

    def _named(self, name: str, rail: Mapping[str, Route]) -> list[str]:
        if name in rail:
            return [name]
        if found := [key for key in rail if fold(name) in self._names[key]]:
            return found
        other = any(fold(name) in names for names in self._names.values())
        cause = "does not run on rails" if other else "is not among the routes"
        names = [key if key == route.name else f"{key} ({route.name})" for key, route in rail.items()]
        offer = listed(names[:_MOST_NAMED] + ["others"] * (len(names) > _MOST_NAMED), "or")
        raise InputError(f"{self._source}: --route {quoted(name)} {cause}. Choose {offer}.")
