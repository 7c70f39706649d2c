"""Many independent jobs, on local processes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar, cast

from optimizer import turns
from optimizer.budget import Budget, Progress
from optimizer.race import Task, race

Job = TypeVar("Job")
Answer = TypeVar("Answer")
_Heard = TypeVar("_Heard", contravariant=True)


class Agenda(Protocol[Job, _Heard]):
    """Jobs are taken one by one, so that an answer can make later ones needless."""

    def take(self) -> Job | None: ...

    def record(self, job: Job, answer: _Heard) -> None: ...

    def progress(self) -> Progress: ...


def work_locally(agenda: Agenda[Job, Answer], do: Callable[[Job], Answer], budget: Budget) -> None:
    """Until the agenda is empty or time is up. The job of a worker that dies goes unanswered."""

    def work() -> None:
        turns.send(None)
        while (job := turns.news()) is not None:
            turns.send((job, do(cast(Job, job))))

    dispatcher = _Dispatcher(agenda)
    race([Task(f"job {number + 1}", work) for number in range(budget.jobs)], dispatcher, budget)


@dataclass
class _Dispatcher(Generic[Job, Answer]):
    agenda: Agenda[Job, Answer]
    next_job: Job | None = None
    settled: bool = False

    def hear(self, task: Task, message: object) -> None:
        if isinstance(message, tuple):
            self.agenda.record(*message)
        self.next_job = self.agenda.take()

    def news(self) -> Job | None:
        return self.next_job

    def progress(self, awake: Sequence[Task]) -> Progress:
        return self.agenda.progress()
