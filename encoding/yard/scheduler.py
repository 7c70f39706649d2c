"""One solver, asked for a schedule under ever other limits on the formation yard."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from encoding.yard.jobs import Job
from encoding.yard.model import Model
from encoding.yard.resources import Resource, loads, yards
from encoding.yard.watch import Watch
from encoding.yard.windows import Windows
from optimizer import Formula, Literal, Oracle, Patience, Totalizer, spend
from optimizer.processes.context import forever
from optimizer.sat.oracle import GLUCOSE
from railway.yard.instance import Task, Train

Starts: TypeAlias = Mapping[Job, int]
Memory: TypeAlias = dict[tuple[Train, Task], int]
"""Where jobs stood in the schedules of similar cases."""


class Scheduler:
    """Tracks are counted only at the minutes where some schedule has overflowed, and most never do.

    A refutation from some minutes holds for all, and a schedule is given out only if it overflows nowhere.
    """

    def __init__(self, windows: Windows, counted: Sequence[Resource] | None = None) -> None:
        self._formula = Formula()
        self._oracle = Oracle(self._formula, GLUCOSE)
        self._model = Model(windows, self._formula)
        self._formation = windows.jobs.case.instance.roles.formation
        counted = yards(windows.jobs) if counted is None else counted
        self._counts = {yard: _Counts(self._model, yard) for yard in counted}
        self.starts: Starts = {}

    def start_from(self, memory: Memory) -> None:
        """Try these starts first. It changes no answer."""
        for job, ladder in self._model.ladders.items():
            if (minute := memory.get((job.train, job.openings.task))) is not None:
                self._oracle.prefer(ladder.taking(minute))

    def solve(
        self,
        peak: int | None = None,
        patience: Patience = forever,
        on_the_way: Callable[[Starts, int], None] = lambda starts, peak: None,
    ) -> bool | None:
        """Whether a schedule keeps to the tracks and to `peak`, which is then in `starts`; None if unsure.

        `on_the_way` hears of schedules that keep to the tracks but not to `peak`.
        """
        limits = {
            yard: yard.capacity if peak is None or yard.name != self._formation else min(peak, yard.capacity)
            for yard in self._counts
        }
        while True:
            caps = [counts.at_most(limits[yard]) for yard, counts in self._counts.items()]
            answer = self._oracle.solve(caps, patience)
            if not answer:
                return answer
            starts = self._model.starts(self._oracle.assignment())
            peaks = {yard: counts.watch(starts, limits[yard]) for yard, counts in self._counts.items()}
            if all(peaks[yard] <= limits[yard] for yard in peaks):
                self.starts = starts
                return True
            if all(peaks[yard] <= yard.capacity for yard in peaks):
                on_the_way(starts, next(peaks[yard] for yard in peaks if yard.name == self._formation))


class _Counts:
    """An incremental totalizer for each watched minute of one yard."""

    def __init__(self, model: Model, yard: Resource) -> None:
        self._model = model
        self._yard = yard
        self._moments = model.windows.moments(yard)
        self._tallies: list[tuple[int, Totalizer]] = []
        self._caps: dict[int, tuple[Literal, int]] = {}
        self._watch = Watch()

    def at_most(self, limit: int) -> Literal:
        """A literal that allows no more than `limit` trains at any watched minute."""
        formula = self._model.formula
        cap, done = self._caps.get(limit) or (formula.variable(), 0)
        with formula.rule(self._yard.rule) as rule:
            for certain, tally in self._tallies[done:]:
                rule.when(cap).add([tally.at_most(limit - certain)])
        self._caps[limit] = cap, len(self._tallies)
        return cap

    def watch(self, starts: Starts, limit: int) -> int:
        """Count from now on around the minutes where this schedule overflows. Its peak is returned."""
        spend(5 * len(self._yard.holds))
        load = loads(self._yard.spans(starts, starts))
        self._watch.widen(self._moments, load, limit)
        fresh = self._watch.minutes[len(self._tallies) :]
        for certain, unsure in self._model.holders(self._yard.holds, fresh):
            self._tallies.append((certain, Totalizer(self._model.formula, unsure)))
        return max((count for _, count in load), default=0)
