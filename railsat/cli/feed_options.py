"""The options of every command that reads a day of a feed, or can write its plan as GTFS."""

import functools
from pathlib import Path
from typing import Any

import click

from railsat.cli.options import Command, Decorator, stacked
from railsat.cli.paths import FILE
from railway.errors import InputError
from reports.gtfs import FeedSettings

feed_day = stacked(
    click.argument("feed", type=FILE),
    click.option("--date", required=True, metavar="YYYY-MM-DD", help="The day whose rail trips count."),
    click.option(
        "--route", "routes", multiple=True, metavar="NAME", help="Only this route, by id or name. Repeatable."
    ),
)


def hours_option(default: str, meaning: str) -> Decorator:
    return click.option("--hours", default=default, show_default=True, metavar="FROM-TO", help=meaning)


_OPTIONS = stacked(
    click.option(
        "--like", type=FILE, metavar="FEED", help="GTFS out: take coordinates, agency and dates from it."
    ),
    click.option(
        "--position", multiple=True, metavar="NAME=LAT,LON", help="GTFS out: where a station is. Repeatable."
    ),
    click.option("--agency", metavar="NAME", help="GTFS out: the operator."),
    click.option("--agency-url", metavar="URL", help="GTFS out: the operator's web address."),
    click.option("--timezone", metavar="ZONE", help="GTFS out: such as Europe/Brussels."),
    click.option("--runs-on", metavar="YYYY-MM-DD", help="GTFS out: the one date on which the plan runs."),
)


def feed_options(function: Command) -> Command:
    """Give a command `feed_settings`, checked before it starts. It goes below `reporting`."""

    @functools.wraps(function)
    def command(like: Path | None, position: tuple[str, ...], **rest: Any) -> Any:
        choices = {name: rest.pop(name) for name in ("agency", "agency_url", "timezone", "runs_on")}
        settings = FeedSettings.read(like=like, positions=dict(map(_position, position)), **choices)
        return function(feed_settings=settings, **rest)

    return _OPTIONS(command)


def writes_feed() -> bool:
    """Whether the running command was asked for a zip, and so should tell the gaps of its settings."""
    return any(path.suffix.lower() == ".zip" for path in click.get_current_context().params["output"])


def _position(text: str) -> tuple[str, tuple[float, float]]:
    name, _, degrees = text.rpartition("=")
    try:
        latitude, longitude = map(float, degrees.split(","))
    except ValueError:
        name = ""
    if not name:
        raise InputError(f"--position '{text}' cannot be read. Write it as Central=50.845,4.357.")
    return name, (latitude, longitude)
