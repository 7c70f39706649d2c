"""The attempts that lower the peak of the formation yard."""

from functools import partial

from encoding.yard import stretches
from encoding.yard.bounds import is_hopeless, worst_crowd
from encoding.yard.case import Case
from encoding.yard.jobs import Jobs
from encoding.yard.plans import plan_of
from encoding.yard.resources import yards
from encoding.yard.scheduler import Scheduler, Starts
from encoding.yard.windows import MAX_STARTS, Windows, windows_of
from optimizer import (
    Attempt,
    Exact,
    Finder,
    Found,
    Pass,
    Patience,
    Prover,
    Refuted,
    Refuter,
    Relaxation,
    Restriction,
    finding,
    refuting,
    settling,
)
from optimizer.processes.context import spent
from railway.yard.limits import MAX_TRACKS
from railway.yard.plan import Plan

_EFFORT_PER_START = 60
_TRIED_IN_TURN = 3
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
        if times and times[-1] - times[0] > 2 * stretches.LENGTH:
            return [
                Exact("stretches", partial(_stretch, case)),
                Exact("peak", partial(_settle, case), delay=_HEAD_START),
            ]
        return [Exact("peak", partial(_settle, case))]
    attempts: list[Attempt[Plan]] = [
        Restriction("near the timetable", partial(_find_near, case)),
        Relaxation("loaded trains", partial(_refute_loaded, case)),
    ]
    if windows_of(Jobs(case)).size <= MAX_STARTS:
        attempts.append(Exact("all trains", partial(_settle, case), delay=2))
    return attempts


def _settle(case: Case, board: Prover[Plan]) -> None:
    windows = windows_of(Jobs(case))
    _count(windows, board)
    prober = _Prober(windows, board)
    prober.climb(board)
    settling(prober.settle)(board)


def _stretch(case: Case, board: Prover[Plan]) -> None:
    windows = windows_of(Jobs(case))
    _count(windows, board)
    stretches.by_stretches(windows, board)


def _find_near(case: Case, board: Finder[Plan]) -> None:
    windows = windows_of(Jobs(case), near=True)
    if not is_hopeless(windows):
        finding(_Prober(windows, board).find)(board)


def _refute_loaded(case: Case, board: Refuter) -> None:
    _count(windows_of(Jobs(case)), board)
    loaded = set(case.instance.trains) - set(case.instance.trains_without_wagons())
    refuting(_Prober(windows_of(Jobs(case.on(case.instance.only(loaded))))).refute)(board)


def _count(windows: Windows, board: Refuter) -> None:
    if is_hopeless(windows):
        board.refute_rest("counting")
    formation = windows.jobs.case.instance.roles.formation
    crowds = [worst_crowd(windows, yard) for yard in yards(windows.jobs) if yard.name == formation]
    board.refute_below(crowds[0].need, "counting")


class _Prober:
    """Asks one scheduler for one peak after another, and hands in the plans that turn up on the way."""

    def __init__(self, windows: Windows, board: Finder[Plan] | None = None) -> None:
        self._jobs = windows.jobs
        self._scheduler = Scheduler(windows)
        self._least_effort = _EFFORT_PER_START * windows.size
        self._board = board
        self._too_low = -1
        self._enough = MAX_TRACKS + 1

    def settle(self, peak: int, patience: Patience) -> Found[Plan] | Refuted | Pass:
        # Even an easy answer takes a few passes over the formula, so a probe is never given less.
        enough = spent() + self._least_effort
        match self._scheduler.solve(peak, lambda: spent() < enough or patience(), self._offer):
            case True:
                return Found(plan_of(self._jobs, self._scheduler.starts))
            case False:
                return Refuted(range(peak + 1))
        return Pass.LATER

    def climb(self, board: Prover[Plan]) -> None:
        """Counting is seldom far off, so the first few peaks are tried in turn."""
        for peak in board.open_values()[:_TRIED_IN_TURN]:
            board.trying(peak)
            answer = self.settle(peak, lambda: False)
            if isinstance(answer, Found):
                board.found(answer.plan)
            if not isinstance(answer, Refuted):
                return
            board.refute(answer.values)

    def find(self, peak: int, patience: Patience) -> Found[Plan] | Pass:
        answer = self.settle(peak, patience) if peak > self._too_low else Pass.NEVER
        if isinstance(answer, Refuted):
            self._too_low = peak
            return Pass.NEVER
        return answer

    def refute(self, peak: int, patience: Patience) -> Refuted | Pass:
        answer = self.settle(peak, patience) if peak < self._enough else Pass.NEVER
        if isinstance(answer, Found):
            self._enough = peak
            return Pass.NEVER
        return answer

    def _offer(self, starts: Starts, peak: int) -> None:
        if self._board and self._board.is_open(peak):
            self._board.found(plan_of(self._jobs, starts))
