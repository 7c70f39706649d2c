"""The rules `staff` and `roster` as clauses: a shift for each job, and a head count for each shift."""

from collections import defaultdict
from collections.abc import Iterable

from encoding.yard.formula.jobs import Job
from encoding.yard.formula.resources import loads
from encoding.yard.formula.scheduler import Scheduler
from encoding.yard.formula.shifts import Choices, by_shift, dealt_out, roster_days
from encoding.yard.formula.windows import Windows
from optimizer import FALSE, Assignment, IntVar, Literal, Totalizer
from railway.yard.plan import Plan, Shift


class StaffScheduler(Scheduler):
    """That simultaneous jobs keep within a head count is a lazy constraint, added shift by shift."""

    def __init__(self, windows: Windows, choices: Choices, *, limited: bool = True) -> None:
        """Unless `limited`, every roster has agents enough."""
        super().__init__(windows)
        case, formula = windows.jobs.case, self.formula
        most = case.agents if limited else {}
        self._candidates = by_shift(choices)
        self._within = {job: {shift: formula.variable() for shift in spans} for job, spans in choices.items()}
        self.heads = {
            shift: IntVar(formula, range(min(len(jobs), most.get(shift.roster, len(jobs))) + 1))
            for shift, jobs in self._candidates.items()
        }
        self._assigned: dict[Job, Shift] = {}
        self._in_one_shift(choices)
        for agents, shifts in roster_days(case, self.heads) if limited else ():
            formula.always.at_most(
                agents, [more for shift in shifts for more in self.heads[shift].order[1:-1]]
            )

    def plan(self) -> Plan:
        """After `solve` said yes, if every job was given choices."""
        plan = Plan({job.key: start for job, start in self.starts.items()})
        return dealt_out(plan, {job.key: shift for job, shift in self._assigned.items()})

    def _in_one_shift(self, choices: Choices) -> None:
        for job, spans in choices.items():
            start, within = self._model.start[job], self._within[job]
            self.formula.always.add(list(within.values()))
            for shift, (first, last) in spans.items():
                demands = (start.at_least(first), start.at_most(last), self.heads[shift].at_least(1))
                self.formula.when(within[shift]).extend([demand] for demand in demands)

    def _keeps_other_rules(self, assignment: Assignment) -> bool:
        self._assigned = {
            job: next(shift for shift, literal in within.items() if assignment[literal])
            for job, within in self._within.items()
        }
        work = defaultdict(list)
        for job, shift in self._assigned.items():
            work[shift].append((self.starts[job], self.starts[job] + job.calendar.duration))
        short = [
            shift
            for shift, spans in work.items()
            if max(count for _, count in loads(spans)) > self.heads[shift].value(assignment)
        ]
        for shift in short:
            self._within_head_count(shift)
        return not short

    def _within_head_count(self, shift: Shift) -> None:
        """A count can rise only at a minute at which a job can start."""
        heads, candidates = self.heads[shift], self._candidates[shift]
        for minute in sorted({at for job, span in candidates.items() for at in job.calendar.between(*span)}):
            jobs = [
                job
                for job, span in candidates.items()
                if span.first <= minute < span.last + job.calendar.duration
            ]
            running = Totalizer(self.formula, list(self._running(jobs, shift, minute)))
            self.formula.always.extend(
                [(-heads.at_most(count), running.at_most(count)) for count in reversed(heads.values[1:])]
            )

    def _running(self, jobs: Iterable[Job], shift: Shift, minute: int) -> Iterable[Literal]:
        for job in jobs:
            start, within = self._model.start[job], self._within[job][shift]
            idle = [-start.at_most(minute), start.at_most(minute - job.calendar.duration)]
            if idle == [FALSE, FALSE]:
                yield within
            else:
                self.formula.always.add([-within, *idle, running := self.formula.variable()])
                yield running
