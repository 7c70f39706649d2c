"""Which attempts race on a staffed yard. Its costs are the shifts and the formation peak."""

from collections.abc import Iterator
from functools import partial

from encoding.yard.bounds.counting import is_overloaded, peak_demand
from encoding.yard.feasibility import SMALL, Decider
from encoding.yard.formula.case import Case
from encoding.yard.formula.fewest_shifts import enumerate_pairs
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.plans import plan_of
from encoding.yard.formula.resources import yards
from encoding.yard.formula.scheduler import Scheduler
from encoding.yard.formula.shifts import choices_of
from encoding.yard.formula.staff import StaffScheduler
from encoding.yard.formula.windows import Windows, padded_windows, windows_of
from optimizer import (
    SECOND,
    Attempt,
    Exact,
    Finder,
    OutOfPatience,
    Prover,
    Refuter,
    Relaxation,
    Restriction,
    for_effort,
)
from optimizer.outcome import Costs
from railway.yard.plan import Plan

_MOST_PADDED_STARTS = 300_000
_EFFORT_PER_CORE = SECOND
_WAIT_FOR_A_PLAN = 1.0


def most_costs(case: Case) -> Costs:
    """A shift for each task, and every track."""
    instance = case.instance
    tasks = sum(len(instance.tasks_of(train.direction)) for train in instance.trains)
    return tasks, instance.yard(instance.roles.formation).tracks


def staff_attempts(case: Case, *, ranked: bool) -> list[Attempt[Plan]]:
    """Clauses settle a small or sparse yard at once, so the others start later unless it is large."""
    if not case.is_ever_open:
        return [Relaxation("calendars", lambda board: board.refute_costs([most_costs(case)]))]
    jobs = Jobs(case, every_task=True)
    near = windows_of(jobs, near=True)
    delay, share = (1.0, 1.0) if near.size <= SMALL else (0.0, 0.3)
    by_cores: list[Attempt[Plan]] = [Exact("rc2", partial(_exact, case), share)]
    if not near.exact:
        by_cores = [
            Restriction("near-timetable", partial(_near, case), share),
            Relaxation("closed-windows", partial(_relaxed, case), share),
        ]
        if padded_windows(jobs).size <= _MOST_PADDED_STARTS:
            by_cores.append(Exact("rc2", partial(_exact, case), share, delay=0.2))
    annealing_share = 3 if ranked else 1
    return [
        Restriction("annealing", partial(_anneal_shifts, case, ranked), annealing_share, delay),
        Relaxation("peak-without-agents", partial(_bound_peak, case), delay=delay / 10),
        *by_cores,
        Relaxation("workload", partial(_bound_shifts, case), share, delay / 2),
        Restriction("annealing", partial(_anneal_peak, case, ranked), delay=delay + 0.3),
        Exact("sat", partial(_any_plan, case), delay=_WAIT_FOR_A_PLAN),
    ]


def _any_plan(case: Case, board: Prover[Plan]) -> None:
    """With no objective, a proof that there is no plan comes sooner."""
    if board.standing.points:
        return
    try:
        plan = Decider(lambda: not board.standing.points).plan(case)
    except OutOfPatience:
        return
    if plan is None:
        board.refute_costs([most_costs(case)])
    else:
        board.found(plan)


def _by_cores(windows: Windows, scheduler: StaffScheduler) -> Iterator[Costs | None]:
    """On a large yard it gives way to the others as soon as a core is slow to come."""
    in_time = for_effort(_EFFORT_PER_CORE)
    most, is_small = most_costs(windows.jobs.case), windows_of(windows.jobs, near=True).size <= SMALL

    def patience() -> bool:
        return is_small or in_time()

    for news in enumerate_pairs(scheduler, most, patience):
        yield news
        in_time = for_effort(_EFFORT_PER_CORE)


def _exact(case: Case, board: Prover[Plan]) -> None:
    windows = padded_windows(Jobs(case, every_task=True))
    scheduler = StaffScheduler(windows, choices_of(windows))
    for unreachable in _by_cores(windows, scheduler):
        if unreachable:
            board.refute_costs([unreachable])
        else:
            board.found(scheduler.plan())


def _near(case: Case, board: Finder[Plan]) -> None:
    windows = windows_of(Jobs(case, every_task=True), near=True)
    scheduler = StaffScheduler(windows, choices_of(windows))
    for unreachable in _by_cores(windows, scheduler):
        if not unreachable:
            board.found(scheduler.plan())


def _relaxed(case: Case, board: Refuter) -> None:
    windows = windows_of(Jobs(case, every_task=True))
    scheduler = StaffScheduler(windows, choices_of(windows, without=windows.open_ended))
    for unreachable in filter(None, _by_cores(windows, scheduler)):
        board.refute_costs([unreachable])


def _bound_shifts(case: Case, board: Refuter) -> None:
    from encoding.yard.bounds.workload import bound_shifts, shifts_for_all_work

    windows, (most, tracks) = windows_of(Jobs(case, every_task=True)), most_costs(case)

    def refute_below(shifts: int | None) -> None:
        board.refute_costs([(most if shifts is None else shifts - 1, tracks)])

    refute_below(shifts_for_all_work(windows.jobs))
    bound_shifts(windows, choices_of(windows, without=windows.open_ended), refute_below)


def _least_peak(case: Case, *, near: bool) -> tuple[int, Plan | None]:
    """With the hours of the rosters but not their agents. If there is no plan, one more than the tracks."""
    windows, tracks = windows_of(Jobs(case), near=near), most_costs(case)[1]
    if is_overloaded(windows):
        return tracks + 1, None
    formation = next(yard for yard in yards(windows.jobs) if yard.name == case.instance.roles.formation)
    scheduler = Scheduler(windows)
    # No peak is above the number of departures.
    for peak in range(peak_demand(windows, formation).need, min(tracks, len(formation.usages)) + 1):
        if scheduler.solve(peak):
            return peak, plan_of(windows.jobs, scheduler.starts)
    return tracks + 1, None


def _bound_peak(case: Case, board: Refuter) -> None:
    loaded = set(case.instance.trains) - set(case.instance.trains_without_wagons())
    least, _ = _least_peak(case.on(case.instance.only(loaded)), near=False)
    board.refute_costs([(most_costs(case)[0], least - 1)])


def _anneal_shifts(case: Case, ranked: bool, board: Finder[Plan]) -> None:
    if plan := Decider().unstaffed_plan(case):
        from encoding.yard.heuristics.staffing import Staffing

        staffing = Staffing(case, board, "shifts", ranked=ranked)
        staffing.start_from(plan, most_costs(case)[1])
        staffing.fewer_shifts()


def _anneal_peak(case: Case, ranked: bool, board: Finder[Plan]) -> None:
    least, plan = _least_peak(case, near=True)
    if plan:
        from encoding.yard.heuristics.staffing import Staffing

        staffing = Staffing(case, board, "peak", ranked=ranked)
        if not ranked:
            staffing.start_from(plan, least)
        staffing.lower_peak(least)
