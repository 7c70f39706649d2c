"""The ways to attack each question."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from encoding.rotation import objectives, rules
from encoding.rotation.duties import decode
from encoding.rotation.model import Model
from encoding.rotation.narrowing import narrowed
from encoding.rotation.sequential import timetable_then_stock
from optimizer import Attempt, Exact, Finder, Prover, Relaxation, Restriction
from optimizer.linear import LinearCoreOracle, LinearModel, bounding, branching, solver_for
from railway.rotation.instance import Call, Instance
from railway.rotation.measures import shift
from railway.rotation.options import adjusted
from railway.rotation.plan import Plan

_NODES_TO_TIDY = 100
_LEAST_TELLING = ("headway", "cyclic", "turnaround", "coupling", "frequency", "seats", "fleet")


def cheapest(instance: Instance) -> list[Attempt[Plan]]:
    """Branch and cut proves the bound. Where it is slow, early plans come from smaller models."""

    def exact(board: Prover[Plan]) -> None:
        # The published timetable comes first, so that retiming is never worse, even when time runs out.
        if instance.flex:
            fixed = _costed(adjusted(instance, {"flex": 0}))
            solver_for(fixed.program, board.seed).branch(lambda values: board.found(decode(fixed, values)))
        branching(lambda: _linear(_costed(instance)))(board)

    attempts: list[Attempt[Plan]] = [Exact("branch and cut", exact)]
    if instance.flex or not instance.is_published:
        attempts.append(
            Restriction("fewer choices", partial(narrowed, instance, _costed), share=0.5, delay=0.5)
        )
    if instance.flex:
        attempts.append(Relaxation("elastic trips", bounding(lambda: _costed(elastic(instance)).program)))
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
    return [
        Exact("branch and cut", branching(lambda: _linear(rules.build(fixed)))),
        Restriction("fewer choices", partial(narrowed, fixed, _costed), delay=0.5),
    ]


def one_after_the_other(instance: Instance) -> list[Attempt[Plan]]:
    return [Restriction("timetable, then stock", partial(timetable_then_stock, instance))]


def tidiest(instance: Instance, plan: Plan) -> list[Attempt[Plan]]:
    """With no more units than `plan`: the least disturbance for its trains, then with retiming too."""

    def run(board: Finder[Plan]) -> None:
        model = rules.build(instance)
        objectives.disturbance(model)
        for name, fleet in model.fleet.items():
            model.program.always.at_most(plan.fleet.get(name, 0), [fleet])
        trains = {(train.mission, train.departure, train.unit_type, train.units) for train in plan.trains}
        taken = {c.runs: int((*c.slot, c.unit_type.name, c.units) in trains) for c in model.all_choices()}
        solver = solver_for(model.program, board.seed)
        solver.confine({runs: (value, value) for runs, value in taken.items()})
        solver.branch(lambda values: board.found(decode(model, values)), nodes=_NODES_TO_TIDY)
        if instance.flex and _is_retimed(instance, plan):
            solver.confine({})
            solver.branch(lambda v: board.found(decode(model, v)), start=taken, nodes=_NODES_TO_TIDY)

    return [holding(plan), Restriction("fewer changes", run)]


def _is_retimed(instance: Instance, plan: Plan) -> bool:
    return any(shift(instance, train) for train in plan.trains)


def holding(plan: Plan) -> Restriction[Plan]:
    """Put a known plan on the board."""
    return Restriction("the plan so far", lambda board: board.found(plan))


def judge(instance: Instance) -> LinearCoreOracle:
    """The trips of a feed are given, so only its other rules can be to blame."""
    program = rules.build(adjusted(instance, {"flex": 0}), explaining=True).program
    suspects = [
        rule for rule in program.rules[::-1] if not (instance.is_published and rule.kind == "frequency")
    ]
    return LinearCoreOracle(program, sorted(suspects, key=lambda rule: _LEAST_TELLING.index(rule.kind)))


def judges(instance: Instance) -> list[Callable[[], LinearCoreOracle]]:
    """The first is quicker to a small conflict. The second has a large one to show at once."""
    return [lambda: judge(instance).narrowed(), lambda: judge(instance)]


def _costed(instance: Instance) -> Model:
    model = rules.build(instance)
    objectives.cost(model)
    return model


def _linear(model: Model) -> LinearModel[Plan]:
    return LinearModel(model.program, partial(decode, model))
