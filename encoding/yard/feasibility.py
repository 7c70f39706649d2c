"""Whether a case has any schedule, by the cheapest means that settles it."""

from collections.abc import Sequence

from encoding.yard.bounds.counting import is_overloaded
from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.plans import plan_of
from encoding.yard.formula.resources import Resource
from encoding.yard.formula.scheduler import Hints, Scheduler, Starts
from encoding.yard.formula.windows import Windows, windows_of
from railway.yard.plan import Plan


def has_schedule(case: Case, hints: Hints | None = None) -> bool:
    """A run of similar cases is quicker if they share their `hints`."""
    return case.is_ever_open and _starts(Jobs(case), hints) is not None


def any_plan(case: Case) -> Plan | None:
    """A plan for a case with all its rules in force; None if there is none."""
    if not case.is_ever_open:
        return None
    jobs = Jobs(case)
    starts = _starts(jobs)
    return None if starts is None else plan_of(jobs, starts)


def _starts(jobs: Jobs, hints: Hints | None = None) -> Starts | None:
    far = windows_of(jobs)
    return None if is_overloaded(far) else search(far, hints=hints)


def search(
    far: Windows, counted: Sequence[Resource] | None = None, hints: Hints | None = None
) -> Starts | None:
    """Most schedules stay near the trains' own times, where the formula is far smaller."""
    near = windows_of(far.jobs, near=True)
    for windows in [far] if near.exact else [near, far]:
        scheduler = Scheduler(windows, counted=counted)
        scheduler.start_from(hints or {})
        if scheduler.solve():
            if hints is not None:
                hints.update(((job.train, job.calendar.task), at) for job, at in scheduler.starts.items())
            return scheduler.starts
    return None
