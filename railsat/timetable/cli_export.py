"""The `railsat timetable export` command."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import click

from railsat import timetable
from railsat.cli.options import encoding_option, limit_options, limits_of
from railsat.cli.output import show
from railsat.cli.paths import OUTPUT, require_inputs_spared
from railsat.cli.saved_parameters import saved_parameters
from railsat.timetable.cli_parameters import asked, parameter_options, soft_option, weight_option
from railsat.timetable.inputs import network_of
from railway.document import FORMAT
from railway.errors import InputError
from railway.text import reading_text
from reports.files import require_writable, write_atomically
from reports.terminal import harmless

_SUFFIXES = {".cnf": False, ".dimacs": False, ".wcnf": True}


@click.command()
@saved_parameters
@parameter_options()
@click.option(
    "--wcnf", is_flag=True, help="The model of maxsat. Implied by a .wcnf file, --weight or --soft."
)
@weight_option
@soft_option
@click.option(
    "-o",
    "--output",
    type=OUTPUT,
    multiple=True,
    metavar="FILE",
    help="Write .cnf or .wcnf, and print nothing.",
)
@click.option(
    "--json", "as_json", is_flag=True, help='Print a JSON document, with the formula under "dimacs".'
)
@encoding_option
@limit_options()
def export(
    source: Path,
    wcnf: bool,
    weights: dict[str, int],
    soft: str | None,
    output: tuple[Path, ...],
    as_json: bool,
    encoding: str | None,
    time_limit: float,
    jobs: int | None,
    seed: int,
    **options: Any,
) -> None:
    """Write the formula as DIMACS CNF or WCNF.

    \b
    Example:
      railsat timetable export maps/cycle.txt --slow 1 \\
        --time-slot 30 --time-window 12 --travel-duration 12 -o cycle.cnf
    """
    weighted = bool(wcnf or weights or soft)
    limits = limits_of(time_limit, jobs, seed)
    require_inputs_spared()
    with reading_text(encoding) as notes:
        the_map, parameters = asked(source, options)
        network = network_of(the_map)
    for note in notes:
        click.echo(harmless(note), err=True)

    @cache
    def formula(with_weights: bool) -> str:
        if with_weights:
            return timetable.export_wcnf(
                network, parameters, limits=limits, weights=weights, soft_service=bool(soft)
            )
        return timetable.export_cnf(network, parameters, limits=limits)

    for path in output:
        if path.suffix.lower() not in _SUFFIXES or weighted > _SUFFIXES[path.suffix.lower()]:
            raise InputError(
                f"{path}: the suffix picks the format; use {'' if weighted else '.cnf or '}.wcnf."
            )
        require_writable(path)
    for path in output:
        write_atomically(path, [formula(_SUFFIXES[path.suffix.lower()]).encode()])
    if as_json:
        # Nothing is solved, so nothing is known.
        head = {
            "format": FORMAT,
            "problem": "timetable",
            "status": "unknown",
            "parameters": parameters.document(),
        }
        show(
            json.dumps(
                {**head, **({"files": list(map(str, output))} if output else {"dimacs": formula(weighted)})}
            )
        )
    elif not output:
        show(formula(weighted).removesuffix("\n"))
