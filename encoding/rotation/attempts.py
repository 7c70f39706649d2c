"""The ways to attack each question."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

from encoding.rotation import objectives, rules
from encoding.rotation.duties import decode
from encoding.rotation.model import Model, Slot
from encoding.rotation.narrowing import narrowed, only
from encoding.rotation.sequential import timetable_then_stock
from optimizer import Attempt, Exact, Finder, Prover, Relaxation, Restriction
from optimizer.linear import LinearJudge, LinearModel, bounding, branching, solver_for
from railway.rotation.instance import Call, Instance
from railway.rotation.options import adjusted
from railway.rotation.plan import Plan

_NODES_TO_TIDY = 100


def cheapest(instance: Instance) -> list[Attempt[Plan]]:
    """Branch and cut proves the bound. Where it is slow, early plans come from smaller models."""
    build = partial(_model, objective=objectives.cost)

    def exact(board: Prover[Plan]) -> None:
        # The published timetable comes first, so that retiming is never worse, even when time runs out.
        if instance.flex:
            fixed = build(adjusted(instance, {"flex": 0}))
            solver_for(fixed.program, board.seed).branch(lambda values: board.found(decode(fixed, values)))
        branching(lambda: _linear(build(instance)))(board)

    attempts: list[Attempt[Plan]] = [Exact("branch and cut", exact)]
    if instance.flex or not instance.is_published:
        attempts.append(
            Restriction("fewer choices", partial(narrowed, instance, build), share=0.5, delay=0.5)
        )
    if instance.flex:
        attempts.append(Relaxation("elastic trips", bounding(lambda: build(elastic(instance)).program)))
    return attempts


def elastic(instance: Instance) -> Instance:
    """Each trip leaves as late as it may and yet arrives as early: a plain flow, and never more units."""
    missions = {}
    for name, mission in instance.missions.items():
        duration = mission.duration - (mission.departures[-1] - mission.departures[0])
        calls = mission.calls[0], Call(mission.destination, duration, duration)
        missions[name] = replace(mission, calls=calls, departures=mission.departures[-1:])
    return replace(instance, missions=missions, flex=0)


def any_plan(instance: Instance) -> list[Attempt[Plan]]:
    """With units to spare, a feed has a plan after retiming only if it has one as published."""
    fixed = adjusted(instance, {"flex": 0})
    return [Exact("branch and cut", branching(lambda: _linear(rules.build(fixed))))]


def one_after_the_other(instance: Instance) -> list[Attempt[Plan]]:
    return [Restriction("timetable, then stock", partial(timetable_then_stock, instance))]


def tidiest(instance: Instance, plan: Plan) -> list[Attempt[Plan]]:
    """With no more units than `plan`: little empty running for its departures, then few minutes moved too."""

    def run(board: Finder[Plan]) -> None:
        model = _model(instance, objectives.disturbance)
        model.program.always.at_most(len(plan.duties), model.fleet.values())
        solver = solver_for(model.program, board.seed)
        solver.confine(only(model, {runs for slot in _slots(plan) for runs in model.runs(slot)}))
        first = solver.branch(lambda values: board.found(decode(model, values))).values
        if instance.flex and first:
            solver.confine({})
            start = {choice.runs: first[choice.runs] for choice in model.all_choices()}
            solver.branch(lambda v: board.found(decode(model, v)), start=start, nodes=_NODES_TO_TIDY)

    return [holding(plan), Restriction("fewer changes", run)]


def holding(plan: Plan) -> Restriction[Plan]:
    """Put a known plan on the board."""
    return Restriction("the plan so far", lambda board: board.found(plan))


def judge(instance: Instance) -> LinearJudge:
    """The trips of a feed are given, so only its other rules can be to blame."""
    program = rules.build(adjusted(instance, {"flex": 0}), explaining=True).program
    suspects = [rule for rule in program.rules if not (instance.is_published and rule.kind == "frequency")]
    return LinearJudge(program, suspects[::-1])


def _model(instance: Instance, objective: Callable[[Model], None]) -> Model:
    model = rules.build(instance)
    objective(model)
    return model


def _linear(model: Model) -> LinearModel[Plan]:
    return LinearModel(model.program, partial(decode, model))


def _slots(plan: Plan) -> Collection[Slot]:
    return {Slot(train.mission, train.departure) for train in plan.trains if train.mission is not None}
