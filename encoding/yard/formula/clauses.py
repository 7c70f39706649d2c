"""The rules as clauses, on an order-encoded start for each job."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from encoding.yard.formula.jobs import Job, Jobs, Precedence
from encoding.yard.formula.resources import Resource, Usage, machines
from encoding.yard.formula.windows import MAX_STARTS, Windows
from optimizer import FALSE, TRUE, Assignment, Clauses, Formula, IntVar, Literal, Rule, precedes


def _is_best_late(job: Job, jobs: Jobs) -> bool:
    """The first polarity to try: late humps and early pull-outs hold formation tracks least."""
    if job.train in jobs.hump:
        return bool(job.outgoing) and jobs.case.formation_from == "hump"
    return not jobs.forming[job.train].incoming


class ScheduleFormula:
    """Every rule but `tracks`, which callers add eagerly or lazily from `holders`.

    `arrival`, `departure` and `closure` need no clause: they decide which starts exist.
    """

    def __init__(self, windows: Windows, formula: Formula) -> None:
        if windows.size > MAX_STARTS:
            raise MemoryError
        self.windows = windows
        self.formula = formula
        self.start = {
            job: IntVar(formula, windows.starts(job), prefer_high=_is_best_late(job, windows.jobs))
            for job in windows.jobs.in_order
        }
        for rule in windows.jobs.connections.values():
            self._under([rule])
        self.left_out = {train: formula.variable() for train in windows.optional}
        # All precedences into one machine have the same manual tasks, so they share one cache.
        delays = {
            precedence.after.calendar: cache(precedence.earliest_after)
            for precedence in windows.jobs.precedences
        }
        for precedence in windows.jobs.precedences:
            self._precedence(precedence, delays[precedence.after.calendar])
        for job in self.start:
            self._on_time(job)
        for machine in machines(windows.jobs):
            self._one_at_a_time(machine)

    def _precedence(self, precedence: Precedence, earliest_after: Callable[[int], int]) -> None:
        """One job follows another, with time for the manual tasks between them."""
        before, after = self.start[precedence.before], self.start[precedence.after]
        precedes(self._under(precedence.rules), before, after, earliest_after)

    def _on_time(self, job: Job) -> None:
        """The window keeps a job on time, unless it is wider so that the rule can be switched off."""
        if job.release is not None and job.release > self.windows.first[job]:
            self._under(job.timed_by).add([self.start[job].at_least(job.release)])
        if job.deadline is not None and job.deadline < self.windows.last[job]:
            self._under(job.timed_by).add([self.start[job].at_most(job.deadline)])

    def _under(self, rules: Sequence[Rule]) -> Clauses:
        """Clauses that hold while all these rules do."""
        for rule in rules:
            with self.formula.rule(rule):
                pass
        return self.formula.when(*(self.formula.selectors.get(rule, TRUE) for rule in rules))

    def _one_at_a_time(self, machine: Resource) -> None:
        """A machine does one task at a time."""
        users: dict[int, list[Literal]] = defaultdict(list)
        for usage in machine.usages:
            job = usage.acquirers[0][0]
            start, duration = self.start[job], job.calendar.duration
            unless = [self.left_out[job.train]] if job.train in self.left_out else []
            # If the duration does not divide the day, a task at midnight covers two possible starts.
            minutes = job.calendar.between(self.windows.first[job], self.windows.last[job] + duration - 1)
            busy = self.formula.variables(len(minutes))
            self.formula.always.extend(
                (-start.at_most(minute), start.at_most(minute - duration), literal, *unless)
                for minute, literal in zip(minutes, busy, strict=True)
            )
            for minute, literal in zip(minutes, busy, strict=True):
                users[minute].append(literal)
        with self.formula.rule(machine.rule) as rule:
            for literals in users.values():
                rule.at_most(1, literals)

    def holders(self, usages: Iterable[Usage], minutes: Sequence[int]) -> list[tuple[int, list[Literal]]]:
        """For each minute, given in order: how many trains surely hold a unit, and literals for others."""
        present: dict[int, list[Literal]] = {minute: [] for minute in minutes}
        for usage in usages:
            begin, end = usage.begin(self.windows.first), usage.end(self.windows.last)
            for minute in minutes[bisect_left(minutes, begin) : bisect_left(minutes, end)]:
                present[minute].append(self._holding(usage, minute))
        return [(each.count(TRUE), [x for x in each if abs(x) != TRUE]) for each in present.values()]

    def _holding(self, usage: Usage, minute: int) -> Literal:
        """A literal that is true if the train has taken its unit and not yet given it back."""
        unless = [self.left_out[usage.train]] if usage.train in self.left_out else []
        if usage.releaser:
            unless.append(self.start[usage.releaser].at_most(minute - usage.releaser.calendar.duration))
        reasons = [
            [
                -self.start[job].at_most(minute),
                -self.formula.selectors.get(rule, TRUE) if rule else FALSE,
            ]
            for job, rule in usage.acquirers
        ] or [[]]
        clauses = [
            [literal for literal in (*reason, *unless) if literal != FALSE]
            for reason in reasons
            if TRUE not in reason
        ]
        if [] in clauses:
            return TRUE
        if len(clauses) == 1 and len(clauses[0]) == 1:
            return -clauses[0][0]
        holding = self.formula.variable()
        self.formula.always.extend([*clause, holding] for clause in clauses)
        return holding

    def starts(self, assignment: Assignment) -> dict[Job, int]:
        return {job: start.value(assignment) for job, start in self.start.items()}
