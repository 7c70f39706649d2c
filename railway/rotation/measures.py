"""What a plan is worth. Money is in cents."""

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
    """The seconds by which trips move, and the seconds of empty running."""
    return retiming(instance, plan) + empty_running(plan)


def retiming(instance: Instance, plan: Plan) -> int:
    return sum(abs(shift(instance, train)) for train in plan.trains)


def empty_running(plan: Plan) -> int:
    return sum(train.arrival - train.departure for train in plan.trains if train.mission is None)
