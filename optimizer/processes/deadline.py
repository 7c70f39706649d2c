"""One long computation in a worker, so that the deadline and Ctrl-C hold for it too."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from optimizer.budget import Budget, Progress
from optimizer.processes.race import Task, race

_Value = TypeVar("_Value")


def run_with_deadline(name: str, compute: Callable[[], _Value], budget: Budget) -> _Value | None:
    """What `compute` returns, or None if it did not end in time."""
    receiver = _Receiver()
    race([Task(name, lambda context: context.send((compute(),)))], receiver, budget)
    value: _Value | None = receiver.value
    return value


class _Receiver:
    value: Any = None
    settled = False

    def receive(self, task: Task, message: Any) -> None:
        (self.value,), self.settled = message, True

    def state(self) -> None:
        return None

    def progress(self, awake: Sequence[Task]) -> Progress:
        return Progress(None, None, tuple(task.name for task in awake))
