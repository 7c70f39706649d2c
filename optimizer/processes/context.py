"""A worker's side of cooperative scheduling.

More tasks run than there are jobs, so each must pause now and then. It pauses by *effort*: deterministic
time, about a microsecond a unit, which unlike a clock is the same in every run. The back ends count their
own work. A long loop of plain Python calls `spend`.
"""

import ctypes
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeAlias

from optimizer.processes.link import Link

SECOND = 1_000_000
_TIME_SLICE = SECOND // 40
_BETWEEN_TRIMS = SECOND // 4

Patience: TypeAlias = Callable[[], bool]
"""A stopping criterion, asked between slices of work. False means give up."""


class OutOfPatience(Exception):
    """Ends a deep search, or a reading, whose patience or time has run out."""


def forever() -> bool:
    return True


@dataclass(frozen=True)
class Pause:
    """The task has used up its time slice."""

    effort: int


@dataclass(frozen=True)
class Note:
    """Something that the user should know, which does not end the search."""

    text: str


class WorkerContext:
    """What a task has in its process: the link to the coordinator, its latest `state`, and the effort spent.

    Without a link it only counts, so that code for a worker also runs in the calling process.
    """

    def __init__(self, link: Link | None = None, state: object = None) -> None:
        self.state = state
        self.spent = 0
        self._link = link
        self._paused_at = 0

    def send(self, message: object) -> Any:
        """Tell the coordinator and wait for its reply, which also brings `state` up to date."""
        assert self._link is not None, "only a task in a race has a coordinator"
        self._link.send(message)
        self.state, reply = self._link.receive()
        return reply

    def note(self, text: str) -> None:
        """Add a remark to the notes of the search, if there is one."""
        if self._link is not None:
            self.send(Note(text))

    def spend(self, effort: int) -> None:
        self.spent += effort
        if self._link is not None and self.spent - self._paused_at >= _TIME_SLICE:
            pause = Pause(self.spent - self._paused_at)
            if self.spent // _BETWEEN_TRIMS > self._paused_at // _BETWEEN_TRIMS:
                _return_freed_memory()
            self._paused_at = self.spent
            self.send(pause)

    def yield_turn(self) -> None:
        """Let the other tasks run, during work that must not count as effort because it does not repeat."""
        if self._link is not None:
            self.send(Pause(0))

    def run(self, work: Callable[["WorkerContext"], None]) -> None:
        """Call `work` with this context, and charge to it whatever is spent meanwhile."""
        token = _current.set(self)
        try:
            work(self)
        finally:
            _current.reset(token)


def _return_freed_memory() -> None:
    """glibc would keep the pages of each solver that is closed, which other workers could use."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(ctypes.c_size_t(0))


# Tasks are handed their context. Only the counting of effort finds it here, as `decimal` finds its own.
_current: ContextVar[WorkerContext] = ContextVar("worker context")


def current_context() -> WorkerContext:
    if (context := _current.get(None)) is None:
        _current.set(context := WorkerContext())
    return context


def spend(effort: int) -> None:
    """Count work done, and let the other tasks run if this one's time slice is over."""
    current_context().spend(effort)


def spent() -> int:
    """All the effort counted so far."""
    return current_context().spent


def for_effort(effort: int, patience: Patience = forever) -> Patience:
    """Patience that lasts for so much more effort, and no longer than the one given."""
    context = current_context()
    limit = context.spent + effort
    return lambda: context.spent < limit and patience()
