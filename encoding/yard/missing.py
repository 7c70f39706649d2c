"""The attempts that miss the fewest wagons, when connections are soft."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from encoding.yard.case import Case
from encoding.yard.feasibility import any_plan
from encoding.yard.jobs import Jobs
from encoding.yard.model import Model
from encoding.yard.plans import plan_of
from encoding.yard.resources import Resource, loads, yards
from encoding.yard.watch import Watch
from encoding.yard.windows import Windows, soft_windows
from optimizer import (
    FALSE,
    Assignment,
    Attempt,
    Exact,
    Finder,
    Formula,
    Prover,
    RC2Options,
    Relaxation,
    Restriction,
    SoftModel,
    core_guided,
    improving,
)
from optimizer.sat.oracle import CADICAL, GLUCOSE
from railway.yard.instance import Train
from railway.yard.plan import Plan

_RC2 = RC2Options(exhaust=False, minimize=False, solver=CADICAL)


@dataclass(frozen=True)
class _Draft:
    """A plan that may overflow at minutes not watched, and whose trains `left_out` may clash with others."""

    plan: Plan
    left_out: tuple[Train, ...]
    loads: dict[str, list[tuple[int, int]]]


def missing_attempts(case: Case) -> list[Attempt[Plan]]:
    if not case.is_ever_open:
        return [Relaxation("closures", lambda board: board.refute_rest("a task never fits between closures"))]
    return [
        Exact("RC2", partial(_run_rc2, case)),
        Restriction("ever fewer", partial(_improve, case)),
    ]


def _run_rc2(case: Case, board: Prover[Plan]) -> None:
    if plan := any_plan(case):
        board.found(plan)
    board.refute_below(1, "not every connection can be kept")
    relaxation = _Relaxed(case, board)
    while True:
        core_guided(relaxation.model, _RC2)(relaxation)


class _Relaxed(Prover[_Draft]):
    """RC2's board. RC2 solves a relaxation, whose bounds hold; a best draft that fails tightens it."""

    def __init__(self, case: Case, board: Finder[Plan]) -> None:
        self._jobs = Jobs(case)
        self._board = board
        self._required: set[Train] = set()
        self._watches = {yard.name: Watch() for yard in yards(self._jobs)}

    def model(self) -> SoftModel[_Draft]:
        self._windows = soft_windows(self._jobs, self._required)
        return _soft_model(self._windows, lambda yard: sorted(self._watches[yard.name].minutes))

    def found(self, plan: _Draft) -> None:
        case, missed = self._jobs.case, plan.plan.missed
        for yard in yards(self._jobs):
            self._watches[yard.name].widen(self._windows.moments(yard), plan.loads[yard.name], yard.capacity)
        if plan.plan.missed_wagons > self.bound:
            return
        if whole := any_plan(case.on(case.instance.without(missed))):
            self._board.found(replace(whole, missed=missed))
        self._required.update(plan.left_out)


def _improve(case: Case, board: Finder[Plan]) -> None:
    windows = soft_windows(Jobs(case), set(case.instance.trains), near=True)

    def could_overflow(yard: Resource) -> list[int]:
        possible = loads(yard.spans(windows.first, windows.last), windows.moments(yard))
        return [minute for minute, count in possible if count > yard.capacity]

    drafts = _soft_model(windows, could_overflow)
    plans = SoftModel(drafts.formula, drafts.soft, lambda assignment: drafts.decode(assignment).plan)
    improving(lambda: plans, GLUCOSE)(board)


def _soft_model(windows: Windows, counted_at: Callable[[Resource], list[int]]) -> SoftModel[_Draft]:
    jobs = windows.jobs
    formula = Formula(switchable=lambda rule: rule.kind == "connection")
    model = Model(windows, formula)
    kept = {connection: formula.selectors[rule] for connection, rule in jobs.connections.items()}
    for connection, literal in kept.items():
        for train in (connection.arrival, connection.departure):
            formula.when(literal).add([-model.left_out.get(train, FALSE)])
    for yard in yards(jobs):
        _tracks(model, yard, counted_at(yard))

    def decode(assignment: Assignment) -> _Draft:
        starts = model.starts(assignment)
        missed = [connection for connection, literal in kept.items() if not assignment[literal]]
        left_out = tuple(train for train, literal in model.left_out.items() if assignment[literal])
        actual = yards(jobs, without={jobs.connections[connection] for connection in missed})
        load = {yard.name: loads(yard.spans(starts, starts)) for yard in actual}
        return _Draft(plan_of(jobs, starts, missed), left_out, load)

    wagons = {literal: len(connection.wagons) for connection, literal in kept.items()}
    return SoftModel(formula, wagons, decode)


def _tracks(model: Model, yard: Resource, minutes: list[int]) -> None:
    """A yard holds no more trains than it has tracks."""
    for certain, unsure in model.holders(yard.holds, minutes):
        with model.formula.rule(yard.rule) as rule:
            rule.at_most(yard.capacity - certain, unsure)
