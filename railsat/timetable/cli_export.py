"""The commands `railsat timetable export` and `import`."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import click

from railsat import timetable
from railsat.cli.options import encoding_option, limit_options, limits_of, reporting
from railsat.cli.output import show
from railsat.cli.paths import FILE, OUTPUT, require_inputs_spared
from railsat.cli.saved_parameters import saved_parameters
from railsat.timetable.cli_parameters import Kinds, asked, parameter_options, soft_options, weight_option
from railsat.timetable.cli_presentation import presented
from railsat.timetable.inputs import network_of
from railway.document import FORMAT
from railway.errors import InputError
from railway.text import reading_text
from reports.files import require_writable, write_atomically
from reports.terminal import harmless
from reports.timetable.results import SolveResult

_SUFFIXES = {".cnf": False, ".dimacs": False, ".wcnf": True}


@click.command()
@saved_parameters
@parameter_options()
@click.option(
    "--wcnf", is_flag=True, help="The model of maxsat. Implied by a .wcnf file, --weight or --soft."
)
@weight_option
@soft_options
@click.option(
    "-o",
    "--output",
    type=OUTPUT,
    multiple=True,
    metavar="FILE",
    help="Write .cnf or .wcnf, or the map of the variables as .csv, and print nothing.",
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
    soft: Kinds,
    hard: Kinds,
    rank: Kinds,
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
    weighted = bool(wcnf or weights or soft or hard or rank)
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
                network, parameters, limits=limits, weights=weights, soft=soft, hard=hard, rank=rank
            )
        return timetable.export_cnf(network, parameters, limits=limits)

    for path in output:
        suffix = path.suffix.lower()
        if suffix != ".csv" and (suffix not in _SUFFIXES or weighted > _SUFFIXES[suffix]):
            raise InputError(
                f"{path}: the suffix picks the format; use {'' if weighted else '.cnf or '}.wcnf, or .csv."
            )
        require_writable(path)
    for path in output:
        suffix = path.suffix.lower()
        text = (
            timetable.export_variables(network, parameters)
            if suffix == ".csv"
            else formula(_SUFFIXES[suffix])
        )
        write_atomically(path, [text.encode()])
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


@click.command("import")
@parameter_options()
@click.argument("answer", type=FILE)
@click.option("--wcnf", "weighted", is_flag=True, help="The answer is to the model of maxsat.")
@weight_option
@soft_options
@reporting(SolveResult, searches=False)
@presented
def import_command(source: Path, answer: Path, **options: Any) -> SolveResult:
    """Read another solver's ANSWER to an export as a checked plan.

    Give the map and the options of the export.

    \b
    Example:
      railsat timetable export maps/cycle.txt --slow 1 \\
        --time-slot 30 --time-window 12 --travel-duration 12 -o cycle.wcnf
      python -m pysat.examples.rc2 -vv cycle.wcnf > cycle.out
      railsat timetable import maps/cycle.txt cycle.out --wcnf --slow 1 \\
        --time-slot 30 --time-window 12 --travel-duration 12
    """
    softness = {name: options.pop(name) for name in ("weighted", "weights", "soft", "hard", "rank")}
    return timetable.import_answer(*asked(source, options), answer, **softness)
