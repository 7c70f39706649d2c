"""The progress line on a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from optimizer.budget import Progress
from reports.terminal import harmless

if TYPE_CHECKING:
    from rich.live import Live

_QUIET_SECONDS = 0.5
_REFRESH_SECONDS = 0.1


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None] | None]:
    """Something to tell progress to, or None if standard error is no terminal."""
    with ExitStack() as cleanup:
        yield _Line(cleanup) if sys.stderr.isatty() else None


class _Line:
    def __init__(self, cleanup: ExitStack) -> None:
        self._cleanup = cleanup
        self._started = time.monotonic()
        self._next = self._started + _QUIET_SECONDS
        self._live: Live | None = None

    def __call__(self, progress: Progress) -> None:
        now = time.monotonic()
        if now < self._next:
            return
        self._next = now + _REFRESH_SECONDS
        parts = [
            f"{now - self._started:.0f} s",
            progress.best and f"best {progress.best}",
            progress.bound and f"bound {progress.bound}",
            ", ".join(progress.working),
        ]
        self._draw(harmless(" | ".join(part for part in parts if part)))

    def _draw(self, line: str) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        if self._live is None:
            # No refresh thread: workers fork only from a process with one thread.
            live = Live(
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live = self._cleanup.enter_context(live)
        self._live.update(Text(line, no_wrap=True, overflow="ellipsis"), refresh=True)
