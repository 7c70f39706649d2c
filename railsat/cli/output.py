"""Hand a result to the user, losing as little as possible when a file or a pipe fails."""

import contextlib
import io
import os
import shutil
import signal
import sys
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import click

from railsat.cli import exits
from railway.errors import InputError
from reports.result import Result
from reports.terminal import MAX_LINES, MAX_WIDTH, MIN_WIDTH, harmless

_STDERR = 2
_PIECES_A_WRITE = 1_000


def deliver(result: Result, paths: Sequence[Path], *, as_json: bool, full: bool) -> int:
    """Write the files, print the result, and give the exit code. One failure does not stop the rest."""
    failures = []
    with _first_interrupt_deferred() as interrupts:
        for path in paths:
            try:
                if not result.write(path):
                    lacking = "figure" if path.suffix.lower() == ".svg" else "plan"
                    click.echo(harmless(f"{path}: not written, since there is no {lacking}."), err=True)
            except InputError as error:
                failures.append(str(error))
        show(result._json_pieces() if as_json else result._for_terminal(_terminal_width(), full))
    if failures:
        raise InputError("\n".join(failures))
    return exits.INTERRUPTED if result.interrupted or interrupts else exits.FOR_STATUS[result.status]


def _terminal_width() -> int:
    return max(MIN_WIDTH, min(MAX_WIDTH, shutil.get_terminal_size((MAX_WIDTH, MAX_LINES)).columns))


def show(text: str | Iterator[str]) -> None:
    """A line of text, which may come in pieces."""
    pieces = iter([text]) if isinstance(text, str) else text
    try:
        while some := list(islice(pieces, _PIECES_A_WRITE)):
            click.echo("".join(some), nl=False)
        click.echo()
    except BrokenPipeError:
        raise
    except OSError as error:
        silence_stdout()
        raise InputError(f"standard output: cannot be written: {error.strerror}.") from None


def silence_stdout() -> None:
    """Python flushes standard output at exit, and would complain a second time."""
    _discard(sys.stdout.fileno())


def _discard(descriptor: int) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def forgive_stderr() -> None:
    """A message that cannot be written must not change the exit code, which is the verdict."""
    if sys.stderr is None:
        # Its number would else go to the next file or socket, and a solver's complaints with it.
        _discard(_STDERR)
    sys.stderr = io.TextIOWrapper(
        _Forgiving(_STDERR, "w", closefd=False),
        getattr(sys.stderr, "encoding", None),
        errors="backslashreplace",
        write_through=True,
    )


class _Forgiving(io.FileIO):
    def write(self, content: Any, /) -> int:
        try:
            return super().write(content)
        except OSError:
            return len(content)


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
