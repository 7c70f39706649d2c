"""Which attempts race on each question."""

from functools import partial

from encoding.rotation.bounds.time_windows import compulsory_parts
from encoding.rotation.formula import objectives, rules
from encoding.rotation.formula.decoding import decode
from encoding.rotation.formula.model import Model
from encoding.rotation.heuristics.kernel_search import kernel_search
from encoding.rotation.heuristics.polishing import polish
from encoding.rotation.heuristics.sequential import timetable_then_stock
from optimizer import Attempt, Exact, Prover, Relaxation, Restriction
from optimizer.linear import LinearModel, bounding, branching, solver_for
from railway.rotation.instance import Instance
from railway.rotation.options import adjusted
from railway.rotation.plan import Plan


def cheapest(instance: Instance) -> list[Attempt[Plan]]:
    """Branch and cut proves the bound. Where it is slow, kernel search finds early plans."""

    def exact(board: Prover[Plan]) -> None:
        # The published timetable comes first, so that retiming is never worse, even when time runs out.
        if instance.flex:
            fixed = objectives.least_cost(adjusted(instance, {"flex": 0}))
            solver_for(fixed.program, board.seed).branch(lambda values: board.found(decode(fixed, values)))
        branching(lambda: _linear(objectives.least_cost(instance)))(board)

    attempts: list[Attempt[Plan]] = [Exact("branch and cut", exact)]
    if instance.flex or not instance.is_published:
        attempts.append(Restriction("kernel search", partial(kernel_search, instance), share=0.5, delay=0.5))
    if instance.flex:
        relaxed = bounding(lambda: objectives.least_cost(compulsory_parts(instance)).program)
        attempts.append(Relaxation("compulsory parts", relaxed))
    return attempts


def any_plan(instance: Instance) -> list[Attempt[Plan]]:
    """A feed has no limit on its fleet, so retiming does not change whether it has a plan."""
    fixed = adjusted(instance, {"flex": 0})
    return [
        Exact("branch and cut", branching(lambda: _linear(rules.build(fixed)))),
        Restriction("kernel search", partial(kernel_search, fixed), delay=0.5),
    ]


def sequential(instance: Instance) -> list[Attempt[Plan]]:
    return [Restriction("timetable, then stock", partial(timetable_then_stock, instance))]


def fewest_changes(instance: Instance, plan: Plan) -> list[Attempt[Plan]]:
    return [warm_start(plan), Restriction("polishing", partial(polish, instance, plan))]


def warm_start(plan: Plan) -> Restriction[Plan]:
    """Put a known plan on the board."""
    return Restriction("warm start", lambda board: board.found(plan))


def _linear(model: Model) -> LinearModel[Plan]:
    return LinearModel(model.program, partial(decode, model))
