"""Where a minimum-cost flow can take the place of the integer program."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from encoding.rotation.formula.decoding import decode
from encoding.rotation.formula.model import Model
from railway.rotation.instance import Instance
from railway.rotation.plan import Plan

if TYPE_CHECKING:
    from encoding.rotation.formula.circulation import Circulation


def is_flow(instance: Instance) -> bool:
    """Whether only the rotation is left to choose once the departures are fixed, as in a feed."""
    return (
        instance.is_published
        and all(len(mission.unit_types) == 1 for mission in instance.missions.values())
        and all(
            t.count is None and t.cost and not t.couples and not t.cost_per_km
            for t in instance.unit_types.values()
        )
    )


def circulation(instance: Instance, departures: dict[str, int] | None = None) -> "Circulation | None":
    """numpy and the flow solver load only here, in a worker."""
    from encoding.rotation.formula.circulation import circulate

    return circulate(instance, departures)


def best_plan(model: Model, values: Sequence[int]) -> Plan:
    """The plan of a solution. For a feed, that is the best rotation of its timetable."""
    if not is_flow(model.instance):
        return decode(model, values)
    optimum = circulation(
        model.instance, dict(choice.slot for choice in model.all_choices() if values[choice.runs])
    )
    assert optimum, "the solution itself is a rotation of this timetable"
    return optimum.plan(model.instance)
