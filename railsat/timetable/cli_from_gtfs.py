"""`railsat timetable from-gtfs`."""

from pathlib import Path

import click

from railsat.cli.options import FILE, reporting
from railsat.timetable.from_gtfs import from_gtfs
from reports.timetable.map_result import MapResult


@click.command("from-gtfs")
@click.argument("feed", type=FILE)
@click.option("--date", required=True, metavar="YYYY-MM-DD", help="The day whose rail trips make the map.")
@click.option(
    "--route", "routes", multiple=True, metavar="NAME", help="Only this route, by id or name. Repeatable."
)
@reporting(MapResult, searches=False)
def from_gtfs_command(feed: Path, date: str, routes: tuple[str, ...]) -> MapResult:
    """Make a map from a GTFS feed, a zip or a folder.

    The map's comments say how its figures were derived, and which of them are guesses.

    \b
    Example:
      railsat timetable from-gtfs maps/feed --date 2026-03-02 -o map.txt
    """
    return from_gtfs(feed, date, routes)
