"""`railsat timetable from-gtfs` and `audit`, which read a feed."""

from dataclasses import replace
from pathlib import Path

import click

from railsat.cli.feed_options import feed_day, hours_option
from railsat.cli.options import reporting
from railsat.timetable.auditing import HOURS, audit
from railsat.timetable.from_gtfs import from_gtfs
from reports.timetable.audit import AuditResult
from reports.timetable.map_result import MapResult


@click.command("from-gtfs")
@feed_day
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


@click.command("audit")
@feed_day
@hours_option(HOURS, "When passengers set out.")
@click.option("--changes", type=int, default=0, metavar="N", help="Of train, on one journey. Default: 0.")
@reporting(AuditResult, searches=False)
def audit_command(feed: Path, date: str, routes: tuple[str, ...], hours: str, changes: int) -> AuditResult:
    """How good the published timetable is: the longest gap and journey of each pair of stations.

    \b
    Example:
      railsat timetable audit maps/feed --date 2026-03-02 --hours 07:00-09:00 -o today.html
    """
    return audit(feed, date, routes, hours=hours, changes=changes)
