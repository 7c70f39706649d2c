"""The tasks that need a machine, and what ties them to each other and to the timetable.

Only these jobs are decided by the solver. A manual task competes for nothing, so it can start as soon as it
may, and shows here only as a delay between two jobs.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from encoding.yard.formula import rules
from encoding.yard.formula.calendar import Calendar, earliest_end, latest_start
from encoding.yard.formula.case import Case
from optimizer.rule import Rule
from railway.yard.instance import Connection, Direction, Task, Train


@dataclass(eq=False)
class Job:
    """`release` and `deadline` bound its start, where an `arrival` or `departure` rule does so directly."""

    train: Train
    calendar: Calendar
    release: int | None = None
    deadline: int | None = None
    incoming: list["Precedence"] = field(default_factory=list)
    outgoing: list["Precedence"] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Precedence:
    """By `rule`, one job follows another, with manual tasks in between."""

    rule: Rule
    before: Job
    between: Sequence[Calendar]
    after: Job

    def earliest_after(self, start_before: int) -> int:
        ready = earliest_end(self.between, start_before + self.before.calendar.duration)
        return self.after.calendar.first_from(ready)

    def latest_before(self, start_after: int) -> int:
        return self.before.calendar.last_ending_by(latest_start(self.between, start_after))


class Jobs:
    """The jobs of a case. `in_order` has each job after all that it waits for."""

    def __init__(self, case: Case) -> None:
        self.case = case
        roles = case.instance.roles
        self.hump = self._one_per_train(roles.hump)
        self.forming = self._one_per_train(roles.forming)
        self.pull_out = self._one_per_train(roles.pull_out)
        self.in_order = [*self.hump.values(), *self.forming.values(), *self.pull_out.values()]
        self.connections: dict[Connection, Rule] = {}
        self.precedences: list[Precedence] = []
        self._ordered = {train for train in case.instance.trains if case.holds(rules.task_order(train))}
        self._arrivals()
        self._departures()
        self._task_orders()
        self._connections()

    def _one_per_train(self, task: Task) -> dict[Train, Job]:
        calendar = self.case.calendars[task]
        return {train: Job(train, calendar) for train in self.case.instance.trains_of(task.direction)}

    def _passes_on(self, train: Train, manual: Sequence[Calendar]) -> bool:
        """A rule on a first or last task reaches a job across manual tasks only if they are in order."""
        return not manual or train in self._ordered

    def _arrivals(self) -> None:
        """A train's first task starts after it arrives."""
        manual = self.case.manual_before(self.case.instance.roles.hump)
        for train, job in self.hump.items():
            if self.case.holds(rules.timing(train)) and self._passes_on(train, manual):
                job.release = job.calendar.first_from(earliest_end(manual, train.time))

    def _departures(self) -> None:
        """A train's last task ends before it leaves."""
        manual = self.case.manual_after(self.case.instance.roles.pull_out)
        for train, job in self.pull_out.items():
            if self.case.holds(rules.timing(train)) and self._passes_on(train, manual):
                job.deadline = job.calendar.last_ending_by(latest_start(manual, train.time))

    def _task_orders(self) -> None:
        """A train's tasks follow one another."""
        manual = self.case.manual_after(self.case.instance.roles.forming)
        for train in self.case.instance.trains_of(Direction.DEPARTURE):
            if train in self._ordered:
                self._add(
                    Precedence(rules.task_order(train), self.forming[train], manual, self.pull_out[train])
                )

    def _connections(self) -> None:
        """A departing train's first task starts after every train that feeds it has been humped."""
        manual = self.case.manual_before(self.case.instance.roles.forming)
        for connection in self.case.instance.connections:
            if self.case.holds(rule := rules.connection(connection)):
                self.connections[connection] = rule
                if self._passes_on(connection.departure, manual):
                    self._add(
                        Precedence(
                            rule, self.hump[connection.arrival], manual, self.forming[connection.departure]
                        )
                    )

    def _add(self, precedence: Precedence) -> None:
        self.precedences.append(precedence)
        precedence.before.outgoing.append(precedence)
        precedence.after.incoming.append(precedence)
