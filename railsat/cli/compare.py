"""`railsat compare`."""

from pathlib import Path

import click

from railsat.cli.options import reporting
from railsat.cli.paths import FILE
from railsat.comparing import compare
from reports.comparison.result import Comparison


@click.command("compare")
@click.argument("results", type=FILE, nargs=-1, required=True, metavar="A.json B.json ...")
@reporting(Comparison, searches=False, has_parameters=False)
def commands(results: tuple[Path, ...]) -> Comparison:
    """Show what differs between results of one problem, in the question and in the answer.

    \b
    Example:
      railsat periodic minimize trains maps/clock-face.toml -o today.json
      railsat periodic minimize trains maps/clock-face.toml --extra-dwell 2 -o eased.json
      railsat compare today.json eased.json -o both.html
    """
    return compare(*results)
