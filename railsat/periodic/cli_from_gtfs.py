"""`railsat periodic from-gtfs`."""

from pathlib import Path

import click

from railsat.cli.feed_options import feed_day, hours_option
from railsat.cli.options import reporting
from railsat.periodic.from_gtfs import HOURS, from_gtfs
from reports.periodic.plan_result import LinePlanResult


@click.command("from-gtfs")
@feed_day
@hours_option(HOURS, "When the trips start that make the lines.")
@reporting(LinePlanResult, searches=False)
def from_gtfs_command(feed: Path, date: str, routes: tuple[str, ...], hours: str) -> LinePlanResult:
    """Make a line plan with today's times from a GTFS feed. Its comments name each guess.

    \b
    Example:
      railsat periodic from-gtfs maps/feed --date 2026-03-02 --hours 07:00-08:00 -o lines.toml
    """
    return from_gtfs(feed, date, routes, hours=hours)
