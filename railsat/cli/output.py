"""Hand a result to the user, losing as little as possible when a file or a pipe fails."""

import contextlib
import os
import shutil
import signal
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from railsat.cli import exits
from railway.errors import InputError
from reports.result import Result
from reports.terminal import MAX_LINES, MAX_WIDTH, MIN_WIDTH, harmless


def deliver(result: Result, paths: Sequence[Path], *, as_json: bool, full: bool) -> int:
    """Write the files, print the result, and give the exit code. One failure does not stop the rest."""
    failures = []
    with _first_interrupt_deferred() as interrupts:
        for path in paths:
            try:
                if not result.write(path):
                    click.echo(harmless(f"{path}: not written, since there is no plan."), err=True)
            except InputError as error:
                failures.append(str(error))
        show(result.json() if as_json else result._for_terminal(_terminal_width(), full))
    if failures:
        raise InputError("\n".join(failures))
    return exits.INTERRUPTED if result.interrupted or interrupts else exits.FOR_STATUS[result.status]


def _terminal_width() -> int:
    return max(MIN_WIDTH, min(MAX_WIDTH, shutil.get_terminal_size((MAX_WIDTH, MAX_LINES)).columns))


def show(text: str) -> None:
    try:
        click.echo(text)
    except BrokenPipeError:
        raise
    except OSError as error:
        silence_stdout()
        raise InputError(f"standard output: cannot be written: {error.strerror}.") from None


def silence_stdout() -> None:
    """Python flushes standard output at exit, and would complain a second time."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextlib.contextmanager
def _first_interrupt_deferred() -> Iterator[list[int]]:
    """A result in hand is worth a moment more. A second Ctrl-C stops at once."""
    heard: list[int] = []

    def defer(number: int, _frame: object) -> None:
        if heard:
            raise KeyboardInterrupt
        heard.append(number)

    before = {number: signal.signal(number, defer) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield heard
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    if signal.SIGTERM in heard:
        signal.raise_signal(signal.SIGTERM)
