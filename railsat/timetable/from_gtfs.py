"""Make a map from a GTFS feed."""

import datetime
from collections.abc import Sequence
from pathlib import Path

from optimizer.outcome import Status
from railway.files import PathLike
from reports.timetable.map_result import MapResult


def from_gtfs(
    feed: PathLike, date: datetime.date | str, routes: Sequence[str] = (), *, dwell: int = 1
) -> MapResult:
    """The map of the rail trips on a date, from a zip or a folder; `routes` go by id or name.

    With a `time_wait` of `dwell` minutes, its journeys take as long as the feed's.
    The result's `network` can be solved as it is, with the parameters `service`; `write("map.txt")` saves it.
    """
    from railway.gtfs import route_names
    from railway.gtfs.reader import read_feed
    from railway.timetable.from_gtfs import derive_map

    routes = route_names(routes)
    day = read_feed(feed, date, routes, with_shapes=True)
    derived = derive_map(day, feed, dwell)
    return MapResult(
        status=Status.FEASIBLE,
        network=derived.network,
        notes=derived.notes,
        feed=Path(feed).resolve().name,
        date=day.date,
        routes=routes,
        trips=len(day.trips),
        estimated=derived.estimated,
        dwell=dwell,
        service=derived.service,
    )
