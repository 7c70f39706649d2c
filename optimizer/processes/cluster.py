"""A queue of jobs on a Dask cluster. Importing this needs the `cluster` extra."""

import contextlib
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any

from distributed import Client, KilledWorker, wait

from optimizer.budget import Budget
from optimizer.processes.pool import Answer, Job, JobQueue

_CONNECT_SECONDS = 10.0
_POLL_SECONDS = 0.2


class Cluster:
    """A Dask scheduler. It gives the job of a worker that dies to another."""

    def __init__(self, address: str, budget: Budget) -> None:
        """Raises `OSError` or `ValueError` if no scheduler answers."""
        timeout = max(_POLL_SECONDS, min(_CONNECT_SECONDS, budget.remaining))
        self._client = Client(address, timeout=timeout, set_as_default=False)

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
            running[self._client.submit(do, job, pure=False)] = job
        return bool(running)

    def _finished(self, futures: list[Any]) -> list[Any]:
        with self._client.as_current(), contextlib.suppress(TimeoutError, CancelledError):
            wait(futures, timeout=_POLL_SECONDS, return_when="FIRST_COMPLETED")
        return [future for future in futures if future.done()]

    def _collect(self, future: Any, job: Job, queue: JobQueue[Job, Answer], budget: Budget) -> None:
        try:
            answer = future.result()
        except (KilledWorker, CancelledError):
            budget.note("The cluster lost a job, with the workers that tried it.")
        else:
            queue.record(job, answer)
