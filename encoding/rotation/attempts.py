"""Which attempts race on each question."""

from functools import partial

from encoding.rotation.bounds.compulsory_parts import compulsory_parts
from encoding.rotation.bounds.time_slices import refute_by_slices
from encoding.rotation.formula import objectives, rules
from encoding.rotation.formula.fixed_timetable import best_plan, circulation, is_flow
from encoding.rotation.formula.model import Model
from encoding.rotation.heuristics.kernel_search import kernel_search
from encoding.rotation.heuristics.polishing import fewest_shunts
from encoding.rotation.heuristics.sequential import timetable_then_stock
from optimizer import Attempt, Exact, Prover, Refuter, Relaxation, Restriction
from optimizer.linear import LinearModel, branching
from optimizer.method import Choice
from railway.rotation.instance import Instance
from railway.rotation.options import adjusted
from railway.rotation.plan import Plan

_FLOW = "minimum-cost flow"


def cheapest(instance: Instance, choice: Choice) -> list[Attempt[Plan]]:
    """A fixed timetable is a flow. Otherwise branch and cut proves, and kernel search finds early plans."""
    by_flow = is_flow(instance) and choice.allows("flow")
    if by_flow and not (instance.flex and choice.allows("branch-and-cut")):
        return [Exact("flow", partial(_by_flow, instance)), *(_helpers(instance) if instance.flex else ())]

    def exact(board: Prover[Plan]) -> None:
        # The published timetable comes first, so that retiming is never worse, even when time runs out.
        if by_flow:
            _by_flow(instance, board)
        branching(lambda: _linear(objectives.least_cost(instance)))(board)

    return [Exact("branch-and-cut", exact), *_helpers(instance)]


def any_plan(instance: Instance, choice: Choice) -> list[Attempt[Plan]]:
    """A feed has no limit on its fleet, so retiming does not change whether it has a plan."""
    if not (is_flow(instance) and choice.allows("flow")):
        return [
            Exact("branch-and-cut", branching(lambda: _linear(rules.build(instance)))),
            *_helpers(instance),
        ]

    def exact(board: Prover[Plan]) -> None:
        if optimum := circulation(adjusted(instance, {"flex": 0})):
            board.found(optimum.plan(instance))
        else:
            board.refute_rest(_FLOW)

    return [Exact("flow", exact)]


def sequential(instance: Instance) -> list[Attempt[Plan]]:
    return [Restriction("timetable, then stock", partial(timetable_then_stock, instance))]


def fewest_changes(instance: Instance, plan: Plan) -> list[Attempt[Plan]]:
    """The second objective, with no more units than `plan`: retiming and empty running, or else shunting."""
    if not instance.is_published:
        return [Restriction("fewer shunts", partial(fewest_shunts, instance, plan))]

    def exact(board: Prover[Plan]) -> None:
        if is_flow(instance):
            _bound_empty_running(instance, plan, board)
        model = objectives.least_disturbance(instance, plan)
        branching(lambda: LinearModel(model.program, partial(best_plan, model), model.trains_of(plan)))(board)

    return [Exact("fewer changes", exact)]


def _helpers(instance: Instance) -> list[Attempt[Plan]]:
    helpers: list[Attempt[Plan]] = [
        Restriction("kernel-search", partial(kernel_search, instance), share=0.5, delay=0.5)
    ]
    if any(unit_type.count is not None for unit_type in instance.unit_types.values()):
        helpers.append(Relaxation("time-slices", partial(refute_by_slices, instance), share=0.25, delay=0.5))
    return helpers


def _by_flow(instance: Instance, board: Prover[Plan]) -> None:
    """The best rotation of the published timetable, and a bound on all that retiming allows."""
    if (optimum := circulation(adjusted(instance, {"flex": 0}))) is None:
        board.refute_rest(_FLOW)
        return
    board.found(optimum.plan(instance))
    if relaxed := circulation(compulsory_parts(instance)) if instance.flex else optimum:
        board.refute_below(relaxed.cost(instance), _FLOW)


def _bound_empty_running(instance: Instance, plan: Plan, board: Refuter) -> None:
    relaxed = circulation(compulsory_parts(instance))
    if relaxed and relaxed.fleet == plan.fleet:
        board.refute_below(relaxed.empty_seconds, _FLOW)


def _linear(model: Model) -> LinearModel[Plan]:
    return LinearModel(model.program, partial(best_plan, model))
