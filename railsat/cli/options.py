"""The options that every command has, and the frame that runs it."""

import functools
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import click

from optimizer.budget import Limits, Progress
from railsat.cli.output import deliver
from railsat.cli.paths import FILE, OUTPUT, require_inputs_spared
from railsat.cli.progress import progress_line
from railsat.cli.saved_parameters import saved_parameters
from railway.errors import InputError
from railway.text import reading_text
from reports.files import require_writable
from reports.methods import MethodList
from reports.result import Result

MAX_JOBS = 256

Command: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Command], Command]


encoding_option = click.option(
    "--encoding", metavar="NAME", help="Of the text files that are read, as in cp1252. Default: detected."
)


certificate_out = click.option(
    "--certificate",
    type=OUTPUT,
    metavar="FILE.zip",
    help="Also write the evidence for the bound or the refutation.",
)
certificate_in = click.option(
    "--certificate",
    type=FILE,
    metavar="FILE.zip",
    help="Also check the bound or the refutation, by this evidence.",
)


def stacked(*decorators: Decorator) -> Decorator:
    """Several options as one decorator, shown in this order."""
    return lambda command: functools.reduce(lambda inner, wrap: wrap(inner), reversed(decorators), command)


def reporting(kind: type[Result], *, searches: bool = True, has_parameters: bool = True) -> Decorator:
    """Make a command of a function that returns a result. If it `searches`, it is given `limits`."""

    def decorate(function: Command) -> Command:
        @functools.wraps(function)
        def command(
            as_json: bool,
            full: bool,
            output: tuple[Path, ...],
            time_limit: float,
            jobs: int | None,
            seed: int,
            methods: tuple[str, ...],
            without: tuple[str, ...],
            encoding: str | None,
            **rest: Any,
        ) -> None:
            require_inputs_spared()
            for path in output:
                kind._suffix(path)
                require_writable(path)
            with progress_line() as progress, reading_text(encoding) as notes:
                limits = replace(
                    limits_of(time_limit, jobs, seed, progress), methods=methods, without=without
                )
                result = function(limits=limits, **rest) if searches else function(**rest)
            if notes:
                result = replace(result, notes=(*notes, *result.notes))
            raise click.exceptions.Exit(deliver(result, output, as_json=as_json, full=full))

        with_options = _common_options(kind._suffixes(), hidden=not searches)(command)
        return saved_parameters(with_options) if has_parameters else with_options

    return decorate


def _common_options(formats: tuple[str, ...], hidden: bool) -> Decorator:
    return stacked(
        click.option("--json", "as_json", is_flag=True, help="Print one JSON document in place of tables."),
        click.option("--full", is_flag=True, help="Print every table and chart, in place of a summary."),
        click.option(
            "-o",
            "--output",
            type=OUTPUT,
            multiple=True,
            metavar="FILE",
            help=f"Also write the result ({' '.join(formats)}). Repeatable.",
        ),
        encoding_option,
        limit_options(hidden),
        click.option(
            "--method",
            "methods",
            multiple=True,
            hidden=hidden,
            metavar="NAME",
            help="Run only this method. Repeatable; the command `methods` lists them.",
        ),
        click.option(
            "--without",
            multiple=True,
            hidden=hidden,
            metavar="NAME",
            help="Leave out this method. Repeatable.",
        ),
    )


def methods_command(problem: str, listing: Callable[[], MethodList]) -> click.Command:
    example = f"\b\nExample:\n  railsat {problem} methods"

    @click.command(help=f"List the methods that --method and --without can name.\n\n{example}")
    @reporting(MethodList, searches=False)
    def methods() -> MethodList:
        return listing()

    return methods


def limits_of(
    time_limit: float, jobs: int | None, seed: int, progress: Callable[[Progress], None] | None = None
) -> Limits:
    try:
        return Limits(time_limit, jobs, seed, progress)
    except ValueError as error:
        raise InputError(f"--time-limit: {error}.") from None


def limit_options(hidden: bool = False) -> Decorator:
    """A command that does not search accepts them all the same, so that scripts can pass them to any."""
    return stacked(
        click.option(
            "--time-limit",
            type=float,
            default=60,
            show_default=True,
            hidden=hidden,
            metavar="SECONDS",
            help="For the whole command.",
        ),
        click.option(
            "--jobs",
            type=click.IntRange(1, MAX_JOBS),
            hidden=hidden,
            metavar="N",
            help="Processes at work at a time. Default: the cores available.",
        ),
        click.option(
            "--seed",
            type=int,
            default=0,
            hidden=hidden,
            metavar="N",
            help="With --jobs 1, a run repeats exactly.",
        ),
    )
