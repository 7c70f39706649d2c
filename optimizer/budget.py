"""How long a question may take, on how many processes, and where its progress is reported."""

import math
import os
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from optimizer.method import Choice, Method

_ENDLESS = 10**9
_SHARE_TO_TIDY, _LEAST_TO_TIDY, _MOST_TO_TIDY = 0.06, 0.01, 1.0


@dataclass(frozen=True)
class Progress:
    """The state of a running search, in words."""

    best: str | None
    bound: str | None
    working: tuple[str, ...]


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Limits:
    """What a question may use. With `jobs=1` and one `seed`, a run that ends in time repeats exactly.

    If `methods` names any, only those run. None of those `without` does.
    """

    time_limit: float = 60.0
    jobs: int | None = None
    seed: int = 0
    progress: Callable[[Progress], None] | None = None
    methods: Sequence[str] = ()
    without: Sequence[str] = ()

    def __post_init__(self) -> None:
        if math.isnan(self.time_limit) or self.time_limit <= 0:
            raise ValueError(f"the time limit must be above 0 seconds, not {self.time_limit}")
        if self.jobs is not None and self.jobs < 1:
            raise ValueError(f"at least one job is needed, not {self.jobs}")

    def start(self, table: Sequence[Method] = ()) -> "Budget":
        """Start the clock, for a problem with these methods."""
        now, choice = time.monotonic(), Choice.among(table, self.methods, self.without)
        jobs = self.jobs or available_cores()
        return Budget(now, now + self.time_limit, jobs, self.seed, self.progress, choice)


@dataclass
class _Incidents:
    interrupted: bool = False
    counted_seconds: float = 0.0
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Budget:
    """A running clock, shared by every search that one question needs."""

    started: float
    deadline: float
    jobs: int
    seed: int
    progress: Callable[[Progress], None] | None
    choice: Choice = field(default_factory=Choice)
    _incidents: _Incidents = field(default_factory=_Incidents)

    @property
    def limit(self) -> int:
        """The seconds from the start to the deadline, rounded so that they are the same in every run."""
        return round(min(self.deadline - self.started, _ENDLESS))

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.deadline - time.monotonic())

    @property
    def seconds_to_tidy(self) -> float:
        """For a last pass over a plan, which with its check stays within a tenth of a command's time.

        With one job it goes by the counted effort, so that it is the same in every run.
        """
        worked = self._incidents.counted_seconds if self.jobs == 1 else self.elapsed
        return 0.0 if self.interrupted else min(_MOST_TO_TIDY, _LEAST_TO_TIDY + _SHARE_TO_TIDY * worked)

    def count(self, seconds: float) -> None:
        self._incidents.counted_seconds += seconds

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C ended a search. Later searches on this budget return at once."""
        return self._incidents.interrupted

    @property
    def notes(self) -> tuple[str, ...]:
        """What went wrong without ending the search, such as a worker that was killed."""
        return tuple(self._incidents.notes)

    def interrupt(self) -> None:
        self._incidents.interrupted = True

    def note(self, text: str) -> None:
        if text not in self._incidents.notes:
            self._incidents.notes.append(text)

    def within(self, seconds: float) -> "Budget":
        """A part of this budget, which ends after `seconds` at the latest."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))
