"""The arithmetic of a conflict in which the rosters have too few agents."""

from encoding.yard.formula.case import Case
from encoding.yard.formula.fewest_shifts import enumerate_pairs
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.shifts import by_shift, choices_of, roster_days
from encoding.yard.formula.staff import StaffScheduler
from encoding.yard.formula.windows import windows_of
from optimizer import SECOND, for_effort
from railway.words import counted, listed, some_of
from railway.yard.clock import DAY, day_first, moment, spoken
from railway.yard.limits import MAX_TRACKS

_TRAINS_NAMED = 4


def too_few_agents(case: Case) -> list[str]:
    """The shifts that the tasks need, against those that the rosters may start on the dates in question."""
    windows = windows_of(Jobs(case, every_task=True))
    choices = choices_of(windows, without=windows.open_ended)
    choices = {job: spans for job, spans in choices.items() if all(s.roster in case.agents for s in spans)}
    if not choices:
        return [f"The agents of {listed(case.agents)} are too few for these trains."]
    shifts = by_shift(choices)
    allowed = sum(agents for agents, _ in roster_days(case, shifts))
    rosters = list(dict.fromkeys(shift.roster for shift in shifts))
    dates = sorted({shift.start // DAY for shift in shifts})
    first, last = (day_first(moment(day * DAY)) for day in (dates[0], dates[-1]))
    trains = sorted({job.train for job in choices}, key=lambda train: train.time)
    tasks = (
        f"Between {spoken(min(windows.first[job] for job in choices))} and "
        f"{spoken(max(windows.last[job] + job.calendar.duration for job in choices))}, "
        f"{counted(len(choices), 'task')} of {counted(len(trains), 'train')} "
        f"({sum(job.calendar.duration for job in choices):,} minutes of work)"
    )
    supply = (
        f"{listed(f'{name} ({case.agents[name]} a day)' for name in rosters)} can start "
        f"{counted(allowed, 'shift')} {f'on {first}' if first == last else f'from {first} to {last}'}"
    )
    needed = _shifts_needed(StaffScheduler(windows, choices, limited=False), len(choices))
    reason = (
        f"{tasks} need at least {needed} shifts, but {supply}."
        if needed > allowed
        else (f"{tasks} do not fit into the shifts that there are: {supply}, but not where the work falls.")
    )
    return [reason, f"The {'trains are' if trains[1:] else 'train is'} {some_of(trains, _TRAINS_NAMED)}."]


def _shifts_needed(scheduler: StaffScheduler, tasks: int) -> int:
    """The lower bound that a short search proves."""
    needed = 0
    for unreachable in enumerate_pairs(scheduler, (tasks, MAX_TRACKS), for_effort(SECOND)):
        if unreachable is None:
            break
        needed = unreachable[0] + 1
    return needed
