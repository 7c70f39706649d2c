"""Read GTFS Schedule feeds: the rail trips of one date, and the tracks that they run on.

day = read_feed("feed.zip", "2026-03-02")
layout = lay_tracks(day)
for trip in day.trips:
    print(trip.id, [day.stations[call.station].name for call in layout.passings(trip)])
"""

from railway.gtfs.day import Agency, Call, Position, Route, ServiceDay, Station, Trip, kilometres
from railway.gtfs.layout import Layout, lay_tracks
from railway.gtfs.reader import read_feed

__all__ = [
    "Agency",
    "Call",
    "Layout",
    "Position",
    "Route",
    "ServiceDay",
    "Station",
    "Trip",
    "kilometres",
    "lay_tracks",
    "read_feed",
]
