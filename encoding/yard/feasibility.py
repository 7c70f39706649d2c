"""Whether a case has any schedule, by the cheapest means that settles it."""

from collections.abc import Sequence

from encoding.yard.bounds import is_hopeless
from encoding.yard.case import Case
from encoding.yard.jobs import Jobs
from encoding.yard.plans import plan_of
from encoding.yard.resources import Resource
from encoding.yard.scheduler import Memory, Scheduler, Starts
from encoding.yard.windows import Windows, windows_of
from railway.yard.plan import Plan


def has_schedule(case: Case, memory: Memory | None = None) -> bool:
    """A run of similar cases is quicker if they share one `memory`."""
    return case.is_ever_open and _starts(Jobs(case), memory) is not None


def any_plan(case: Case) -> Plan | None:
    """A plan for a case with all its rules in force; None if there is none."""
    if not case.is_ever_open:
        return None
    jobs = Jobs(case)
    starts = _starts(jobs)
    return None if starts is None else plan_of(jobs, starts)


def _starts(jobs: Jobs, memory: Memory | None = None) -> Starts | None:
    far = windows_of(jobs)
    return None if is_hopeless(far) else search(far, memory=memory)


def search(
    far: Windows, counted: Sequence[Resource] | None = None, memory: Memory | None = None
) -> Starts | None:
    """Most schedules stay near the trains' own times, where the formula is far smaller."""
    near = windows_of(far.jobs, near=True)
    for windows in [far] if near.exact else [near, far]:
        scheduler = Scheduler(windows, counted=counted)
        scheduler.start_from(memory or {})
        if scheduler.solve():
            if memory is not None:
                memory.update(((job.train, job.openings.task), at) for job, at in scheduler.starts.items())
            return scheduler.starts
    return None
