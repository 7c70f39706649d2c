"""One incremental solver, asked for a schedule under different limits on the formation peak."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from encoding.yard.formula.clauses import ScheduleFormula
from encoding.yard.formula.jobs import Job
from encoding.yard.formula.lazy import LazyMinutes
from encoding.yard.formula.resources import Resource, loads, yards
from encoding.yard.formula.windows import Windows
from optimizer import Assignment, Formula, Literal, Oracle, Patience, Totalizer, spend
from optimizer.processes.context import forever
from optimizer.sat.oracle import GLUCOSE
from railway.yard.instance import Task, Train

_EFFORT_PER_JOB = 10

Starts: TypeAlias = Mapping[Job, int]
Hints: TypeAlias = dict[tuple[Train, Task], int]
"""A warm start: where jobs stood in the schedules of similar cases."""


class Scheduler:
    """Track limits are lazy constraints: a minute gets its clauses once a schedule overflows there.

    A refutation from some minutes holds for all, and a schedule is given out only if it overflows nowhere.
    """

    def __init__(
        self, windows: Windows, counted: Sequence[Resource] | None = None, formula: Formula | None = None
    ) -> None:
        """`counted` are the yards whose tracks are limits; by default all whose rule is in force."""
        self.formula = formula or Formula()
        self._oracle = Oracle(self.formula, GLUCOSE)
        self._model = ScheduleFormula(windows, self.formula)
        self._formation = windows.jobs.case.instance.roles.formation
        counted = yards(windows.jobs) if counted is None else counted
        self._capacities = {yard: _LazyCapacity(self._model, yard) for yard in counted}
        self.starts: Starts = {}
        self.peak = 0

    def start_from(self, hints: Hints) -> None:
        """Try these starts first. It changes no answer."""
        for job, start in self._model.start.items():
            if (minute := hints.get(job.key)) is not None:
                self._oracle.prefer(start.phases(minute))

    def solve(
        self,
        peak: int | None = None,
        patience: Patience = forever,
        on_schedule: Callable[[Starts, int], None] = lambda starts, peak: None,
        given: Sequence[Literal] = (),
    ) -> bool | None:
        """Whether a schedule keeps to the tracks, to `peak` and to the literals `given`; None if undecided.

        After a yes, `starts` and `peak` describe it. `on_schedule` gets those that fail only `peak`.
        """
        limits = {
            yard: yard.capacity if peak is None or yard.name != self._formation else min(peak, yard.capacity)
            for yard in self._capacities
        }
        while True:
            caps = [capacity.at_most(limits[yard]) for yard, capacity in self._capacities.items()]
            answer = self._oracle.solve([*caps, *given], patience)
            if not answer:
                return answer
            assignment = self._oracle.assignment()
            self.starts = self._model.starts(assignment)
            spend(_EFFORT_PER_JOB * len(self.starts))
            peaks = {
                yard: capacity.separate(self._in_use(yard).spans(self.starts, self.starts), limits[yard])
                for yard, capacity in self._capacities.items()
            }
            self.peak = next((peaks[yard] for yard in peaks if yard.name == self._formation), 0)
            if self._keeps_other_rules(assignment) and all(peaks[yard] <= yard.capacity for yard in peaks):
                if peak is None or self.peak <= peak:
                    return True
                on_schedule(self.starts, self.peak)

    @property
    def counted_minutes(self) -> dict[str, list[int]]:
        """For each yard, those at which its tracks have been counted so far."""
        return {yard.name: sorted(capacity.lazy.minutes) for yard, capacity in self._capacities.items()}

    def core(self) -> set[Literal]:
        """Assumptions that cannot hold together, after `solve` said no."""
        return self._oracle.core()

    def close(self) -> None:
        """Free the solver's memory now. The collector of cycles does not see it, and would come late."""
        self._oracle.close()

    def _in_use(self, yard: Resource) -> Resource:
        """For a subclass that switches trains off."""
        return yard

    def _keeps_other_rules(self, assignment: Assignment) -> bool:
        """For a subclass with lazy constraints of its own, which it adds here if `starts` break them."""
        return True


class _LazyCapacity:
    """An incremental totalizer for each constrained minute of one yard."""

    def __init__(self, model: ScheduleFormula, yard: Resource) -> None:
        self._model = model
        self._yard = yard
        self._moments = model.windows.moments(yard)
        self._totalizers: list[tuple[int, Totalizer]] = []
        self._caps: dict[int, tuple[Literal, int]] = {}
        self.lazy = LazyMinutes()

    def at_most(self, limit: int) -> Literal:
        """A literal that allows no more than `limit` trains at any constrained minute."""
        formula = self._model.formula
        cap, done = self._caps.get(limit) or (formula.variable(), 0)
        with formula.rule(self._yard.rule) as rule:
            for certain, totalizer in self._totalizers[done:]:
                rule.when(cap).add([totalizer.at_most(limit - certain)])
        self._caps[limit] = cap, len(self._totalizers)
        return cap

    def separate(self, spans: Sequence[tuple[int, int]], limit: int) -> int:
        """Constrain the minutes around this schedule's overflows, and return its peak."""
        load = loads(spans)
        self.lazy.extend(self._moments, load, limit)
        fresh = self.lazy.minutes[len(self._totalizers) :]
        for certain, undecided in self._model.holders(self._yard.usages, fresh):
            self._totalizers.append((certain, Totalizer(self._model.formula, undecided)))
        return max((count for _, count in load), default=0)
