"""Kernel search: early plans from small sub-MIPs, while branch and cut is still at its root node."""

from bisect import bisect
from collections.abc import Callable
from dataclasses import replace

from encoding.rotation.formula.fixed_timetable import best_plan
from encoding.rotation.formula.model import Model
from encoding.rotation.formula.objectives import least_cost
from optimizer import Finder
from optimizer.linear import solver_for
from railway.rotation.instance import Instance, Mission
from railway.rotation.plan import Plan

_NODES = 10
_TOLERANCE = 1e-6
_FEW_DEPARTURES = 500
_MOST_BUCKETS = 3


def kernel_search(
    instance: Instance, board: Finder[Plan], build: Callable[[Instance], Model] = least_cost
) -> None:
    """Begin with a sample of the candidate departures, and double it each round."""
    spare = sum(len(mission.departures) - 1 for mission in instance.missions.values())
    parts = spare // _FEW_DEPARTURES or 1
    while parts:
        missions = _peaks_only(instance, parts) if instance.is_published else _sampled(instance, parts)
        _grow_kernel(build(replace(instance, missions=missions)), board, thorough=parts == 1)
        parts //= 2


def _sampled(instance: Instance, parts: int) -> dict[str, Mission]:
    return {name: replace(m, departures=m.departures[::parts]) for name, m in instance.missions.items()}


def _peaks_only(instance: Instance, parts: int) -> dict[str, Mission]:
    """Only the trips that leave or arrive when most others are on the move may be retimed."""
    spans = {
        name: (m.published or 0, (m.published or 0) + m.duration) for name, m in instance.missions.items()
    }
    starts, ends = (sorted(times) for times in zip(*spans.values(), strict=True))

    def crowding(name: str) -> int:
        return max(bisect(starts, time) - bisect(ends, time) for time in spans[name])

    quiet = sorted(spans, key=crowding, reverse=True)[len(spans) // parts :]
    fixed = {name: replace(instance.missions[name], departures=spans[name][:1]) for name in quiet}
    return {**instance.missions, **fixed}


def _grow_kernel(model: Model, board: Finder[Plan], thorough: bool) -> None:
    """The kernel is the support of the LP optimum. Buckets of other choices join it by reduced cost."""
    solver = solver_for(model.program, board.seed)
    if (fractional := solver.relax()) is None:
        return
    values, prices = fractional.values, fractional.reduced_costs
    missions = model.instance.missions
    # Published departures always stay open, since they are known to keep the headways.
    others = (c.runs for c in model.all_choices() if c.slot.departure != missions[c.slot.mission].published)
    choices = sorted(others, key=lambda runs: (-values[runs], prices[runs]))
    count = sum(values[runs] > _TOLERANCE for runs in choices)
    start, buckets = None, 0
    while count <= len(choices) and (thorough or buckets < _MOST_BUCKETS):
        solver.confine(dict.fromkeys(choices[count:], (0, 0)))
        best = solver.search(lambda found: board.found(best_plan(model, found)), start=start, nodes=_NODES)
        if best is not None:
            start = {choice.runs: best[choice.runs] for choice in model.all_choices()}
        count, buckets = count * 3 // 2 + 1, buckets + 1
