"""`railsat rotation`."""

from pathlib import Path
from typing import Unpack

import click

from optimizer.budget import Limits
from railsat import rotation
from railsat.cli.feed_options import feed_options, writes_feed
from railsat.cli.options import certificate_in, certificate_out, methods_command, reporting, stacked
from railsat.cli.paths import FILE
from railsat.rotation import checking, explaining, solving
from railway.rotation.instance import POOLS
from railway.rotation.options import Options
from reports.check import CheckResult
from reports.gtfs import FeedSettings
from reports.rotation.explanation import RotationExplanation
from reports.rotation.result import RotationResult

_instance_options = stacked(
    click.option(
        "--turnaround",
        type=float,
        metavar="MINUTES",
        help="At every station. Default: as in the TOML file; 5 for a feed.",
    ),
    click.option(
        "--headway",
        type=float,
        metavar="MINUTES",
        help="Between trains on a track. Default: as in the TOML file; 3 for a feed.",
    ),
    click.option("--date", metavar="YYYY-MM-DD", help="GTFS: the day whose rail trips must run."),
    click.option(
        "--route", "routes", multiple=True, metavar="NAME", help="GTFS: only this route. Repeatable."
    ),
    click.option("--flex", type=int, metavar="MINUTES", help="GTFS: each trip may move by this much."),
    click.option(
        "--empty-runs/--no-empty-runs", default=None, help="GTFS: units may move without passengers."
    ),
    click.option(
        "--pool",
        type=click.Choice(POOLS),
        help="GTFS: a unit keeps to one agency's mode (the default), to one route, or runs all.",
    ),
    click.option("--open-day/--no-open-day", default=None, help="Units start and end the day anywhere."),
)


@click.group()
def commands() -> None:
    """Choose trains and their rolling stock together.

    FILE is a TOML file of missions, or a GTFS feed (a .zip or a folder) with --date.

    \b
    Example:
      railsat rotation solve maps/regional.toml -o plan.html
    """


@commands.command()
@click.argument("file", type=FILE)
@_instance_options
@click.option("--sequential/--no-sequential", help="Fix the timetable first, and show what that costs.")
@certificate_out
@reporting(RotationResult)
@feed_options
def solve(
    file: Path,
    sequential: bool,
    feed_settings: FeedSettings,
    limits: Limits,
    certificate: Path | None,
    **options: Unpack[Options],
) -> RotationResult:
    """The trains and units of least cost; for a feed, the fewest units.

    \b
    Example:
      railsat rotation solve maps/shuttle.toml -o plan.json -o plan.html
    """
    solution = solving.solve(file, sequential=sequential, limits=limits, certificate=certificate, **options)
    return solution.for_feed(feed_settings) if writes_feed() else solution


@commands.command()
@click.argument("file", type=FILE)
@click.argument("result", type=FILE)
@_instance_options
@certificate_in
@reporting(CheckResult, searches=False)
def check(file: Path, result: Path, certificate: Path | None, **options: Unpack[Options]) -> CheckResult:
    """List the rules that the plan in RESULT breaks.

    Options that are not given come from the parameters in RESULT.

    \b
    Example:
      railsat rotation solve maps/shuttle.toml -o plan.json
      railsat rotation check maps/shuttle.toml plan.json
    """
    return checking.check(file, result, certificate=certificate, **options)


@commands.command()
@click.argument("file", type=FILE)
@_instance_options
@reporting(RotationExplanation)
def explain(file: Path, limits: Limits, **options: Unpack[Options]) -> RotationExplanation:
    """Name rules that cannot hold together, and changes that give a plan.

    \b
    Example:
      railsat rotation explain maps/shuttle.toml --turnaround 45
    """
    return explaining.explain(file, limits=limits, **options)


commands.add_command(methods_command("rotation", rotation.methods))
