"""Rolling horizon: schedule one week at a time, since the whole formula's time grows faster than its length.

Every train must have wagons, so that all its jobs lie between an arrival and a departure.
"""

from encoding.yard.formula.jobs import Job, Jobs
from encoding.yard.formula.plans import plan_of
from encoding.yard.formula.scheduler import Scheduler
from encoding.yard.formula.windows import Windows
from optimizer import Prover
from railway.yard.clock import DAY, WEEK
from railway.yard.instance import Train
from railway.yard.plan import Plan

LENGTH = WEEK
_LOOK_AHEAD = DAY


def solve(whole: Windows, board: Prover[Plan]) -> None:
    """Aim at the bound, and fix each period's starts before going on.

    A period with nothing fixed is a relaxation, so if that fails too the bound rises. Otherwise it
    backtracks: the starts fixed last are decided again together with this period.
    """
    fixed: dict[Job, int] = {}
    begins = [min(whole.first.values())]
    end = begins[0] + LENGTH
    while len(fixed) < len(whole.first) and board.is_open(peak := board.bound):
        starts = _schedule(whole, range(begins[-1], end + _LOOK_AHEAD), fixed, peak)
        if starts is not None:
            fixed |= {job: minute for job, minute in starts.items() if minute < end}
            begins.append(end)
            end += LENGTH
        elif len(begins) == 1 or _schedule(whole, range(begins[-1], end + _LOOK_AHEAD), None, peak) is None:
            board.refute_below(peak + 1, "one period alone")
        else:
            begins.pop()
            fixed = {job: minute for job, minute in fixed.items() if minute < begins[-1]}
    if len(fixed) == len(whole.first):
        board.found(plan_of(whole.jobs, fixed))


def _schedule(
    whole: Windows, minutes: range, fixed: dict[Job, int] | None, peak: int
) -> dict[Job, int] | None:
    """Starts for the trains that can matter in these minutes. Given `fixed` ones, no other starts earlier."""
    case = whole.jobs.case
    part = Jobs(case.on(case.instance.only(_involved(whole, minutes))))
    original = {(job.train, job.calendar.task): job for job in whole.jobs.in_order}
    same = {job: original[job.train, job.calendar.task] for job in part.in_order}
    first, last = ({job: ends[same[job]] for job in same} for ends in (whole.first, whole.last))
    for job in same if fixed is not None else ():
        if fixed and same[job] in fixed:
            first[job] = last[job] = fixed[same[job]]
        else:
            first[job] = max(first[job], job.calendar.first_from(minutes.start))
    scheduler = Scheduler(Windows(part, first, last, exact=False))
    return {same[job]: minute for job, minute in scheduler.starts.items()} if scheduler.solve(peak) else None


def _involved(whole: Windows, minutes: range) -> set[Train]:
    """The departures that can hold a track or a machine then, with all their feeders."""
    jobs = whole.jobs
    trains = set()
    for train, forming in jobs.forming.items():
        feeders = [precedence.before for precedence in forming.incoming]
        if train.time >= minutes.start and min(feeder.train.time for feeder in feeders) < minutes.stop:
            trains |= {train, *(feeder.train for feeder in feeders)}
    return trains
