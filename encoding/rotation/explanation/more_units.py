"""The repair of a fleet that is too small: the fewest units to add."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from encoding.rotation.bounds.time_slices import slices
from encoding.rotation.formula import objectives, rules
from encoding.rotation.formula.decoding import decode
from encoding.rotation.formula.model import Model
from encoding.rotation.heuristics.kernel_search import kernel_search
from optimizer import Attempt, Exact, Refuter, Relaxation, Restriction
from optimizer.linear import LinearModel, branching, solver_for
from railway.rotation.instance import Instance
from railway.rotation.plan import Plan

_NODES = 200
_PRICE_OVER_ANY_COST = 10


def without_limits(instance: Instance, counts: Mapping[str, int]) -> Instance:
    lifted = {name: replace(instance.unit_types[name], count=None) for name in counts}
    return replace(instance, unit_types={**instance.unit_types, **lifted})


def fewest_added(instance: Instance, counts: Mapping[str, int]) -> list[Attempt[Plan]]:
    """The value is the units beyond `counts`. The instance itself has no limit on those types."""

    def priced(model: Model, price: int) -> Model:
        for name, count in counts.items():
            added = model.program.variable(model.most_units, cost=price)
            model.program.always.at_most(count, {model.fleet[name]: 1, added: -1})
        return model

    def build(part: Instance) -> Model:
        return priced(rules.build(part), 1)

    def guided(part: Instance) -> Model:
        """The true costs keep needless trains out of the LP, whose support is then a far better kernel."""
        model = objectives.least_cost(part)
        return priced(model, _PRICE_OVER_ANY_COST * max(1, *model.program.costs))

    def linear() -> LinearModel[Plan]:
        model = build(instance)
        return LinearModel(model.program, partial(decode, model))

    def bound(board: Refuter) -> None:
        for part in slices(instance):
            end = solver_for(build(part).program).branch(nodes=_NODES)
            if end.proven and end.cost is None:
                board.refute_rest("a slice of the day")
            elif end.proven and end.cost:
                board.refute_below(end.cost, "a slice of the day")

    return [
        Relaxation("time-slices", bound),
        Exact("branch-and-cut", branching(linear)),
        Restriction("kernel-search", partial(kernel_search, instance, build=guided), share=2),
    ]
