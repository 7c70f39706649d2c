"""The `railsat` command."""

import gc
import io
import signal
import sys
from importlib import import_module
from pathlib import Path
from types import FrameType
from typing import NoReturn

import click

from optimizer.outcome import Fault, Status
from railsat.cli import exits
from railsat.cli.output import forgive_stderr, show, silence_stdout
from railsat.version import __version__
from railway.errors import InputError
from reports.terminal import harmless

_LOADED_LATE = {
    "timetable": "A frequent direct train between every two stations.",
    "yard": "The fewest formation tracks for a marshalling yard.",
    "junction": "Route, saturate and stress a junction.",
    "rotation": "Choose trains and their rolling stock together.",
    "periodic": "Check, explain, repair and optimise clock-face timetables.",
    "compare": "Show what differs between results of one problem.",
}


class _Problems(click.Group):
    """Loads a problem only when it is asked for, so that the program starts quickly."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*_LOADED_LATE, *super().list_commands(ctx)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _LOADED_LATE:
            module = "railsat.cli.compare" if cmd_name == "compare" else f"railsat.{cmd_name}.cli"
            command: click.Command = import_module(module).commands
            return command
        return super().get_command(ctx, cmd_name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        own = [(name, command.get_short_help_str(60)) for name, command in self.commands.items()]
        with formatter.section("Commands"):
            formatter.write_dl([*_LOADED_LATE.items(), *own])


def _show_versions(ctx: click.Context, _option: click.Parameter, wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        click.echo(f"railsat {__version__}")
        click.echo(f"python-sat {version('python-sat')} (Glucose 4.2.1, CaDiCaL 1.9.5, RC2)")
        click.echo(f"HiGHS {version('highspy')}")
        ctx.exit()


@click.group(
    cls=_Problems, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_versions,
    help="Show the versions of railsat and its solvers.",
)
def commands() -> None:
    """Railway planning with proofs: the least that works, why there is no plan, what should give way.

    \b
    Example:
      railsat examples maps
      railsat timetable minimize window maps/cycle.txt --slow 1 --time-slot 60 --travel-duration 15
    """


@commands.command()
@click.argument("folder", type=click.Path(path_type=Path))
def examples(folder: Path) -> None:
    """Write the example inputs into FOLDER.

    \b
    Example:
      railsat examples maps
    """
    from railsat.examples import write_examples

    for path in write_examples(folder):
        show(str(path))


@commands.command("compile")
def compile_command() -> None:
    """Compile the inner loops now, once after installing.

    Otherwise the first searches that need them spend some of their time on it.

    \b
    Example:
      railsat compile
    """
    from encoding.compiling import compile_kernels
    from railsat.examples import examples_folder

    if failures := compile_kernels(examples_folder() / "yard"):
        raise InputError("\n".join(failures))
    show("The inner loops are compiled.")


def main() -> NoReturn:
    """Run a command, and end with one of the documented codes whatever happens."""
    terminated = False

    def terminate(_number: int, _frame: FrameType | None) -> None:
        nonlocal terminated
        terminated = True
        raise KeyboardInterrupt

    signal.signal(signal.SIGTERM, terminate)
    forgive_stderr()
    # Loading modules and writing clauses make many objects and few cycles.
    gc.set_threshold(50_000)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    code = _run(sys.argv[1:])
    # Nothing is left to tidy, so spare the interpreter a last look through every object.
    gc.freeze()
    sys.exit(exits.TERMINATED if terminated and code == exits.INTERRUPTED else code)


def _run(arguments: list[str]) -> int:
    # Not `commands.main`: click would end a closed pipe and Ctrl-C with 1, which here means "infeasible".
    try:
        with commands.make_context("railsat", arguments) as ctx:
            commands.invoke(ctx)
        return 0
    except click.exceptions.Exit as end:
        return end.exit_code
    except click.ClickException as error:
        error.show()
        return exits.BAD_INPUT
    except InputError as error:
        return _fail(f"Error: {error}", exits.BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("Interrupted.", exits.INTERRUPTED)
    except BrokenPipeError:
        silence_stdout()
        return exits.CLOSED_PIPE
    except TimeoutError as error:
        return _fail(str(error), exits.FOR_STATUS[Status.UNKNOWN])
    except MemoryError:
        return _fail("Out of memory, with neither a plan nor a proof.", exits.FOR_STATUS[Status.UNKNOWN])
    except Exception as error:
        import traceback

        cause = str(error) if isinstance(error, Fault) else traceback.format_exc()
        return _fail(f"A fault in railsat, not in your input. Please report it:\n{cause}", exits.FAULT)


def _fail(message: str, code: int) -> int:
    click.echo(harmless(message), err=True)
    return code
