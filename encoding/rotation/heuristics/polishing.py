"""The second objective: with the fleet of a plan, the least retiming, empty running and shunting."""

from encoding.rotation.formula import objectives, rules
from encoding.rotation.formula.decoding import decode
from optimizer import Finder
from optimizer.linear import solver_for
from railway.rotation.instance import Instance
from railway.rotation.plan import Plan

_NODES = 100


def polish(instance: Instance, plan: Plan, board: Finder[Plan]) -> None:
    """First with the plan's trains fixed, then with retiming too."""
    model = rules.build(instance)
    objectives.disturbance(model)
    for name, fleet in model.fleet.items():
        model.program.always.at_most(plan.fleet.get(name, 0), [fleet])
    trains = {(train.mission, train.departure, train.unit_type, train.units) for train in plan.trains}
    taken = {c.runs: int((*c.slot, c.unit_type.name, c.units) in trains) for c in model.all_choices()}
    solver = solver_for(model.program, board.seed)
    solver.confine({runs: (value, value) for runs, value in taken.items()})
    solver.branch(lambda values: board.found(decode(model, values)), nodes=_NODES)
    if instance.flex and any(
        t.mission and t.departure != instance.missions[t.mission].published for t in plan.trains
    ):
        solver.confine({})
        solver.branch(lambda values: board.found(decode(model, values)), start=taken, nodes=_NODES)
