"""Whether a case has any schedule, by the cheapest means that settles it."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from random import Random
from typing import Literal

from encoding.yard.bounds.counting import is_overloaded
from encoding.yard.formula import rules
from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.plans import plan_of
from encoding.yard.formula.resources import Resource
from encoding.yard.formula.scheduler import Hints, Scheduler, Starts
from encoding.yard.formula.shifts import Choices, choices_of, keeps_to_agents, staffed_greedily
from encoding.yard.formula.staff import StaffScheduler
from encoding.yard.formula.windows import Windows, padded_windows, windows_of
from encoding.yard.heuristics.local_repair import repair_windows
from optimizer import SECOND, OutOfPatience, Patience, for_effort
from optimizer.processes.context import forever
from railway.yard.clock import DAY
from railway.yard.plan import Plan

SMALL = 10_000
"""Up to so many possible starts, clauses are tried before anything else."""

_FIRST_EFFORT = SECOND // 4


@dataclass
class Decider:
    """Decides one case after another. Each is warm-started from the last schedule found."""

    patience: Patience = forever
    hints: Hints = field(default_factory=dict)

    def has_schedule(self, case: Case) -> bool:
        """Under the rules in force."""
        if case.agents:
            return self.plan(case) is not None
        return case.is_ever_open and self._starts(Jobs(case)) is not None

    def plan(self, case: Case) -> Plan | None:
        """None if there is none. It is a true plan only if all rules are in force."""
        plan = self.unstaffed_plan(case)
        if plan is None or not case.staffed:
            return plan
        # The manual tasks of `plan` stand where they should only if each train keeps its own rules.
        own = (rule(train) for train in case.instance.trains for rule in (rules.timing, rules.task_order))
        greedy = staffed_greedily(case, plan) if all(map(case.holds, own)) else None
        return greedy if greedy and keeps_to_agents(case, greedy) else self._staffed_plan(case, greedy)

    def unstaffed_plan(self, case: Case) -> Plan | None:
        """It keeps to the hours of the rosters, but does not count their agents."""
        if not case.is_ever_open:
            return None
        jobs = Jobs(case)
        starts = self._starts(jobs)
        return None if starts is None else plan_of(jobs, starts)

    def _starts(self, jobs: Jobs) -> Starts | None:
        far = windows_of(jobs)
        if is_overloaded(far):
            return None
        local = repair_windows(far, self.hints) if far.size > SMALL else None
        return (local and self._schedule(local)) or self.search(far)

    def search(self, far: Windows, counted: Sequence[Resource] | None = None) -> Starts | None:
        """Most schedules stay near the trains' own times, where the formula is far smaller."""
        near = self._schedule(windows_of(far.jobs, near=True), counted) if far.open_ended else None
        return near or self._schedule(far, counted)

    def _schedule(self, windows: Windows, counted: Sequence[Resource] | None = None) -> Starts | None:
        with closing(Scheduler(windows, counted=counted)) as scheduler:
            scheduler.start_from(self.hints)
            answer = scheduler.solve(patience=self.patience)
        if answer is None:
            raise OutOfPatience
        if not answer:
            return None
        self.hints.update((job.key, minute) for job, minute in scheduler.starts.items())
        return scheduler.starts

    def _staffed_plan(self, case: Case, greedy: Plan | None) -> Plan | None:
        """Open-ended jobs are first kept near, then excused from needing a shift, then given room enough."""
        jobs = Jobs(case, every_task=True)
        near = windows_of(jobs, near=True)
        if (plan := self._within(near, choices_of(near), greedy)) is not None or near.exact:
            return plan
        far = windows_of(jobs)
        if self._within(far, choices_of(far, without=far.open_ended)) is None:
            return None
        plans = (
            self._within(wide, choices_of(wide))
            for wide in (padded_windows(jobs, 4 * DAY), padded_windows(jobs))
        )
        return next(filter(None, plans), None)

    def _within(self, windows: Windows, choices: Choices, greedy: Plan | None = None) -> Plan | None:
        """Clause learning takes turns with the methods that are better at counting."""
        others = self._by_counting(windows, choices, greedy)
        scheduler, effort = None, _FIRST_EFFORT
        while self.patience():
            if windows.size <= SMALL or effort > 16 * _FIRST_EFFORT:
                if scheduler is None:
                    scheduler = StaffScheduler(windows, choices)
                    scheduler.start_from(self.hints)
                answer = scheduler.solve(patience=for_effort(effort, self.patience))
                if answer is not None:
                    self.hints.update((job.key, minute) for job, minute in scheduler.starts.items())
                    return scheduler.plan() if answer else None
            turn = for_effort(effort, self.patience)
            for verdict in others:
                if verdict is not None:
                    return verdict or None
                if not turn():
                    break
            effort *= 2
        raise OutOfPatience

    def _by_counting(
        self, windows: Windows, choices: Choices, greedy: Plan | None
    ) -> Iterator[Plan | Literal[False] | None]:
        """After each step: a plan, False for a proof that there is none, or None."""
        from encoding.yard.bounds.workload import is_understaffed

        yield False if is_understaffed(windows, choices) else None
        if greedy:
            from encoding.yard.heuristics.annealing import Annealer

            case = windows.jobs.case
            annealer = Annealer(case, greedy, None, Random(0))
            while annealer.costs is None:
                yield None
                annealer.step()
            yield annealer.plan()
