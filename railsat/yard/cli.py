"""`railsat yard`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from optimizer.budget import Limits
from railsat import yard
from railsat.cli.options import certificate_in, certificate_out, methods_command, reporting, stacked
from railsat.cli.paths import FILE
from railway.errors import InputError
from railway.files import fold
from railway.yard.saved import read_options
from reports.check import CheckResult


def _counts(_ctx: click.Context, option: click.Parameter, pairs: tuple[str, ...]) -> dict[str, int]:
    wanted = (
        "a yard and its tracks, like WPY_FOR=12"
        if option.name == "tracks"
        else "a roster and its agents, like Relief=2"
    )
    counts: dict[str, int] = {}
    for pair in pairs:
        name, _, count = (part.strip() for part in pair.rpartition("="))
        if not name or not count.isdecimal() or len(count) > 9:
            raise click.BadParameter(f"write {wanted}, not '{pair}'.")
        if fold(name) in map(fold, counts):
            raise click.BadParameter(f"{name} is given twice. Keep one.")
        counts[name] = int(count)
    return counts


_workbook = click.argument("workbook", type=FILE)
_staff = click.option(
    "--staff/--no-staff", default=None, help="Give every task to a shift of the workbook's rosters."
)
_rule_options = stacked(
    click.option(
        "--tracks",
        multiple=True,
        callback=_counts,
        metavar="YARD=N",
        help="Override a yard's tracks. Repeatable.",
    ),
    click.option(
        "--agents",
        multiple=True,
        callback=_counts,
        metavar="ROSTER=N",
        help="Override a roster's agents, for a staffed plan. Repeatable.",
    ),
    click.option(
        "--formation-from",
        type=click.Choice(["hump", "forming"]),
        help="Count a formation track from the first hump that feeds it (default), or from forming.",
    ),
    click.option(
        "--step",
        type=int,
        metavar="MINUTES",
        help="One grid for all task starts. Default: the operator's, from the machine durations.",
    ),
    click.option(
        "--dates",
        type=click.Choice(["day-first", "month-first"]),
        help="How to read 3/4/2025. Default: day first, unless that is in doubt.",
    ),
)


def _changed(options: yard.Options, given: dict[str, Any]) -> yard.Options:
    chosen = {key: value for key, value in given.items() if value is not None}
    chosen["tracks"] = {**options.tracks, **given["tracks"]}
    chosen["agents"] = {**options.agents, **given["agents"]}
    if given["agents"] and given.get("staff", True) is None and not options.staff:
        raise InputError("agents: they count only in a staffed plan. Add --staff.")
    return replace(options, **chosen)


@click.group("yard")
def commands() -> None:
    """The fewest formation tracks, or shifts, for a marshalling yard.

    WORKBOOK is the operator's xlsx file, or a folder with its sheets as CSV files.

    \b
    Example:
      railsat yard solve maps/yard
    """


@commands.command()
@_workbook
@_staff
@_rule_options
@click.option(
    "--soft", type=click.Choice(["connection"]), help="Let wagons miss their trains, as few as can be."
)
@certificate_out
@reporting(yard.YardResult)
def solve(workbook: Path, limits: Limits, certificate: Path | None, **given: Any) -> yard.YardResult:
    """Schedule every task on the fewest formation tracks or, with --staff, in the fewest shifts.

    \b
    Example:
      railsat yard solve maps/yard -o plan.json -o plan.xlsx -o plan.html
      railsat yard solve maps/yard --staff
    """
    return yard.solve(workbook, _changed(yard.Options(), given), limits=limits, certificate=certificate)


@commands.command()
@_workbook
@click.argument("result", type=FILE)
@_staff
@_rule_options
@certificate_in
@reporting(CheckResult, searches=False)
def check(workbook: Path, result: Path, certificate: Path | None, **given: Any) -> CheckResult:
    """List every rule that a saved plan breaks.

    The options are those saved in RESULT, unless they are given here.

    \b
    Example:
      railsat yard solve maps/yard -o plan.json
      railsat yard check maps/yard plan.json
    """
    return yard.check(workbook, result, _changed(read_options(result), given), certificate=certificate)


@commands.command()
@_workbook
@_staff
@_rule_options
@reporting(yard.YardExplanation)
def explain(workbook: Path, limits: Limits, **given: Any) -> yard.YardExplanation:
    """Say why there is no plan, and what would give one.

    \b
    Example:
      railsat yard explain maps/yard --tracks Formation=3
    """
    return yard.explain(workbook, _changed(yard.Options(), given), limits=limits)


@commands.command()
@_workbook
@_rule_options
@reporting(yard.YardTradeoff)
def tradeoff(workbook: Path, limits: Limits, **given: Any) -> yard.YardTradeoff:
    """List the efficient pairs of formation tracks and shifts.

    \b
    Example:
      railsat yard tradeoff maps/yard -o pairs.html
    """
    return yard.tradeoff(workbook, _changed(yard.Options(staff=True), given), limits=limits)


commands.add_command(methods_command("yard", yard.methods))
