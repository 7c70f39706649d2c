"""What is left for a fork server to do once its workers run. It is also a script, and imports no more."""

import contextlib
import os
import signal
import sys
from collections.abc import Iterable


def kill_and_reap(pid: int, how: signal.Signals = signal.SIGKILL) -> None:
    # A host program that ignores SIGCHLD has reaped it already.
    with contextlib.suppress(ProcessLookupError, ChildProcessError):
        os.kill(pid, how)
        os.waitpid(pid, 0)


def reap_when_terminated(children: Iterable[int]) -> None:
    """SIGTERM must be blocked."""
    signal.sigwait({signal.SIGTERM})
    for pid in children:
        kill_and_reap(pid)


if __name__ == "__main__":
    reap_when_terminated(map(int, sys.argv[1:]))
