"""The tasks that the solver decides, and what ties them to each other and to the timetable.

While agents are not counted, only the tasks with a machine are jobs. A manual task then competes for nothing,
so it can start as soon as it may, and shows here only as a delay between two jobs.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from encoding.yard.formula import rules
from encoding.yard.formula.calendar import Calendar, earliest_end, latest_start
from encoding.yard.formula.case import Case
from optimizer.rule import Rule
from railway.yard.instance import Connection, Direction, Task, Train


@dataclass(eq=False)
class Job:
    """`release` and `deadline` bound its start, where the rules `timed_by` do so directly."""

    train: Train
    calendar: Calendar
    release: int | None = None
    deadline: int | None = None
    timed_by: tuple[Rule, ...] = ()
    incoming: list["Precedence"] = field(default_factory=list)
    outgoing: list["Precedence"] = field(default_factory=list)

    @property
    def key(self) -> tuple[Train, Task]:
        return self.train, self.calendar.task


@dataclass(frozen=True, eq=False)
class Precedence:
    """By `rules` together, one job follows another, with manual tasks in between."""

    rules: tuple[Rule, ...]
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

    def __init__(self, case: Case, *, every_task: bool = False) -> None:
        self.case = case
        instance, roles = case.instance, case.instance.roles
        self._every_task = every_task
        self._of = {task: self._one_per_train(task) for task in instance.tasks if every_task or task.machine}
        self.hump, self.forming, self.pull_out = (
            self._of[task] for task in (roles.hump, roles.forming, roles.pull_out)
        )
        self.in_order = [job for jobs in self._of.values() for job in jobs.values()]
        self.connections: dict[Connection, Rule] = {}
        self.precedences: list[Precedence] = []
        orders = {train: rules.task_order(train) for train in instance.trains}
        self._orders = {train: rule for train, rule in orders.items() if case.holds(rule)}
        arriving, departing = ([task for task in self._of if task.direction is way] for way in Direction)
        self._arrivals(arriving[0])
        self._departures(departing[-1])
        self._task_orders(arriving)
        self._task_orders(departing)
        self._connections(departing[0])

    def _one_per_train(self, task: Task) -> dict[Train, Job]:
        calendar = self.case.calendars[task]
        return {train: Job(train, calendar) for train in self.case.instance.trains_of(task.direction)}

    def _before(self, task: Task) -> list[Calendar]:
        return [] if self._every_task else self.case.manual_before(task)

    def _after(self, task: Task) -> list[Calendar]:
        return [] if self._every_task else self.case.manual_after(task)

    def _reaching(self, rule: Rule, train: Train, manual: Sequence[Calendar]) -> tuple[Rule, ...]:
        """A rule on a first or last task reaches a job across manual tasks only if they are in order."""
        if not self.case.holds(rule) or (manual and train not in self._orders):
            return ()
        return (rule, self._orders[train]) if manual else (rule,)

    def _arrivals(self, first: Task) -> None:
        """A train's first task starts after it arrives."""
        manual = self._before(first)
        for train, job in self._of[first].items():
            job.timed_by = self._reaching(rules.timing(train), train, manual)
            if job.timed_by:
                job.release = job.calendar.first_from(earliest_end(manual, train.time))

    def _departures(self, last: Task) -> None:
        """A train's last task ends before it leaves."""
        manual = self._after(last)
        for train, job in self._of[last].items():
            job.timed_by = self._reaching(rules.timing(train), train, manual)
            if job.timed_by:
                job.deadline = job.calendar.last_ending_by(latest_start(manual, train.time))

    def _task_orders(self, tasks: Sequence[Task]) -> None:
        """A train's tasks follow one another."""
        for before, after in pairwise(tasks):
            manual = self._after(before)
            for train, job in self._of[before].items():
                if train in self._orders:
                    self._add(Precedence((self._orders[train],), job, manual, self._of[after][train]))

    def _connections(self, first: Task) -> None:
        """A departing train's first task starts after every train that feeds it has been humped."""
        manual = self._before(first)
        for connection in self.case.instance.connections:
            feeder, train = connection.arrival, connection.departure
            if self.case.holds(rule := rules.connection(connection)):
                self.connections[connection] = rule
            if reaching := self._reaching(rule, train, manual):
                self._add(Precedence(reaching, self.hump[feeder], manual, self._of[first][train]))

    def _add(self, precedence: Precedence) -> None:
        self.precedences.append(precedence)
        precedence.before.outgoing.append(precedence)
        precedence.after.incoming.append(precedence)
