"""One long computation in a worker, so that the deadline and Ctrl-C hold for it too."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from optimizer.budget import Budget, Progress
from optimizer.processes.context import WorkerContext
from optimizer.processes.race import Task, race

_Value = TypeVar("_Value")


def run_with_deadline(name: str, compute: Callable[[], _Value], budget: Budget) -> _Value | None:
    """What `compute` returns, or None if it did not end in time."""
    return last_in_time(name, lambda: [compute()], budget)


def last_in_time(name: str, generate: Callable[[], Iterable[_Value]], budget: Budget) -> _Value | None:
    """The last of the values that came in time."""

    def run(context: WorkerContext) -> None:
        for value in generate():
            context.send((value,))

    receiver = _Receiver()
    race([Task(name, run)], receiver, budget)
    value: _Value | None = receiver.value
    return value


class _Receiver:
    value: Any = None
    settled = False

    def receive(self, task: Task, message: Any) -> None:
        (self.value,) = message

    def state(self) -> None:
        return None

    def progress(self, awake: Sequence[Task]) -> Progress:
        return Progress(None, None, tuple(task.name for task in awake))
