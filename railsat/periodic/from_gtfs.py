"""Make a line plan from a GTFS feed."""

import datetime
from collections.abc import Sequence
from pathlib import Path

from optimizer.outcome import Status
from railway.clock import format_hours, parse_hours
from railway.files import PathLike
from reports.periodic.plan_result import LinePlanResult

HOURS = "12:00-13:00"


def from_gtfs(
    feed: PathLike, date: datetime.date | str, routes: Sequence[str] = (), *, hours: str = HOURS
) -> LinePlanResult:
    """A line with today's times for each pattern of stops among the trips that start within the `hours`.

    The result's `plan` can be solved as it is, and `write("lines.toml")` saves it for editing.
    """
    from railway.gtfs import route_names
    from railway.gtfs.reader import read_feed
    from railway.periodic.from_gtfs.derive import derive_plan

    span, routes = parse_hours(hours), route_names(routes)
    day = read_feed(feed, date, routes, with_shapes=True)
    plan, toml, trips, notes = derive_plan(day, span, Path(feed).resolve().name)
    asked = {"date": day.date.isoformat(), "routes": list(routes), "hours": format_hours(span)}
    return LinePlanResult(
        status=Status.FEASIBLE, notes=notes, plan=plan, toml=toml, trips=trips, parameters=asked
    )
