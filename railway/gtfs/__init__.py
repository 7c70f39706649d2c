"""GTFS Schedule feeds. `reader.read_feed` gives a date's rail trips, `layout.lay_tracks` their tracks."""

from railway.gtfs.day import Agency, Call, Position, Route, ServiceDay, Station, Trip, kilometres, route_names

__all__ = [
    "Agency",
    "Call",
    "Position",
    "Route",
    "ServiceDay",
    "Station",
    "Trip",
    "kilometres",
    "route_names",
]
