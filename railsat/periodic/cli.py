"""`railsat periodic`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

import click

from optimizer.budget import Limits
from railsat import periodic
from railsat.cli.feed_options import feed_options, hours_option, writes_feed
from railsat.cli.options import certificate_in, certificate_out, methods_command, reporting, stacked
from railsat.cli.paths import FILE, OUTPUT
from railsat.periodic import checking, explaining, solving
from railsat.periodic.cli_from_gtfs import from_gtfs_command
from railway.clock import parse_hours
from railway.errors import InputError
from railway.periodic.options import Options
from reports.files import require_writable
from reports.gtfs import FeedSettings
from reports.periodic.check import PeriodicCheck
from reports.periodic.explanation import PeriodicExplanation
from reports.periodic.result import NO_FEED, NO_NETZGRAFIK, PeriodicResult
from reports.periodic.tradeoff import PeriodicTradeoff
from reports.terminal import harmless

_instance_options = stacked(
    click.argument("file", type=FILE),
    click.option(
        "--flex",
        type=float,
        metavar="MINUTES",
        help="Each time may move by this much. Default: any; small moves are tried first.",
    ),
    click.option(
        "--extra-dwell",
        type=float,
        metavar="MINUTES",
        help="A stop may grow by this much. Default: 2 in a Netzgrafik, else 0.",
    ),
    click.option(
        "--extra-running", type=float, metavar="MINUTES", help="A section may take this much longer."
    ),
    click.option("--headway", type=float, metavar="MINUTES", help="For all lines, in place of the file's."),
    click.option("--ignore-locks/--keep-locks", default=None, help="Whether locked times may move too."),
    click.option(
        "--infrastructure",
        type=FILE,
        metavar="FILE.toml",
        help="Tracks of sections and stations, coupled lines, services and projects.",
    ),
    click.option("--build", multiple=True, metavar="NAME", help="Take this project as built. Repeatable."),
    click.option("--period", type=int, metavar="N", help="Of PESPlib text that states none. Default: 60."),
)
_timetable_options = stacked(
    _instance_options,
    click.option(
        "--write-back", type=OUTPUT, metavar="FILE", help="Write the Netzgrafik with the new times."
    ),
    hours_option("06:00-22:00", "When trips start, in GTFS and the passenger timetable."),
    certificate_out,
    reporting(PeriodicResult),
    feed_options,
)


@click.group()
def commands() -> None:
    """Check, explain, repair and optimise clock-face timetables.

    FILE is a line plan (.toml), a file of Netzgrafik-Editor (.json), or PESPlib text.

    \b
    Example:
      railsat periodic repair maps/netzgrafik.json --write-back repaired.json -o repair.html
    """


@commands.command()
@_timetable_options
def solve(**arguments: Any) -> PeriodicResult:
    """A timetable of least weighted slack, with a bound.

    \b
    Example:
      railsat periodic solve maps/clock-face.toml -o plan.json -o plan.html
    """
    return _timetable(solving.solve, **arguments)


@commands.command()
@_instance_options
@click.argument("result", type=FILE, required=False)
@certificate_in
@reporting(PeriodicCheck, searches=False)
def check(
    file: Path, result: Path | None, certificate: Path | None, **options: Unpack[Options]
) -> PeriodicCheck:
    """List the rules that RESULT breaks or, without one, the times in FILE.

    Options that are not given come from the parameters in RESULT.

    \b
    Example:
      railsat periodic solve maps/clock-face.toml -o plan.json -o plan.html
      railsat periodic check maps/clock-face.toml plan.json
    """
    return checking.check(file, result, certificate=certificate, **options)


@commands.command()
@_instance_options
@reporting(PeriodicExplanation)
def explain(file: Path, limits: Limits, **options: Unpack[Options]) -> PeriodicExplanation:
    """Name rules that cannot hold together, and changes that give a timetable.

    \b
    Example:
      railsat periodic explain maps/clock-face-tight.toml
    """
    return explaining.explain(file, limits=limits, **options)


@commands.command()
@_timetable_options
def repair(**arguments: Any) -> PeriodicResult:
    """The valid timetable nearest to the times in FILE, and what moved.

    \b
    Example:
      railsat periodic repair maps/netzgrafik.json --write-back repaired.json -o repair.html
    """
    return _timetable(solving.repair, **arguments)


@commands.group()
def minimize() -> None:
    """The least that a timetable needs.

    \b
    Example:
      railsat periodic minimize trains maps/clock-face.toml
    """


@minimize.command()
@_timetable_options
def trains(**arguments: Any) -> PeriodicResult:
    """The fewest train sets.

    \b
    Example:
      railsat periodic minimize trains maps/clock-face.toml
    """
    return _timetable(solving.minimize_trains, **arguments)


@minimize.command()
@_timetable_options
def cost(**arguments: Any) -> PeriodicResult:
    """The cheapest projects that allow a timetable, and the reason for each.

    \b
    Example:
      railsat periodic minimize cost maps/projects.toml -o board.html
    """
    return _timetable(solving.minimize_cost, **arguments)


@commands.command()
@_instance_options
@click.option(
    "--costs",
    default="trains,slack",
    show_default=True,
    metavar="A,B",
    help="Two or three of cost, trains and slack.",
)
@reporting(PeriodicTradeoff)
def tradeoff(file: Path, costs: str, limits: Limits, **options: Unpack[Options]) -> PeriodicTradeoff:
    """Every efficient choice between the cost of projects, train sets and weighted slack.

    \b
    Example:
      railsat periodic tradeoff maps/clock-face.toml
      railsat periodic tradeoff maps/projects.toml --costs cost,trains
    """
    return solving.tradeoff(file, costs=costs, limits=limits, **options)


def _timetable(
    search: Callable[..., PeriodicResult],
    file: Path,
    write_back: Path | None,
    hours: str,
    feed_settings: FeedSettings,
    **rest: Any,
) -> PeriodicResult:
    """What cannot be written is refused before the search."""
    span, suffix = parse_hours(hours), file.suffix.lower()
    if writes_feed() and suffix not in (".toml", ".json"):
        raise InputError(NO_FEED)
    if write_back:
        if suffix != ".json":
            raise InputError(NO_NETZGRAFIK)
        require_writable(write_back)
    result = search(file, **rest)
    if write_back and not result.write_back(write_back):
        click.echo(harmless(f"{write_back}: not written, since there is no timetable."), err=True)
    return result.for_feed(feed_settings, span) if writes_feed() else replace(result, feed_hours=span)


commands.add_command(from_gtfs_command)
commands.add_command(methods_command("periodic", periodic.methods))
