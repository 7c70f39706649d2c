"""`railsat timetable from-gtfs`."""

from dataclasses import replace
from pathlib import Path

import click

from railsat.cli.options import reporting
from railsat.cli.paths import FILE
from railsat.timetable.from_gtfs import from_gtfs
from reports.timetable.map_result import MapResult


@click.command("from-gtfs")
@click.argument("feed", type=FILE)
@click.option("--date", required=True, metavar="YYYY-MM-DD", help="The day whose rail trips make the map.")
@click.option(
    "--route", "routes", multiple=True, metavar="NAME", help="Only this route, by id or name. Repeatable."
)
@click.option(
    "--dwell",
    type=int,
    default=1,
    metavar="MINUTES",
    help="The --time-wait at which journeys take as long as the feed's. Default: 1. With 0, segments do.",
)
@reporting(MapResult, searches=False)
def from_gtfs_command(feed: Path, date: str, routes: tuple[str, ...], dwell: int) -> MapResult:
    """Make a map from a GTFS feed, a zip or a folder.

    The map's comments say how its figures were derived, and which of them are guesses. The last is a
    `solve` command for about the service that the feed runs.

    \b
    Example:
      railsat timetable from-gtfs maps/feed --date 2026-03-02 -o map.txt
    """
    result = from_gtfs(feed, date, routes, dwell=dwell)
    maps = [path for path in click.get_current_context().params["output"] if path.suffix.lower() == ".txt"]
    return replace(result, file=str(maps[0])) if maps else result
