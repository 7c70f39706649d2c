"""A least-recently-used cache of solvers, within a cap on memory."""

from collections.abc import Callable, Hashable
from typing import Generic, Protocol, TypeVar

from optimizer import Oracle


class _Solving(Protocol):
    @property
    def oracle(self) -> Oracle: ...


_Entry = TypeVar("_Entry", bound=_Solving)


class SolverCache(Generic[_Entry]):
    """Beside the one in use, its solvers have at most so many variables."""

    def __init__(self, most_variables: int) -> None:
        self._most_variables = most_variables
        self._kept: dict[Hashable, _Entry] = {}

    def take(self, key: Hashable, build: Callable[[], _Entry]) -> _Entry:
        """With all that its solver has learnt."""
        entry = self._kept.pop(key, None)
        while sum(kept.oracle.formula.top for kept in self._kept.values()) > self._most_variables:
            self.discard(next(iter(self._kept)))
        self._kept[key] = entry = entry or build()
        return entry

    def discard(self, key: Hashable) -> None:
        self._kept.pop(key).oracle.close()
