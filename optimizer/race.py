"""Run tasks side by side, each in its own process, with at most `jobs` of them awake."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from optimizer.budget import Budget, Progress
from optimizer.link import speaking
from optimizer.outcome import Fault
from optimizer.turns import SECOND, Pause
from optimizer.worker import Finished, Worker

_HEARTBEAT = 0.1


@dataclass(frozen=True)
class Task:
    """`share` is its part of the time, against the others'. It starts when they have each had `delay` s."""

    name: str
    run: Callable[[], None]
    share: float = 1.0
    delay: float = 0.0


class Referee(Protocol):
    """Hears the tasks' messages, keeps the score, and ends the race."""

    @property
    def settled(self) -> bool: ...

    def hear(self, task: Task, message: object) -> None: ...

    def news(self) -> object: ...

    def progress(self, awake: Sequence[Task]) -> Progress: ...


@dataclass(eq=False)
class _Runner:
    task: Task
    charged: float
    worker: Worker | None = None
    awake_since: float | None = None


def race(tasks: Sequence[Task], referee: Referee, budget: Budget) -> None:
    """Return, with no process left, when the race is settled, its tasks end, time is up or Ctrl-C comes."""
    contest = _Race(tasks, referee, budget)
    try:
        try:
            contest.run()
        finally:
            contest.stop()
    except KeyboardInterrupt:
        budget.interrupt()
        contest.stop()


class _Race:
    def __init__(self, tasks: Sequence[Task], referee: Referee, budget: Budget) -> None:
        self._runners = [_Runner(task, task.delay) for task in tasks]
        self._referee = referee
        self._budget = budget

    def run(self) -> None:
        while self._runners and not self._referee.settled and self._budget.remaining:
            self._fill_seats()
            awake = {r.worker.link: r for r in self._runners if r.worker and r.awake_since is not None}
            ready = speaking(awake, min(_HEARTBEAT, self._budget.remaining))
            for link, runner in awake.items():
                if link.fileno() in ready and not self._referee.settled:
                    self._listen(runner)
            if self._budget.progress:
                self._budget.progress(self._referee.progress([r.task for r in awake.values()]))

    def stop(self) -> None:
        for runner in self._runners:
            if runner.worker:
                runner.worker.kill()

    def _fill_seats(self) -> None:
        asleep = [runner for runner in self._runners if runner.awake_since is None]
        free = self._budget.jobs - (len(self._runners) - len(asleep))
        for runner in sorted(asleep, key=lambda runner: runner.charged)[:free]:
            runner.awake_since = time.monotonic()
            if runner.worker:
                self._answer(runner.worker, runner)
                continue
            try:
                runner.worker = Worker()
                runner.worker.start(runner.task.run, self._referee.news())
            except OSError as error:
                self._lose(runner, f"could not be started ({error.strerror})")

    def _listen(self, runner: _Runner) -> None:
        assert runner.worker and runner.awake_since is not None
        try:
            message = runner.worker.link.receive()
        except OSError:
            self._lose(runner, "was killed, perhaps for lack of memory")
            return
        match message:
            case Pause(effort):
                # A clock is fairer, but only counted effort repeats exactly.
                used = effort / SECOND if self._budget.jobs == 1 else time.monotonic() - runner.awake_since
                runner.charged += used / runner.task.share
                runner.awake_since = None
            case Finished(crash=str(trace)):
                raise Fault(f"the attempt '{runner.task.name}' crashed:\n{trace}")
            case Finished(out_of_memory=True):
                self._lose(runner, "ran out of memory")
            case Finished():
                self._retire(runner)
            case _:
                self._referee.hear(runner.task, message)
                if not self._referee.settled:
                    self._answer(runner.worker, runner)

    def _answer(self, worker: Worker, runner: _Runner) -> None:
        try:
            worker.link.send(self._referee.news())
        except OSError:
            self._lose(runner, "was killed, perhaps for lack of memory")

    def _lose(self, runner: _Runner, how: str) -> None:
        self._budget.note(f"The worker for '{runner.task.name}' {how}; the search went on without it.")
        self._retire(runner)

    def _retire(self, runner: _Runner) -> None:
        if runner.worker:
            runner.worker.kill()
        self._runners.remove(runner)
