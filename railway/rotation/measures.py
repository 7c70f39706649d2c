"""What a plan is worth. Money is in cents."""

from itertools import accumulate

from railway.clock import DAY, MINUTE
from railway.rotation.instance import Instance
from railway.rotation.plan import Plan, Train


def unit_cost(instance: Instance, plan: Plan) -> int:
    return sum(instance.unit_types[duty.unit_type].cost for duty in plan.duties)


def running_cost(instance: Instance, plan: Plan) -> int:
    return sum(
        train.units * instance.unit_types[train.unit_type].running_cost(instance.missions[train.mission].km)
        for train in plan.trains
        if train.mission is not None
    )


def cost(instance: Instance, plan: Plan) -> int:
    """In cents. A unit of a feed costs 1.00, and runs for free."""
    return unit_cost(instance, plan) + running_cost(instance, plan)


def shift(instance: Instance, train: Train) -> int:
    """How much later than published a train leaves."""
    published = None if train.mission is None else instance.missions[train.mission].published
    return 0 if published is None else train.departure - published


def disturbance(instance: Instance, plan: Plan) -> int:
    """The minutes by which trips move, and the minutes of empty running."""
    return sum(
        (abs(shift(instance, train)) if train.mission else train.arrival - train.departure) // MINUTE
        for train in plan.trains
    )


def cost_at_the_peak(instance: Instance, plan: Plan) -> int:
    """The cost if only the units that run or turn at one time were needed, wherever they are."""
    total = running_cost(instance, plan)
    for name, unit_type in instance.unit_types.items():
        at_midnight, changes = 0, []
        for train in plan.trains:
            if train.unit_type == name:
                ready = train.arrival + instance.stations[train.destination].turnaround
                at_midnight += train.units * (ready // DAY - train.departure // DAY)
                changes += [(train.departure % DAY, train.units), (ready % DAY, -train.units)]
        busy = accumulate((change for _, change in sorted(changes)), initial=at_midnight)
        total += unit_type.cost * max(busy)
    return total
