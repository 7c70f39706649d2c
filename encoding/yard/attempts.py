"""Which attempts race on each question."""

from functools import partial

from encoding.yard.bounds.counting import is_overloaded, peak_demand
from encoding.yard.feasibility import Decider
from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.probes import PeakProbes
from encoding.yard.formula.resources import yards
from encoding.yard.formula.windows import MAX_STARTS, Windows, windows_of
from encoding.yard.heuristics import rolling_horizon
from optimizer import (
    Attempt,
    Exact,
    Finder,
    Prover,
    Refuter,
    Relaxation,
    Restriction,
    finding,
    refuting,
    settling,
)
from railway.yard.plan import Plan

_HEAD_START = 10


def peak_attempts(case: Case) -> list[Attempt[Plan]]:
    """One solver, asked for one peak after another.

    A train with no wagons may be worked at any time, which makes its formula large. So then one attempt keeps
    such trains near their own times, and another leaves them out.
    """
    if not case.is_ever_open:
        return [Relaxation("closures", lambda board: board.refute_rest("a task never fits between closures"))]
    if not case.instance.trains_without_wagons():
        times = [train.time for train in case.instance.trains]
        if times and times[-1] - times[0] > 2 * rolling_horizon.LENGTH:
            return [
                Exact("rolling-horizon", partial(_roll, case)),
                Exact("sat", partial(_settle, case), delay=_HEAD_START),
            ]
        return [Exact("sat", partial(_settle, case))]
    attempts: list[Attempt[Plan]] = [
        Restriction("near-timetable", partial(_find_near, case)),
        Relaxation("closed-windows", partial(_refute_loaded, case)),
    ]
    if windows_of(Jobs(case)).size <= MAX_STARTS:
        attempts.append(Exact("sat", partial(_settle, case), delay=2))
    return attempts


def missing_attempts(case: Case) -> list[Attempt[Plan]]:
    from encoding.yard import maxsat

    if not case.is_ever_open:
        return [Relaxation("closures", lambda board: board.refute_rest("a task never fits between closures"))]
    return [
        Exact("rc2", partial(maxsat.prove_by_cores, case)),
        Restriction("linear-search", partial(maxsat.improve, case)),
    ]


def any_plan_attempt(case: Case) -> Attempt[Plan]:
    return Exact("sat", partial(_decide, case))


def _decide(case: Case, board: Prover[Plan]) -> None:
    if plan := Decider().plan(case):
        board.found(plan)
    else:
        board.refute_rest()


def _settle(case: Case, board: Prover[Plan]) -> None:
    windows = windows_of(Jobs(case))
    _count(windows, board)
    prober = PeakProbes(windows, board)
    prober.climb(board)
    settling(prober.settle)(board)


def _roll(case: Case, board: Prover[Plan]) -> None:
    windows = windows_of(Jobs(case))
    _count(windows, board)
    rolling_horizon.solve(windows, board)


def _find_near(case: Case, board: Finder[Plan]) -> None:
    windows = windows_of(Jobs(case), near=True)
    if not is_overloaded(windows):
        finding(PeakProbes(windows, board).find)(board)


def _refute_loaded(case: Case, board: Refuter) -> None:
    _count(windows_of(Jobs(case)), board)
    loaded = set(case.instance.trains) - set(case.instance.trains_without_wagons())
    refuting(PeakProbes(windows_of(Jobs(case.on(case.instance.only(loaded))))).refute)(board)


def _count(windows: Windows, board: Refuter) -> None:
    if is_overloaded(windows):
        board.refute_rest("counting")
    formation = windows.jobs.case.instance.roles.formation
    demands = [peak_demand(windows, yard) for yard in yards(windows.jobs) if yard.name == formation]
    board.refute_below(demands[0].need, "counting")
