"""Workers that share heavy libraries: one process loads them, and forks the workers (a fork server).

Were the calling process to load them, it could not answer the other workers meanwhile.
"""

import contextlib
import os
import signal
import sys
from collections.abc import Callable, Sequence

from optimizer.processes import reaper
from optimizer.processes.context import WorkerContext
from optimizer.processes.worker import Work, Worker


class ForkServer:
    """Each of the `workers` sleeps until it is sent its first state, and lives no longer than the server."""

    def __init__(self, preload: Callable[[], None], runs: Sequence[Work]) -> None:
        self._preload, self._runs = preload, runs
        self._process = Worker()
        self.workers = [Worker() for _ in runs]

    def start(self) -> None:
        self._process.start(self._serve, None)
        for worker in self.workers:
            worker.far_end.close()

    def stop(self) -> None:
        self._process.kill(signal.SIGTERM)

    def _serve(self, context: WorkerContext) -> None:
        # A worker that needs what failed to load will meet the same error, and can report it.
        with contextlib.suppress(Exception):
            self._preload()
        # From here on, the signal must leave time to reap the workers.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})
        children = [
            worker.start_asleep(run, [other.far_end for other in self.workers if other is not worker])
            for worker, run in zip(self.workers, self._runs, strict=True)
        ]
        # A bare interpreter can wait as well, and holds none of what was loaded.
        with contextlib.suppress(OSError, ValueError):
            os.execv(sys.executable, [sys.executable, "-I", "-S", reaper.__file__, *map(str, children)])
        reaper.reap_when_terminated(children)
