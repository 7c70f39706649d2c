"""From the starts of the jobs to a whole plan."""

from collections.abc import Mapping, Sequence

from encoding.yard.formula.calendar import Calendar, latest_start
from encoding.yard.formula.jobs import Job, Jobs
from railway.yard.instance import Connection, Task, Train
from railway.yard.plan import Plan


def plan_of(jobs: Jobs, starts: Mapping[Job, int], missed: Sequence[Connection] = ()) -> Plan:
    """Each manual task starts as soon as it can; those before forming, as late."""
    case, roles = jobs.case, jobs.case.instance.roles
    placed: dict[tuple[Train, Task], int] = {}

    def place(train: Train, tasks: Sequence[Calendar], ready: int) -> None:
        for each in tasks:
            placed[train, each.task] = start = each.first_from(ready)
            ready = start + each.duration

    before_hump, before_forming = case.manual_before(roles.hump), case.manual_before(roles.forming)
    after = {task: case.manual_after(task) for task in (roles.hump, roles.forming, roles.pull_out)}
    for train in jobs.hump:
        place(train, before_hump, train.time)
    for train, job in jobs.forming.items():
        place(train, before_forming, latest_start(before_forming, starts[job]))
    for job in jobs.in_order:
        place(job.train, [job.calendar, *after[job.calendar.task]], starts[job])
    return Plan(placed, tuple(missed))
