"""Local repair: keep the schedule of a similar case, and decide anew only around where it breaks a rule."""

from collections.abc import Iterator

from encoding.yard.formula.resources import loads, machines, yards
from encoding.yard.formula.scheduler import Hints, Starts
from encoding.yard.formula.windows import Windows
from railway.yard.clock import HOUR

_REACH = 12 * HOUR


def repair_windows(windows: Windows, hints: Hints) -> Windows | None:
    """A restriction that fixes most jobs where the hints have them. None if too many would have to move."""
    if not hints:
        return None
    jobs = windows.jobs.in_order
    wanted = {job: hints.get(job.key, job.train.time) for job in jobs}
    starts = {
        job: job.calendar.first_from(min(max(minute, windows.first[job]), windows.last[job]))
        for job, minute in wanted.items()
    }
    moved = [minute for job, minute in starts.items() if minute != wanted[job]]
    hours = {minute - minute % HOUR for minute in (*moved, *_violations(windows, starts))}
    free = [job for job in jobs if any(abs(starts[job] - hour) <= _REACH for hour in hours)]
    if 2 * len(free) > len(jobs):
        return None
    first = starts | {job: max(windows.first[job], starts[job] - _REACH) for job in free}
    last = starts | {job: min(windows.last[job], starts[job] + _REACH) for job in free}
    return Windows(windows.jobs, first, last, exact=False)


def _violations(windows: Windows, starts: Starts) -> Iterator[int]:
    """The minutes at which a precedence is broken, or a machine or yard is overloaded."""
    for precedence in windows.jobs.precedences:
        before, after = starts[precedence.before], starts[precedence.after]
        if precedence.earliest_after(before) > after:
            yield from (before, after)
    for resource in (*machines(windows.jobs), *yards(windows.jobs)):
        load = loads(resource.spans(starts, starts))
        yield from (minute for minute, count in load if count > resource.capacity)
