"""The `railsat timetable` commands."""

from pathlib import Path
from typing import Any

import click

from optimizer.budget import Limits
from railsat import timetable
from railsat.cli.options import certificate_in, certificate_out, methods_command, reporting
from railsat.cli.paths import FILE, OUTPUT
from railsat.timetable import (
    MaxsatResult,
    MinimizeResult,
    SolveResult,
    SweepResult,
    TimetableExplanation,
    TradeoffResult,
)
from railsat.timetable.cli_export import export, import_command
from railsat.timetable.cli_from_gtfs import audit_command, from_gtfs_command
from railsat.timetable.cli_parameters import (
    Kinds,
    asked,
    given,
    parameter_options,
    soft_options,
    weight_option,
)
from railsat.timetable.cli_presentation import presented
from railway.timetable.grid import parse_values
from reports.check import CheckResult


@click.group("timetable", commands=[export, import_command, from_gtfs_command, audit_command])
def commands() -> None:
    """A timetable with a frequent direct train between every two stations.

    \b
    Example:
      railsat timetable solve maps/cycle.txt --slow 1 \\
        --time-slot 60 --time-window 12 --travel-duration 12
    """


@commands.command()
@parameter_options()
@certificate_out
@reporting(SolveResult)
@presented
def solve(source: Path, limits: Limits, certificate: Path | None, **options: Any) -> SolveResult:
    """Find a timetable, or prove that there is none.

    \b
    Example:
      railsat timetable solve maps/slow-fast.txt --slow 2 --fast 1 \\
        --time-slot 40 --time-wait 2 --time-window 14 --travel-duration 6 -o plan.json
    """
    return timetable.solve(*asked(source, options), limits=limits, certificate=certificate)


@commands.group()
def minimize() -> None:
    """Find the least window, duration or fleet.

    \b
    Example:
      railsat timetable minimize window maps/cycle.txt --slow 1 --time-slot 60 --travel-duration 12
    """


@minimize.command()
@parameter_options("time_window")
@certificate_out
@reporting(MinimizeResult)
@presented
def window(source: Path, limits: Limits, certificate: Path | None, **options: Any) -> MinimizeResult:
    """The least window. Every smaller one is refuted.

    \b
    Example:
      railsat timetable minimize window maps/cycle.txt --slow 1 \\
        --time-slot 60 --time-wait 3 --travel-duration 12
    """
    return timetable.minimize_window(*asked(source, options), limits=limits, certificate=certificate)


@minimize.command()
@parameter_options("travel_duration")
@certificate_out
@reporting(MinimizeResult)
@presented
def duration(source: Path, limits: Limits, certificate: Path | None, **options: Any) -> MinimizeResult:
    """The least duration that the longest journey can have.

    \b
    Example:
      railsat timetable minimize duration maps/slow-fast.txt --slow 2 --fast 1 \\
        --time-slot 40 --time-wait 2 --time-window 14
    """
    return timetable.minimize_duration(*asked(source, options), limits=limits, certificate=certificate)


@minimize.command()
@parameter_options("slow", "fast")
@click.option("--max-fast", type=int, metavar="N", help="No more fast trains than this.")
@certificate_out
@reporting(MinimizeResult)
@presented
def trains(
    source: Path, limits: Limits, certificate: Path | None, max_fast: int | None, **options: Any
) -> MinimizeResult:
    """The fewest trains, and then the fewest fast ones.

    \b
    Example:
      railsat timetable minimize trains maps/slow-fast.txt \\
        --time-slot 40 --time-wait 2 --time-window 14 --travel-duration 6
    """
    return timetable.minimize_trains(
        *asked(source, options), limits=limits, certificate=certificate, max_fast=max_fast
    )


@commands.command()
@parameter_options()
@click.option(
    "--conflicts", type=int, metavar="N", help="Also list up to so many conflicts, and corrections."
)
@reporting(TimetableExplanation)
def explain(source: Path, limits: Limits, conflicts: int | None, **options: Any) -> TimetableExplanation:
    """Say why there is no timetable, and what repairs it.

    \b
    Example:
      railsat timetable explain maps/slow-fast.txt --slow 3 \\
        --time-slot 40 --time-wait 2 --time-window 14 --travel-duration 6
    """
    return timetable.explain(*asked(source, options), limits=limits, conflicts=conflicts)


@commands.command()
@parameter_options()
@weight_option
@soft_options
@reporting(MaxsatResult)
@presented
def maxsat(
    source: Path,
    limits: Limits,
    weights: dict[str, int],
    soft: Kinds,
    hard: Kinds,
    rank: Kinds,
    **options: Any,
) -> MaxsatResult:
    """Let soft rules give way at the least cost.

    The delay limit (here 100 by default) and the sliding windows are soft.

    \b
    Example:
      railsat timetable maxsat maps/crowded.txt --slow 4 \\
        --time-slot 28 --time-wait 4 --time-window 8 --travel-duration 9 --weight delay-limit=2
    """
    return timetable.maxsat(
        *asked(source, options), limits=limits, weights=weights, soft=soft, hard=hard, rank=rank
    )


@commands.command()
@parameter_options()
@weight_option
@click.option(
    "--costs",
    default="delay-limit,sliding-window",
    show_default=True,
    metavar="A,B",
    help="Two or three kinds of rule, or trains.",
)
@reporting(TradeoffResult)
@presented
def tradeoff(
    source: Path, limits: Limits, weights: dict[str, int], costs: str, **options: Any
) -> TradeoffResult:
    """List every efficient trade of one cost for another.

    By default they are the minutes over the delay limit (here 100 by default) and the sliding windows missed.

    \b
    Example:
      railsat timetable tradeoff maps/crowded.txt --slow 4 \\
        --time-slot 28 --time-wait 4 --time-window 8 --travel-duration 9
    """
    return timetable.tradeoff(*asked(source, options), limits=limits, weights=weights, costs=costs)


@commands.command()
@parameter_options(several=True)
@click.option(
    "--journal", type=OUTPUT, metavar="FILE", help="Keep the finished points here. Default: in the cache."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run the points on this Dask scheduler.")
@reporting(SweepResult)
def sweep(
    source: Path, limits: Limits, journal: Path | None, scheduler: str | None, **options: Any
) -> SweepResult:
    """Settle a grid of parameters, and find its frontier.

    VALUES is a number, a list as 2,3,5, or a range as 10..20 or 10..30:5. A sweep that was stopped
    resumes when it is run again.

    \b
    Example:
      railsat timetable sweep maps/slow-fast.txt --slow 1..2 --fast 0,1 \\
        --time-slot 40 --time-window 8..14:3 --travel-duration 5,8
    """
    network, values = given(source, options)
    grid = {name: parse_values(name, v) if isinstance(v, str) else v for name, v in values.items()}
    return timetable.sweep(network, grid, limits=limits, journal=journal, scheduler=scheduler)


@commands.command()
@parameter_options(required=False)
@click.argument("result", metavar="RESULT.json", type=FILE)
@certificate_in
@reporting(CheckResult, searches=False)
def check(source: Path, result: Path, certificate: Path | None, **options: Any) -> CheckResult:
    """List the rules that a saved timetable breaks.

    The parameters come from the document; options override them.

    \b
    Example:
      railsat timetable check maps/slow-fast.txt plan.json
    """
    network, overrides = given(source, options)
    return timetable.check(network, result, certificate=certificate, **overrides)


commands.add_command(methods_command("timetable", timetable.methods))
