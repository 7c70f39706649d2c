"""A queue of jobs on a Dask cluster. Importing this needs the `cluster` extra."""

import contextlib
import pickle
from collections.abc import Callable
from concurrent.futures import CancelledError
from importlib import import_module
from typing import Any

from distributed import Client, KilledWorker, get_worker, wait

from optimizer.budget import Budget
from optimizer.processes.pool import Answer, Job, JobQueue

_CONNECT_SECONDS = 10.0
_POLL_SECONDS = 0.2


class WrongRelease(Exception):
    """A worker has other code than this process, so its answers cannot be believed."""


class Cluster:
    """A Dask scheduler. It gives the job of a worker that dies to another.

    Jobs travel as bytes, so the scheduler needs none of our code. A worker unpacks one only if the function
    `release` of the module `probe` returns there what it does here. That covers workers that join later.
    """

    def __init__(self, address: str, budget: Budget, probe: str) -> None:
        """Raises `OSError` or `ValueError` if no scheduler answers."""
        self._timeout = max(_POLL_SECONDS, min(_CONNECT_SECONDS, budget.remaining))
        self._release: str = import_module(probe).release()
        self._guarded = _guarded(probe, self._release)
        self._client = Client(address, timeout=self._timeout, set_as_default=False)

    def require_same_release(self) -> None:
        """Ask the workers that are there now. One that does not reply is asked again with its first job."""
        with contextlib.suppress(TimeoutError):
            replies = self._client.sync(
                self._client.run, self._guarded, on_error="ignore", callback_timeout=self._timeout
            )
            for reply in replies.values():
                self._require_release(*reply[:2])

    def _require_release(self, worker: str, release: str) -> None:
        if release != self._release:
            raise WrongRelease(f"the worker {worker} has {release}, and this machine has {self._release}")

    def work(self, queue: JobQueue[Job, Answer], do: Callable[[Job], Answer], budget: Budget) -> None:
        running: dict[Any, Job] = {}
        try:
            while budget.remaining and self._fill(running, queue, do, budget):
                for future in self._finished(list(running)):
                    self._collect(future, running.pop(future), queue, budget)
                if budget.progress:
                    budget.progress(queue.progress())
        except KeyboardInterrupt:
            budget.interrupt()

    def close(self) -> None:
        """The scheduler drops the jobs that have not begun."""
        self._client.close()

    def _fill(
        self,
        running: dict[Any, Job],
        queue: JobQueue[Job, Answer],
        do: Callable[[Job], Answer],
        budget: Budget,
    ) -> bool:
        if self._client.status != "running":
            raise ConnectionError("the scheduler is gone")
        threads = sum(self._client.nthreads().values())
        if not threads:
            budget.note("For a while the scheduler had no worker.")
        while len(running) < max(1, threads) and (job := queue.take()) is not None:
            running[self._client.submit(self._guarded, pickle.dumps((do, job)), pure=False)] = job
        return bool(running)

    def _finished(self, futures: list[Any]) -> list[Any]:
        with self._client.as_current(), contextlib.suppress(TimeoutError, CancelledError):
            wait(futures, timeout=_POLL_SECONDS, return_when="FIRST_COMPLETED")
        return [future for future in futures if future.done()]

    def _collect(self, future: Any, job: Job, queue: JobQueue[Job, Answer], budget: Budget) -> None:
        try:
            worker, release, answer = future.result()
        except (KilledWorker, CancelledError):
            budget.note("The cluster lost a job, with the workers that tried it.")
        else:
            self._require_release(worker, release)
            queue.record(job, pickle.loads(answer))


def _guarded(probe: str, wanted: str) -> Callable[..., tuple[str, str, bytes]]:
    """What runs on a worker. A local function is pickled by value, so it needs none of our code there."""

    def run(job: bytes = b"", dask_worker: Any = None) -> tuple[str, str, bytes]:
        try:
            release = import_module(probe).release()
        except Exception as error:
            release = f"an earlier release or none ({error})"
        address = (dask_worker or get_worker()).address
        if release != wanted or not job:
            return address, release, b""
        do, argument = pickle.loads(job)
        return address, release, pickle.dumps(do(argument))

    return run
