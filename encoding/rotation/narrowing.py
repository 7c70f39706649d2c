"""Early plans from smaller models, while the whole one is still at its root."""

from bisect import bisect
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
    """Begin with a small part of the departures, and then take twice as many each time."""
    spare = sum(len(mission.departures) - 1 for mission in instance.missions.values())
    parts = spare // _FEW_DEPARTURES or 1
    while parts:
        missions = _peaks_only(instance, parts) if instance.is_published else _thinned(instance, parts)
        _near_the_fractions(build(replace(instance, missions=missions)), board, thorough=parts == 1)
        parts //= 2


def _thinned(instance: Instance, parts: int) -> dict[str, Mission]:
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


def _near_the_fractions(model: Model, board: Finder[Plan], thorough: bool) -> None:
    """Open the choices of the fractional optimum, then ever more of those that it would take next."""
    solver = solver_for(model.program, board.seed)
    if (fractional := solver.relax()) is None:
        return
    values, prices = fractional.values, fractional.reduced_costs
    missions = model.instance.missions
    # Published departures always stay open, since they are known to keep the headways.
    others = (c.runs for c in model.all_choices() if c.slot.departure != missions[c.slot.mission].published)
    choices = sorted(others, key=lambda runs: (-values[runs], prices[runs]))
    count = sum(values[runs] > _TRACE for runs in choices)
    start, widenings = None, 0
    while count <= len(choices) and (thorough or widenings < _MOST_WIDENINGS):
        solver.confine(dict.fromkeys(choices[count:], (0, 0)))
        end = solver.branch(lambda found: board.found(decode(model, found)), start=start, nodes=_NODES)
        if end.values is not None:
            start = {choice.runs: end.values[choice.runs] for choice in model.all_choices()}
        count, widenings = count * 3 // 2 + 1, widenings + 1
