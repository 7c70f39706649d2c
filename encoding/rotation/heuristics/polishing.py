"""Shunting costs nothing, so a cheapest plan has more of it than it needs."""

from encoding.rotation.formula import objectives
from encoding.rotation.formula.decoding import decode
from optimizer import Finder
from optimizer.linear import solver_for
from railway.rotation.instance import Instance
from railway.rotation.plan import Plan

_NODES = 100


def fewest_shunts(instance: Instance, plan: Plan, board: Finder[Plan]) -> None:
    """For the plan's own trains and fleet."""
    model = objectives.least_disturbance(instance, plan)
    solver = solver_for(model.program, board.seed)
    solver.confine({runs: (value, value) for runs, value in model.trains_of(plan).items()})
    solver.search(lambda values: board.found(decode(model, values)), nodes=_NODES)
