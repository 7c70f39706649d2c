"""A parallel portfolio: each task in its own process, with at most `jobs` of them awake.

Scheduling is by weighted fair share: the task that has had least of its share of the time runs next.
Which task suits a case shows only in the race, so time that led to progress can be refunded.
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from optimizer.budget import Budget, Progress
from optimizer.outcome import Fault, ModelError
from optimizer.processes.context import SECOND, Note, Pause, WorkerContext
from optimizer.processes.fork_server import ForkServer
from optimizer.processes.link import readable
from optimizer.processes.resident import Job, Resident
from optimizer.processes.worker import Finished, Worker, can_fork

_HEARTBEAT = 0.1
_KILLED = "was killed, perhaps for lack of memory"


@dataclass(frozen=True)
class Task:
    """`share` is its part of the time, against the others'. It starts when they have each had `delay` s.

    Tasks with one `preload` share what it loads. It is called only where workers can be forked. One that
    `outlasts` the race, if it has begun, goes on once that is settled, and must end by itself. One with a
    `resident` runs that job there, in place of `run` in a worker of its own.
    """

    name: str
    run: Callable[[WorkerContext], None]
    share: float = 1.0
    delay: float = 0.0
    preload: Callable[[], None] | None = None
    outlasts: bool = False
    resident: tuple[Resident, Job] | None = None


class Coordinator(Protocol):
    """Receives the tasks' messages in the calling process, and says when the race is over."""

    @property
    def settled(self) -> bool: ...

    def receive(self, task: Task, message: object) -> object:
        """The reply to the task."""

    def state(self) -> object:
        """What every task is told whenever it wakes."""

    def progress(self, awake: Sequence[Task]) -> Progress: ...


@dataclass(eq=False)
class _Runner:
    task: Task
    charged: float
    since_progress: float = 0.0
    worker: Worker | Resident | None = None
    awake_since: float | None = None
    is_loading: bool = False


def race(tasks: Sequence[Task], coordinator: Coordinator, budget: Budget, refund: float = 0.0) -> None:
    """Return, with no process left, when the race is settled, its tasks end, time is up or Ctrl-C comes.

    A task that changes the coordinator's state gets back the `refund`, a part of the time that this took it.
    """
    scheduler = _Scheduler(tasks, coordinator, budget, refund)
    try:
        try:
            scheduler.run()
        finally:
            scheduler.stop()
    except KeyboardInterrupt:
        budget.interrupt()
        scheduler.stop()


class _Scheduler:
    def __init__(
        self, tasks: Sequence[Task], coordinator: Coordinator, budget: Budget, refund: float
    ) -> None:
        self._runners = [_Runner(task, task.delay) for task in tasks]
        self._coordinator = coordinator
        self._budget = budget
        self._refund = refund
        self._servers: list[ForkServer] = []

    def run(self) -> None:
        while any(map(self._is_wanted, self._runners)) and self._budget.remaining:
            for runner in [runner for runner in self._runners if not self._is_wanted(runner)]:
                self._retire(runner)
            self._wake()
            awake = {r.worker.link: r for r in self._runners if r.worker and r.awake_since is not None}
            ready = readable(awake, min(_HEARTBEAT, self._budget.remaining))
            for link, runner in awake.items():
                if link.fileno() in ready and self._is_wanted(runner):
                    self._listen(runner)
            if self._budget.progress:
                self._budget.progress(self._coordinator.progress([r.task for r in awake.values()]))

    def _is_wanted(self, runner: _Runner) -> bool:
        return not self._coordinator.settled or (runner.task.outlasts and runner.worker is not None)

    def stop(self) -> None:
        for runner in self._runners:
            if runner.worker:
                runner.worker.kill()
        for server in self._servers:
            server.stop()

    def _wake(self) -> None:
        while sum(runner.awake_since is not None for runner in self._runners) < self._budget.jobs:
            loading = [runner.task.preload for runner in self._runners if runner.is_loading]
            asleep = [r for r in self._runners if r.awake_since is None and r.task.preload not in loading]
            if not asleep:
                return
            runner = min(asleep, key=lambda runner: runner.charged)
            runner.awake_since = time.monotonic()
            try:
                self._resume(runner)
            except OSError as error:
                self._lose(runner, f"could not be started ({error.strerror})")

    def _resume(self, runner: _Runner) -> None:
        if not runner.worker and runner.task.preload and can_fork():
            self._start_server(runner, runner.task.preload)
        if runner.worker:
            self._reply(runner, None)
        elif runner.task.resident:
            runner.worker, job = runner.task.resident
            runner.worker.start(job, self._coordinator.state())
        else:
            runner.worker = Worker()
            runner.worker.start(runner.task.run, self._coordinator.state())

    def _start_server(self, first: _Runner, preload: Callable[[], None]) -> None:
        """The loading takes the first task's turn. The others sleep through it, and leave their jobs free."""
        sharers = [each for each in self._runners if each.task.preload is preload and not each.worker]
        self._servers.append(server := ForkServer(preload, [each.task.run for each in sharers]))
        server.start()
        for each, worker in zip(sharers, server.workers, strict=True):
            each.worker, each.is_loading = worker, each is first

    def _listen(self, runner: _Runner) -> None:
        assert runner.worker and runner.awake_since is not None
        runner.is_loading = False
        try:
            message = runner.worker.link.receive()
        except OSError:
            self._lose(runner, _KILLED)
            return
        match message:
            case Pause(effort):
                # A clock is fairer, but only counted effort repeats exactly.
                used = effort / SECOND if self._budget.jobs == 1 else time.monotonic() - runner.awake_since
                self._budget.count(effort / SECOND)
                runner.charged += used / runner.task.share
                runner.since_progress += used / runner.task.share
                runner.awake_since = None
            case Note(text):
                self._budget.note(text)
                self._reply(runner, None)
            case Finished(mistake=str(text)):
                raise ModelError(text)
            case Finished(crash=str(trace)):
                raise Fault(f"the attempt '{runner.task.name}' crashed:\n{trace}")
            case Finished(out_of_memory=True):
                self._lose(runner, "ran out of memory")
            case Finished(not_loaded=str(cause)):
                self._lose(runner, f"could not be started ({cause})")
            case Finished():
                self._retire(runner)
            case _:
                reply = self._receive(runner, message)
                if self._is_wanted(runner):
                    self._reply(runner, reply)

    def _receive(self, runner: _Runner, message: object) -> object:
        before = self._coordinator.state()
        reply = self._coordinator.receive(runner.task, message)
        if self._refund and self._coordinator.state() != before:
            runner.charged -= self._refund * runner.since_progress
            runner.since_progress = 0.0
        return reply

    def _reply(self, runner: _Runner, reply: object) -> None:
        assert runner.worker
        try:
            runner.worker.link.send((self._coordinator.state(), reply))
        except OSError:
            self._lose(runner, _KILLED)

    def _lose(self, runner: _Runner, how: str) -> None:
        self._budget.note(f"The worker for '{runner.task.name}' {how}; the search went on without it.")
        self._retire(runner)

    def _retire(self, runner: _Runner) -> None:
        if runner.worker:
            runner.worker.kill()
        self._runners.remove(runner)
