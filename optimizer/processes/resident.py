"""A worker that outlives its race, so that what it has built serves the next."""

import os
import pickle
import time
import weakref
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

from optimizer.processes.context import WorkerContext
from optimizer.processes.link import readable
from optimizer.processes.worker import Finished, Worker

Kept: TypeAlias = dict[Any, Any]
Job: TypeAlias = Callable[[Kept, WorkerContext], None]

_SECONDS_TO_WIND_DOWN = 0.1


class Resident:
    """Each job gets the same `Kept`. Between races the process waits for a reply, and takes no time.

    A job that a race has left behind is never cut short, which could leave a formula half written. It is told
    the state `over` until it ends. If that takes long, a new process starts with nothing kept.
    """

    def __init__(self, over: object) -> None:
        self._over = over
        self._worker: Worker | None = None
        self._last_message: object = None
        self._is_waiting = False
        self._kill: Callable[[], object] = lambda: None

    @property
    def link(self) -> "Resident":
        """It stands between the race and the worker, to know whose turn it is."""
        return self

    def start(self, job: Job, state: object) -> None:
        if not self._winds_down():
            self.close()
            worker = self._worker = Worker()
            self._kill = weakref.finalize(self, _kill_own, worker, os.getpid())
            worker.start(partial(_serve, job), state)
        else:
            import cloudpickle

            self.send((state, cloudpickle.dumps(job)))

    def fileno(self) -> int:
        assert self._worker
        return self._worker.link.fileno()

    def send(self, message: object) -> None:
        assert self._worker
        self._is_waiting = False
        self._worker.link.send(message)

    def receive(self) -> Any:
        assert self._worker
        self._last_message = None
        self._last_message, self._is_waiting = self._worker.link.receive(), True
        return self._last_message

    def kill(self) -> None:
        """The race is done with it, and it lives on."""

    def close(self) -> None:
        self._kill()
        self._worker, self._last_message, self._is_waiting = None, None, False

    def _winds_down(self) -> bool:
        deadline = time.monotonic() + _SECONDS_TO_WIND_DOWN
        try:
            while self._worker and not (self._is_waiting and isinstance(self._last_message, Finished)):
                if self._is_waiting:
                    self.send((self._over, None))
                if not readable([self._worker.link], max(0, deadline - time.monotonic())):
                    return False
                self.receive()
            # A worker that waits says nothing, unless it has died.
            return (
                self._worker is not None
                and self._last_message == Finished()
                and not readable([self._worker.link], 0)
            )
        except OSError:
            return False


def _serve(job: Job, context: WorkerContext) -> None:
    kept: Kept = {}
    while True:
        job(kept, context)
        job = pickle.loads(context.send(Finished()))


def _kill_own(worker: Worker, owner: int) -> None:
    """A forked copy of the owner must leave it alone."""
    if os.getpid() == owner:
        worker.kill()
