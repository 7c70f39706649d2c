"""Time windows: each job's earliest and latest start, by propagation along the precedences."""

from collections.abc import Collection
from dataclasses import dataclass

from encoding.yard.formula.calendar import earliest_end, latest_start
from encoding.yard.formula.jobs import Job, Jobs, Precedence
from encoding.yard.formula.resources import Resource
from railway.yard.clock import DAY, HOUR, WEEK
from railway.yard.instance import Train

NEAR = 12 * HOUR
MAX_STARTS = 2_000_000


@dataclass(frozen=True)
class Windows:
    """If `exact`, no plan is lost by keeping to them. `optional` trains may be left out of a plan.

    For the jobs that are `open_ended`, the rules imply no first start or no last one.
    """

    jobs: Jobs
    first: dict[Job, int]
    last: dict[Job, int]
    exact: bool
    optional: tuple[Train, ...] = ()
    open_ended: frozenset[Job] = frozenset()

    def starts(self, job: Job) -> list[int]:
        return job.calendar.between(self.first[job], self.last[job])

    @property
    def size(self) -> int:
        """The number of possible starts, to which the formula's size is proportional."""
        return sum(job.calendar.count(self.first[job], self.last[job]) for job in self.jobs.in_order)

    def moments(self, yard: Resource) -> list[int]:
        """The minutes at which a train can take a track. Only then can a yard begin to overflow."""
        acquirers = {job for usage in yard.usages for job, _ in usage.acquirers}
        arrivals = {usage.train.time for usage in yard.usages if not usage.acquirers}
        return sorted(arrivals.union(*map(self.starts, acquirers)))


def windows_of(jobs: Jobs, *, near: bool = False) -> Windows:
    """What the rules imply. An unbounded end gets a safe horizon or, if `near`, half a day.

    That horizon is safe only while agents are not counted.
    """
    first, last, open_ended = _implied(jobs)
    (_close_near if near else _close_far)(jobs, first, last)
    return Windows(jobs, first, last, exact=not (near and open_ended), open_ended=open_ended)


def padded_windows(jobs: Jobs, most: int | None = None) -> Windows:
    """Unbounded ends reach past the first and last train: far enough for any staffed plan, or by `most`.

    All rules recur weekly, so a gap of a week and two days out there can be closed up by a week.
    """
    first, last, open_ended = _implied(jobs)
    enough = (len(open_ended) + 1) * (WEEK + 3 * DAY)
    padding, trains = min(enough, most or enough), jobs.case.instance.trains
    for job in open_ended:
        first.setdefault(job, job.calendar.first_from(trains[0].time - padding))
        last.setdefault(job, job.calendar.last_ending_by(trains[-1].time + padding))
    return Windows(jobs, first, last, exact=padding == enough or not open_ended, open_ended=open_ended)


def _implied(jobs: Jobs) -> tuple[dict[Job, int], dict[Job, int], frozenset[Job]]:
    first: dict[Job, int] = {}
    last: dict[Job, int] = {}
    for job in jobs.in_order:
        if bounds := _lower_bounds(job, first):
            first[job] = max(bounds)
    for job in reversed(jobs.in_order):
        if bounds := _upper_bounds(job, last):
            last[job] = min(bounds)
    return first, last, frozenset(job for job in jobs.in_order if job not in first or job not in last)


def soft_windows(jobs: Jobs, required: Collection[Train], *, near: bool = False) -> Windows:
    """Windows for when connections may be missed: as wide as the loosest connection of a train allows.

    A train that misses all its connections could go anywhere. If it is `required` its windows open up.
    Otherwise it is optional, which makes a relaxation with much smaller windows.
    """
    strict = windows_of(jobs, near=True)
    first = {job: strict.first[job] for job in jobs.hump.values()}
    last = {job: strict.last[job] for job in [*jobs.forming.values(), *jobs.pull_out.values()]}
    optional = []
    for train, job in jobs.hump.items():
        useful = max(_upper_bounds(job, last), default=first[job] - 1)
        if train not in required and useful >= first[job]:
            last[job] = useful
            optional.append(train)
        elif near:
            last[job] = max(useful, first[job] + NEAR)
    for train, job in jobs.forming.items():
        useful = min(_lower_bounds(job, first), default=last[job] + 1)
        if train not in required and useful <= last[job]:
            first[job] = useful
            optional.append(train)
        elif near:
            first[job] = job.calendar.first_from(min(useful, last[job] - NEAR))
        if job in first:
            first[jobs.pull_out[train]] = job.outgoing[0].earliest_after(first[job])
    _close_far(jobs, first, last)
    return Windows(jobs, first, last, exact=not near, optional=tuple(optional))


def _lower_bounds(job: Job, first: dict[Job, int]) -> list[int]:
    bounds = [
        precedence.earliest_after(first[precedence.before])
        for precedence in job.incoming
        if precedence.before in first
    ]
    return bounds if job.release is None else [job.release, *bounds]


def _upper_bounds(job: Job, last: dict[Job, int]) -> list[int]:
    bounds = [
        precedence.latest_before(last[precedence.after])
        for precedence in job.outgoing
        if precedence.after in last
    ]
    return bounds if job.deadline is None else [job.deadline, *bounds]


def _close_near(jobs: Jobs, first: dict[Job, int], last: dict[Job, int]) -> None:
    for job in reversed(jobs.in_order):
        if job not in first:
            anchor = min([last.get(job, job.train.time), *_upper_bounds(job, first)])
            first[job] = job.calendar.last_ending_by(anchor - NEAR)
    for job in jobs.in_order:
        if job not in last:
            anchor = max([first[job], job.train.time, *_lower_bounds(job, last)])
            last[job] = job.calendar.first_from(anchor + NEAR)


def _close_far(jobs: Jobs, first: dict[Job, int], last: dict[Job, int]) -> None:
    """Leave time to do the open-ended jobs one by one, before the first train or after the last.

    That loses no plan. Out there no train comes or goes, and doing a plan's jobs one at a time in the order
    of their starts keeps every precedence and holds no more tracks.
    """
    case = jobs.case
    early = [job for job in jobs.in_order if job not in first]
    late = [job for job in jobs.in_order if job not in last]
    times = [train.time for train in case.instance.trains]
    if early:
        chains = [[each, *case.manual_after(each.task)] for each in {job.calendar for job in early}]
        chains += [
            [precedence.before.calendar, *precedence.between]
            for precedence in _one_precedence_per_machine(early)
        ]
        start = min(times)
        for _ in early:
            start = min(latest_start(chain, start) for chain in chains)
        first.update((job, job.calendar.first_from(start)) for job in early)
    if late:
        chains = [[*case.manual_before(each.task), each] for each in {job.calendar for job in late}]
        end = max(times) + max(job.calendar.duration for job in jobs.in_order)
        for _ in late:
            end = max(earliest_end(chain, end) for chain in chains)
        last.update((job, job.calendar.last_ending_by(end)) for job in late)


def _one_precedence_per_machine(some: list[Job]) -> list[Precedence]:
    """The precedences out of one machine all have the same tasks in between."""
    return list({job.calendar: precedence for job in some for precedence in job.outgoing}.values())
