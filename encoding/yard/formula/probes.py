"""Probes of the formation peak, under assumptions on one incremental solver."""

from encoding.yard.formula.plans import plan_of
from encoding.yard.formula.scheduler import Scheduler, Starts
from encoding.yard.formula.windows import Windows
from optimizer import (
    Finder,
    Found,
    Pass,
    Patience,
    Prover,
    Refuted,
)
from optimizer.processes.context import spent
from railway.yard.limits import MAX_TRACKS
from railway.yard.plan import Plan

_EFFORT_PER_START = 60
_TRIED_IN_TURN = 3


class PeakProbes:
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
        """Linear search from the bound: counting is seldom more than a few tracks too low."""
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
