"""Many independent jobs, on local processes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from optimizer.budget import Budget, Progress
from optimizer.processes.context import WorkerContext
from optimizer.processes.race import Task, race

Job = TypeVar("Job")
Answer = TypeVar("Answer")
_Recorded = TypeVar("_Recorded", contravariant=True)


class JobQueue(Protocol[Job, _Recorded]):
    """Jobs are taken one by one, so that an answer can make later ones needless."""

    def take(self) -> Job | None: ...

    def record(self, job: Job, answer: _Recorded) -> None: ...

    def progress(self) -> Progress: ...


def work_locally(queue: JobQueue[Job, Answer], do: Callable[[Job], Answer], budget: Budget) -> None:
    """Until the queue is empty or time is up. The job of a worker that dies goes unanswered."""

    def work(context: WorkerContext) -> None:
        job = context.send(None)
        while job is not None:
            job = context.send((job, do(job)))

    dispatcher = _Dispatcher(queue)
    race([Task(f"job {number + 1}", work) for number in range(budget.jobs)], dispatcher, budget)


@dataclass
class _Dispatcher(Generic[Job, Answer]):
    queue: JobQueue[Job, Answer]
    settled: bool = False

    def receive(self, task: Task, message: object) -> Job | None:
        if isinstance(message, tuple):
            self.queue.record(*message)
        return self.queue.take()

    def state(self) -> None:
        return None

    def progress(self, awake: Sequence[Task]) -> Progress:
        return self.queue.progress()
