"""Early plans from smaller models, while the whole one is still at its root."""

from collections.abc import Callable
from dataclasses import replace

from encoding.rotation.duties import decode
from encoding.rotation.model import Model
from optimizer import Finder
from optimizer.linear import solver_for
from railway.rotation.instance import Instance, Mission
from railway.rotation.plan import Plan

_NODES = 10
_TRACE = 1e-6
_FEW_DEPARTURES = 500
_MOST_WIDENINGS = 3


def narrowed(instance: Instance, build: Callable[[Instance], Model], board: Finder[Plan]) -> None:
    """Begin with every so-manyth departure, and then take twice as many each time."""
    departures = sum(len(mission.departures) for mission in instance.missions.values())
    stride = departures // max(_FEW_DEPARTURES, 2 * len(instance.missions)) or 1
    while stride:
        missions = {name: _thinned(mission, stride) for name, mission in instance.missions.items()}
        _near_the_fractions(build(replace(instance, missions=missions)), board, thorough=stride == 1)
        stride //= 2


def _thinned(mission: Mission, stride: int) -> Mission:
    """A published departure always stays."""
    kept = 0 if mission.published is None else mission.departures.index(mission.published)
    return replace(mission, departures=mission.departures[kept % stride :: stride])


def _near_the_fractions(model: Model, board: Finder[Plan], thorough: bool) -> None:
    """Open the choices of the fractional optimum, then ever more of those that it would take next."""
    solver = solver_for(model.program, board.seed)
    if (fractional := solver.relax()) is None:
        return
    values, prices = fractional.values, fractional.reduced_costs
    choices = sorted((c.runs for c in model.all_choices()), key=lambda runs: (-values[runs], prices[runs]))
    count = max(1, sum(values[runs] > _TRACE for runs in choices))
    start, widenings = None, 0
    while count <= len(choices) and (thorough or widenings < _MOST_WIDENINGS):
        solver.confine(dict.fromkeys(choices[count:], (0, 0)))
        end = solver.branch(lambda found: board.found(decode(model, found)), start=start, nodes=_NODES)
        if end.values is not None:
            start = {runs: end.values[runs] for runs in choices}
        count, widenings = count * 3 // 2 + 1, widenings + 1
