"""MaxSAT over soft connections: miss the fewest wagons."""

from dataclasses import replace

from encoding.yard.feasibility import Decider
from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.lazy import LazyMinutes
from encoding.yard.formula.resources import Resource, loads, yards
from encoding.yard.formula.soft import RelaxedPlan, soft_model
from encoding.yard.formula.windows import soft_windows
from optimizer import (
    Finder,
    Prover,
    RC2Options,
    SoftModel,
    core_guided,
    improving,
)
from optimizer.sat.oracle import CADICAL, GLUCOSE
from railway.yard.instance import Train
from railway.yard.plan import Plan

_RC2 = RC2Options(exhaust=False, minimize=False, solver=CADICAL)


def prove_by_cores(case: Case, board: Prover[Plan]) -> None:
    if plan := Decider().plan(case):
        board.found(plan)
    board.refute_below(1, "not every connection can be kept")
    relaxation = _RelaxationBoard(case, board)
    while True:
        core_guided(relaxation.model, _RC2)(relaxation)


class _RelaxationBoard(Prover[RelaxedPlan]):
    """RC2 solves a relaxation, so its bounds hold. An optimum that is no plan adds lazy constraints."""

    def __init__(self, case: Case, board: Finder[Plan]) -> None:
        self._jobs = Jobs(case)
        self._board = board
        self._required: set[Train] = set()
        self._lazy = {yard.name: LazyMinutes() for yard in yards(self._jobs)}

    def model(self) -> SoftModel[RelaxedPlan]:
        self._windows = soft_windows(self._jobs, self._required)
        return soft_model(self._windows, lambda yard: sorted(self._lazy[yard.name].minutes))

    def found(self, plan: RelaxedPlan) -> None:
        case, missed = self._jobs.case, plan.plan.missed
        for yard in yards(self._jobs):
            self._lazy[yard.name].extend(self._windows.moments(yard), plan.loads[yard.name], yard.capacity)
        if plan.plan.missed_wagons > self.bound:
            return
        if whole := Decider().plan(case.on(case.instance.without(missed))):
            self._board.found(replace(whole, missed=missed))
        self._required.update(plan.left_out)


def improve(case: Case, board: Finder[Plan]) -> None:
    windows = soft_windows(Jobs(case), set(case.instance.trains), near=True)

    def could_overflow(yard: Resource) -> list[int]:
        possible = loads(yard.spans(windows.first, windows.last), windows.moments(yard))
        return [minute for minute, count in possible if count > yard.capacity]

    relaxed = soft_model(windows, could_overflow)
    plans = SoftModel(relaxed.formula, relaxed.soft, lambda assignment: relaxed.decode(assignment).plan)
    improving(lambda: plans, GLUCOSE)(board)
