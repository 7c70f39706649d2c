"""A plan of any problem as a GTFS feed.

    settings = FeedSettings.read(like="real.zip")
    route = Route("R", "Regional", settings.route_type)
    trip = Trip("101", route, (Call("a", 21_600, 21_600), Call("b", 22_200, 22_200)))
    stations = [Station("a", "Ash", None), Station("b", "Birch", None)]
    content = writer.feed_bytes(stations, {"unit-1": [trip]}, settings)

`settings.gaps(stations)` words what had to be made up; show it to the user whenever a feed is written.
"""

from reports.gtfs.settings import FeedSettings

__all__ = ["FeedSettings"]
