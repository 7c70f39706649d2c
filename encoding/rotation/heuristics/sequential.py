"""The usual way, as a baseline: first a timetable, then the cheapest stock for it.

To be fair to it, its timetable is one that the fleet can run, its stock is optimal and may add positioning
trains, and it gets several tries, so that its result is not the bad luck of one tie.
"""

from encoding.rotation.formula import objectives, rules
from encoding.rotation.formula.decoding import decode
from encoding.rotation.formula.model import Slot
from optimizer import Finder
from optimizer.linear import solver_for
from railway.rotation.instance import Instance
from railway.rotation.plan import Plan

PHASES = (0.5, 0.25, 0.75, 0.0, 1.0)


def timetable_then_stock(instance: Instance, board: Finder[Plan]) -> None:
    for phase in PHASES:
        if (timetable := _timetable(instance, phase, board.seed)) is None:
            return
        model = objectives.least_cost(instance)
        for slot in timetable:
            model.program.always.exactly(1, model.runs(slot))
        if values := solver_for(model.program, board.seed).search():
            board.found(decode(model, values))


def _timetable(instance: Instance, phase: float, seed: int) -> list[Slot] | None:
    model = rules.build(instance)
    objectives.regular_service(model, phase)
    values = solver_for(model.program, seed).search()
    return None if values is None else [choice.slot for choice in model.all_choices() if values[choice.runs]]
