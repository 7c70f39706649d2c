"""One long computation, in a worker, so that the deadline and Ctrl-C hold for it too."""

from collections.abc import Callable
from typing import TypeVar

from optimizer.attempts import Restriction
from optimizer.budget import Budget
from optimizer.search import decide

_Value = TypeVar("_Value")


def errand(name: str, compute: Callable[[], _Value], budget: Budget) -> _Value | None:
    """What `compute` returns, or None if it did not end in time."""
    attempt: Restriction[_Value] = Restriction(name, lambda board: board.found(compute()))
    return decide(lambda value: None, [attempt], budget).plan
