"""The formula with soft connections, each weighted by its wagons."""

from collections.abc import Callable
from dataclasses import dataclass

from encoding.yard.formula.clauses import ScheduleFormula
from encoding.yard.formula.plans import plan_of
from encoding.yard.formula.resources import Resource, loads, yards
from encoding.yard.formula.windows import Windows
from optimizer import (
    FALSE,
    Assignment,
    Formula,
    SoftModel,
)
from railway.yard.instance import Train
from railway.yard.plan import Plan


@dataclass(frozen=True)
class RelaxedPlan:
    """It may overflow at unconstrained minutes, and its trains `left_out` may clash with others."""

    plan: Plan
    left_out: tuple[Train, ...]
    loads: dict[str, list[tuple[int, int]]]


def soft_model(windows: Windows, counted_at: Callable[[Resource], list[int]]) -> SoftModel[RelaxedPlan]:
    jobs = windows.jobs
    formula = Formula(switchable=lambda rule: rule.kind == "connection")
    model = ScheduleFormula(windows, formula)
    kept = {connection: formula.selectors[rule] for connection, rule in jobs.connections.items()}
    for connection, literal in kept.items():
        for train in (connection.arrival, connection.departure):
            formula.when(literal).add([-model.left_out.get(train, FALSE)])
    for yard in yards(jobs):
        _tracks(model, yard, counted_at(yard))

    def decode(assignment: Assignment) -> RelaxedPlan:
        starts = model.starts(assignment)
        missed = [connection for connection, literal in kept.items() if not assignment[literal]]
        left_out = tuple(train for train, literal in model.left_out.items() if assignment[literal])
        actual = yards(jobs, without={jobs.connections[connection] for connection in missed})
        load = {yard.name: loads(yard.spans(starts, starts)) for yard in actual}
        return RelaxedPlan(plan_of(jobs, starts, missed), left_out, load)

    wagons = {literal: len(connection.wagons) for connection, literal in kept.items()}
    return SoftModel(formula, wagons, decode)


def _tracks(model: ScheduleFormula, yard: Resource, minutes: list[int]) -> None:
    """A yard holds no more trains than it has tracks."""
    for certain, undecided in model.holders(yard.usages, minutes):
        with model.formula.rule(yard.rule) as rule:
            rule.at_most(yard.capacity - certain, undecided)
