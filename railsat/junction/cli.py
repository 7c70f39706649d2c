"""`railsat junction …`"""

from pathlib import Path

import click

from optimizer.budget import Limits
from railsat import junction
from railsat.cli.options import certificate_in, certificate_out, methods_command, reporting
from railsat.cli.paths import FILE
from railsat.junction.reviewing import DEFAULT_DELAY
from reports.check import CheckResult
from reports.junction.explanation import JunctionExplanation
from reports.result import Result


@click.group()
def commands() -> None:
    """Route trains through a junction, fit in as many more as possible, and see how delay spreads.

    \b
    Example:
      railsat junction solve maps/junction.toml
    """


@commands.command()
@click.argument("file", type=FILE)
@click.option("--by-kind/--no-by-kind", help="List the efficient mixes of the kinds of train.")
@certificate_out
@reporting(junction.RoutingResult)
def solve(file: Path, by_kind: bool, certificate: Path | None, limits: Limits) -> Result:
    """Route as many trains as possible.

    First the most timetable trains, then the most saturating ones, then the routes that they prefer.
    FILE is a junction in TOML, or a bare set-packing problem (.dat).

    \b
    Example:
      railsat junction solve maps/junction.toml -o junction.html
      railsat junction solve maps/junction.toml --by-kind
    """
    return junction.solve(file, by_kind=by_kind, limits=limits, certificate=certificate)


@commands.command()
@click.argument("file", type=FILE)
@click.argument("result", type=FILE)
@certificate_in
@reporting(CheckResult, searches=False)
def check(file: Path, result: Path, certificate: Path | None) -> Result:
    """List every rule that the plan in RESULT breaks.

    \b
    Example:
      railsat junction solve maps/junction.toml -o plan.json
      railsat junction check maps/junction.toml plan.json
    """
    return junction.check(file, result, certificate=certificate)


@commands.command()
@click.argument("file", type=FILE)
@reporting(JunctionExplanation)
def explain(file: Path, limits: Limits) -> Result:
    """Say why the timetable does not fit.

    Names trains and sections that cannot all be served, and the least repairs.

    \b
    Example:
      railsat junction explain maps/junction-overfull.toml
    """
    return junction.explain(file, limits=limits)


@commands.command()
@click.argument("file", type=FILE)
@click.argument("result", type=FILE)
@click.option(
    "--delay",
    "delays",
    type=int,
    multiple=True,
    default=[DEFAULT_DELAY],
    show_default=True,
    metavar="SECONDS",
    help="How late a train is. Repeatable.",
)
@reporting(junction.StabilityResult)
def stability(file: Path, result: Path, delays: tuple[int, ...], limits: Limits) -> Result:
    """Show how one train's delay spreads to the others.

    The routes and the order of the plan in RESULT are kept.

    \b
    Example:
      railsat junction solve maps/junction.toml -o plan.json
      railsat junction stability maps/junction.toml plan.json --delay 60 --delay 180
    """
    return junction.stability(file, result, delay=delays, limits=limits)


commands.add_command(methods_command("junction", junction.methods))
